rule kernels:
    """Compile the wavelet kernels once, for all jobs."""
    output:
        KERNELS,
    log:
        f"{KERNELS}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        task=task("kernels"),
    script:
        "../scripts/job.py"


rule chains:
    """Find, link and type the wavelet chains of one subject."""
    input:
        average=part("average"),
        synthesis=own_part("synthesis"),
        kernels=ancient(KERNELS),
    output:
        part=part("chains"),
    log:
        log_of("chains"),
    conda:
        ENVIRONMENT
    params:
        task=task("chains", "chains", "rates_hz", "band_hz", "resample_hz"),
    script:
        "../scripts/job.py"
