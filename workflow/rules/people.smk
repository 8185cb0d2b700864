from evokelet.analyses.norms.analysis import saved_file, saves
from evokelet.analyses.norms.saved import protocol
from evokelet.study.reference import members


rule parts:
    """Measure each half of one subject's trials, or each replicate."""
    input:
        signal="<results_dir>/{study}/work/signal/{subject}",
        trials="<results_dir>/{study}/work/trials/{subject}",
        sums=if_taken("tag_sums"),
        sources=lambda w: [
            file for one in functions_of(study(w)).values() for file in files_of(one)
        ],
    output:
        directory("<results_dir>/{study}/work/parts/{subject}"),
    log:
        "<results_dir>/{study}/logs/parts/{subject}.log",
    params:
        over=lambda w: study(w).analyses["retest"].over,
        given=measuring_params,
        functions=lambda w: functions_of(study(w)),
        code=fingerprint(
            "evokelet.pipeline.steps.parts", lambda w: given.modules(study(w), "compute")
        ),
    run:
        call("evokelet.pipeline.steps.parts", input, output, params, log, wildcards)


rule values:
    """Gather every measure of every subject in one table."""
    input:
        results=results_where(lambda step, w: step.is_tested),
        parts=results_of("parts"),
    output:
        directory("<results_dir>/{study}/work/values"),
    log:
        "<results_dir>/{study}/logs/values.log",
    params:
        analyses=lambda w: [one.name for one in catalog.measuring(study(w))],
        design=lambda w: design_of(plan(w)),
        code=fingerprint(
            "evokelet.pipeline.steps.values", lambda w: given.modules(study(w), "statistics")
        ),
    run:
        call("evokelet.pipeline.steps.values", input, output, params, log, wildcards)


rule norms:
    """Set reference limits, and hold each person against them."""
    input:
        measured="<results_dir>/{study}/work/values",
        saved=lambda w: next(iter(saved_file(study(w))), []),
    output:
        directory("<results_dir>/{study}/work/norms"),
    log:
        "<results_dir>/{study}/logs/norms.log",
    params:
        design=lambda w: design_of(plan(w)),
        members=lambda w: members(plan(w), study(w).analyses["norms"].reference),
        code=fingerprint("evokelet.pipeline.steps.norms"),
    run:
        call("evokelet.pipeline.steps.norms", input, output, params, log, wildcards)


rule save_norms:
    """Save the norms, without anyone's data."""
    input:
        norms="<results_dir>/{study}/work/norms",
    output:
        file="<results_dir>/{study}/norms.json",
    log:
        "<results_dir>/{study}/logs/save_norms.log",
    wildcard_constraints:
        study=FLOW.studies_where(saves),
    localrule: True
    params:
        protocol=lambda w: protocol(study(w), [one.key for one in catalog.measuring(study(w))]),
        code=fingerprint("evokelet.pipeline.steps.save_norms"),
    run:
        call("evokelet.pipeline.steps.save_norms", input, output, params, log, wildcards)


rule retest:
    """Find how well each measure repeats."""
    input:
        measured="<results_dir>/{study}/work/values",
    output:
        directory("<results_dir>/{study}/work/retest"),
    log:
        "<results_dir>/{study}/logs/retest.log",
    params:
        settings=settings("retest"),
        design=lambda w: design_of(plan(w)),
        members=lambda w: members(plan(w), study(w).analyses["retest"].reference),
        code=fingerprint("evokelet.analyses.retest.compute"),
    run:
        call("evokelet.analyses.retest.compute", input, output, params, log, wildcards)
