from evokelet.papers.elements.steps import Bump, Split


rule elements:
    """Split one subject's averages into elements."""
    input:
        reads(Split),
        ancient(KERNELS),
    output:
        AT.part(Split),
    log:
        AT.log(Split),
    params:
        task=task(Split),
    run:
        work(params.task, wildcards, output, log)


rule bump:
    """Split one Gaussian bump, as the elements' control."""
    input:
        reads(Bump),
        ancient(KERNELS),
    output:
        AT.part(Bump),
    log:
        AT.log(Bump),
    params:
        task=task(Bump),
    run:
        work(params.task, wildcards, output, log)
