rule entropy:
    """Follow wavelet entropy round one subject's stimuli."""
    input:
        ingested=part("ingest"),
    output:
        part=part("entropy"),
    log:
        log_of("entropy"),
    conda:
        ENVIRONMENT
    params:
        task=task("entropy", "subject", "entropy", "conditions", "averaging"),
    script:
        "../scripts/job.py"


rule entropy_models:
    """Run the entropy paper's model experiments."""
    output:
        part=part("entropy_models"),
    log:
        log_of("entropy_models"),
    conda:
        ENVIRONMENT
    params:
        task=task("entropy_models", "entropy_models"),
    script:
        "../scripts/job.py"
