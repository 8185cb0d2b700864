from evokelet.papers.entropy.settings import rests_of


rule kernels:
    """Compile the wavelet kernels once, for all jobs."""
    output:
        stamp=KERNELS,
    log:
        RESULTS + "/.work/kernels.log",
    priority: 1
    params:
        code=fingerprint("evokelet.pipeline.steps.kernels"),
    run:
        call("evokelet.pipeline.steps.kernels", input, output, params, log, wildcards)


rule model:
    """Hold a simulated subject's average against the planted template."""
    input:
        signal=WORK + "/signal/{subject}",
        trials=WORK + "/trials/{subject}",
        truth=WORK + "/simulate/{subject}",
    output:
        directory(WORK + "/model/{subject}"),
    log:
        LOGS + "/model/{subject}.log",
    params:
        cohort=lambda w: replace(study(w).simulate, subjects=1) if is_first(w) else None,
        peak_settings=settings("peaks"),
        code=fingerprint("evokelet.papers.model.compute"),
    run:
        call("evokelet.papers.model.compute", input, output, params, log, wildcards)


rule elements:
    """Split one subject's averages into elements."""
    input:
        signal=WORK + "/signal/{subject}",
        trials=WORK + "/trials/{subject}",
        kernels=ancient(KERNELS),
    output:
        directory(WORK + "/elements/{subject}"),
    log:
        LOGS + "/elements/{subject}.log",
    params:
        settings=settings("elements"),
        is_example=is_first,
        code=fingerprint("evokelet.papers.elements.compute"),
    run:
        call("evokelet.papers.elements.compute", input, output, params, log, wildcards)


rule bump:
    """Split one Gaussian bump, as the elements' control."""
    input:
        kernels=ancient(KERNELS),
    output:
        directory(WORK + "/bump"),
    log:
        LOGS + "/bump.log",
    params:
        settings=settings("elements"),
        code=fingerprint("evokelet.papers.elements.bump"),
    run:
        call("evokelet.papers.elements.bump", input, output, params, log, wildcards)


rule resolution:
    """Map which pairs of sinusoids each wavelet resolves."""
    output:
        directory(WORK + "/resolution"),
    log:
        LOGS + "/resolution.log",
    params:
        settings=settings("resolution"),
        code=fingerprint("evokelet.papers.resolution.compute"),
    run:
        call("evokelet.papers.resolution.compute", input, output, params, log, wildcards)


rule entropy:
    """Follow wavelet entropy round one subject's stimuli."""
    input:
        signal=WORK + "/signal/{subject}",
        trials=WORK + "/trials/{subject}",
    output:
        directory(WORK + "/entropy/{subject}"),
    log:
        LOGS + "/entropy/{subject}.log",
    params:
        settings=settings("entropy"),
        rests=lambda w: rests_of(study(w).conditions, study(w).analyses["entropy"]),
        is_claimed=lambda w: not study(w).simulate,
        code=fingerprint("evokelet.papers.entropy.compute"),
    run:
        call("evokelet.papers.entropy.compute", input, output, params, log, wildcards)


rule entropy_models:
    """Run the entropy paper's model experiments."""
    output:
        directory(WORK + "/entropy_models"),
    log:
        LOGS + "/entropy_models.log",
    params:
        settings=settings("entropy_models"),
        code=fingerprint("evokelet.papers.entropy_models.compute"),
    run:
        call("evokelet.papers.entropy_models.compute", input, output, params, log, wildcards)
