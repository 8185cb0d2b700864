from evokelet.analyses.custom.analysis import functions_of
from evokelet.analyses.custom.source import files_of
from evokelet.analyses.peaks.analysis import corrections_of
from evokelet.analyses.tagging.series import series_of
from evokelet.analyses.waveforms.analysis import tested_cells


rule peaks:
    """Measure one subject's peaks."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/peaks/{subject}"),
    log:
        "<results_dir>/{study}/logs/peaks/{subject}.log",
    params:
        settings=settings("peaks"),
        corrections=lambda w: corrections_of(plan(w), w.subject),
        affected=lambda w: plan(w).affected.get(plan(w).subjects[w.subject].name, ""),
        code=fingerprint("evokelet.analyses.peaks.compute"),
    run:
        call("evokelet.analyses.peaks.compute", input, output, params, log, wildcards)


rule steady_state:
    """Measure one subject's harmonics."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/steady_state/{subject}"),
    log:
        "<results_dir>/{study}/logs/steady_state/{subject}.log",
    params:
        settings=settings("steady_state"),
        templates=templates,
        code=fingerprint("evokelet.analyses.steady_state.compute"),
    run:
        call("evokelet.analyses.steady_state.compute", input, output, params, log, wildcards)


rule reliability:
    """Correlate the halves of one subject's trials, and keep an overview of them."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/reliability/{subject}"),
    log:
        "<results_dir>/{study}/logs/reliability/{subject}.log",
    params:
        settings=settings("reliability"),
        code=fingerprint("evokelet.analyses.reliability.compute"),
    run:
        call("evokelet.analyses.reliability.compute", input, output, params, log, wildcards)


rule superposition:
    """Test whether one subject's SSVEPs are sums of their VEPs."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/superposition/{subject}"),
    log:
        "<results_dir>/{study}/logs/superposition/{subject}.log",
    params:
        templates=templates,
        code=fingerprint("evokelet.analyses.superposition.compute"),
    run:
        call("evokelet.analyses.superposition.compute", input, output, params, log, wildcards)


rule prediction:
    """Predict one subject's responses to irregular sequences from single stimuli."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/prediction/{subject}"),
    log:
        "<results_dir>/{study}/logs/prediction/{subject}.log",
    params:
        settings=settings("prediction"),
        band_hz=lambda w: study(w).band_hz,
        code=fingerprint("evokelet.analyses.prediction.compute"),
    run:
        call("evokelet.analyses.prediction.compute", input, output, params, log, wildcards)


rule tagging:
    """Score one subject's tags, and fit their apparent latencies."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/tagging/{subject}"),
    log:
        "<results_dir>/{study}/logs/tagging/{subject}.log",
    params:
        settings=settings("tagging"),
        series=lambda w: series_of(study(w).conditions),
        code=fingerprint("evokelet.analyses.tagging.compute"),
    run:
        call("evokelet.analyses.tagging.compute", input, output, params, log, wildcards)


rule tag_sums:
    """Choose each tag's harmonics on the grand average, and sum them."""
    input:
        scored=results_of("tagging"),
    output:
        directory("<results_dir>/{study}/work/tag_sums"),
    log:
        "<results_dir>/{study}/logs/tag_sums.log",
    params:
        settings=settings("tagging"),
        code=fingerprint("evokelet.analyses.tagging.tag_sums"),
    run:
        call("evokelet.analyses.tagging.tag_sums", input, output, params, log, wildcards)


rule waveforms:
    """Test the effects on the whole waveforms of a study."""
    input:
        evokeds=results_of("trials"),
    output:
        directory("<results_dir>/{study}/work/waveforms"),
    log:
        "<results_dir>/{study}/logs/waveforms.log",
    params:
        settings=settings("waveforms"),
        design=lambda w: design_of(plan(w)),
        cells=lambda w: tested_cells(study(w)),
        shares=lambda w: given.cluster_shares(study(w)),
        code=fingerprint("evokelet.analyses.waveforms.compute"),
    run:
        call("evokelet.analyses.waveforms.compute", input, output, params, log, wildcards)


rule time_frequency:
    """Map one subject's power and phase consistency."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
    output:
        directory("<results_dir>/{study}/work/time_frequency/{subject}"),
    log:
        "<results_dir>/{study}/logs/time_frequency/{subject}.log",
    params:
        settings=settings("time_frequency"),
        code=fingerprint("evokelet.analyses.time_frequency.compute"),
    run:
        call("evokelet.analyses.time_frequency.compute", input, output, params, log, wildcards)


rule tf_clusters:
    """Test the effects on a study's time–frequency maps."""
    input:
        maps=results_of("time_frequency"),
        evokeds=results_of("trials"),
    output:
        directory("<results_dir>/{study}/work/tf_clusters"),
    log:
        "<results_dir>/{study}/logs/tf_clusters.log",
    params:
        settings=settings("time_frequency"),
        design=lambda w: design_of(plan(w)),
        shares=lambda w: given.cluster_shares(study(w)),
        code=fingerprint("evokelet.analyses.time_frequency.clusters"),
    run:
        call("evokelet.analyses.time_frequency.clusters", input, output, params, log, wildcards)


rule tfr:
    """Write the time–frequency maps for MNE."""
    input:
        maps=results_of("time_frequency"),
        evokeds=results_of("trials"),
    output:
        folder=directory("<results_dir>/{study}/time_frequency"),
    log:
        "<results_dir>/{study}/logs/tfr.log",
    params:
        settings=settings("time_frequency"),
        code=fingerprint("evokelet.pipeline.steps.tfr"),
    run:
        call("evokelet.pipeline.steps.tfr", input, output, params, log, wildcards)


rule custom:
    """Call one of the lab's own functions on one subject's epochs."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        source=lambda w: files_of(functions_of(study(w))[w.name]),
    output:
        directory("<results_dir>/{study}/work/custom_{name}/{subject}"),
    log:
        "<results_dir>/{study}/logs/custom_{name}/{subject}.log",
    wildcard_constraints:
        name="[a-z0-9_]+",
    params:
        table=lambda w: f"custom_{w.name}",
        function=lambda w: functions_of(study(w))[w.name],
        code=fingerprint("evokelet.pipeline.steps.custom"),
    run:
        call("evokelet.pipeline.steps.custom", input, output, params, log, wildcards)
