rule elements:
    """Split one subject's averages into elements."""
    input:
        ingested=part("ingest"),
        average=part("average"),
        kernels=ancient(KERNELS),
    output:
        part=part("elements"),
    log:
        log_of("elements"),
    conda:
        ENVIRONMENT
    params:
        task=task("elements", "elements", "rates_hz"),
    script:
        "../scripts/job.py"


rule bump:
    """Split one Gaussian bump, as the elements' control."""
    input:
        kernels=ancient(KERNELS),
    output:
        part=part("bump"),
    log:
        log_of("bump"),
    conda:
        ENVIRONMENT
    params:
        task=task("bump", "elements"),
    script:
        "../scripts/job.py"
