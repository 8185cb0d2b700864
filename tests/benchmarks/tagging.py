"""How well planted tags come back, and how often tagging finds a response where there is none.

Run it as `python tests/benchmarks/tagging.py`. The rows of real EEG need EVOKELET_DATA to name the
folder that holds eegmmidb/.
"""

import os
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from nulls import tagging
from signals import eeg, signal, tones

from evokelet import read_recording
from evokelet.core.conditions import Condition

SFREQ, SECONDS = 160, 60
ODDBALLS = [(hz, hz / 5) for hz in np.arange(5, 7.5, 0.085).tolist()]
ALPHA = [(hz,) for hz in np.arange(8.5, 12.1, 0.2).tolist()]
GAPS = [(SFREQ * a, SFREQ * b) for a, b in ((0, 11), (13, 24), (29, 41), (43, 50), (53, 60))]
CASES = {
    "oddball, 1 × 59 s": (ODDBALLS, 59, 1, None),
    "oddball, 3 × 19 s": (ODDBALLS, 19, 3, None),
    "oddball, 59 s with 12 s of gaps": (ODDBALLS, 59, 1, GAPS),
    "8.5–12 Hz, 10 × 5 s": (ALPHA, 5, 10, None),
}
TESTS = ("harmonic", "fundamental", "sum", "any channel", "sum on any channel", "z")


def rest(run):
    folder = os.environ.get("EVOKELET_DATA")
    files = sorted(Path(folder).glob(f"eegmmidb/*/*{run}.edf")) if folder else []
    return [read_recording(file).data_uv[::4, : SECONDS * SFREQ] for file in files]


def false_positives():
    noises = {"1/f with alpha": [eeg(16, SECONDS, seed, sfreq=SFREQ) for seed in range(5)]}
    noises |= {"Eyes open": rest("R01"), "Eyes closed": rest("R02")}
    print(f"| EEG | Case | {' | '.join(TESTS)} |\n|---|---|{'---:|' * len(TESTS)}")
    for name, people in (item for item in noises.items() if item[1]):
        for case, (sets, *shape) in CASES.items():
            found = [tagging.calls(people, SFREQ, tags_hz, *shape) for tags_hz in sets]
            shares = (np.concatenate([one[test] for one in found]).mean() for test in TESTS)
            print(f"| {name} | {case} | {' | '.join(f'{share:.1%}' for share in shares)} |")


def recovery():
    """Each of 200 channels is a case, with four sequences of 60 s."""
    starts, planted = 2 + 62.5 * np.arange(4), {"1.2": 2, "3*1.2": 1, "6": 3, "7.6+8.8": 1}
    x = eeg(200, 255, 0, 10, 0, SFREQ)
    cases = {
        (6, 1.2): tones(255, 1.2, [2, 1.5, 1, 0.8, 3], sfreq=SFREQ),
        (7.6, 8.8): sum(
            tones(255, hz, [uv], sfreq=SFREQ) for hz, uv in ((7.6, 3), (8.8, 3), (16.4, 1))
        ),
    }
    print("\n| Term | Planted | `amplitude_uv` | `corrected_uv` |\n|---|---:|---:|---:|")
    for tags_hz, wave in cases.items():
        condition = Condition(marker=("go",), tags_hz=tags_hz, train_s=60)
        found, _ = tagging.scored(signal(x + wave, {"go": starts}, SFREQ), condition)
        for k, name in ((k, t.name) for k, t in enumerate(found.terms) if t.name in planted):
            sizes = np.abs(found.z[:, k]), found.scores.corrected[:, k]
            shown = " | ".join(f"{own.mean():.2f} ± {own.std():.2f}" for own in sizes)
            print(f"| {name} | {planted[name]} | {shown} |")


def latency():
    print("\n| Response over noise | Given | RMS error | Within 2 SE |\n|---|---:|---:|---:|")
    for name, sizes in {
        "5 at all twelve rates": 5,
        "2 at all": 2,
        "4 at six, none at six": np.repeat([4, 0], 6),
        "falling from 4 to none": np.linspace(4, 0, 12),
        "none": 0,
    }.items():
        error, se = tagging.latencies(sizes, 2000)
        given = np.isfinite(error)
        rms, covered = np.sqrt(np.mean(error[given] ** 2)), np.mean((np.abs(error) < 2 * se)[given])
        print(f"| {name} | {given.mean():.1%} | {rms:.0f} ms | {covered:.0%} |")


if __name__ == "__main__":
    false_positives()
    recovery()
    latency()
