"""Small recordings as a lab would have them. `python tests/lab.py FOLDER` writes three."""

import sys
from pathlib import Path

import edfio
import numpy as np

SFREQ = 250


def write_recording(path, seed, p100_ms=100, marker="flash", others=0):
    """One file with 40 flashes at 1 Hz and then 12 s at 8 Hz, each evoking the same response."""
    t = np.arange(60 * SFREQ) / SFREQ
    flashes = np.r_[2 + np.arange(40.0), 45 + np.arange(96) / 8]
    since_ms = 1000 * (t - flashes[:, None])
    waves = [(-5, p100_ms - 25, 8), (10, p100_ms, 10), (-6, p100_ms + 45, 14)]
    response = sum(uv * np.exp(-(((since_ms - ms) / sd) ** 2) / 2) for uv, ms, sd in waves).sum(0)
    noise = np.random.default_rng(seed).normal(0, 2, (3 + others, t.size))
    labels = ["EEG O1-A1", "Oz..", "EEG O2-A1", *(f"X{k}" for k in range(others))]
    signals = [
        edfio.EdfSignal(response + x, SFREQ, label=label, physical_dimension="uV")
        for label, x in zip(labels, noise, strict=True)
    ]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    markers = [edfio.EdfAnnotation(float(time), None, marker) for time in flashes]
    edfio.Edf(signals, annotations=markers).write(path)


if __name__ == "__main__":
    for number in (1, 2, 3):
        write_recording(Path(sys.argv[1], f"p{number}.edf"), number)
