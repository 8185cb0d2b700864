import sys
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.pipeline.flow import Flow
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.scheduling import judge_by_provenance, lift_rate_limit

try:
    if config and not workflow.modifier.is_main_snakefile():
        FLOW = Flow(load_project(config, "the module's config"))
    else:
        given = workflow.config_settings
        FLOW = Flow.from_files(list(map(Path, given.configfiles)), dict(given.config), config)
except InputError as error:
    sys.exit(f"evokelet stopped: {error}")
FLOW.introduce(logger)
judge_by_provenance(workflow)

# A rule names its step. `AT` gives the step's paths, `reads` its inputs and `task` its settings.
AT, reads, task, work = FLOW.at, FLOW.reads, FLOW.task, FLOW.work


wildcard_constraints:
    study="[^/]+",
    subject="[^/]+",
