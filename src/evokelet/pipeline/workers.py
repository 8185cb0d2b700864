"""Processes that take one job after another, so that Python and its libraries start once a core.

Not multiprocessing's pool: there a job that is killed for its memory fails all the others, and
each process imports the main program again.
"""

import atexit
import gc
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress

from evokelet.pipeline import runner

INTERRUPTED = 130
RETIRE_MB = 700
"""A worker that still holds more than this after a job makes way for a new one."""

ONE_THREAD = ("OMP", "OPENBLAS", "MKL", "NUMEXPR", "NUMBA")
# Jobs make many large, short-lived arrays. Let glibc reuse them and not map each afresh.
MALLOC = {"MALLOC_TRIM_THRESHOLD_": str(2**27), "MALLOC_MMAP_THRESHOLD_": str(2**25)}


class JobError(Exception):
    """A job failed, and its log says why."""


class Workers:
    """At most one worker a core, each started when it is needed. Any thread may call `run`."""

    def __init__(self) -> None:
        cores = os.cpu_count()
        if sys.platform == "linux":
            cores = len(os.sched_getaffinity(0))
        self._free = threading.Semaphore(cores or 1)
        self._idle: list[subprocess.Popen[bytes]] = []
        self._is_interrupted = False
        atexit.register(self.close)

    def run(self, job: runner.Job) -> None:
        """Run a job, once a worker is free."""
        with self._free:
            if self._is_interrupted:
                raise JobError("The run was interrupted.")
            worker = self._take()
            try:
                is_done, is_staying = _ask(worker, job)
            except (OSError, EOFError):
                is_done = is_staying = False
            if is_staying:
                self._idle.append(worker)
            elif _dismiss(worker) == INTERRUPTED:
                self._is_interrupted = True
        if not is_done:
            raise JobError(f"See {job.log}.")

    def close(self) -> None:
        """End the workers that have no job."""
        while self._idle:
            _dismiss(self._idle.pop())

    def _take(self) -> "subprocess.Popen[bytes]":
        with suppress(IndexError):
            while (worker := self._idle.pop()).poll() is not None:
                _dismiss(worker)  # it was killed as it waited
            return worker
        settings = {f"{library}_NUM_THREADS": "1" for library in ONE_THREAD}
        settings |= {"VECLIB_MAXIMUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
        return subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=MALLOC | os.environ | settings,
        )


def _ask(worker: "subprocess.Popen[bytes]", job: object) -> tuple[bool, bool]:
    assert worker.stdin and worker.stdout
    worker.stdin.write(pickle.dumps(job))
    worker.stdin.flush()
    is_done, is_staying = pickle.load(worker.stdout)
    return is_done, is_staying


def _dismiss(worker: "subprocess.Popen[bytes]") -> int:
    worker.communicate()  # the end of its input is its sign to go, here or when the workflow dies
    return worker.returncode


def serve() -> None:
    """Run the jobs that arrive on standard input, until it ends."""
    jobs, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    # What a library or a child process reads or prints must not touch those two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    gc.set_threshold(100_000)  # imports make objects by the hundred thousand, and no garbage
    status = 0
    try:
        while True:
            is_done = runner.run(pickle.load(jobs))
            answers.write(pickle.dumps((is_done, runner.memory_mb("VmRSS") < RETIRE_MB)))
    except (EOFError, BrokenPipeError):
        pass
    except KeyboardInterrupt:
        status = INTERRUPTED
    os._exit(status)  # every file is closed, and tidying the libraries away takes a second


if __name__ == "__main__":
    serve()
