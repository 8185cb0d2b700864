rule resolution:
    """Map which pairs of sinusoids each wavelet resolves."""
    output:
        part=part("resolution"),
    params:
        task=task("resolution", "resolution"),
    log:
        log_of("resolution"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
