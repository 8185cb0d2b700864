ruleorder: clean > ingest


rule ingest:
    """Read and check one subject's recordings, take their drift off, and concatenate them."""
    input:
        recordings=lambda w: given.recordings(PROJECT, plan(w), w.subject),
    output:
        signal=directory("<results_dir>/{study}/work/{stage}/{subject}"),
    log:
        "<results_dir>/{study}/logs/ingest/{stage}/{subject}.log",
    wildcard_constraints:
        stage="signal|uncleaned",
    params:
        settings=lambda w: given.ingest(PROJECT, plan(w), w.subject),
        files=lambda w: given.files_read(PROJECT, plan(w), w.subject),
        code=fingerprint("evokelet.pipeline.steps.ingest"),
    run:
        call("evokelet.pipeline.steps.ingest", input, output, params, log, wildcards)


rule clean:
    """Repair one subject's bad channels, eye artefacts and bad epochs."""
    input:
        uncleaned="<results_dir>/{study}/work/uncleaned/{subject}",
        logs=lambda w: given.logs_as_inputs(subject(w)) if subject(w).selects else [],
    output:
        cleaned=directory("<results_dir>/{study}/work/signal/{subject}"),
    log:
        "<results_dir>/{study}/logs/clean/{subject}.log",
    wildcard_constraints:
        study=FLOW.studies_where(lambda study: study.cleaning.is_on),
    params:
        settings=lambda w: given.cleaning(study(w), subject(w)),
        sessions=lambda w: given.sessions(PROJECT, plan(w), w.subject),
        channels=lambda w: study(w).channels,
        derived=lambda w: given.derived(study(w), subject(w)),
        conditions=lambda w: subject(w).conditions,
        averaging=lambda w: study(w).averaging,
        behaviour=lambda w: given.behaviour(study(w), subject(w)) if subject(w).selects else None,
        code=fingerprint("evokelet.pipeline.steps.clean"),
    run:
        call("evokelet.pipeline.steps.clean", input, output, params, log, wildcards)


rule average:
    """Find one subject's trials, and average them for each condition."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        logs=lambda w: given.logs_as_inputs(subject(w)),
    output:
        trials=directory("<results_dir>/{study}/work/trials/{subject}"),
        averages="<results_dir>/{study}/averages/{subject}-ave.fif",
    log:
        "<results_dir>/{study}/logs/average/{subject}.log",
    params:
        conditions=lambda w: subject(w).conditions,
        averaging=lambda w: study(w).averaging,
        differences=lambda w: subject(w).differences,
        behaviour=lambda w: given.behaviour(study(w), subject(w)),
        files=lambda w: given.logs(subject(w)),
        code=fingerprint("evokelet.pipeline.steps.average"),
    run:
        call("evokelet.pipeline.steps.average", input, output, params, log, wildcards)


rule grand:
    """Average the subjects' averages."""
    input:
        evokeds=results_of("trials"),
    output:
        folder=directory("<results_dir>/{study}/averages/grand"),
    log:
        "<results_dir>/{study}/logs/grand.log",
    params:
        between=lambda w: {"group": plan(w).groups} | plan(w).between,
        code=fingerprint("evokelet.pipeline.steps.grand"),
    run:
        call("evokelet.pipeline.steps.grand", input, output, params, log, wildcards)
