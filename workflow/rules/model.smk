from evokelet.papers.model.steps import Converge


rule model:
    """Hold a simulated subject's average against the planted template."""
    input:
        reads(Converge),
    output:
        AT.part(Converge),
    log:
        AT.log(Converge),
    params:
        task=task(Converge),
    run:
        work(params.task, wildcards, output, log)
