from evokelet.papers.chains.steps import CountChains, Sweep


rule chains:
    """Find, link and type the wavelet chains of one subject."""
    input:
        reads(CountChains),
        ancient(KERNELS),
    output:
        AT.part(CountChains),
    log:
        AT.log(CountChains),
    params:
        task=task(CountChains),
    run:
        work(params.task, wildcards, output, log)


rule sweep:
    """Tally which differences survive other linking rules."""
    input:
        reads(Sweep),
    output:
        AT.part(Sweep),
    log:
        AT.log(Sweep),
    localrule: True
    params:
        task=task(Sweep),
    run:
        work(params.task, wildcards, output, log)
