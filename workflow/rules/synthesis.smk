from evokelet.analyses.synthesis.steps import Control, Regress


rule synthesis:
    """Regress one subject's SSVEPs on their own VEP, and on noise."""
    input:
        reads(Regress),
    output:
        AT.part(Regress),
    log:
        AT.log(Regress),
    conda:
        ENVIRONMENT
    params:
        task=task(Regress),
    script:
        "../scripts/job.py"


rule control:
    """Regress one subject's SSVEPs on the next subject's VEP."""
    input:
        reads(Control),
    output:
        AT.part(Control),
    log:
        AT.log(Control),
    conda:
        ENVIRONMENT
    params:
        task=task(Control),
    script:
        "../scripts/job.py"
