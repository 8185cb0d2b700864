"""Write one simulated subject: an EDF+ file for each condition, and what was planted."""

import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.conditions import Condition
from evokelet.core.errors import InputError
from evokelet.core.parts import Contents
from evokelet.pipeline.columns import TRUTH, TRUTH_GAINS
from evokelet.simulate.cohort import Session, draw_subject, record
from evokelet.simulate.settings import Simulate
from evokelet.simulate.template import COMPONENTS
from evokelet.study.file_names import apart
from evokelet.study.settings import Study
from evokelet.study.subjects import file_stem


@dataclass(frozen=True)
class SimulateSubject(Step):
    name = "simulate"
    tables = (TRUTH, TRUTH_GAINS)

    subject: str
    group: str
    cohort: Simulate
    channels: tuple[str, ...]
    conditions: dict[str, Condition]
    folder: str

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return bool(study.simulate)

    @classmethod
    def of(cls, at: Place) -> Self:
        assert at.study.simulate
        cohort = replace(at.study.simulate, subjects=1)  # so more of them rerun no one
        who = at.subject
        return cls(who.name, who.group, cohort, who.channels, who.conditions, cls.folder_at(at))

    @staticmethod
    def folder_at(at: Place) -> str:
        """Return the folder of a subject's recordings."""
        return f"{at.project.data}/simulated/{at.name}/{at.stem}"

    def file_of(self, condition: str) -> str:
        """Return a condition's recording."""
        return f"{self.folder}/{apart(self.conditions, file_stem)[condition]}.edf"

    def run(self) -> Contents:
        """Simulate each condition."""
        cohort, subject, channels = self.cohort, self.subject, self.channels
        person = draw_subject(cohort, subject, self.group, list(channels))
        Path(self.folder).mkdir(parents=True, exist_ok=True)
        gains: list[Row] = []
        for name, condition in self.conditions.items():
            session = record(cohort, person, name, condition)
            _write_edf(self.file_of(name), session, channels, cohort.sfreq_hz, condition)
            for channel, gain in zip(channels, person.gains * session.gain, strict=True):
                place = {"subject": subject, "channel": channel, "condition": name}
                gains.append(place | {"gain": gain, "delay_ms": session.delay_ms})
        knots = person.knots
        waves = zip(COMPONENTS, knots.times_ms[2:7], knots.values_uv[2:7], strict=True)
        truth = [
            {"subject": subject, "component": name, "latency_ms": ms, "amplitude_uv": uv}
            for name, ms, uv in waves
        ]
        arrays = {"knots": np.array([knots.times_ms, knots.values_uv])}
        return Contents({"truth": truth, "truth_gains": gains}, arrays)


def _write_edf(
    file: str, session: Session, channels: tuple[str, ...], sfreq_hz: int, condition: Condition
) -> None:
    import edfio

    limits = math.floor(session.data_uv.min()) - 1, math.ceil(session.data_uv.max()) + 1
    if (largest := max(map(abs, limits))) >= 10**7:  # EDF gives a limit eight characters
        raise InputError(
            f"the simulated signal reaches {largest / 1e6:.3g} V, which is no EEG. Lower the "
            "gains, sizes or drift in `simulate`."
        )
    signals = [
        edfio.EdfSignal(
            x,
            sfreq_hz,
            label=name,
            physical_dimension="uV",
            physical_range=limits,
        )
        for name, x in zip(channels, session.data_uv, strict=True)
    ]
    times = session.marker_times_s.tolist() if condition.marker else []
    markers = [edfio.EdfAnnotation(round(time_s, 7), None, condition.marker[0]) for time_s in times]
    edfio.Edf(signals, annotations=markers).write(file)
