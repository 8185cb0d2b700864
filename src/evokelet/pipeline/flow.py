"""What the rule files need of Python: each step's inputs, settings and paths, as Snakemake asks."""

import io
import logging
import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from evokelet.analyses.steps import Place, Step
from evokelet.core.locations import BUNDLE
from evokelet.pipeline.catalog import analyses_of
from evokelet.pipeline.fingerprint import software_of
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.runner import COLLECTED, Task, Whereabouts, failures, shortest
from evokelet.pipeline.steps.average import MakeAverages
from evokelet.pipeline.steps.clean import Clean
from evokelet.pipeline.steps.ingest import Ingest
from evokelet.pipeline.steps.page import WritePage
from evokelet.pipeline.steps.quality import GatherQuality
from evokelet.pipeline.steps.simulate import SimulateSubject
from evokelet.pipeline.steps.tests import Statistics
from evokelet.pipeline.workers import Workers
from evokelet.study.config_file import merged, read_config
from evokelet.study.plan import Project
from evokelet.study.settings import Study

Wildcards = Mapping[str, str]


def steps_of(study: Study) -> tuple[type[Step], ...]:
    """Return the steps that give a study's tables."""
    common: list[type[Step]] = [SimulateSubject, Ingest, Clean, MakeAverages, GatherQuality]
    own = [step for analysis in analyses_of(study) for step in analysis.steps]
    steps = [step for step in common * study.has_subjects + own if step.is_wanted(study)]
    return (*steps, *[Statistics] * any(step.is_tested for step in steps))


def everywhere(project: Project) -> Place:
    """Return the place whose study, subject and item are wildcards."""
    return Place(project, {name: steps_of(plan.study) for name, plan in project.plans.items()})


class Flow:
    """A run of the workflow."""

    def __init__(self, project: Project, notes: Sequence[str] = ()) -> None:
        self.at, self._notes, self._started = everywhere(project), notes, time.time()
        self._job, self._workers = cache(self._make), Workers()

    @classmethod
    def from_files(
        cls, files: Sequence[Path], overrides: dict[str, Any], whole: dict[str, Any]
    ) -> "Flow":
        """Read the config. There is no `configfile:`, since Snakemake would merge a user's into it.

        `overrides` are from `--config`, and `whole` is Snakemake's own `config`.
        """
        if not files and "studies" not in whole:
            own = Path("config/config.yaml")
            files = [own if own.exists() else BUNDLE / own]
        settings, notes = dict[str, Any](), list[str]()
        for file in files:
            settings = merged(settings, read_config(file, notes))
        origin = ", ".join(map(shortest, files)) or "--config"
        return cls(load_project(merged(settings, overrides if files else whole), origin), notes)

    def reads(self, step: type[Step]) -> Callable[[Wildcards], list[str]]:
        """Return a rule's input function."""

        def reads(wildcards: Wildcards) -> list[str]:
            job, _ = self._job(step, *_names(wildcards))
            # Snakemake would take curly brackets for wildcards. The provenance has such files too.
            return [file for file in job.inputs() if "{" not in file]

        return reads

    def task(self, step: type[Step]) -> Callable[[Wildcards], Task]:
        """Return the function that gives a rule's one parameter."""

        def task(wildcards: Wildcards) -> Task:
            job, at = self._job(step, *_names(wildcards))
            # A new release is no reason to fetch a file again, and projects may share it.
            is_fetched = step.scope == "file"
            return Task(
                step=job,
                software={} if is_fetched else software_of(step),
                part=str(at.part(step)),
                results=at.project.results,
                provenance="" if is_fetched else at.provenance(step),
            )

        return task

    def work(
        self, task: Task, wildcards: Wildcards, outputs: Sequence[str], logs: Sequence[str]
    ) -> None:
        """Run a rule's job. No more run at once than the machine has cores, whatever `--cores`."""
        study, stem, _ = _names(wildcards)
        subject = {"subject": self.at.project.plans[study].subjects[stem].name} if stem else {}
        self._workers.run(task, dict(wildcards) | subject, list(map(str, outputs)), Path(logs[0]))

    def introduce(self, logger: logging.Logger) -> None:
        """Tell the terminal where the results are, in a record that no other handler prints."""
        log = None
        for handler in logger.handlers:
            if isinstance(handler, logging.FileHandler):
                log = Path(handler.baseFilename)
                if isinstance(handler.stream, io.TextIOWrapper):  # Snakemake names no encoding
                    handler.stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        project = self.at.project
        parts = {name: replace(self.at, name=name).part(WritePage) for name in project.plans}
        studies = {name: str(Path(part).absolute()) for name, part in parts.items()}
        where = Whereabouts(Path(project.results).absolute(), studies, log)
        logger.info("", extra={"whereabouts": where})

    def announce(self, warn: Callable[[str], None]) -> None:
        """Prepare the jobs' environment, and show the warnings about the settings."""
        os.environ[COLLECTED] = "1"
        plans = self.at.project.plans.values()
        for text in [*self._notes, *(f"{p.name}: {text}" for p in plans for text in p.warnings)]:
            warn(f"evokelet: {text}")

    def show_failures(self) -> None:
        """Print what stopped this run's jobs."""
        for message in failures(Path(self.at.project.results), self._started):
            print(f"\n{message}", file=sys.stderr)

    def _make(self, step: type[Step], name: str, stem: str, item: str) -> tuple[Step, Place]:
        at = replace(self.at, name=name, stem=stem, item=item)
        return step.of(at), at


def _names(wildcards: Wildcards) -> tuple[str, str, str]:
    return wildcards.get("study", ""), wildcards.get("subject", ""), wildcards.get("item", "")
