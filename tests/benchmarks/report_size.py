"""The size of a large study's report, and the CPU time that writing it takes.

Run it as `python tests/benchmarks/report_size.py [FOLDER]`. The recordings are simulated: 40
subjects in two groups, 64 channels at 500 Hz, two VEPs, their difference, and two steady states.
The averages are of few epochs and have white noise, so they pack worse than most real ones.
"""

import sys
import tempfile
import time
from pathlib import Path

import mne
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from reporting import report, written_again
from running import Ran

SUBJECTS, SFREQ_HZ, SECONDS = 40, 500, 48
FLASHES_S = {
    "large": 2 + 2 * np.arange(12.0),
    "small": 3 + 2 * np.arange(12.0),
    "f8": 28 + np.arange(64) / 8,
    "f12": 38 + np.arange(96) / 12,
}
STUDY = {
    "channels": "all",
    "conditions": {
        "large": {"marker": "large"},
        "small": {"marker": "small"},
        "f8": {"marker": "f8", "rate_hz": 8},
        "f12": {"marker": "f12", "rate_hz": 12},
    },
    "differences": {"size": ["large", "small"]},
    "averaging": {"before_s": 0.1},
    "analyses": {"measures": {"bootstrap": 20}},
}


def write_recording(path, seed):
    rng, count = np.random.default_rng(seed), SECONDS * SFREQ_HZ
    cap = mne.channels.make_standard_montage("biosemi64")
    forward_m = np.array([at[1] for at in cap.get_positions()["ch_pos"].values()])
    onsets = np.concatenate(list(FLASHES_S.values()))
    pulses, ms = np.zeros(count), 1000 * np.arange(SFREQ_HZ // 2) / SFREQ_HZ - rng.normal(0, 5)
    pulses[np.rint(onsets * SFREQ_HZ).astype(int)] = 1
    waves = [(-5, 75, 8), (10, 100, 10), (-6, 145, 14)]
    vep = sum(uv * np.exp(-(((ms - at) / sd) ** 2) / 2) for uv, at, sd in waves)
    hz = np.fft.rfftfreq(count, 1 / SFREQ_HZ)
    gain = 2 + 30 / np.sqrt(np.maximum(hz, 0.5))
    uv = np.fft.irfft(np.fft.rfft(rng.normal(size=(64, count))) * gain)
    uv += np.outer(np.exp((forward_m.min() - forward_m) / 0.05), np.convolve(pulses, vep)[:count])
    raw = mne.io.RawArray(1e-6 * uv, mne.create_info(cap.ch_names, SFREQ_HZ, "eeg"))
    labels = [name for name, times in FLASHES_S.items() for _ in times]
    raw.set_annotations(mne.Annotations(onsets, 0, labels)).save(path, overwrite=True)


def main(folder):
    mne.set_log_level("error")
    lines = ["subject\tfile\tgroup"]
    for k in range(SUBJECTS):
        write_recording(path := folder / f"p{k}_raw.fif", k)
        lines.append(f"p{k + 1}\t{path}\t{['patient', 'control'][k % 2]}")
    (sheet := folder / "sheet.tsv").write_text("\n".join(lines), encoding="utf-8")
    began = time.process_time()
    ran = Ran(folder, STUDY, {"recordings": str(sheet)})
    page, ended = report(ran), time.process_time()
    written_again(ran, page)
    seconds, whole = time.process_time() - ended, ended - began
    megabytes = page.stat().st_size / 1e6
    print(f"{megabytes:.1f} MB in {seconds:.1f} s, {seconds / whole:.1%} of the run")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(sys.argv[1] if sys.argv[1:] else temporary).resolve())
