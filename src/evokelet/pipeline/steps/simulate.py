"""Write one simulated subject: an EDF+ file for each condition, and what was planted."""

import math
from pathlib import Path

import numpy as np

from evokelet.core.arrays import Row
from evokelet.core.conditions import Condition, Conditions
from evokelet.core.errors import InputError
from evokelet.core.result import Result
from evokelet.simulate.cohort import SimulatedRun, draw_subject, record
from evokelet.simulate.settings import Simulate
from evokelet.simulate.template import COMPONENTS
from evokelet.study.subjects import simulated_files


def run(
    recordings: Path,
    subject: str,
    group: str,
    cohort: Simulate,
    channels: tuple[str, ...],
    conditions: Conditions,
) -> Result:
    """Simulate each condition."""
    files = simulated_files(conditions)
    person = draw_subject(cohort, subject, group, list(channels))
    recordings.mkdir(parents=True, exist_ok=True)
    gains: list[Row] = []
    for name, condition in conditions.items():
        session = record(cohort, person, name, condition)
        _write_edf(str(recordings / files[name]), session, channels, cohort.sfreq_hz, condition)
        for channel, gain in zip(channels, person.gains * session.gain, strict=True):
            where = {"subject": subject, "channel": channel, "condition": name}
            gains.append(where | {"gain": gain, "delay_ms": session.delay_ms})
    knots = person.knots
    waves = zip(COMPONENTS, knots.times_ms[2:7], knots.values_uv[2:7], strict=True)
    truth = [
        {"subject": subject, "component": name, "latency_ms": ms, "amplitude_uv": uv}
        for name, ms, uv in waves
    ]
    arrays = {"knots": np.array([knots.times_ms, knots.values_uv])}
    return Result({"truth": truth, "truth_gains": gains}, arrays)


def _write_edf(
    file: str, session: SimulatedRun, channels: tuple[str, ...], sfreq_hz: int, condition: Condition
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
    for label, at in session.responses_s.items():
        markers += [edfio.EdfAnnotation(round(time_s, 7), None, label) for time_s in at.tolist()]
    edfio.Edf(signals, annotations=markers).write(file)
