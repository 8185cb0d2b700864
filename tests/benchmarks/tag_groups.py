"""Group tests of tagged and steady-state responses, where the patients have twice the noise.

Run it as `python tests/benchmarks/tag_groups.py [studies]`. `p_plain` is what the same test gives
without matching the noise. Bias and coverage are of control − patient, against what was planted.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))

from nulls.tag_groups import FLICKER_UV, ODDBALL_UV, SPREAD, steady, tagged

CASES = [
    (tagged, {"size": 2}),
    (tagged, {"size": 0}),
    (tagged, {"size": 2, "gain": 0.6}),
    (tagged, {"size": 2, "counts": (24, 8)}),
    (steady, {"size": 0}),
    (steady, {"size": 0.5}),
    (steady, {"size": 2, "gain": 0.6}),
]


def planted(size, gain=1.0, **_):
    """Return each measure's true difference. People's sizes have a mean square of exp(SPREAD²)."""
    return {
        "sum_power_uv2": np.sum((size * ODDBALL_UV) ** 2) * np.exp(SPREAD**2) * (1 - gain**2),
        "sum_uv": size * ODDBALL_UV.sum() * (1 - gain),
        "amplitude_uv": size * FLICKER_UV * (1 - gain),
    }


def line(rows, truth):
    cells = [
        f"{key} {np.mean(rows[key] < 0.05):.1%}"
        for key in ("p_plain", "p", "p_rank")
        if key in rows
    ]
    if truth is not None:
        covers = (rows["difference_low"] <= truth) & (truth <= rows["difference_high"])
        error = rows["difference"] - truth
        cells += [f"planted {truth:.2f}", f"bias {error.mean():.2f} ± {error.sem():.2f}"]
        cells += [f"coverage {covers.mean():.1%}"]
    if "note" in rows:
        cells += [f"noted {rows['note'].str.contains('noise').mean():.0%}"]
    return "\t".join(cells)


if __name__ == "__main__":
    studies = int(sys.argv[1]) if sys.argv[1:] else 400
    for study, case in CASES:
        found = [study(seed, **case) for seed in range(studies)]
        for measure in found[0]:
            rows = pd.DataFrame(one[measure] for one in found)
            text = line(rows, planted(**case).get(measure))
            print(study.__name__, case, measure, text, sep="\t", flush=True)
