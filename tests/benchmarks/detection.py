"""How often the SNR and T²circ tests find a steady-state response where there is none.

Run it as `python tests/benchmarks/detection.py`. The rows of real EEG need EVOKELET_DATA to name
the folder that holds eegmmidb/. Each case goes the way of the `measures` step: drift is removed,
and ten segments of about 2 s are tested against five bins a side, at α = 0.05.
"""

import math
import os
from pathlib import Path

import numpy as np

from evokelet import read_recording
from evokelet.evoked import steady
from evokelet.fourier import band_pass
from evokelet.jobs.measures import DRIFT_HZ
from evokelet.simulation.background import background
from evokelet.simulation.settings import RHYTHMS

RATES_HZ = (8, 9.61, 14)
SFREQ_HZ = 160
SEGMENTS = 10
SAMPLES = 3248
CASES = 4000


def sloping(exponent):
    rng, bins = np.random.default_rng(exponent), np.arange(2 * SAMPLES + 1).clip(1)
    for _ in range(CASES):
        spectrum = np.fft.rfft(rng.normal(size=4 * SAMPLES)) * bins ** (-exponent / 2)
        yield np.fft.irfft(spectrum)[:SAMPLES]


def simulated():
    rng = np.random.default_rng(3)
    for _ in range(CASES):
        rhythms = [(r.band_hz, rng.uniform(*r.size_uv)) for r in RHYTHMS.values()]
        yield background(1, 12_800, SFREQ_HZ, rhythms, 0, rng)[0, :SAMPLES]


def rest(run):
    """Yield every channel of every recording, 20 s at a time."""
    folder = os.environ.get("EVOKELET_DATA")
    for file in sorted(Path(folder).glob(f"eegmmidb/*/*{run}.edf")) if folder else ():
        for x in read_recording(file).data_uv:
            yield from x[: x.size // SAMPLES * SAMPLES].reshape(-1, SAMPLES)


def rejected(cases, rate_hz):
    """Return the shares of the cases that SNR and T²circ call a response."""
    length = steady.segment_length(rate_hz, SFREQ_HZ, 2)
    flashes = np.arange(SEGMENTS) * round(2 * rate_hz) * SFREQ_HZ / rate_hz
    starts = np.round(flashes).astype(int)
    hz = steady.probe_frequencies(rate_hz, rate_hz, SFREQ_HZ / length, 5, SFREQ_HZ / 2)
    segments = cases[:, starts[:, None] + np.arange(length)]
    z = steady.fourier_components(segments, SFREQ_HZ, hz, starts - flashes)
    rows = [steady.harmonic_measures(case) for case in z]
    return [np.mean([row[p] < 0.05 for row in rows]) for p in ("p_snr", "p_t2circ")]


def main():
    noises = {
        "White noise": sloping(0),
        "1/f noise": sloping(1),
        "1/f² noise": sloping(2),
        "The simulator's background": simulated(),
        "Real rest, eyes open": rest("R01"),
        "Real rest, eyes closed": rest("R02"),
    }
    heads = [f"{test} {hz} Hz" for test in ("SNR", "T²circ") for hz in RATES_HZ]
    print(f"| Noise | Cases | {' | '.join(heads)} |\n|---|{'---:|' * (1 + len(heads))}")
    for name, noise in noises.items():
        cases = np.array([band_pass(x, SFREQ_HZ, (DRIFT_HZ, math.inf)) for x in noise])
        if not cases.size:
            print(f"| {name} | none: set EVOKELET_DATA |{' |' * len(heads)}")
            continue
        shares = np.array([rejected(cases, hz) for hz in RATES_HZ]).T.ravel()
        print(f"| {name} | {len(cases):,} | {' | '.join(f'{share:.1%}' for share in shares)} |")


if __name__ == "__main__":
    main()
