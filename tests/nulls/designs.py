"""Cohorts with factors, for the tests of effects and of waveforms. No effect is in them."""

from itertools import product

import numpy as np
import pandas as pd

from evokelet.stats import rank_tests
from evokelet.stats.clusters import cluster_test, ratios_of
from evokelet.stats.complex import linear_test
from evokelet.stats.design import Design
from evokelet.stats.effects import Sample
from evokelet.stats.factorial import models

VISIT_EYE = {"visit": ["pre", "post"], "eye": ["OD", "OS"]}
FOUR_VISITS = {"visit": ["1", "2", "3", "4"]}


def design(within, sizes):
    """Return one condition's design, with groups of these sizes."""
    cells = {"/".join(["vep", *own]): own for own in product(*within.values())}
    groups = [f"g{k}" for k, size in enumerate(sizes) for _ in range(size)]
    members = {f"S{k:02d}": group for k, group in enumerate(groups)}
    return Design(
        members,
        (),
        {"group": members} if len(sizes) > 1 else {},
        {factor: {c: own[k] for c, own in cells.items()} for k, factor in enumerate(within)},
        dict.fromkeys(cells, "vep"),
    )


def model(within, sizes):
    made = design(within, sizes)
    return models(made, made.bases, made.groups)[0]


def values(rng, m, kind="normal"):
    """Return subjects × cells. A subject has a level of their own, and an effect of each factor.

    `skewed` values are log-normal. `drifting` ones are a random walk whose steps grow, and so far
    from spherical. In `uneven` ones the first group has twice the SD. `lopsided` ones are
    log-normal less their mean, for a design with no factor within subjects.
    """
    n, k = len(m.subjects), len(m.cells)
    x = 2 * rng.normal(size=(n, 1)) + 0.7 * rng.normal(size=(n, k))
    for j, levels in enumerate(m.within.levels):
        at = [levels.index(place[j]) for place in m.within.combinations]
        x += rng.normal(size=(n, len(levels)))[:, at]
    if kind == "drifting":
        x += np.cumsum(rng.normal(size=(n, k)) * 1.5 * np.arange(k), axis=1)
    if kind == "uneven":
        x[m.groups == 0] *= 2
    if kind == "lopsided":
        return np.exp(0.3 * x) - np.exp(0.3**2 * (2**2 + 0.7**2) / 2)
    return np.exp(0.3 * x) if kind == "skewed" else x


def holed(rng, x, missing):
    """Take away a share of the cells at random, or the later half from a third of the subjects."""
    if missing != "dropouts":
        return np.where(rng.random(x.shape) < missing, np.nan, x)
    x = x.copy()
    x[::3, x.shape[1] // 2 :] = np.nan
    return x


def rows(m, x):
    return pd.DataFrame(Sample(m, x, {}).effects()).set_index("effect")


def cohorts(within, sizes, kind, missing, cases, seed, planted=0.0, group_sd=1, cell_sd=1):
    """Return the rows of `effects` for many studies. `planted` is by cell, or by group and cell.

    The first group's values are multiplied by `group_sd`, and the last cell's by `cell_sd`.
    """
    rng, m, found = np.random.default_rng(seed), model(within, sizes), []
    means = np.broadcast_to(planted, (len(sizes), len(m.cells)))[m.groups]
    for case in range(cases):
        x = values(rng, m, kind)
        x[m.groups == 0] *= group_sd
        x[:, -1] *= cell_sd
        found += Sample(m, holed(rng, x + means, missing), {"case": case}).effects()
    return pd.DataFrame(found)


def by_effect(found, column="p"):
    """Return cases × effects of a column, NaN where there was no test."""
    return found.pivot_table(column, "case", "effect", dropna=False)


def effects(*given, **more):
    return by_effect(cohorts(*given, **more))


def shares(sizes, chances, cases, seed):
    """Return the rows for values of 0 or 1, with each group's chance of a 1."""
    rng, m = np.random.default_rng(seed), model({}, sizes)
    ones = rng.random((cases, sum(sizes), 1)) < np.array(chances)[m.groups, None]
    return pd.DataFrame(row for x in ones for row in Sample(m, x.astype(float), {}).effects())


def other_tests(sizes, ratio, shift, cases, seed):
    """Return the p of the rank test and the complex tests, where the first group has `ratio` × SD.

    Hotelling's test gets ellipses three times as long as they are wide.
    """
    rng, m, found = np.random.default_rng(seed), model({}, sizes), []
    groups, apart = m.groups, m.between.contrasts(("group",))
    for _ in range(cases):
        x, y = rng.normal(size=(2, sum(sizes), 1)) * np.where(groups, 1, ratio)[:, None]
        x += shift * groups[:, None]
        sides = x[groups == 0, 0], x[groups == 1, 0]
        rows = [rank_tests.mann_whitney(*sides), rank_tests.mann_whitney(*sides, any_spread=True)]
        rows += [linear_test(x + k * 1j * y, groups, apart, k == 1) for k in (1, 3)]
        found.append([row["p"] for row in rows])
    return np.array(found)


def pink(rng, shape, samples=64):
    """Return shape × samples × 1 channel of 1/f noise, of SD near 1."""
    spectrum = np.fft.rfft(rng.normal(size=(*shape, samples)))
    x = np.fft.irfft(spectrum / np.sqrt(np.arange(samples // 2 + 1).clip(1)))
    return 3 * x[..., None]


def largest_p(m, effect, data, rng, neighbours=None, permutations=100, statistic=ratios_of):
    """Return the p of the largest cluster in subjects × cells × times × channels."""
    scores = np.einsum("sctk,cq->sqtk", data, m.within.contrasts(effect.within))
    ratios = statistic(scores, m.groups, m.between, effect.between)
    neighbours = np.zeros((1, 1), bool) if neighbours is None else neighbours
    return cluster_test(ratios, neighbours, 0.05, permutations, rng).p.min(initial=1.0)


def waveforms(within, sizes, name, cases, seed):
    """Return one effect's p-values, where all others are large and subjects differ in noise."""
    rng, m = np.random.default_rng(seed), model(within, sizes)
    (effect,) = (effect for effect in m.effects if effect.name == name)
    planted = sum(
        np.outer(m.between.weights(other.between), m.within.weights(other.within))
        for other in m.effects
        if other != effect
    )
    planted = 5 * planted[m.groups][..., None, None] * np.hanning(64)[:, None]
    n, k, found = len(m.subjects), len(m.cells), []
    for _ in range(cases):
        noise = pink(rng, (n, 1)) + pink(rng, (n, k)) * rng.lognormal(0, 0.4, (n, 1, 1, 1))
        found.append(largest_p(m, effect, planted + noise, rng))
    return np.array(found)


def uneven_waveforms(within, sizes, name, ratio, cases, seed, planted=0.0, statistic=ratios_of):
    """Return one effect's p-values where the first group has `ratio` times the SD.

    `ratio` may change with time, as samples × 1. `planted` is the size of a wave in that group.
    """
    rng, m = np.random.default_rng(seed), model(within, sizes)
    (effect,), found = (effect for effect in m.effects if effect.name == name), []
    for case in range(cases):
        data = pink(rng, (sum(sizes), len(m.cells)))
        data[m.groups == 0] = data[m.groups == 0] * ratio + planted * np.hanning(64)[:, None]
        flips = np.random.default_rng([seed, case])
        found.append(largest_p(m, effect, data, flips, statistic=statistic))
    return np.array(found)
