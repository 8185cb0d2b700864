"""How often the tests of one subject's recording find a response where there is none.

Run it as `python tests/benchmarks/detection.py`. The columns of real EEG need EVOKELET_DATA to name
the folder that holds eegmmidb/.
"""

import os
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from nulls import subject
from signals import eeg

from evokelet import read_recording

SFREQ, SECONDS = 160, 60
ALPHA_HZ = np.arange(8.5, 12.1, 0.25)
OTHER_HZ = (6, 6.3, 6.7, 7, *np.arange(15.1, 21.2, 0.6))
CHANNELS = ("O1", "Oz", "O2", "PO7", "PO8", "Pz", "Cz", "Fz")


def simulated(alpha_uv):
    return np.vstack([eeg(10, SECONDS, seed, 10, alpha_uv, SFREQ) for seed in range(10)])


def rest(run):
    folder = os.environ.get("EVOKELET_DATA")
    files = sorted(Path(folder).glob(f"eegmmidb/*/*{run}.edf")) if folder else []
    rows = [read_recording(f, channels=CHANNELS).data_uv[:, : SECONDS * SFREQ] for f in files]
    return np.vstack(rows or [[]])


def shares(noise):
    for name, rates_hz in (("8.5–12 Hz", ALPHA_HZ), ("6–7 and 15–21 Hz", OTHER_HZ)):
        for train_s, trains in ((59, 1), (20.6, 1), (5, 10), (3, 16)):
            calls = [subject.steady(noise, SFREQ, hz, train_s, trains) for hz in rates_hz]
            for test, share in zip(("`p_snr`", "`p_t2circ`"), np.mean(calls, (0, 2)), strict=True):
                yield test, f"{name}, {trains} × {train_s:.0f} s", share
    for count, deconvolve in ((100, False), (20, False), (6, False), (400, True)):
        calls = [subject.peak(noise, SFREQ, count, deconvolve, seed) for seed in range(12)]
        yield (
            "`p_peak`",
            f"{count} {'flashes, deconvolved' if deconvolve else 'epochs'}",
            np.mean(calls),
        )
    calls = np.hstack([subject.maxima(noise, SFREQ, hz, 8) for hz in (9.61, 10.64, 11.63, 12.82)])
    for case, share in zip(("the paper's test", "by stretches"), calls.mean(axis=1), strict=True):
        yield "Maxima across channels", case, share
    calls = [subject.ceiling(noise, SFREQ, hz) for hz in np.arange(8, 14.1, 0.4)]
    yield "`noise_ceiling` > 0.5", "100 epochs at 8–14 Hz", np.mean(calls)
    calls = [subject.sliding(noise, SFREQ, hz, 59, uv) for hz in (7.5, 10, 15) for uv in (0, 4)]
    yield "Sliding phase", "0 or 4 µV at the stated rate", np.mean(calls)


def main():
    noises = {"1/f": simulated(0), "1/f with alpha": simulated(8)}
    noises |= {"Eyes open": rest("R01"), "Eyes closed": rest("R02")}
    columns = {
        name: sorted(shares(x), key=lambda row: row[0]) for name, x in noises.items() if x.size
    }
    for name in columns.keys() & {"Eyes open", "Eyes closed"}:  # real channels do differ
        columns[name] = [
            (*row[:2], np.nan if "Maxima" in row[0] else row[2]) for row in columns[name]
        ]
    print(f"| Test | Case | {' | '.join(columns)} |\n|---|---|{'---:|' * len(columns)}")
    for cells in zip(*columns.values(), strict=True):
        shown = " | ".join(f"{cell[2]:.1%}".replace("nan%", "no null") for cell in cells)
        print(f"| {' | '.join(cells[0][:2])} | {shown} |")


if __name__ == "__main__":
    main()
