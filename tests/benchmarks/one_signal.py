"""One formation signal to typed chains, side by side with other packages' transforms.

Run it as `python tests/benchmarks/one_signal.py`. Times are CPU times of one thread, warm.
The peers compute the whole plane; `find_chains` computes only its extrema.
"""

import os
import statistics
import time

THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS")
os.environ.update(dict.fromkeys(THREAD_LIMITS, "1"), SSQ_PARALLEL="0")

import numpy as np  # noqa: E402

import evokelet  # noqa: E402
from evokelet.core.filters import band_mask  # noqa: E402

SFREQ_HZ = 5000
SCALES = np.arange(250, 1668)
BUDGET_S, ROUNDS = 0.5, 7


def chains(x):
    return lambda: evokelet.find_chains(x, SCALES).counts()


def plane(x):
    return lambda: evokelet.cwt(x, SCALES)


def with_fcwt(x):
    import fcwt

    # Its output array and its scales are made once, outside the time.
    morlet, single = fcwt.Morlet(2.0), x.astype("single")
    scales = fcwt.Scales(morlet, fcwt.FCWT_LINFREQS, SFREQ_HZ, 3, 20, SCALES.size)
    transform, out = fcwt.FCWT(morlet, 1, False, True), np.zeros((SCALES.size, x.size), "csingle")
    # fCWT only borrows the wavelet, so the function must keep it alive.
    return lambda: (transform.cwt(single, scales, out), morlet)


def with_ssqueezepy(x):
    import ssqueezepy

    wavelet = ssqueezepy.Wavelet(("morlet", {"mu": 2 * np.pi}))
    return lambda: ssqueezepy.cwt(x, wavelet, SCALES.astype(float), padtype="zero")


def with_mne(x):
    from mne.time_frequency import tfr_array_morlet

    # MNE refuses a wavelet longer than the signal, so at 3 Hz it gets fewer cycles than ours.
    hz = SFREQ_HZ / SCALES
    cycles = np.minimum(2 * np.pi, 1.25 * hz)
    return lambda: tfr_array_morlet(x[None, None], SFREQ_HZ, hz, n_cycles=cycles, verbose="error")


def with_pywavelets(x):
    import pywt

    def run():
        # PyWavelets' Morlet has ω0 = 5, so these scales give the same frequencies.
        energy = pywt.cwt(x, SCALES * 5 / (2 * np.pi), "morl", method="fft")[0] ** 2
        return np.nonzero((energy[1:-1] > energy[:-2]) & (energy[1:-1] >= energy[2:]))

    return run


ROWS = {
    "`evokelet.find_chains`, signal to typed chains": chains,
    "`evokelet.cwt`, the plane": plane,
    "fCWT, the plane": with_fcwt,
    "ssqueezepy, the plane": with_ssqueezepy,
    "MNE, the plane": with_mne,
    "`pywt.cwt` and a NumPy search for maxima": with_pywavelets,
}


def median_s(work):
    work()
    times = []
    while sum(times) < BUDGET_S:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def main():
    t = np.arange(2 * SFREQ_HZ) / SFREQ_HZ
    noise = band_mask(np.random.default_rng(0).normal(size=t.size), SFREQ_HZ, (3, 20))
    x = np.sin(2 * np.pi * 8 * t) + 0.5 * np.sin(2 * np.pi * 16 * t) + 0.5 * noise / noise.std()
    print(f"| {SCALES.size:,} scales × {x.size:,} samples | ms | × `find_chains` |")
    print("|---|---:|---:|")
    works = {}
    for name, prepare in ROWS.items():
        try:
            works[name] = prepare(x)
        except ImportError as error:
            print(f"| {name} | not installed ({error}) | |")
    # The rows take turns, so that a slow spell of the machine falls on all of them.
    rounds = np.array([[median_s(work) for work in works.values()] for _ in range(ROUNDS)])
    for name, seconds in zip(works, rounds.T, strict=True):
        low, median, high = np.percentile(seconds / rounds[:, 0], [0, 50, 100])
        print(
            f"| {name} | {1000 * np.median(seconds):,.1f} | {median:.1f} ({low:.1f}–{high:.1f}) |"
        )


if __name__ == "__main__":
    main()
