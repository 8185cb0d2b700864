"""Running one job for Snakemake: its log, and bad input as one plain message."""

import errno
import os
import sys
import time
import traceback
import warnings
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from evokelet.analyses.steps import Step
from evokelet.core.errors import InputError
from evokelet.core.parts import write_part
from evokelet.pipeline.provenance import Provenance

FAILURE = "evokelet stopped: "
DISK_FULL = "the disk is full. Free some space and run the same command again."
COLLECTED = "EVOKELET_COLLECTS_FAILURES"
"""Set where the workflow prints the failures at its end, so that they are shown only there."""


class Task(TypedDict):
    """A rule's one parameter. It is a dict, since Snakemake watches only plain kinds for change."""

    step: Step
    software: dict[str, str]
    part: str
    results: str
    provenance: str


@dataclass(frozen=True)
class Whereabouts:
    """What the workflow tells the terminal: its results, each study's summary, and its log."""

    results: Path
    studies: dict[str, str]
    log: Path | None


def shortest(path: Path) -> str:
    """Write a path from the current folder if it lies inside, and else in full."""
    whole, here = path.absolute(), Path.cwd()
    return str(whole.relative_to(here) if whole.is_relative_to(here) else whole)


def execute(step: Step, part: str) -> None:
    """Run a job, and write its part if it has one."""
    if (contents := step.run()) is not None:
        write_part(part, contents)


def provenance_of(task: Task) -> Provenance:
    """Return a job's provenance. A download has none."""
    return Provenance(Path(task["results"]), Path(task["provenance"]))


def _execute_and_record(task: Task, outputs: list[str]) -> None:
    if not task["provenance"]:
        execute(task["step"], task["part"])
        return
    provenance = provenance_of(task)
    provenance.clear()
    before = provenance.before(task, task["step"].inputs())
    execute(task["step"], task["part"])
    provenance.write(before, outputs)


def run(task: Task, wildcards: Mapping[str, str], outputs: list[str], log: Path) -> bool:
    """Run a job with its output going to its log, and tell whether it succeeded."""
    began = time.process_time()
    with suppress(OSError), Path("/proc/self/clear_refs").open("r+b", buffering=0) as linux:
        linux.write(b"5")  # forgets the peak memory of this process's earlier jobs
    try:
        with (
            log.open("w", buffering=1, encoding="utf-8") as file,
            redirect_stdout(file),
            redirect_stderr(file),
            warnings.catch_warnings(),
        ):
            print(task["step"], task["software"])
            _execute_and_record(task, outputs)
            peak_mb = memory_mb("VmHWM")
            memory = f" Memory: {peak_mb:.0f} MB." if peak_mb else ""
            print(f"CPU: {time.process_time() - began:.2f} s.{memory}")
    except Exception as error:
        message, is_logged = _message(error, wildcards, log), False
        with suppress(OSError):
            with log.open("a", encoding="utf-8") as file:
                details = "" if isinstance(error, InputError) else traceback.format_exc()
                file.write(f"{details}{FAILURE}{message}\n")
            is_logged = True
        if not (is_logged and os.environ.get(COLLECTED)):
            print(f"{FAILURE}{message}", file=sys.stderr, flush=True)
        return False
    return True


def memory_mb(figure: str) -> float:
    """Return one of Linux's figures for this process's memory, and 0 on other systems."""
    with suppress(OSError, IndexError):
        status = Path("/proc/self/status").read_bytes()
        return int(status.split(f"{figure}:".encode())[1].split()[0]) / 2**10
    return 0


def _message(error: Exception, wildcards: Mapping[str, str], log: Path) -> str:
    if isinstance(error, InputError):
        where = ", ".join(f"{k} {v}" for k, v in wildcards.items() if k in ("study", "subject"))
        return f"{where}: {error}" if where else str(error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DISK_FULL
    if isinstance(error, MemoryError):
        return (
            "the computer ran out of memory. Run with fewer cores, or lower the settings that size "
            f"this step (resamples, sampling rates, epoch lengths); {log} lists them."
        )
    return f"{type(error).__name__}: {error}. This is unexpected; {log} has the details."


def failures(results: Path, since: float) -> list[str]:
    """Return the messages of the jobs that have failed since a time."""
    found = []
    for log in sorted([*results.glob("*/logs/**/*.log"), *results.glob(".work/**/*.log")]):
        if log.stat().st_mtime >= since - 1:
            _, failed, message = log.read_text("utf-8", "replace").rpartition(f"\n{FAILURE}")
            found += [f"{FAILURE}{message.strip()}"] * bool(failed)
    return list(dict.fromkeys(found))
