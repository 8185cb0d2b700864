"""64 channels × 600 trials × 30 frequencies: CPU time against MNE's own call, and peak memory."""

import sys
import time
from pathlib import Path

import mne
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from signals import signal, trials_of

from evokelet.analyses.time_frequency.compute import compute
from evokelet.analyses.time_frequency.settings import TimeFrequency
from evokelet.analyses.time_frequency.windows import padded
from evokelet.core.conditions import Condition
from evokelet.pipeline.runner import memory_mb

SFREQ, SETTINGS = 250, TimeFrequency(band_hz=(4, 33))


def main():
    data = 5 * np.random.default_rng(1).standard_normal((64, 1210 * SFREQ), np.float32)
    recording = signal(data, {"flash": 3 + 2 * np.arange(600)}, SFREQ)
    trials = trials_of(recording, Condition(marker=("flash",)))
    began = time.process_time()
    rows = compute(trials, SETTINGS).rows("band_power")
    ours, peak_mb = time.process_time() - began, memory_mb("VmHWM")
    assert {row["trials"] for row in rows} == {600}

    # MNE gets the same windows, already cut, and gives only total power and ITC.
    own = padded(trials, "it", SETTINGS)
    x = recording.data_uv[:, own.starts[:, None] + np.arange(own.length)].swapaxes(0, 1)
    epochs = mne.EpochsArray(x, mne.create_info(64, SFREQ, "eeg"), verbose="error")
    options = {"n_cycles": SETTINGS.all_cycles, "decim": own.step, "verbose": "error"}
    began = time.process_time()
    epochs.compute_tfr(
        "morlet", SETTINGS.frequencies_hz, average=True, return_itc=True, use_fft=True, **options
    )
    mnes = time.process_time() - began
    print(f"evokelet {ours:.1f} s, MNE {mnes:.1f} s: {ours / mnes:.2f}. Peak: {peak_mb:.0f} MB.")


if __name__ == "__main__":
    main()
