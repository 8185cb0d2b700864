"""Cohorts with factors, for the tests of effects and of waveforms. No effect is in them."""

from itertools import product

import numpy as np
import pandas as pd

from evokelet.analyses.waveforms.clusters import Ratios, cluster_test, is_uneven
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
    from spherical. In `uneven` ones the first group has twice the SD.
    """
    n, k = len(m.subjects), len(m.cells)
    x = 2 * rng.normal(size=(n, 1)) + 0.7 * rng.normal(size=(n, k))
    for j, levels in enumerate(m.within.levels):
        at = [levels.index(place[j]) for place in m.within.places]
        x += rng.normal(size=(n, len(levels)))[:, at]
    if kind == "drifting":
        x += np.cumsum(rng.normal(size=(n, k)) * 1.5 * np.arange(k), axis=1)
    if kind == "uneven":
        x[m.groups == 0] *= 2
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


def effects(within, sizes, kind, missing, cases, seed, planted=0.0, column="p"):
    """Return cases × effects of p-values, NaN where there was no test. `planted` is by cell."""
    rng, m = np.random.default_rng(seed), model(within, sizes)
    samples = (
        Sample(m, holed(rng, values(rng, m, kind) + planted, missing), {}) for _ in range(cases)
    )
    found = [[row.get(column, np.nan) for row in sample.effects()] for sample in samples]
    return pd.DataFrame(found, columns=[effect.name for effect in m.effects])


def pink(rng, shape, samples=64):
    """Return shape × samples × 1 channel of 1/f noise, of SD near 1."""
    spectrum = np.fft.rfft(rng.normal(size=(*shape, samples)))
    x = np.fft.irfft(spectrum / np.sqrt(np.arange(samples // 2 + 1).clip(1)))
    return 3 * x[..., None]


def largest_p(m, effect, data, rng, neighbours=None, permutations=100):
    """Return the p of the largest cluster in subjects × cells × times × channels."""
    scores = np.einsum("sctk,cq->sqtk", data, m.within.contrasts(effect.within))
    ratios = Ratios(scores, m.groups, m.between, effect.between)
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


def uneven_waveforms(sizes, ratio, cases, seed):
    """Return p-values where the first group has `ratio` times the SD, and which had a caution."""
    rng, m = np.random.default_rng(seed), model({}, sizes)
    (effect,), found = m.effects, []
    for _ in range(cases):
        data = pink(rng, (sum(sizes), 1))
        data[m.groups == 0] *= ratio
        found.append(
            (largest_p(m, effect, data, rng), is_uneven(data, m.groups, m.between, effect.between))
        )
    return tuple(map(np.array, zip(*found, strict=True)))
