from evokelet.papers.resolution.steps import TryPairs


rule resolution:
    """Map which pairs of sinusoids each wavelet resolves."""
    input:
        reads(TryPairs),
    output:
        AT.part(TryPairs),
    log:
        AT.log(TryPairs),
    params:
        task=task(TryPairs),
    run:
        work(params.task, wildcards, output, log)
