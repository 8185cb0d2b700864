"""Running a study through the real workflow, with its jobs in this process, for speed."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import pandas as pd
from snakemake.api import SnakemakeApi
from snakemake.exceptions import WorkflowError
from snakemake.scheduling import greedy
from snakemake.settings import types as snakemake
from tiers import skip_if_quick

from evokelet.core.errors import InputError
from evokelet.core.locations import BUNDLE
from evokelet.io.storage.results import read_result
from evokelet.io.storage.signals import read_signal
from evokelet.io.storage.trials import read_evokeds, read_trials
from evokelet.pipeline import catalog, params
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.remedies import of_error
from evokelet.pipeline.workers import Workers
from evokelet.report.frames import read_frames
from evokelet.study.config_file import merged

VEP = {"marker": "flash", "rate_hz": 1}
F8 = {"marker": "flash", "rate_hz": 8}
F14 = {"marker": "flash", "rate_hz": 14}


def make(config, targets, after=lambda job: None):
    """Have Snakemake make some files, and raise what a job raises. `after` gets each job."""
    skip_if_quick()
    with ThreadPoolExecutor(1) as thread:  # Snakemake refuses to run beside a browser's event loop
        thread.submit(_make, config, targets, after).result()


def _make(config, targets, after):
    errors = []

    def run(workers, job):
        execute = type(job.call).execute
        try:
            with mock.patch.object(type(job.call), "execute", lambda c: (execute(c), after(job))):
                job.execute()
        except Exception as error:
            errors.append(InputError(of_error(error)) if isinstance(error, InputError) else error)
            raise

    quiet = snakemake.OutputSettings(quiet={snakemake.Quietness.ALL}, enable_file_logging=False)
    with mock.patch.object(Workers, "run", run), SnakemakeApi(quiet) as api:
        workflow = api.workflow(
            snakemake.ResourceSettings(cores=1),
            snakemake.ConfigSettings(config=config),
            snakefile=BUNDLE / "workflow" / "Snakefile",
        )
        try:
            workflow.dag(snakemake.DAGSettings(targets=set(map(str, targets)))).execute_workflow(
                execution_settings=snakemake.ExecutionSettings(
                    lock=False, use_threads=True, keep_metadata=False, ignore_incomplete=True
                ),
                scheduling_settings=snakemake.SchedulingSettings(scheduler="greedy"),
                scheduler_settings=greedy.SchedulerSettings(),
            )
        except WorkflowError:
            if not errors:
                raise
    if errors:
        raise errors[0]


class Ran:
    """A study that has run as far as its tables. `ran.peaks` is one, as a user would read it.

    `after` may give a function for the last word of a rule's module, such as `simulate`. It gets
    the call of each of that rule's jobs, once its files are written.
    """

    def __init__(self, folder, study, *changes, after=None):
        for change in changes:
            study = merged(study, change)
        folder = Path(folder).absolute()
        self.config = {"results": f"{folder}/results", "data": f"{folder}/data"}
        self.config["studies"] = {"s": study}
        project = load_project(self.config, "config")
        self.plan, self.folder, hooks = project.plans["s"], folder / "results" / "s", after or {}
        self.study = self.plan.study
        self.paths = {path.stem: path for path in map(Path, params.tables(project, self.plan))}
        self._after = lambda job: hooks.get(job.call.module.split(".")[-1], id)(job.call)
        make(self.config, self.paths.values(), self._after)
        self.frames = read_frames(self.paths.values(), catalog.TABLES)

    def __getattr__(self, name):
        if name not in self.paths:
            raise AttributeError(name)
        return self.frames.get(name, pd.DataFrame(columns=list(catalog.TABLES[name].columns)))

    def make(self, name):
        """Go on to a file or folder of the study, such as `report.html`, and return its path."""
        make(self.config, [self.folder / name], self._after)
        return self.folder / name

    def result(self, step, stem=""):
        return read_result(self.folder / "work" / step / stem)

    def signal(self, stem):
        return read_signal(self.folder / "work" / "signal" / stem)

    def evokeds(self, stem):
        return read_evokeds(self.folder / "work" / "trials" / stem)

    def trials_of(self, stem):
        return read_trials(self.folder / "work" / "trials" / stem, self.signal(stem))

    def family(self, name):
        rows = self.tests[self.tests["family"] == name]
        assert len(rows), name
        return rows

    @property
    def warned(self):
        return set(self.quality.query("warning != ''")["check"])
