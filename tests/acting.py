"""A step that misbehaves as it is told to. A worker must be able to import it."""

import os
import signal
from dataclasses import dataclass

from evokelet.analyses.steps import Step

from evokelet.core.errors import InputError
from evokelet.pipeline.workers import RETIRE_MB

KEPT = []


@dataclass(frozen=True)
class Act(Step):
    name = "act"

    what: str = ""

    @classmethod
    def of(cls, at):
        return cls()

    def run(self):
        print(os.getpid(), os.environ["OPENBLAS_NUM_THREADS"])
        if self.what == "refuse":
            raise InputError("it has no markers.")
        if self.what == "write":
            os.write(1, b"as a library in C might\n")
        if self.what == "hoard":
            KEPT.append(b"x" * (RETIRE_MB * 2**20))
        if self.what == "die":
            signal.raise_signal(signal.SIGKILL)
        if self.what == "interrupt":
            raise KeyboardInterrupt
