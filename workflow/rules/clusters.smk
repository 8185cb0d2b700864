from evokelet.papers.clusters.steps import Cluster


rule clusters:
    """Cluster the subjects."""
    input:
        reads(Cluster),
    output:
        AT.part(Cluster),
    log:
        AT.log(Cluster),
    params:
        task=task(Cluster),
    run:
        work(params.task, wildcards, output, log)
