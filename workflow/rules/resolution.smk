rule resolution:
    """Map which pairs of sinusoids each wavelet resolves."""
    output:
        part=part("resolution"),
    log:
        log_of("resolution"),
    conda:
        ENVIRONMENT
    params:
        task=task("resolution", "resolution"),
    script:
        "../scripts/job.py"
