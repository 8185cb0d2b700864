from evokelet.analyses.superposition.steps import CompareWithSum


rule superposition:
    """Test whether one subject's SSVEPs are sums of their VEPs."""
    input:
        reads(CompareWithSum),
    output:
        AT.part(CompareWithSum),
    log:
        AT.log(CompareWithSum),
    params:
        task=task(CompareWithSum),
    run:
        work(params.task, wildcards, output, log)
