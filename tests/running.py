"""Running a study's real steps in this process, in the order that the workflow would."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from evokelet.pipeline.catalog import TABLES
from evokelet.pipeline.flow import everywhere
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.runner import execute
from evokelet.pipeline.steps.tables import WriteTable
from evokelet.report.frames import read_frames
from evokelet.study.config_file import merged

VEP = {"marker": "flash", "rate_hz": 1}
F8 = {"marker": "flash", "rate_hz": 8}
F14 = {"marker": "flash", "rate_hz": 14}


class Ran:
    """A study that has run as far as its tables. `ran.peaks` is one, as a user would read it.

    `after` may give a function for a step's name, which gets the place of each job once it has run.
    """

    def __init__(self, folder, study, *changes, after=None):
        for change in changes:
            study = merged(study, change)
        config = {"results": f"{folder}/results", "data": f"{folder}/data", "studies": {"s": study}}
        self.at = replace(everywhere(load_project(config, "config")), name="s")
        self._after, self._jobs = after or {}, {}
        for step in self.at.steps:
            for stem in self.at.plan.subjects if step.scope == "subject" else [""]:
                at = replace(self.at, stem=stem)
                self._jobs[at.part(step)] = step, at
        Path(self.at.folder, "averages").mkdir(parents=True, exist_ok=True)
        for part in list(self._jobs):
            self._make(part)
        self.paths = {name: Path(self.at.table(name)) for name in self.at.tables}
        for name, path in self.paths.items():
            path.parent.mkdir(exist_ok=True)
            WriteTable.of(replace(self.at, item=name)).run()
        self.frames = read_frames(self.paths.values(), TABLES)

    def _make(self, part):
        if part in self._jobs:
            step, at = self._jobs.pop(part)
            for needed in (job := step.of(at)).inputs():
                self._make(needed)
            Path(part).parent.mkdir(parents=True, exist_ok=True)
            execute(job, part)
            self._after.get(step.name, lambda at: None)(at)

    def __getattr__(self, name):
        if name not in self.paths:
            raise AttributeError(name)
        return self.frames.get(name, pd.DataFrame(columns=list(TABLES[name].columns)))

    def of(self, stem):
        return replace(self.at, stem=stem)

    def family(self, name):
        rows = self.tests[self.tests["family"] == name]
        assert len(rows), name
        return rows

    @property
    def warned(self):
        return set(self.quality.query("warning != ''")["check"])
