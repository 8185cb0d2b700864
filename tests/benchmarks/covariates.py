"""Print how often a group difference that is all age is found, and false associations."""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from nulls.people import aged, effects_of

from evokelet.stats.associations import correlation

STUDIES = 1000
CASES = {
    "15 + 15": {},
    "15 + 15, skewed": {"skewed": True},
    "6 + 6": {"sizes": (6, 6)},
    "8 + 24, three times the SD in the 8": {"sizes": (8, 24), "sd": 3},
    "The same, 20% missing": {"sizes": (8, 24), "sd": 3, "missing": 0.2},
    "15 + 15, and a true 5 ms": {"shift": 5},
}


def covariates():
    print(
        "| Patients + controls | Unadjusted | Adjusted | `p_pooled` | eye × group | Bias | Covers |"
    )
    print("|---|---:|---:|---:|---:|---:|---:|")
    for k, (name, case) in enumerate(CASES.items()):
        rng, found, true = np.random.default_rng(k), [], case.get("shift", 0)
        for _ in range(STUDIES):
            table = aged(rng, **case)
            plain, effects = effects_of(table)["group"], effects_of(table, "age")
            if "p" in (own := effects["group"]):
                ps = plain["p"], own["p"], own["p_pooled"], effects["eye × group"].get("p", 1)
                covers = own["difference_low"] <= true <= own["difference_high"]
                found.append([*np.less(ps, 0.05), own["difference"] - true, covers])
        *rates, bias, covers = np.mean(found, axis=0)
        cells = " | ".join(f"{rate:.1%}" for rate in rates)
        untested = f" ({STUDIES - len(found)} untested)" * (len(found) < STUDIES)
        print(f"| {name}{untested} | {cells} | {bias:z.2f} ms | {covers:.1%} |".replace("-", "−"))


def associations():
    print("\n| Subjects | Unadjusted | p < 0.05 | p < 0.005 |\n|---|---:|---:|---:|")
    for sizes in ((12,), (40,), (8, 24)):
        rng, found = np.random.default_rng(sum(sizes)), []
        groups = np.repeat(range(len(sizes)), sizes)
        for _ in range(4 * STUDIES):
            age, spread = rng.normal(size=groups.size), np.where(groups, 1, 3)
            values, scores = spread * (0.7 * age + rng.normal(size=(2, groups.size))) + 4 * spread
            p = correlation(values, scores.round(), groups, [age.tolist()])["p"]
            plain = correlation(values, scores.round(), 0 * groups)["p"]
            found.append([plain < 0.05, p < 0.05, p < 0.005])
        cells = " | ".join(f"{rate:.1%}" for rate in np.mean(found, axis=0))
        print(f"| {' + '.join(map(str, sizes))} | {cells} |")


if __name__ == "__main__":
    covariates()
    associations()
