"""How often each group test, and the entropy's sham test, rejects a true null.

Run it as `python tests/benchmarks/group_nulls.py`; it prints the tables of docs/error-rates.md.
The rows of real EEG need EVOKELET_DATA to name the folder that holds eegmmidb/.
"""

import os
import sys
from functools import partial
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from nulls import group

SUBJECTS = (6, 11, 30)
TRIALS = (4, 12)
CASES, SLOW_CASES = 1000, 400


def line(*cells):
    shown = (c if isinstance(c, str) else f"{np.mean(c <= 0.05):.1%}" for c in cells)
    print(f"| {' | '.join(shown)} |", flush=True)


def head(*names):
    line(*names)
    print("|---" * len(names) + "|")


def main():
    head("Test", "Values", *(f"{n} subjects" for n in SUBJECTS))
    for name in group.RANK_TESTS:
        for kind in group.KINDS:
            line(name, kind, *(group.rank_test(name, n, kind, CASES, n) for n in SUBJECTS))
    for kind in (*group.KINDS, "outlier"):
        line("`p_one_group`", kind, *(group.clusters(n, kind, SLOW_CASES, n) for n in SUBJECTS))
    print()
    nulls = {"1/f with alpha": group.shams_in_noise}
    if folder := os.environ.get("EVOKELET_DATA"):
        nulls["real rest"] = partial(group.shams_in_real_rest, Path(folder))
    head("Test", "EEG", "Form", *(f"{n} trials" for n in TRIALS), "Fisher, 3", "Fisher, 10")
    for eeg, null in nulls.items():
        for form in ("segments", "sliding"):
            found = [null(form, trials, SLOW_CASES, trials) for trials in TRIALS]
            for k, name in enumerate(("`p_we`", "`p_rwe`")):
                combined = (group.fisher(found[-1][:, k], n, CASES, n) for n in (3, 10))
                line(name, eeg, form, *(p[:, k] for p in found), *combined)


if __name__ == "__main__":
    main()
