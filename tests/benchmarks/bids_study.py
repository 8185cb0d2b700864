"""A dense-cap study on two cores, from BIDS files to reports, against mne-bids-pipeline.

Twelve simulated people, 64 channels, five minutes at 1 kHz, and 296 epochs in each of two
conditions. Both take the average reference and reject epochs by amplitude, and neither cleans
further. The peer's decoding and source steps are off. Run it as
`python tests/benchmarks/bids_study.py PEER [FOLDER]`, where PEER is its command. A FOLDER is kept.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mne
import mne_bids
import numpy as np
from whole_runs import costs, print_costs, timed_run

SUBJECTS, SECONDS, SFREQ_HZ, EPOCHS = 12, 300, 1000, 296
SIZES_UV = {"large": 8, "small": 5}

STUDY = {
    "recordings": "bids",
    "channels": "all",
    "reference": "average",
    "design": {"within": ["check"]},
    "conditions": {k: {"marker": k, "epoch_s": 0.4, "factors": {"check": k}} for k in SIZES_UV},
    "averaging": {"before_s": 0.1, "reject_uv": 150},
    "analyses": {"measures": {}},
}
PEER = f"""
bids_root, deriv_root, task, ch_types = "bids", "derivatives", "checker", ["eeg"]
conditions, contrasts = {list(SIZES_UV)}, [{tuple(SIZES_UV)}]
l_freq, h_freq, eeg_reference, reject = 0.1, 40.0, "average", {{"eeg": 150e-6}}
epochs_tmin, epochs_tmax, baseline = -0.1, 0.4, (None, 0)
decode, run_source_estimation, n_jobs = False, False, 2
"""


def write_subject(root, number):
    rng, montage = np.random.default_rng(number), mne.channels.make_standard_montage("biosemi64")
    places = np.array(list(montage.get_positions()["ch_pos"].values()))
    hz = np.fft.rfftfreq(SECONDS * SFREQ_HZ, 1 / SFREQ_HZ)
    white = rng.standard_normal((64, hz.size, 2)) @ [1, 1j]
    x = np.fft.irfft(white / np.sqrt(np.maximum(hz, 0.3)))
    x *= 10 / x.std()
    field = np.exp(-np.sum((places - places[montage.ch_names.index("Oz")]) ** 2, 1) / 0.06**2)
    t = np.arange(400) / SFREQ_HZ - rng.normal(0, 0.004)
    peaks = [(-0.5, 0.075), (1, 0.1), (-0.7, 0.145)]
    wave = sum(size * np.exp(-(((t - at) / 0.015) ** 2)) for size, at in peaks)
    onsets, kinds = 2 + np.arange(2 * EPOCHS) / 2, rng.permutation(list(SIZES_UV) * EPOCHS)
    for start, kind in zip((onsets * SFREQ_HZ).astype(int), kinds, strict=True):
        x[:, start : start + 400] += SIZES_UV[kind] * np.outer(field, wave)
    raw = mne.io.RawArray(x * 1e-6, mne.create_info(montage.ch_names, SFREQ_HZ, "eeg"))
    raw.set_montage(montage).set_annotations(mne.Annotations(onsets, 0, kinds))
    raw.info["line_freq"] = 50
    path = mne_bids.BIDSPath(f"{number:02d}", task="checker", datatype="eeg", root=root)
    mne_bids.write_raw_bids(raw, path, format="BrainVision", allow_preload=True)


def peer_seconds(folder, command):
    shutil.rmtree(folder / "derivatives", ignore_errors=True)
    (folder / "peer.py").write_text(PEER)
    began = time.perf_counter()
    subprocess.run([command, "--config", "peer.py"], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - began


def main(command, folder):
    mne.set_log_level("error")
    if not (folder / "bids").exists():
        for number in range(1, SUBJECTS + 1):
            write_subject(folder / "bids", number)
    shutil.rmtree(folder / "results", ignore_errors=True)
    own, peer = timed_run(folder, {"bids": STUDY}), peer_seconds(folder, command)
    print(f"evokelet {own.wall_s:.0f} s, mne-bids-pipeline {peer:.0f} s: {peer / own.wall_s:.1f}×")
    print_costs(costs(folder), own)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(sys.argv[2] if sys.argv[2:] else scratch))
