"""Recordings whose truth is known, to show what the test and the paper's R² each say of them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.analyses.superposition.comparison import compare
from evokelet.core.arrays import Floats, Row
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.events.table import events_of
from evokelet.core.filters import band_mask, remove_drift
from evokelet.core.seeds import stream
from evokelet.core.signal import RunSpan, Signal
from evokelet.preprocess.epoching import make_trials
from evokelet.signal.sums.designs import copies
from evokelet.signal.sums.regression import regress
from evokelet.simulate.background import pink_with_alpha
from evokelet.simulate.settings import Template
from evokelet.simulate.template import draw_knots

SFREQ_HZ = 160
EPOCHS = 100
TRAIN_S = 40
PINK_UV = 12.0
BAND_HZ = (3.0, 20.0)

Response = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Case:
    """What is planted in the steady-state recording."""

    gain: float = 1.0
    delay_ms: float = 0.0
    own_uv: float = 0.0
    is_anothers: bool = False


CASES = {
    "A pure sum": Case(),
    "A 10 ms delay": Case(delay_ms=10),
    "Gain 0.6": Case(gain=0.6),
    "A 5 µV oscillation of its own": Case(own_uv=5),
    "Another person's sum": Case(is_anothers=True),
    "No steady-state response": Case(gain=0),
}


def pink_noise(people: int, seconds: float, seed: int = 0, alpha_uv: float = 0.0) -> Floats:
    """Return people × samples of 1/f noise."""
    samples, rng = round(seconds * SFREQ_HZ), stream(seed, "planted noise")
    return pink_with_alpha(people, samples, SFREQ_HZ, PINK_UV, alpha_uv, 0.0, rng)


def planted_rows(
    vep_noise: Floats,
    steady_noise: Floats,
    rate_hz: float,
    cases: Mapping[str, Case] = CASES,
    seed: int = 0,
) -> Iterator[Row]:
    """Yield the test's row and the paper's R² for each case and person.

    The noises are people × samples. They are filled with flashes at 1 Hz and at `rate_hz`.
    """
    rng, join, noise = stream(seed, "planted"), vep_noise.shape[1], np.c_[vep_noise, steady_noise]
    people = [draw_knots(Template(), rng).curve() for _ in noise]
    phases = rng.uniform(0, math.tau, (len(noise), 1))
    segments, period = [(0, join), (join, noise.shape[1])], SFREQ_HZ / rate_hz
    remove_drift(noise, SFREQ_HZ, segments, 0.1)
    noise[:, :join] += _train(people, 1, np.arange(join) / SFREQ_HZ)
    times_s = np.arange(steady_noise.shape[1]) / SFREQ_HZ
    markers = {
        "vep": np.arange(0.0, join, SFREQ_HZ),
        "steady": np.arange(join, noise.shape[1] - period + 1e-6, period),
    }
    conditions = {
        "vep": Condition(marker=("vep",), rate_hz=1),
        "steady": Condition(marker=("steady",), rate_hz=rate_hz),
    }
    channels, run = [str(k) for k in range(len(noise))], RunSpan("planted", segments)
    signal = Signal(noise.copy(), SFREQ_HZ, channels, [run], events_of(0, markers))
    trials, _ = make_trials(signal, conditions, Averaging(reject_uv=None))
    templates = band_mask(trials.evokeds.mean("vep"), SFREQ_HZ, BAND_HZ)
    size = round(conditions["steady"].length_s * SFREQ_HZ)
    designs = [copies(template, period, size, "cyclic", "exact") for template in templates]
    delays_ms = {case.delay_ms for case in cases.values()}
    sums = {ms: _train(people, rate_hz, times_s - ms / 1000) for ms in delays_ms}
    own = np.cos(math.tau * rate_hz * times_s + phases)
    for name, case in cases.items():
        summed = np.roll(sums[case.delay_ms], -case.is_anothers, axis=0)
        signal.data_uv[:, join:] = noise[:, join:] + case.gain * summed + case.own_uv * own
        rows, _ = compare(trials, "steady", "vep")
        banded = band_mask(trials.average("steady").mean_uv, SFREQ_HZ, BAND_HZ)
        for row, design, y in zip(rows, designs, banded, strict=True):
            fit = regress(y, design, "fitted")
            yield row | {"case": name, "rate_hz": rate_hz, "adj_r2": fit.adj_r2}


def _train(people: Sequence[Response], rate_hz: float, times_s: Floats) -> Floats:
    """Return people × times: the sum of a response at each flash of an endless train."""
    within_s, which = np.unique(np.round(times_s * rate_hz % 1, 9) / rate_hz, return_inverse=True)
    since_s = within_s + np.arange(math.ceil(rate_hz))[:, None] / rate_hz
    return np.array([response(since_s).sum(axis=0)[which] for response in people])
