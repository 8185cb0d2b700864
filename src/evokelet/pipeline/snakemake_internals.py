"""All that reaches into Snakemake's internals, as they are in 9.27.

Snakemake judges a result by files' times and by notes in the working folder, and has no option to
ask anything else. So four methods of its graph of jobs are wrapped, for evokelet's jobs alone.
Whatever is used is looked for first, so that another version stops and leaves no result stale.
"""

import sqlite3
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from importlib.metadata import version
from operator import attrgetter
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from snakemake.io import ancient
from snakemake.logging import logger

from evokelet.core.errors import first_few
from evokelet.pipeline.provenance import Provenance
from evokelet.pipeline.rule_files import provenance_of, reads_of, state_of
from evokelet.pipeline.runner import FAILURE, shortest

TESTED = "9.27"


def _require(owner: Any, *names: str) -> None:
    for name in names:
        try:
            attrgetter(name)(owner)
        except AttributeError:
            _stop(name)


def _require_use(function: Any, name: str) -> None:
    """Stop unless a function still names what is wrapped: an unused wrapper would fail nothing."""
    codes = [function.__code__]
    for code in codes:  # which grows
        codes += (inner for inner in code.co_consts if hasattr(inner, "co_names"))
    if not any(name in code.co_names for code in codes):
        _stop(name)


def _module(name: str, *names: str) -> Any:
    try:
        module = import_module(name)
    except ImportError:
        _stop(name)
    _require(module, *names)
    return module


def _stop(name: str) -> NoReturn:
    sys.exit(
        f"{FAILURE}it relies on `{name}`, which has changed in Snakemake {version('snakemake')}. "
        f'Install the version that it was tested with: pip install "snakemake=={TESTED}.*"'
    )


def judge_by_provenance(workflow: Any) -> None:
    """Have a workflow rerun each of evokelet's jobs whose provenance does not fit."""
    if not hasattr(workflow, "evokelet_build_dag"):  # a module is read once for each `use rule`
        _require(workflow, "_build_dag", "execute")
        _require_use(workflow.execute, "_build_dag")
        workflow.evokelet_build_dag = workflow._build_dag

        def build_dag() -> None:
            _Reruns(workflow).attach()
            workflow.evokelet_build_dag()

        workflow._build_dag = build_dag


class _Reruns:
    def __init__(self, workflow: Any) -> None:
        _require(workflow, "dag", "executor_plugin", "is_main_process")
        wrapped = "update_needrun", "postprocess", "check_output_mtime", "get_outputs_with_changes"
        used = "init", "jobs", "dependencies", "needrun", "needrun_jobs", "forcefiles"
        _require(workflow.dag, *wrapped, *used)
        _require_use(workflow.dag.init, "update_needrun")
        _require_use(workflow.dag.update_needrun, "forcefiles")
        _require_use(workflow.execute, "postprocess")
        self._workflow, self._dag = workflow, workflow.dag
        self._file = _module("snakemake.io", "IOFile").IOFile
        self._update_needrun, self._postprocess = self._dag.update_needrun, self._dag.postprocess
        self._check_output_mtime = self._dag.check_output_mtime
        self._get_outputs_with_changes = self._dag.get_outputs_with_changes
        self._judged, self._searched = set[Any](), set[Any]()
        self._locks: dict[Path, sqlite3.Connection | None] = {}
        is_run = workflow.executor_plugin is not None and workflow.is_main_process
        self._is_dry = is_run and workflow.dryrun
        self._is_writing = is_run and not (workflow.dryrun or workflow.touch)

    def attach(self) -> None:
        self._dag.check_output_mtime = self.check_output_mtime
        self._dag.get_outputs_with_changes = self.get_outputs_with_changes
        if self._workflow.is_main_process:  # any other only runs the jobs that it was given
            self._dag.update_needrun, self._dag.postprocess = self.update_needrun, self.postprocess

    async def update_needrun(self, *args: Any, **options: Any) -> None:
        """Add the jobs that are out of date to those that Snakemake finds itself."""
        jobs = _ours(self._dag.jobs, self._judged)
        for job, record in jobs.items():
            study = job.wildcards.get("study")
            if study and self._is_writing and self._workflow.execution_settings.lock:
                self._lock(record.results / study)
            made = {file for files in self._dag.dependencies[job].values() for file in files}
            for k, file in enumerate(job.input):
                if file not in made:  # a recording's content counts, and not its date
                    job.input[k] = self._file(ancient(str(file)), rule=job.rule)
        await self._update_needrun(*args, **options)
        stale = [
            job
            for job, record in jobs.items()
            if not self._dag.needrun(job) and not _is_current(job, record)
        ]
        if stale:
            self._dag.forcefiles.update(file for job in stale for file in job.output)
            await self._update_needrun()

    async def postprocess(self, *args: Any, **options: Any) -> None:
        """Save what a user has edited, since Snakemake deletes a job's outputs before it runs."""
        await self._postprocess(*args, **options)
        edited = {
            file: record
            for job, record in _ours(self._dag.needrun_jobs(), self._searched).items()
            for file in record.edited(job.output)
        }
        if edited and self._is_dry:
            logger.warning(_about_edits(list(edited), []))
        elif edited and self._is_writing:
            try:
                copies = [record.keep(file) for file, record in edited.items()]
            except OSError as error:
                sys.exit(
                    f"{FAILURE}a result was edited, and no copy of it can be kept ({error}). Move "
                    f"{first_few(list(map(shortest, edited)), 3)} elsewhere, and run again."
                )
            logger.warning(_about_edits(list(edited), copies))

    async def check_output_mtime(self, job: Any, *args: Any, **options: Any) -> None:
        """Let a job's input be dated later than its output."""
        if not _ours([job], set()):
            await self._check_output_mtime(job, *args, **options)

    async def get_outputs_with_changes(self, change_type: Any, *args: Any, **options: Any) -> Any:
        """Answer `--list-changes params` from the records. Snakemake lists every output."""
        found = await self._get_outputs_with_changes(change_type, *args, **options)
        if str(change_type) != "params":
            return found
        jobs = _ours(self._dag.jobs, set())
        changed = (j for j, record in jobs.items() if record.has_state(state_of(j.params)) is False)
        theirs = (job for job in self._dag.jobs if job not in jobs)
        others = (job for job in theirs if self._workflow.persistence.params_changed(job))
        return [file for job in (*changed, *others) for file in job.output]

    def _lock(self, study: Path) -> None:
        """Keep other working folders' runs out of a study. SQLite's lock ends with its process."""
        if (file := study / "work" / "lock") in self._locks:
            return
        self._locks[file] = None
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            self._locks[file] = lock = sqlite3.connect(file, timeout=0, isolation_level=None)
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except (OSError, sqlite3.Error) as error:  # some network drives have no locks
            if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
                sys.exit(
                    f"{FAILURE}another run is writing to {shortest(study)}. Run the same "
                    "command when it has ended, or choose another folder as `results`."
                )


def _ours(jobs: Iterable[Any], seen: set[Any]) -> dict[Any, Provenance]:
    """Return the records of those jobs that keep one and are not yet in `seen`."""
    new = [job for job in jobs if job not in seen]
    seen.update(new)
    named = (job for job in new if job.rule.params.get("code"))
    return {job: record for job in named if (record := provenance_of(job.params, job.log))}


def _is_current(job: Any, record: Provenance) -> bool:
    kept, params = job.params.get("kept"), job.params
    is_same = record.is_current(state_of(params), reads_of(job.input, params), job.output)
    return is_same and not (kept and kept.has_leftovers())


def _about_edits(files: list[Path], copies: list[Path]) -> str:
    was, it, its = ("was", "it", "copy") if len(files) == 1 else ("were", "them", "copies")
    text = f"evokelet: {first_few(list(map(shortest, files)), 3)} {was} changed since the last run."
    if copies:
        text += f" Writing {it} afresh; see {first_few(list(map(shortest, copies)), 3)} for your"
        text += f" {its}."
    else:
        text += f" A run would write {it} afresh, and keep your {its} aside."
    if any(file.suffix == ".tsv" for file in files):
        text += (
            " To overrule a peak, list it in a table that `analyses.measures.corrections` names;"
            " to leave data out, use `exclude`."
        )
    return text


def lift_rate_limit(workflow: Any) -> None:
    """Switch off Snakemake's default limit of 100 jobs a second, in a local run.

    For it, each job starts a timer that wakes the scheduler every second until the run ends, so
    the cost grows with the square of the jobs. No option switches it off.
    """
    with suppress(AttributeError):
        limit = workflow.scheduling_settings.max_jobs_per_timespan
        if workflow.local_exec and (limit.max_jobs, limit.timespan) == (100, 1):
            workflow.scheduler.job_rate_limiter = None


def config_sources(workflow: Any) -> tuple[list[Path], dict[str, Any]] | None:
    """Return the files after `--configfile` and the settings after `--config`; None in a module."""
    _require(workflow, "modifier.is_main_snakefile")
    if not workflow.modifier.is_main_snakefile():
        return None
    _require(workflow, "config_settings.configfiles", "config_settings.config")
    given = workflow.config_settings
    return list(map(Path, given.configfiles)), dict(given.config)


def is_main_process(workflow: Any) -> bool:
    """Tell the process that plans a run from one that was started for a job."""
    _require(workflow, "is_main_process")
    return bool(workflow.is_main_process)


def command_line() -> Any:
    """Return Snakemake's `cli`. Its public API reads no options and no profiles."""
    return _module("snakemake.cli", "parse_args", "parse_cores", "args_to_api", "print_exception")


def register_logger(name: str, handler: type) -> None:
    """Make a handler known to `--logger`, in this process alone.

    A plug-in that is installed the public way is also asked for by each job on a cluster.
    """
    plugins = _module("snakemake_interface_logger_plugins.registry", "LoggerPluginRegistry")
    _require(registry := plugins.LoggerPluginRegistry(), "plugins", "load_plugin")
    vars(module := ModuleType(name))["LogHandler"] = handler
    registry.plugins[name] = registry.load_plugin(name, module)
