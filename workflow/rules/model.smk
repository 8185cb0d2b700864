rule model:
    """Hold a simulated subject's average against the planted template."""
    input:
        ingested=part("ingest"),
        average=part("average"),
        truth=part("simulate"),
    output:
        part=part("model"),
    params:
        task=task("model", "transient"),
    log:
        log_of("model"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
