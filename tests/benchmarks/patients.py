"""How the peaks and their group tests fare in patients, for docs/error-rates.md."""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))
from nulls.patients import Group, effects, measured, people
from signals import column, vep

STUDIES = int(sys.argv[1]) if len(sys.argv) > 1 else 400
TRUE_UV = {"amplitude_uv": 10, "peak_to_peak_uv": 15}
USUAL, SMALL = Group(), Group(gain=0.5)
CASES = {
    "A third of the patients have no response": (USUAL, Group(silent=1 / 3)),
    "The patients' amplitudes × 0.35": (USUAL, Group(gain=0.35)),
    "No difference in a 5 µV P100, but 100 trials against 30": (SMALL, Group(gain=0.5, trials=30)),
    "The same, but twice the noise in each trial": (SMALL, Group(gain=0.5, noise=2)),
    "A delay of 25 ms alone": (USUAL, Group(delay_ms=25)),
}


def groups():
    print("| Planted | Measure | True | Found | Interval covers | p < 0.05 | Warned |")
    print("|---|---|---:|---:|---:|---:|---:|")
    controls = {g: [people(g, "c", [k, 0]) for k in range(STUDIES)] for g in (USUAL, SMALL)}
    for name, (control, patient) in CASES.items():
        studies = (
            effects(own, people(patient, "p", [k, 1])) for k, own in enumerate(controls[control])
        )
        lost = control.gain - patient.gain * (1 - patient.silent)
        true = {measure: lost * uv for measure, uv in TRUE_UV.items()}
        true |= {"latency_ms": -patient.delay_ms} | ({} if lost else {"present": 0, "mean_uv": 0})
        for measure, rows in pd.concat(studies).groupby("measure", sort=False):
            if (value := true.get(measure)) is not None:
                tested = rows.dropna(subset="p")
                covers = (tested["difference_low"] <= value) & (value <= tested["difference_high"])
                warned = rows["note"].str.contains("cannot be|latencies differ")
                print(
                    f"| {name} | `{measure}` | {value:z.1f} | {tested['difference'].mean():z.2f} | "
                    f"{covers.mean():.0%} | {np.mean(rows['p'] < 0.05):.1%} | "
                    f"{warned.mean():.0%} |",
                    flush=True,
                )


def planted(t, p100_ms, slow_uv, slow_ms):
    return vep(t, p100_ms) + slow_uv * np.exp(-(((1000 * t - slow_ms) / 60) ** 2) / 2)


def peaks():
    print("| Noise | Slow wave | Present | Within 3 ms | Within 10 ms | Mean error |")
    print("|---|---|---:|---:|---:|---:|")
    rng, count = np.random.default_rng(0), 2 * STUDIES
    for noise in (0.5, 1):
        for slow_uv in (-15, 0, 15):
            times, slow_ms = rng.uniform(90, 180, count), rng.uniform(100, 300, count)
            shapes = [
                partial(planted, p100_ms=ms, slow_uv=slow_uv, slow_ms=slow)
                for ms, slow in zip(times, slow_ms, strict=True)
            ]
            found = measured(shapes, rng.integers(2**32), noise=noise)
            present = column(found, "present", component="P100") > 0
            errors = np.where(present, column(found, "latency_ms", component="P100") - times, 99)
            near = np.abs(errors) <= 10
            print(
                f"| × {noise} | {slow_uv} µV | {present.mean():.1%} | "
                f"{np.mean(np.abs(errors) <= 3):.1%} | {near.mean():.1%} | "
                f"{errors[near].mean():z.1f} ms |",
                flush=True,
            )
    for trials in (30, 100):
        found = measured([np.zeros_like] * 5 * STUDIES, trials, trials)
        shares = pd.DataFrame(found.rows).groupby("component", sort=False)["present"].mean()
        print(f"Present in noise alone, {trials} trials:", shares.round(3).to_dict())


if __name__ == "__main__":
    groups()
    peaks()
