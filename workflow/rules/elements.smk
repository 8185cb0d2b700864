from evokelet.analyses.elements.steps import Bump, Split


rule elements:
    """Split one subject's averages into elements."""
    input:
        reads(Split),
        ancient(KERNELS),
    output:
        AT.part(Split),
    log:
        AT.log(Split),
    conda:
        ENVIRONMENT
    params:
        task=task(Split),
    script:
        "../scripts/job.py"


rule bump:
    """Split one Gaussian bump, as the elements' control."""
    input:
        ancient(KERNELS),
    output:
        AT.part(Bump),
    log:
        AT.log(Bump),
    conda:
        ENVIRONMENT
    params:
        task=task(Bump),
    script:
        "../scripts/job.py"
