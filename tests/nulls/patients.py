"""Simulated studies of patients' VEPs, from the signal to the row of `effects`.

The noise is 1/f with alpha. People differ in noise, alpha, and P100's size and time.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from signals import eeg, peaks_of, responses, signal, vep

from evokelet.analyses.peaks.statistics import peak_measures
from evokelet.core.conditions import Condition
from evokelet.stats.design import Design
from evokelet.stats.effects import samples

FLASH = Condition(marker=("f",), rate_hz=2)


@dataclass(frozen=True)
class Group:
    """`gain` scales a P100 of 10 µV, and `silent` is the share of people with no response."""

    gain: float = 1.0
    silent: float = 0.0
    trials: int = 100
    noise: float = 1.0
    delay_ms: float = 0.0


def measured(shapes, seed, trials=100, noise=1.0, **settings):
    """Measure a response of each shape. Each goes the way of a study's channel."""
    flashes, seconds = 2 + 0.5 * np.arange(trials), 4 + trials // 2
    x = np.vstack([eeg(1, seconds, [seed, k]) for k in range(len(shapes))])
    x *= np.reshape(noise, (-1, 1))
    once = np.array([responses(0.5, [0], shape=shape) for shape in shapes])
    x[:, 500 : 500 + trials * once.shape[1]] += np.tile(once, trials)
    return peaks_of(signal(x, {"f": flashes}), FLASH, reject_uv=None, bootstrap=20, **settings)


def people(group, name, seed, count=15):
    """Return a group's rows of `peaks` and of `peak_noise`. The seed picks the people."""
    rng = np.random.default_rng(seed)
    gains = group.gain * rng.lognormal(-(0.3**2) / 2, 0.3, count)
    gains[: round(group.silent * count)] = 0
    times = rng.normal(100 + group.delay_ms, 5, count)
    shapes = [partial(lambda t, k: gains[k] * vep(t, times[k]), k=k) for k in range(count)]
    noise = group.noise * rng.lognormal(0, 0.25, count)
    found = measured(shapes, rng.integers(2**32), group.trials, noise)
    return [
        pd.DataFrame(rows)
        .assign(subject=lambda rows: name + rows["channel"], channel="Oz", condition="vep")
        .query("component == 'P100'")
        for rows in (found.rows, found.noise)
    ]


def effects(controls, patients):
    """Return the group effect on each measure of P100, as control minus patient."""
    tables = {
        name: pd.concat(both, ignore_index=True)
        for name, *both in zip(("peaks", "peak_noise"), controls, patients, strict=True)
    }
    groups = dict.fromkeys(controls[0]["subject"], "control")
    groups |= dict.fromkeys(patients[0]["subject"], "patient")
    design = Design(groups, [], {"group": groups}, bases={"vep": "vep"}, rates_hz={"vep": 2})
    found = (sample for one in peak_measures(tables, design) for sample in samples(one, design))
    return pd.DataFrame([row for sample in found for row in sample.effects()]).set_index("measure")
