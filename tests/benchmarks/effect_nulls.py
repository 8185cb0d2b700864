"""How often the tests of a design's effects reject a true null, and find a planted interaction.

Run it as `python tests/benchmarks/effect_nulls.py [PART ...]`; it prints the tables of
docs/error-rates.md. The parts are measures, unpooled, mixedlm, waveforms and uneven.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf

sys.path.insert(0, str(Path(__file__).parents[1]))
from group_nulls import head, line
from nulls import designs
from nulls.designs import FOUR_VISITS, VISIT_EYE

CASES, SLOW_CASES = 1000, 400
MISSING = {"None missing": 0.0, "20% at random": 0.2, "Dropouts": "dropouts"}
COHORTS = [
    (VISIT_EYE, [8], "normal"),
    (VISIT_EYE, [20], "normal"),
    (VISIT_EYE, [20], "skewed"),
    (VISIT_EYE, [6, 10], "normal"),
    (VISIT_EYE, [6, 10], "uneven"),
    (FOUR_VISITS, [12], "drifting"),
]


def named(within, sizes):
    factors = [f"{name} ({len(levels)})" for name, levels in within.items()]
    return " × ".join(factors + ["group"] * (len(sizes) > 1)), " + ".join(map(str, sizes))


def rates(p):
    """Write the lowest and the highest rate among the effects, of the cases that had a test."""
    shares, untested = (p <= 0.05).sum() / p.count(), p.isna().mean().max()
    ends = dict.fromkeys(f"{100 * share:.1f}" for share in (shares.min(), shares.max()))
    return f"{'–'.join(ends)}%" + f" ({untested:.0%} untested)" * int(untested >= 0.005)


def measures():
    head("Design", "Subjects", "Values", *MISSING)
    for seed, (within, sizes, kind) in enumerate(COHORTS):
        found = (designs.effects(within, sizes, kind, k, CASES, seed) for k in MISSING.values())
        line(*named(within, sizes), kind, *map(rates, found))
    print("Half missing:", rates(designs.effects(VISIT_EYE, [12], "normal", 0.5, CASES, 0)))
    planted = np.array([0, 1.4, 0, 0])  # the interaction's SD over subjects
    found = (
        designs.effects(VISIT_EYE, [12], "normal", k, 200, 0, planted) for k in MISSING.values()
    )
    line("Planted", *(rates(p[["visit × eye"]]) for p in found))


def unpooled():
    """Give `p_unpooled` the cases in which `p` fails."""
    seed = [kind for *_, kind in COHORTS].index("uneven")
    found = (
        designs.effects(*COHORTS[seed], k, CASES, seed, column="p_unpooled")
        for k in MISSING.values()
    )
    line(*named(*COHORTS[seed][:2]), "uneven, `p_unpooled`", *map(rates, found))


def mixedlm(cases=150):
    """Hold ours against the usual way: a random intercept, and the Wald tests of `MixedLM`."""
    rng, m = np.random.default_rng(0), designs.model(VISIT_EYE, [8])
    long = pd.DataFrame(
        {"subject": np.repeat(range(8), 4), "visit": [1, 1, -1, -1] * 8, "eye": [1, -1] * 16}
    )
    samples = [designs.holed(rng, designs.values(rng, m), 0.2) for _ in range(cases)]

    def theirs(x, **more):
        table = long.assign(y=x.ravel()).dropna()
        with warnings.catch_warnings(action="ignore"):
            fit = smf.mixedlm("y ~ visit * eye", table, groups="subject", **more).fit()
        return fit.pvalues.iloc[1:4].tolist()

    parts = {"re_formula": "1", "vc_formula": {"visit": "0 + C(visit)", "eye": "0 + C(eye)"}}
    ways = {
        "ours": lambda x: [row.get("p", np.nan) for row in designs.Sample(m, x, {}).effects()],
        "MixedLM, random intercept": theirs,
        "MixedLM, our random effects": lambda x: theirs(x, **parts),
    }
    for name, way in ways.items():
        start = time.process_time()
        p = pd.DataFrame(map(way, samples))
        line(name, rates(p), f"{1000 * (time.process_time() - start) / cases:.0f} ms a model")


def waveforms():
    head("Design", "Subjects", "Effect", "p ≤ 0.05")
    two, three = {"visit": ["pre", "post"]}, {"visit": ["1", "2", "3"]}
    tried = [(VISIT_EYE, [12], "visit × eye"), (three, [5, 9], "visit")]
    tried += [(two, [5, 9], "group"), (three, [5, 9], "visit × group")]
    for seed, (within, sizes, name) in enumerate(tried):
        line(*named(within, sizes), name, designs.waveforms(within, sizes, name, SLOW_CASES, seed))


def uneven():
    head("The smaller group's SD", "p ≤ 0.05", "Cases with a caution", "p ≤ 0.05 without one")
    for ratio in (1, 1.25, 2):
        p, is_noted = designs.uneven_waveforms([5, 9], ratio, SLOW_CASES, 0)
        line(f"× {ratio}", p, f"{is_noted.mean():.0%}", np.where(is_noted, 1.0, p))


if __name__ == "__main__":
    for part in (measures, unpooled, mixedlm, waveforms, uneven):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
