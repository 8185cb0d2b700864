"""How often groups with 30 and 100 trials, and no other difference, differ in time and frequency.

Trials are drawn from 20,000 of 1/f noise with alpha, which are transformed once.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1]))

from nulls import designs
from signals import eeg, vep

from evokelet.analyses.time_frequency import transform
from evokelet.analyses.time_frequency.clusters import _adjacent
from evokelet.analyses.time_frequency.settings import inside
from evokelet.analyses.time_frequency.statistics import summarize
from evokelet.analyses.time_frequency.tables import TESTED
from evokelet.stats.cluster_effects import effect_clusters
from evokelet.stats.estimates import welch
from evokelet.stats.study_wide import Tested

STUDIES, BANK, SFREQ, PAD, STEP = 400, 20_000, 100, 38, 4
HZ, SECONDS = np.arange(4.0, 14), np.arange(-96, 99) / SFREQ
TIMES_MS = 1000 * SECONDS[PAD:-PAD:STEP]
BASELINE, THETA = TIMES_MS <= -375, np.ix_(inside(HZ, (4, 7)), inside(TIMES_MS, (100, 400)))
CASES = [((15, 15), 0), ((15, 15), 0.4), ((15, 15), 1), ((8, 24), 0)]


def coefficients(x):
    return transform.coefficients(x, SFREQ, HZ, np.linspace(3, 4.4, HZ.size), PAD, STEP)


def main():
    noise = eeg(1, BANK * SECONDS.size / SFREQ, 1, sfreq=SFREQ).reshape(BANK, -1)
    bank = np.concatenate([coefficients(x) for x in np.split(noise, 20)]).astype(np.complex64)
    response = coefficients(np.where(SECONDS > 0, vep(SECONDS), 0)[None]).astype(np.complex64)
    for sizes, gain in CASES:
        rng, model = np.random.default_rng(1), designs.model({}, sizes)
        rows, clusters = (
            [],
            {name: [] for name in (TESTED if (sizes, gain) == CASES[0] else ["ppc"])},
        )
        for study in range(STUDIES):
            maps = []
            for subject, group in model.subjects.items():
                z = bank[rng.choice(BANK, (30, 100)[group], replace=False)]
                maps.append(transform.measures(z + gain * rng.uniform(1, 3) * response, BASELINE))
                ids = {"subject": subject, "channel": str(study), "condition": "vep", "window": "w"}
                ids["trials"] = len(z)
                rows.append(ids | {name: float(x[THETA].mean()) for name, x in maps[-1].items()})
            for name, found in clusters.items():
                data = np.array(
                    [one[name.replace("ppc", "ppc_halves")].T[TIMES_MS >= 0] for one in maps], float
                )[:, None]
                near = _adjacent(np.zeros((1, 1), bool), HZ.size)
                test = model, model.effects[0], data, model.groups, near, 0.05, 100, rng
                found.append(effect_clusters(*test)[1]["p"])
        report(pd.DataFrame(rows), sizes, gain, clusters)


def report(table, sizes, gain, clusters):
    tested = Tested(design := designs.design({}, sizes))
    tested.add(summarize({"band_power": table}, design))
    effects, ranks = pd.DataFrame(tested.effects), pd.DataFrame(tested.tests)
    print(f"{sizes} subjects, response × {gain}, mean ppc {table['ppc'].mean():.3f}")
    for name in (*TESTED, "itc"):
        few, many = np.split(table[name].to_numpy().reshape(STUDIES, -1), sizes[:1], axis=1)
        p = {"effects": [welch(pair, [1, -1]).p for pair in zip(few, many, strict=True)]}
        if name in TESTED:
            p["effects"] = effects.query("measure == @name")["p"]
            p["tests"] = ranks.query("measure == @name")["p"]
        if name in clusters:
            p["clusters"] = clusters[name]
        if name == "ppc":
            p["all pairs"] = [welch(pair, [1, -1]).p for pair in zip(few, many, strict=True)]
        rates = "  ".join(f"{k} {np.mean(np.array(v) <= 0.05):.1%}" for k, v in p.items())
        print(f"  {name:11} bias {few.mean() - many.mean():+.4f}  {rates}", flush=True)


if __name__ == "__main__":
    main()
