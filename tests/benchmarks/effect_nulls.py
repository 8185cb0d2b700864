"""How often the tests of a design's effects reject a true null, and find a planted interaction.

Run it as `python tests/benchmarks/effect_nulls.py [PART ...]`; it prints the tables of
docs/error-rates.md. The parts are measures, spread, shares, others, waveforms and uneven.
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from group_nulls import head, line
from nulls import designs
from nulls.designs import FOUR_VISITS, VISIT_EYE

from evokelet.stats.clusters import Ratios, ratios_of

CASES, SLOW_CASES = 1000, 400
MISSING = {"None missing": 0.0, "20% at random": 0.2, "Dropouts": "dropouts"}
COHORTS = [
    (VISIT_EYE, [8], "normal"),
    (VISIT_EYE, [20], "normal"),
    (VISIT_EYE, [20], "skewed"),
    (VISIT_EYE, [6, 10], "normal"),
    (FOUR_VISITS, [12], "drifting"),
]
# The factors within subjects, the groups' sizes, the first group's SD, the last cell's, the gaps.
SPREADS = [
    ({}, [8, 24], 1, 1, 0.0),
    ({}, [8, 24], 3, 1, 0.0),
    ({}, [24, 8], 3, 1, 0.0),
    ({}, [8, 16, 24], 3, 1, 0.0),
    (FOUR_VISITS, [8, 24], 1, 1, 0.0),
    (FOUR_VISITS, [8, 24], 3, 1, 0.0),
    (FOUR_VISITS, [8, 24], 3, 3, 0.2),
    (VISIT_EYE, [12], 1, 1, 0.2),
    (VISIT_EYE, [12], 1, 3, 0.2),
    (VISIT_EYE, [12], 1, 3, "dropouts"),
    (VISIT_EYE, [6, 10], 2, 3, 0.2),
    (VISIT_EYE, [8, 24], 3, 3, "dropouts"),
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


def spread():
    """Plant the highest interaction: the first group's first cell is raised by the largest SD."""
    head(
        "Design",
        "Subjects",
        "SD: group, cell",
        "Missing",
        "`p`",
        "`p_pooled`",
        "Power",
        "Bias",
        "Covers",
    )
    gaps = {value: name.lower() for name, value in MISSING.items()} | {0.0: "none"}
    for seed, (within, sizes, group_sd, cell_sd, missing) in enumerate(SPREADS):
        m = designs.model(within, sizes)
        planted = np.zeros((len(sizes), len(m.cells)))
        planted[0, 0] = size = (1.4 if len(sizes) == 1 else 2.5) * max(group_sd, cell_sd)
        null, real = (
            designs.cohorts(within, sizes, "normal", missing, CASES, seed, k, group_sd, cell_sd)
            for k in (0.0, planted)
        )
        real = real[real["effect"] == m.effects[-1].name].dropna(subset="p")
        power = f"{np.mean(real['p'] <= 0.05):.0%} ({np.mean(real['p_pooled'] <= 0.05):.0%})"
        bias = covers = ""
        if m.contrast(m.effects[-1]):
            bias = f"{real['difference'].mean() / size - 1:+.1%}"
            covers = (
                f"{np.mean((real['difference_low'] < size) & (size < real['difference_high'])):.1%}"
            )
        levels = (rates(designs.by_effect(null, column)) for column in ("p", "p_pooled"))
        sds = f"× {group_sd}, × {cell_sd}"
        line(*named(within, sizes), sds, gaps[missing], *levels, power, bias, covers)
        if not within and len(sizes) == 2:
            # A value's variance is 2² + 0.7². The true η² is that of groups of these sizes.
            variances = (2**2 + 0.7**2) * np.array([group_sd**2, 1])
            odds = size**2 / np.sum(1 / np.array(sizes)) / (variances @ np.subtract(sizes, 1))
            true = odds / (1 + odds)
            inside = (real["eta2_low"] < true) & (true < real["eta2_high"])
            print(f"  (the interval of η² covers {inside.mean():.1%})")


def shares():
    """Values of 0 or 1, as `present` has; and groups too small to show their spread."""
    head("Subjects", "Chance of a 1", "`p`", "`p_unpooled`")
    for sizes, chances in product(
        ([8, 24], [15, 15]), ([0.95] * 2, [0.85] * 2, [0.5] * 2, [2 / 3, 1])
    ):
        found = designs.shares(sizes, chances, CASES, 0)
        line(
            named({}, sizes)[1],
            f"{chances[0]:.2f}, {chances[1]:.2f}",
            found["p"],
            found["p_unpooled"],
        )
    head("Subjects", "The small group's SD", "`p`", "`p_unpooled`")
    for small, sd in product((2, 3, 4), (1, 3)):
        found = designs.cohorts({}, [small, 20], "normal", 0.0, CASES, 0, group_sd=sd)
        line(f"{small} + 20", f"× {sd}", found["p"], found["p_unpooled"])
    for sizes, sd in (([8, 24], 1), ([8, 24], 3), ([15, 15], 3)):
        found = designs.cohorts({}, sizes, "lopsided", 0.0, CASES, 0, group_sd=sd)
        line(named({}, sizes)[1], f"× {sd}, skewed", found["p"], found["p_unpooled"])


def others():
    head(
        "Subjects",
        "The first group's SD",
        "Shift",
        "Mann–Whitney",
        "With Brunner–Munzel",
        "T²circ",
        "Hotelling's T²",
    )
    for sizes, ratio, shift in [
        ([8, 24], 3, 0),
        ([5, 9], 2, 0),
        ([15, 15], 3, 0),
        ([3, 20], 3, 0),
        ([8, 24], 1, 1.2),
    ]:
        line(
            named({}, sizes)[1],
            f"× {ratio}",
            str(shift),
            *designs.other_tests(sizes, ratio, shift, CASES, 0).T,
        )


def waveforms():
    head("Design", "Subjects", "Effect", "p ≤ 0.05")
    two, three = {"visit": ["pre", "post"]}, {"visit": ["1", "2", "3"]}
    tried = [(VISIT_EYE, [12], "visit × eye"), (three, [5, 9], "visit")]
    tried += [(two, [5, 9], "group"), (three, [5, 9], "visit × group")]
    for seed, (within, sizes, name) in enumerate(tried):
        line(*named(within, sizes), name, designs.waveforms(within, sizes, name, SLOW_CASES, seed))


def uneven():
    head("Design", "Subjects", "Effect", "The first group's SD", "Wave", "Wild bootstrap", "Pooled")
    three, peak = {"visit": ["1", "2", "3"]}, 1 + 2 * np.hanning(64)[:, None] ** 8
    tried = [({}, [5, 9], "group", ratio, 0) for ratio in (1, 2, peak)]
    tried += [({}, sizes, "group", 3, 0) for sizes in ([8, 24], [3, 12])]
    tried += [({}, [2, 12], "group", 1.5, 0), ({}, [5, 7, 9], "group", 2, 0)]
    tried += [(three, [5, 9], name, 2, 0) for name in ("visit", "visit × group")]
    tried += [({}, [5, 9], "group", 1, 1.5)]
    for seed, (within, sizes, name, ratio, planted) in enumerate(tried):
        found = (
            designs.uneven_waveforms(within, sizes, name, ratio, SLOW_CASES, seed, planted, way)
            for way in (ratios_of, Ratios)
        )
        sd = "× 3 at one peak" if ratio is peak else f"× {ratio}"
        line(*named(within, sizes), name, sd, str(planted), *found)


if __name__ == "__main__":
    for part in (measures, spread, shares, others, waveforms, uneven):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
