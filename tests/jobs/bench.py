"""Running jobs one after another in this process, as the workflow would."""

from importlib import import_module
from types import SimpleNamespace

import numpy as np
from signals import pooled

from evokelet.evoked.settings import Averaging, Condition
from evokelet.parts import read_tables, write_part
from evokelet.recordings.settings import Derivation, Run
from evokelet.stored import pooled_contents

VEP = Condition(marker=("flash",), rate_hz=1)
F8 = Condition(marker=("flash",), rate_hz=8)
F14 = Condition(marker=("flash",), rate_hz=14)
BAND = {"band_hz": (3.0, 20.0), "resample_hz": 1000.0}


class Person:
    """One subject's parts, in a folder."""

    def __init__(self, folder, conditions, name="S01", channels=("Oz",)):
        self.folder, self.conditions = folder / name, conditions
        self.name, self.channels = name, channels
        self.rates_hz = {key: c.rate_hz for key, c in conditions.items() if c.is_steady}
        self.folder.mkdir(parents=True)

    def part(self, step):
        return str(self.folder / f"{step}.zip")

    def run(self, step, other=(), **settings):
        inputs = SimpleNamespace(
            ingested=self.part("ingest"),
            average=self.part("average"),
            truth=self.part("simulate"),
            synthesis=[self.part("synthesis")],
            own=self.part("synthesis"),
            other=[person.part("average") for person in other],
        )
        outputs = SimpleNamespace(
            part=self.part(step), folder=self.folder, fif=self.folder / "mean-ave.fif"
        )
        import_module(f"evokelet.jobs.{step}").main(inputs, outputs, **settings)
        return self.tables(step)

    def tables(self, step):
        return read_tables([self.part(step)])

    def simulate(self, cohort, group=""):
        """Write EDF+ files and read them in."""
        files = {name: str(self.folder / f"{name}.edf") for name in self.conditions}
        who = {"subject": self.name, "channels": self.channels}
        self.run(
            "simulate", **who, group=group, cohort=cohort, conditions=self.conditions, files=files
        )
        self.run(
            "ingest",
            subject=self.name,
            runs=tuple(Run(file=file, conditions=(name,)) for name, file in files.items()),
            derivation=Derivation(channels=self.channels),
            highpass_hz=0.1,
            notch_hz=None,
            marker_delay_ms=0.0,
            is_simulated=True,
        )
        return self

    def given(self, data_uv, sfreq_hz, markers, segments=None):
        """Take these samples as the subject's one recording."""
        times = {label: np.asarray(at) / sfreq_hz for label, at in markers.items()}
        taken = pooled(data_uv, times, sfreq_hz, segments, self.channels, highpass_hz=None)
        write_part(self.part("ingest"), *pooled_contents(taken))
        return self

    def average(self, **settings):
        self.averaging = Averaging(**settings)
        self.run("average", subject=self.name, conditions=self.conditions, averaging=self.averaging)
        return self

    def measure(self, measures, template=None):
        shared = {"conditions": self.conditions, "averaging": self.averaging}
        return self.run("measures", measures=measures, template=template, **shared)
