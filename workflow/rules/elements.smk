rule elements:
    """Split one subject's averages into elements."""
    input:
        average=part("average"),
        kernels=ancient(KERNELS),
    output:
        part=part("elements"),
    params:
        task=task("elements", "elements", "rates_hz"),
    log:
        log_of("elements"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule bump:
    """Split one Gaussian bump, as the elements' control."""
    input:
        kernels=ancient(KERNELS),
    output:
        part=part("bump"),
    params:
        task=task("bump", "elements"),
    log:
        log_of("bump"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
