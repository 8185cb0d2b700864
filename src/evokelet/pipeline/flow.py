"""What the rule files need of Python: a job's study and subject, its inputs, and its running."""

import io
import logging
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any

from evokelet.analyses.declaration import Step
from evokelet.core.errors import InputError
from evokelet.core.fields import Section
from evokelet.core.locations import BUNDLE
from evokelet.pipeline import catalog
from evokelet.pipeline import snakemake_internals as internals
from evokelet.pipeline.calling import Call
from evokelet.pipeline.fingerprint import software_of
from evokelet.pipeline.loading import load_project
from evokelet.pipeline.rule_files import Code, named, provenance_of, reads_of, state_of
from evokelet.pipeline.runner import COLLECTED, FAILURE, Job, Whereabouts, failures, shortest
from evokelet.pipeline.workers import Workers
from evokelet.study.config_file import merged, read_config
from evokelet.study.plan import Plan, Project
from evokelet.study.settings import Study
from evokelet.study.subjects import Subject

Wildcards = Mapping[str, str]


class Flow:
    """A run of the workflow. A method that returns a function gives a rule's input or parameter."""

    def __init__(self, project: Project, notes: Sequence[str] = ()) -> None:
        self.project, self._started, self._workers = project, time.time(), Workers()
        plans = project.plans.values()
        self._warnings = [*notes, *(f"{p.name}: {text}" for p in plans for text in p.warnings)]
        self._steps = {plan.name: catalog.steps_of(plan.study) for plan in plans}

    @classmethod
    def start(cls, workflow: Any, config: dict[str, Any], logger: logging.Logger) -> "Flow":
        """Check the config, or stop with its problems; and take over what is run again."""
        sources = internals.config_sources(workflow)
        try:
            if sources is None and config:
                flow = cls(load_project(config, "the module's config"))
            else:
                flow = cls._from_files(*sources or ([], {}), config)
        except InputError as error:
            sys.exit(f"{FAILURE}{error}")
        flow._introduce(logger)
        internals.judge_by_provenance(workflow)
        if sources is None:  # a module, whose `onstart` and `onerror` are not run
            os.environ.pop(COLLECTED, None)
            for text in flow._warnings * internals.is_main_process(workflow):
                _warn_once(logger, text)
        return flow

    @classmethod
    def _from_files(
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

    def plan(self, wildcards: Wildcards) -> Plan:
        """Return a job's study, with its subjects."""
        return self.project.plans[wildcards["study"]]

    def study(self, wildcards: Wildcards) -> Study:
        """Return the settings of a job's study."""
        return self.plan(wildcards).study

    def subject(self, wildcards: Wildcards) -> Subject:
        """Return a job's subject."""
        return self.plan(wildcards).subjects[wildcards["subject"]]

    def is_first(self, wildcards: Wildcards) -> bool:
        """Tell whether a job's subject is the study's first, and so the example in its figures."""
        return wildcards["subject"] == next(iter(self.plan(wildcards).subjects))

    def templates(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the VEP that goes with each of a subject's steady-state cells."""
        own = self.subject(wildcards).conditions
        return {k: vep for k, vep in self.study(wildcards).templates.items() if k in own}

    def studies_where(self, holds: Callable[[Study], object]) -> str:
        """Return a constraint on the wildcard `study`."""
        names = (re.escape(name) for name, plan in self.project.plans.items() if holds(plan.study))
        return "|".join(names) or "(?!)"

    def settings(self, name: str) -> Callable[[Wildcards], Section | None]:
        """Give an analysis's own settings, if it is on, and none that only share its key."""
        analysis = catalog.named(name)

        def own(wildcards: Wildcards) -> Section | None:
            given, kind = self.study(wildcards).analyses.get(analysis.key), analysis.settings
            return given and kind(**{key.name: getattr(given, key.name) for key in fields(kind)})

        return own

    def results_of(self, name: str) -> Callable[[Wildcards], list[str]]:
        """Give all of the study's folders in `work/NAME`; none if it does not take that step."""
        return self.results_where(lambda step, wildcards: step.name == name)

    def results_where(
        self, holds: Callable[[Step, Wildcards], object]
    ) -> Callable[[Wildcards], list[str]]:
        """Give the folders of those of the study's steps of which something holds."""

        def folders(wildcards: Wildcards) -> list[str]:
            plan, work = self.plan(wildcards), f"{self.project.results}/{wildcards['study']}/work"
            return [
                f"{work}/{step.name}/{stem}".removesuffix("/")
                for step in self._steps[plan.name]
                if holds(step, wildcards)
                for stem in (plan.subjects if step.scope == "subject" else [""])
            ]

        return folders

    def if_taken(self, name: str) -> Callable[[Wildcards], str | list[str]]:
        """Give the subject's or the study's folder in `work/NAME`, if the study takes that step."""

        def folder(wildcards: Wildcards) -> str | list[str]:
            work = f"{self.project.results}/{wildcards['study']}/work"
            for step in (step for step in self._steps[wildcards["study"]] if step.name == name):
                is_own = step.scope == "subject"
                return f"{work}/{name}/{wildcards['subject']}" if is_own else f"{work}/{name}"
            return []

        return folder

    def fingerprint(
        self,
        module: str,
        also: Callable[[Wildcards], Iterable[str]] = lambda wildcards: (),
        folders: tuple[Path, ...] = (),
    ) -> Callable[[Wildcards], Code]:
        """Give a rule's `code`. `also` has the modules that it calls without importing them."""
        # A step of the pipeline imports the storage that it uses. An analysis knows of none.
        own = (module,) if module.startswith(f"{__package__}.") else (module, Call.__module__)

        def code(wildcards: Wildcards) -> Code:
            software = software_of((*own, *also(wildcards)), folders)
            return Code(software, module, Path(self.project.results))

        return code

    def call(
        self, module: str, input: Any, output: Any, params: Any, log: Any, wildcards: Wildcards
    ) -> None:
        """Run a rule's job. No more run at once than the machine has cores, whatever `--cores`."""
        settings = dict(params.items())
        if (code := settings.pop("code", None)) and code.module != module:
            raise ValueError(f"The rule calls {module}, but its `code` is that of {code.module}.")
        subject = self.subject(wildcards).name if wildcards.get("subject") else ""
        call = Call(module, named(input), named(output), settings, str(output[0]), subject)
        record = provenance_of(params, log), state_of(params), reads_of(input, params)
        study, writes = wildcards.get("study", ""), list(map(str, output))
        self._workers.run(Job(call, study, Path(log[0]), *record, writes))

    def _introduce(self, logger: logging.Logger) -> None:
        """Tell the terminal where the results are, in a record that no other handler prints."""
        log = None
        for handler in logger.handlers:
            if isinstance(handler, logging.FileHandler):
                log = Path(handler.baseFilename)
                if isinstance(handler.stream, io.TextIOWrapper):  # Snakemake names no encoding
                    handler.stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        results = Path(self.project.results).absolute()
        pages = {name: results / name / "work" / "page" for name in self.project.plans}
        where = Whereabouts(results, pages, log)
        logger.info("", extra={"whereabouts": where})

    def announce(self, warn: Callable[[str], None]) -> None:
        """Prepare the jobs' environment, and show the warnings about the settings."""
        os.environ[COLLECTED] = "1"
        for text in self._warnings:
            warn(f"evokelet: {text}")

    def show_failures(self) -> None:
        """Print what stopped this run's jobs."""
        for message in failures(Path(self.project.results), self._started):
            print(f"\n{message}", file=sys.stderr)


@cache
def _warn_once(logger: logging.Logger, text: str) -> None:
    """A module is read again for each `use rule`."""
    logger.warning(f"evokelet: {text}")
