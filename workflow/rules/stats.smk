rule clusters:
    """Cluster the subjects."""
    input:
        parts("synthesis", "chains"),
    output:
        part=part("clusters"),
    log:
        log_of("clusters"),
    conda:
        ENVIRONMENT
    params:
        task=task("clusters", "clustering"),
    script:
        "../scripts/job.py"


rule tests:
    """Run the group tests and summaries."""
    input:
        parts(*TESTED),
    output:
        part=part("tests"),
    log:
        log_of("tests"),
    conda:
        ENVIRONMENT
    params:
        task=task("tests", "groups", "channels"),
    script:
        "../scripts/job.py"
