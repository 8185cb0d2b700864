rule clusters:
    """Cluster the subjects."""
    input:
        parts("synthesis", "chains"),
    output:
        part=part("clusters"),
    params:
        task=task("clusters", "clustering"),
    log:
        log_of("clusters"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"


rule tests:
    """Run the group tests and summaries."""
    input:
        parts(*TESTED),
    output:
        part=part("tests"),
    params:
        task=task("tests", "groups", "channels"),
    log:
        log_of("tests"),
    conda:
        ENVIRONMENT
    script:
        "../scripts/job.py"
