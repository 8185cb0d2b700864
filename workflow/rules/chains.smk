from evokelet.analyses.chains.steps import CountChains, Sweep


rule chains:
    """Find, link and type the wavelet chains of one subject."""
    input:
        reads(CountChains),
        ancient(KERNELS),
    output:
        AT.part(CountChains),
    log:
        AT.log(CountChains),
    conda:
        ENVIRONMENT
    params:
        task=task(CountChains),
    script:
        "../scripts/job.py"


rule sweep:
    """Tally which differences survive other linking rules."""
    input:
        reads(Sweep),
    output:
        AT.part(Sweep),
    log:
        AT.log(Sweep),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        task=task(Sweep),
    script:
        "../scripts/job.py"
