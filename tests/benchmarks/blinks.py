"""Blinks at Fpz before and after cleaning, in PhysioNet's 64-channel runs.

Run `python tests/benchmarks/blinks.py FOLDER` with EVOKELET_DATA set. It leaves the study that
`init` proposes in the folder, with its figures, and prints a Markdown table. MNE finds the blinks,
in the files. Both sizes are against the average reference.
"""

import os
import sys
from pathlib import Path

import mne
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from reporting import draw
from running import Ran

from evokelet.cli import main as evokelet
from evokelet.study.config_file import read_config


def blink_sizes(cleaned):
    """Return the number of blinks, and the range of their 1–10 Hz mean before and after."""
    after, cuts = cleaned.data_uv[cleaned.channels.index("Fpz")], []
    for run in cleaned.runs:
        raw = mne.io.read_raw_edf(run.file, preload=True).set_annotations(None).set_eeg_reference()
        at = mne.preprocessing.find_eog_events(raw, ch_name="Fpz.", thresh=75e-6)[:, 0]
        start, stop = run.segments[0]
        both = [1e6 * raw.get_data("Fpz.")[0, : stop - start], after[start:stop]]
        both = mne.filter.filter_data(np.array(both), 160, 1, 10)
        at = [k for k in at if 48 <= k < both.shape[1] - 48 and both[0, k] > 75]
        cuts += [both[:, k - 48 : k + 48] for k in at]
    return len(cuts), *np.ptp(np.mean(cuts, axis=0), axis=1)


def main(folder):
    mne.set_log_level("error")
    evokelet(["init", str(folder), str(Path(os.environ["EVOKELET_DATA"], "eegmmidb"))])
    (study,) = read_config(folder / "config/config.yaml", [])["studies"].values()
    ran = Ran(folder, study | {"recordings": str(folder / "config/samples.tsv"), "analyses": {}})
    print("| Subject | Blinks | Before | After | Gone | Components | Interpolated | Epochs kept |")
    print("|---" * 8 + "|")
    for name in ran.plan.subjects:
        count, before, after = blink_sizes(ran.signal(name))
        done = list(ran.cleaning.loc[ran.cleaning["subject"] == name, "action"])
        kept = ran.epochs.loc[ran.epochs["subject"] == name, "used"].sum()
        print(
            f"| {name} | {count} | {before:.0f} µV | {after:.0f} µV | {1 - after / before:.0%} | "
            f"{done.count('removed')} | {done.count('interpolated')} | {kept} |"
        )
    draw(ran)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
