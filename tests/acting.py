"""A job that misbehaves as it is told to. A worker must be able to import it."""

import os
import signal

from evokelet.core.errors import InputError
from evokelet.pipeline.workers import RETIRE_MB

KEPT = []


def run(what):
    print(os.getpid(), os.environ["OPENBLAS_NUM_THREADS"])
    if what == "refuse":
        raise InputError("it has no markers.")
    if what == "write":
        os.write(1, b"as a library in C might\n")
    if what == "hoard":
        KEPT.append(b"x" * (RETIRE_MB * 2**20))
    if what == "die":
        signal.raise_signal(signal.SIGKILL)
    if what == "interrupt":
        raise KeyboardInterrupt
