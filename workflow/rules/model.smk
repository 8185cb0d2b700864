rule model:
    """Hold a simulated subject's average against the planted template."""
    input:
        ingested=part("ingest"),
        average=part("average"),
        truth=part("simulate"),
    output:
        part=part("model"),
    log:
        log_of("model"),
    conda:
        ENVIRONMENT
    params:
        task=task("model", "transient"),
    script:
        "../scripts/job.py"
