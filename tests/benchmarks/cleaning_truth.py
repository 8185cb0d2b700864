"""What cleaning does to a planted response, on five minutes of a simulated 64-channel cap.

Run `python tests/benchmarks/cleaning_truth.py`. It prints a Markdown table of the largest error
over the seeds. The twin has the same EEG without the faults, and is not cleaned.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from faulty_cap import EVERYTHING, blink_left, cap, run, sizes

SEEDS = range(3)
NOISES = (1.0, 0.25)
"""Times resting EEG, at which an average of five minutes errs by more than 5% with no fault."""

STUDY = {"channels": ["Oz", "O2", "Fpz"], "analyses": {"measures": {"bootstrap": 20}}}


def measure(folder, noise):
    planted, errors = run(folder / "planted", cap(64, 300, noise=0), STUDY), {}
    for seed in SEEDS:
        sound = cap(64, 300, seed, noise=noise)
        blinking = sound.with_blinks(seed=seed)
        twin = run(folder / f"twin{seed}", sound, STUDY)
        idle = run(folder / f"idle{seed}", sound, STUDY, **EVERYTHING)
        repaired = run(
            folder / f"repaired{seed}", blinking.with_bad_channels(), STUDY, **EVERYTHING
        )
        found = repaired.cleaning.query("action == 'interpolated'")["what"]
        gone = 1 - blink_left(repaired, twin, blinking, "Fpz")
        print(f"Seed {seed}: interpolated {', '.join(found)}; {gone:.1%} of the blink is gone.")
        for words, one, other, channel in [
            ("Cleaned, against the planted response", repaired, planted, "Oz"),
            ("The twin, against the planted response", twin, planted, "Oz"),
            ("Cleaned, against the twin", repaired, twin, "Oz"),
            ("The interpolated O2, against the twin's", repaired, twin, "O2"),
            ("The twin, cleaned against not", idle, twin, "Oz"),
        ]:
            errors.setdefault(words, []).append(sizes(one, channel) / sizes(other, channel) - 1)
    print(f"Planted: {sizes(planted).round(2)} µV\n")
    print(f"| Noise × {noise:g} | P100 | 8 Hz | 16 Hz | 24 Hz |\n|---|---|---|---|---|")
    for words, own in errors.items():
        print(f"| {words} | {' | '.join(f'{e:.1%}' for e in np.abs(own).max(axis=0))} |")


if __name__ == "__main__":
    for noise in NOISES:
        with TemporaryDirectory() as folder:
            measure(Path(folder), noise)
