from evokelet.analyses.clusters.steps import Cluster


rule clusters:
    """Cluster the subjects."""
    input:
        reads(Cluster),
    output:
        AT.part(Cluster),
    log:
        AT.log(Cluster),
    conda:
        ENVIRONMENT
    params:
        task=task(Cluster),
    script:
        "../scripts/job.py"
