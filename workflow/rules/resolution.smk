from evokelet.analyses.resolution.steps import TryPairs


rule resolution:
    """Map which pairs of sinusoids each wavelet resolves."""
    output:
        AT.part(TryPairs),
    log:
        AT.log(TryPairs),
    conda:
        ENVIRONMENT
    params:
        task=task(TryPairs),
    script:
        "../scripts/job.py"
