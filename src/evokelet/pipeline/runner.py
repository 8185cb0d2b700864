"""Running one job for Snakemake: its log, and bad input as one plain message."""

import errno
import os
import sys
import time
import traceback
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.pipeline.calling import Call
from evokelet.pipeline.provenance import Provenance
from evokelet.pipeline.remedies import of_error

FAILURE = "evokelet stopped: "
DISK_FULL = "the disk is full. Free some space and run the same command again."
COLLECTED = "EVOKELET_COLLECTS_FAILURES"
"""Set where the workflow prints the failures at its end, so that they are shown only there."""


@dataclass(frozen=True)
class Job:
    """A call, and what is kept of it. A download has no `provenance`.

    `state` holds all its settings and software, and `reads` every file that it depends on.
    """

    call: Call
    study: str
    log: Path
    provenance: Provenance | None
    state: str
    reads: list[str]
    writes: list[str]

    def execute(self) -> None:
        """Make the call, and record what it read and wrote."""
        if self.provenance is None:
            return self.call.execute()
        self.provenance.clear()
        before = self.provenance.before(self.state, self.reads)
        self.call.execute()
        return self.provenance.write(before, self.writes)


@dataclass(frozen=True)
class Whereabouts:
    """What the workflow tells the terminal: its results, each page's folder, and its log."""

    results: Path
    studies: dict[str, Path]
    log: Path | None


def shortest(path: Path) -> str:
    """Write a path from the current folder if it lies inside, and else in full."""
    whole, here = path.absolute(), Path.cwd()
    return str(whole.relative_to(here) if whole.is_relative_to(here) else whole)


def run(job: Job) -> bool:
    """Run a job with its output going to its log, and tell whether it succeeded."""
    began, log = time.process_time(), job.log
    with suppress(OSError), Path("/proc/self/clear_refs").open("r+b", buffering=0) as linux:
        linux.write(b"5")  # forgets the peak memory of this process's earlier jobs
    try:
        with (
            log.open("w", buffering=1, encoding="utf-8") as file,
            redirect_stdout(file),
            redirect_stderr(file),
            warnings.catch_warnings(),
        ):
            print(job.call.module, job.state)
            job.execute()
            peak_mb = memory_mb("VmHWM")
            memory = f" Memory: {peak_mb:.0f} MB." if peak_mb else ""
            print(f"CPU: {time.process_time() - began:.2f} s.{memory}")
    except Exception as error:
        message, is_logged = _message(error, job), False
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


def _message(error: Exception, job: Job) -> str:
    log = job.log
    if isinstance(error, InputError):
        names = {"study": job.study, "subject": job.call.subject}
        where = ", ".join(f"{kind} {name}" for kind, name in names.items() if name)
        return f"{where}: " * bool(where) + of_error(error)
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
