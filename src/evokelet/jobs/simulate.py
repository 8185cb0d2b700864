"""Write one simulated subject: an EDF+ file for each condition, and what was planted."""

import math
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from evokelet.arrays import Row
from evokelet.evoked.settings import Condition
from evokelet.parts import write_part
from evokelet.simulation.cohort import Session, draw_subject, record
from evokelet.simulation.settings import Simulate
from evokelet.simulation.template import COMPONENTS


def main(
    inputs: Any,
    outputs: Any,
    subject: str,
    group: str,
    cohort: Simulate,
    channels: tuple[str, ...],
    conditions: dict[str, Condition],
    files: dict[str, str],
) -> None:
    """Simulate each condition."""
    person = draw_subject(cohort, subject, group, list(channels))
    Path(outputs.folder).mkdir(parents=True, exist_ok=True)
    gains: list[Row] = []
    for name, condition in conditions.items():
        session = record(cohort, person, name, condition)
        _write_edf(files[name], session, channels, cohort.sfreq_hz, condition)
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
    write_part(outputs.part, {"truth": truth, "truth_gains": gains}, arrays)


def _write_edf(
    file: str, session: Session, channels: tuple[str, ...], sfreq_hz: int, condition: Condition
) -> None:
    limits = math.floor(session.data_uv.min()) - 1, math.ceil(session.data_uv.max()) + 1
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
