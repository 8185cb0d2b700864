from evokelet.analyses.entropy.steps import Experiment, FollowEntropy


rule entropy:
    """Follow wavelet entropy round one subject's stimuli."""
    input:
        reads(FollowEntropy),
    output:
        AT.part(FollowEntropy),
    log:
        AT.log(FollowEntropy),
    conda:
        ENVIRONMENT
    params:
        task=task(FollowEntropy),
    script:
        "../scripts/job.py"


rule entropy_models:
    """Run the entropy paper's model experiments."""
    output:
        AT.part(Experiment),
    log:
        AT.log(Experiment),
    conda:
        ENVIRONMENT
    params:
        task=task(Experiment),
    script:
        "../scripts/job.py"
