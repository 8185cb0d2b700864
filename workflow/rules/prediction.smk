from evokelet.analyses.prediction.steps import Predict


rule prediction:
    """Predict one subject's responses to irregular sequences from single flashes."""
    input:
        reads(Predict),
    output:
        AT.part(Predict),
    log:
        AT.log(Predict),
    params:
        task=task(Predict),
    run:
        work(params.task, wildcards, output, log)
