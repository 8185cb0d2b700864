from evokelet.papers.entropy.settings import rests_of


rule kernels:
    """Compile the wavelet kernels once, for all jobs."""
    output:
        stamp=KERNELS,
    log:
        "<results_dir>/.work/kernels.log",
    priority: 1
    params:
        code=fingerprint("evokelet.pipeline.steps.kernels"),
    run:
        call("evokelet.pipeline.steps.kernels", input, output, params, log, wildcards)


rule model:
    """Hold a simulated subject's average against the planted template."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        truth="<results_dir>/{study}/work/simulate/{subject}",
    output:
        directory("<results_dir>/{study}/work/model/{subject}"),
    log:
        "<results_dir>/{study}/logs/model/{subject}.log",
    params:
        cohort=lambda w: replace(study(w).simulate, subjects=1) if is_first(w) else None,
        peak_settings=settings("peaks"),
        code=fingerprint("evokelet.papers.model.compute"),
    run:
        call("evokelet.papers.model.compute", input, output, params, log, wildcards)


rule elements:
    """Split one subject's averages into elements."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        kernels=ancient(KERNELS),
    output:
        directory("<results_dir>/{study}/work/elements/{subject}"),
    log:
        "<results_dir>/{study}/logs/elements/{subject}.log",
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
        directory("<results_dir>/{study}/work/bump"),
    log:
        "<results_dir>/{study}/logs/bump.log",
    params:
        settings=settings("elements"),
        code=fingerprint("evokelet.papers.elements.bump"),
    run:
        call("evokelet.papers.elements.bump", input, output, params, log, wildcards)


rule resolution:
    """Map which pairs of sinusoids each wavelet resolves."""
    output:
        directory("<results_dir>/{study}/work/resolution"),
    log:
        "<results_dir>/{study}/logs/resolution.log",
    params:
        settings=settings("resolution"),
        code=fingerprint("evokelet.papers.resolution.compute"),
    run:
        call("evokelet.papers.resolution.compute", input, output, params, log, wildcards)


rule entropy:
    """Follow wavelet entropy round one subject's stimuli."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/entropy/{subject}"),
    log:
        "<results_dir>/{study}/logs/entropy/{subject}.log",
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
        directory("<results_dir>/{study}/work/entropy_models"),
    log:
        "<results_dir>/{study}/logs/entropy_models.log",
    params:
        settings=settings("entropy_models"),
        code=fingerprint("evokelet.papers.entropy_models.compute"),
    run:
        call("evokelet.papers.entropy_models.compute", input, output, params, log, wildcards)
