rule measures:
    """Measure one subject's peaks and harmonics."""
    input:
        ingested=part("ingest"),
        average=part("average"),
    output:
        part=part("measures"),
    log:
        log_of("measures"),
    conda:
        ENVIRONMENT
    params:
        task=task("measures", "measures", "conditions", "averaging", "template"),
    script:
        "../scripts/job.py"
