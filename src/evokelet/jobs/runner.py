"""Running one job for Snakemake: its log, and bad input as one plain message."""

import errno
import gc
import os
import resource
import sys
import time
import traceback
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from evokelet.errors import InputError

FAILURE = "evokelet stopped: "
COLLECTED = "EVOKELET_COLLECTS_FAILURES"
"""Set where the workflow prints the failures at its end, so that they are shown only there."""

THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def run(snakemake: Any) -> None:
    """Call `main(input, output, **settings)` of the module that the job's task names."""
    # Snakemake runs jobs side by side. One thread each also keeps the sums, and so the tables,
    # the same on any number of cores.
    os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"))
    began = time.process_time()
    gc.set_threshold(100_000)  # imports make objects by the hundred thousand, and no garbage
    task, log = snakemake.params.task, Path(snakemake.log[0])
    try:
        with log.open("w", encoding="utf-8") as file, redirect_stdout(file), redirect_stderr(file):
            print(f"{task['step']} {dict(snakemake.wildcards)}: {task['settings']}")
            module = import_module(f"evokelet.jobs.{task['step']}")
            imported = time.process_time()
            module.main(snakemake.input, snakemake.output, **task["settings"])
            print(_cost(began, imported))
    except Exception as error:
        message, is_logged = _message(error, snakemake.wildcards, log), False
        with suppress(OSError):
            with log.open("a", encoding="utf-8") as file:
                details = "" if isinstance(error, InputError) else traceback.format_exc()
                file.write(f"{details}{FAILURE}{message}\n")
            is_logged = True
        if not (is_logged and os.environ.get(COLLECTED)):
            print(f"{FAILURE}{message}", file=sys.stderr)
        sys.exit(1)
    gc.freeze()  # spares the last collection at exit, which can outlast a small job


def _cost(began: float, imported: float) -> str:
    """Say what the job took, for setting a cluster's resources."""
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20  # in bytes on macOS
    with suppress(OSError):  # on Linux that figure starts from the parent's; this one does not
        megabytes = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    return (
        f"CPU: start {began:.2f} s, imports {imported - began:.2f} s, "
        f"work {time.process_time() - imported:.2f} s. Memory: {megabytes:.0f} MB."
    )


def _message(error: Exception, wildcards: Any, log: Path) -> str:
    if isinstance(error, InputError):
        where = ", ".join(f"{k} {v}" for k, v in wildcards.items() if k in ("study", "subject"))
        return f"{where}: {error}" if where else str(error)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return "the disk is full. Free some space and run the same command again."
    return f"{type(error).__name__}: {error}. This is unexpected; {log} has the details."


def failures(results: Path, since: float) -> list[str]:
    """Return the messages of the jobs that have failed since a time."""
    found = []
    for log in sorted([*results.glob("*/logs/**/*.log"), *results.glob(".work/*.log")]):
        if log.stat().st_mtime >= since - 1:
            _, failed, message = log.read_text("utf-8", "replace").rpartition(f"\n{FAILURE}")
            found += [f"{FAILURE}{message.strip()}"] * bool(failed)
    return list(dict.fromkeys(found))
