"""The error rates and the power of the superposition test, on planted cases.

Run it as `python tests/benchmarks/sums.py`. The rows of real EEG need EVOKELET_DATA to name the
folder that holds eegmmidb/.
"""

import math
import os
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from evokelet import read_recording
from evokelet.analyses.superposition.planted import (
    CASES,
    PINK_UV,
    SFREQ_HZ,
    Case,
    pink_noise,
    planted_rows,
)
from evokelet.analyses.superposition.terms import OUTCOMES
from evokelet.core.filters import band_mask

CHANNELS = ("O1", "Oz", "O2", "PO7", "PO8", "POz", "Pz", "P7", "P8", "Cz")
BROADBAND = math.sqrt(math.log(40 / 1) / math.log(500 / 0.025))
"""The share of 1/f noise's RMS that lies in 1–40 Hz, if 40 s of it are sampled at 1 kHz."""

SINUSOIDS = {f"A bare {uv} µV sinusoid": Case(gain=0, own_uv=uv) for uv in (2, 5, 10)}
NULLS = {name: CASES[name] for name in ("A pure sum", "A 10 ms delay")}


def simulated(epochs, train_s, alpha_uv, people, size=1.0):
    """Yield noise for a VEP and a train, for 100 people at a time."""
    for seed in range(people // 100):
        noise = size * pink_noise(100, epochs + train_s + 1, seed + 1, alpha_uv)
        yield np.split(noise, [epochs * SFREQ_HZ], axis=1)


def rest(run):
    """Return channels × samples of every person's minute of rest, if there are any."""
    folder = os.environ.get("EVOKELET_DATA")
    files = sorted(Path(folder).glob(f"eegmmidb/*/*{run}.edf")) if folder else []
    return [read_recording(f, channels=CHANNELS).data_uv[:, : 60 * SFREQ_HZ] for f in files]


def real(people, is_scaled):
    """Yield 38 s of each minute for the VEP and 21 s for the train, in both orders."""
    x, vep, train = np.vstack(people).astype(float), 38 * SFREQ_HZ, 21 * SFREQ_HZ
    if is_scaled:
        x *= PINK_UV / band_mask(x, SFREQ_HZ, (1, 40)).std(axis=1, keepdims=True)
    yield x[:, :vep], x[:, -train:]
    yield x[:, -vep:], x[:, :train]


def rows_of(noises, rates_hz, cases):
    pairs = ((noise, hz) for noise in noises for hz in rates_hz)
    return pd.DataFrame(
        row for k, (noise, hz) in enumerate(pairs) for row in planted_rows(*noise, hz, cases, k)
    )


def show(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def power():
    show("Noise", "Rate", "Planted", "`p_sum`", "`p_shape`", *OUTCOMES, "Median R²")
    for size, rate_hz in product((1, BROADBAND), (8, 14)):
        rows = rows_of(simulated(100, 40, 0, 400, size), [rate_hz], CASES | SINUSOIDS)
        for case, some in rows.groupby("case", sort=False):
            calls = [some[p] < 0.05 for p in ("p_sum", "p_shape")]
            calls += [some["outcome"] == outcome for outcome in OUTCOMES]
            shares = (f"{call.mean():.0%}" for call in calls)
            start = f"{size * PINK_UV:.2g} µV", f"{rate_hz} Hz", case
            show(*start, *shares, f"{some['adj_r2'].median():.2f}")


def levels():
    show("Noise", "Epochs, train", "Cases", "`p_sum`", "`p_shape`", "Gain", "Delay")
    rates_hz = (6, 7.5, 8, 9.61, 10.64, 11.63, 12.82, 14)
    plans = [
        (name, f"{epochs}, {train_s} s", simulated(epochs, train_s, alpha_uv, 200))
        for name, alpha_uv, epochs, train_s in [
            ("1/f", 0, 100, 40),
            ("1/f with alpha", 8, 100, 40),
            ("1/f with alpha", 8, 20, 10),
            ("1/f with alpha", 8, 10, 7),
        ]
    ]
    for name, run in (("Eyes open", "R01"), ("Eyes closed", "R02")):
        if people := rest(run):
            plans.append((name, "38, 20 s", real(people, False)))
            plans.append((f"{name}, scaled", "38, 20 s", real(people, True)))
    for name, size, noises in plans:
        rows = rows_of(noises, rates_hz, NULLS)
        plain, late = (rows[rows["case"] == case] for case in NULLS)
        seen = late.dropna(subset="gain")
        off_ms = (10 - seen["delay_low_ms"]) % (1000 / seen["rate_hz"])
        calls = (
            plain["p_sum"].dropna() < 0.05,
            late["p_shape"].dropna() < 0.05,
            (seen["gain_low"] > 1) | (seen["gain_high"] < 1),
            off_ms > seen["delay_high_ms"] - seen["delay_low_ms"],
        )
        show(name, size, str(len(calls[0])), *(f"{call.mean():.1%}" for call in calls))


if __name__ == "__main__":
    power()
    print()
    levels()
