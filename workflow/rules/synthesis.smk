from evokelet.papers.synthesis.steps import Control, Regress


rule synthesis:
    """Regress one subject's SSVEPs on their own VEP, and on noise."""
    input:
        reads(Regress),
    output:
        AT.part(Regress),
    log:
        AT.log(Regress),
    params:
        task=task(Regress),
    run:
        work(params.task, wildcards, output, log)


rule control:
    """Regress one subject's SSVEPs on the next subject's VEP."""
    input:
        reads(Control),
    output:
        AT.part(Control),
    log:
        AT.log(Control),
    params:
        task=task(Control),
    run:
        work(params.task, wildcards, output, log)
