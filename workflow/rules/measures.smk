rule measures:
    """Measure one subject's peaks and harmonics."""
    input:
        ingested=part("ingest"),
        average=part("average"),
    output:
        part=part("measures"),
    params:
        task=task("measures", "measures", "conditions", "averaging", "template"),
    log:
        log_of("measures"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
