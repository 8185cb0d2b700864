from dataclasses import replace

from evokelet.papers.claims.published import PUBLISHED
from evokelet.pipeline import catalog
from evokelet.pipeline import params as given
from evokelet.pipeline.flow import Flow
from evokelet.pipeline.snakemake_internals import lift_rate_limit
from evokelet.study.factors import between_of, design_of

FLOW = Flow.start(workflow, config, logger)  # reads and checks the config
PROJECT = FLOW.project
RESULTS, DATA = PROJECT.results, PROJECT.data  # by default, "results" and "data"
KERNELS = f"{RESULTS}/.work/kernels"

# `call` hands a rule's named files and params to the `compute` or `run` of a module, as the
# arguments of those names. `fingerprint` is that module's source and libraries.
call, fingerprint, settings = FLOW.call, FLOW.fingerprint, FLOW.settings
# These take the wildcards, which the rules call `w`.
plan, study, subject = FLOW.plan, FLOW.study, FLOW.subject
is_first, templates = FLOW.is_first, FLOW.templates
# These give folders under `work/`: all of a step's, or the job's own if the study has that step.
results_of, results_where, if_taken = FLOW.results_of, FLOW.results_where, FLOW.if_taken


def measuring_params(w):
    """Return the params of each analysis's own rule. A reader's corrections are of the whole."""
    return {
        one.name: {
            name: value(w) if callable(value) else value
            for name, value in getattr(rules, one.steps[0].name).params.items()
            if name not in ("code", "corrections")
        }
        for one in catalog.measuring(study(w))
        if one.steps and one.steps[0].scope == "subject"
    }


pathvars:
    data_dir=DATA,
    results_dir=RESULTS,


wildcard_constraints:
    study="[^/]+",
    subject="[^/]+",
