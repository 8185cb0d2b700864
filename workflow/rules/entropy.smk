from evokelet.papers.entropy.steps import Experiment, FollowEntropy


rule entropy:
    """Follow wavelet entropy round one subject's stimuli."""
    input:
        reads(FollowEntropy),
    output:
        AT.part(FollowEntropy),
    log:
        AT.log(FollowEntropy),
    params:
        task=task(FollowEntropy),
    run:
        work(params.task, wildcards, output, log)


rule entropy_models:
    """Run the entropy paper's model experiments."""
    input:
        reads(Experiment),
    output:
        AT.part(Experiment),
    log:
        AT.log(Experiment),
    params:
        task=task(Experiment),
    run:
        work(params.task, wildcards, output, log)
