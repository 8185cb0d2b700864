from evokelet.analyses.measures.steps import MeasureResponses


rule measures:
    """Measure one subject's peaks and harmonics."""
    input:
        reads(MeasureResponses),
    output:
        AT.part(MeasureResponses),
    log:
        AT.log(MeasureResponses),
    params:
        task=task(MeasureResponses),
    run:
        work(params.task, wildcards, output, log)
