from evokelet.pipeline.steps.kernels import Compile

KERNELS = Compile.of(AT).path


rule kernels:
    """Compile the wavelet kernels once, for all jobs."""
    output:
        KERNELS,
    log:
        AT.log(Compile),
    priority: 1
    params:
        task=task(Compile),
    run:
        work(params.task, wildcards, output, log)
