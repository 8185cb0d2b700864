"""Ingest and cleaning of ten minutes of 64 channels at 1 kHz, against a plain script.

Run `python tests/benchmarks/cleaning_speed.py`. The script makes the same calls to the same
libraries, with the same settings, on copies at the same rates. Each side has its own process,
and its time includes its imports.
"""

import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[1]))

LIMIT_RATIO, LIMIT_GB = 1.2, 2.0


def write(file):
    from faulty_cap import cap

    cap(64, 600, sfreq=1000).with_blinks().with_bad_channels().save(file)


def ours(file):
    from evokelet.pipeline import params
    from evokelet.pipeline.loading import load_project
    from evokelet.pipeline.steps import clean, ingest

    (sheet := file.with_name("s.csv")).write_text(f"subject,file\na,{file}\n")
    study = {
        "recordings": str(sheet),
        "channels": "all",
        "reference": "average",
        "cleaning": {"bad_channels": "interpolate", "eyes": "ica", "epochs": "repair"},
        "conditions": {
            "vep": {"marker": "vep", "rate_hz": 2},
            "f8": {"marker": "f8", "rate_hz": 8},
        },
    }
    project = load_project({"results": str(file.parent), "studies": {"s": study}}, "config")
    plan, uncleaned = project.plans["s"], file.with_name("uncleaned")
    study, sessions = plan.study, params.sessions(project, plan, "a")
    ingest.run(uncleaned, params.ingest(project, plan, "a"), ())
    wanted = study.channels, {}, study.conditions, study.averaging
    clean.run(uncleaned, file.with_name("signal"), study.cleaning, sessions, *wanted)


def plain(file):
    import mne
    from autoreject import compute_thresholds
    from pyprep import NoisyChannels

    mne.set_log_level("error")
    raw = mne.io.read_raw_fif(file, preload=True).set_montage("biosemi64")
    raw.filter(0.1, None, method="iir")
    copy = raw.copy().resample(200, method="polyphase").filter(1, None, method="iir")
    noisy = NoisyChannels(copy, do_detrend=False, ransac=False)
    noisy.find_bad_by_nan_flat()
    noisy.find_bad_by_deviation()
    noisy.find_bad_by_correlation(frac_bad=0.15)
    noisy.find_bad_by_hfnoise()
    raw.info["bads"] = copy.info["bads"] = noisy.get_bads()
    copy.filter(None, 40, method="iir")
    options = {"ortho": True, "extended": True, "tol": 1e-4}
    ica = mne.preprocessing.ICA(20, method="picard", fit_params=options, max_iter=100, rng=0)
    ica.fit(copy, decim=2)
    ica.exclude = ica.find_bads_eog(copy, "Fpz", threshold=0.5, measure="correlation")[0]
    ica.apply(raw)
    windows = mne.make_fixed_length_epochs(ica.apply(copy), preload=True).decimate(2)[::2]
    compute_thresholds(windows, random_state=0, augment=False, verbose=False)
    raw.interpolate_bads().set_eeg_reference().save(file.with_name("clean_raw.fif"))


def main():
    with TemporaryDirectory() as folder:
        command = [sys.executable, __file__, f"{folder}/a_raw.fif"]
        _, (own_s, own_gb), (plain_s, plain_gb) = (
            map(float, subprocess.check_output([*command, side]).split()[-2:])
            for side in ("write", "ours", "plain")
        )
    print("| Ten minutes of 64 channels at 1 kHz | CPU time | Memory |\n|---|---|---|")
    print(f"| Plain script | {plain_s:.1f} s | {plain_gb:.2f} GB |")
    print(f"| Ingest and clean | {own_s:.1f} s, {own_s / plain_s:.2f} times | {own_gb:.2f} GB |")
    return int(own_s > LIMIT_RATIO * plain_s or own_gb > LIMIT_GB)


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(main())
    {"write": write, "ours": ours, "plain": plain}[sys.argv[2]](Path(sys.argv[1]))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(time.process_time(), peak * (1 if sys.platform == "darwin" else 1024) / 1e9)
