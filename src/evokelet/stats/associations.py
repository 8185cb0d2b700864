"""Rank correlations of a measure with a score, with one value from each person."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import compress

import numpy as np
from scipy import special

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.people import Value
from evokelet.core.wording import listed
from evokelet.stats.contrasts import Measure, place_of
from evokelet.stats.covariates import ROUNDING, columns_of, values_of
from evokelet.stats.design import Design
from evokelet.stats.notes import joined, too_few
from evokelet.stats.permutation import MAX_ENUMERATED
from evokelet.stats.rank_tests import spearman
from evokelet.stats.settings import ALPHA

FEWEST = 5


def correlation(
    values: Floats, scores: Floats, groups: Ints, covariates: Sequence[Sequence[Value]] = ()
) -> Row:
    """Return Spearman's ρ within groups, partial on the covariates' ranks, with its interval and p.

    Each group is ranked by itself, so that neither its level nor its spread counts. The interval
    is Bonett and Wright's (2000), and so is p, unless all orders can be counted.
    """
    n, sizes = len(values), np.bincount(groups)
    if n < FEWEST:
        return too_few(n, FEWEST)
    ranked = [
        own if isinstance(own[0], str) else _ranks(np.array(own, float), groups).tolist()
        for own in covariates
    ]
    columns = columns_of([list(map(str, groups)), *ranked], n)
    if n < FEWEST + (count := columns.shape[1]):
        return too_few(n, FEWEST + count)
    both = np.column_stack([_ranks(values, groups), _ranks(scores, groups)])
    both -= columns @ (columns.T @ both) / n
    if (lengths := np.linalg.norm(both, axis=0)).min() < ROUNDING:
        return {"n": n, "note": "the measure or the score does not vary"}
    r = float(np.clip(both[:, 0] @ both[:, 1] / lengths.prod(), -1, 1))
    if abs(r) > 1 - ROUNDING:
        z, row = math.inf, {"n": n, "r": r}
    else:
        se = math.sqrt((1 + r**2 / 2) / (n - 3 - count))
        z, half = abs(math.atanh(r)) / se, special.ndtri(1 - ALPHA / 2) * se
        low, high = np.tanh(math.atanh(r) + np.array([-half, half]))
        row = {"n": n, "r": r, "low": low, "high": high}
    if not count and n <= MAX_ENUMERATED:
        return row | {"p": spearman(values, scores)["p"]}
    least = 2 * math.exp(-special.gammaln(sizes + 1).sum())  # of all orders within the groups
    return row | {"p": min(1.0, max(2 * special.ndtr(-z), least))}


def _ranks(values: Floats, groups: Ints) -> Floats:
    """Return each value's rank in its group, as a share about zero."""
    shares = np.empty(len(values))
    for own in (groups == group for group in np.unique(groups)):
        ranks = ties.ranks(values[own], ties.TOLERANCE * np.abs(values[own]).max())
        shares[own] = (ranks - ranks.mean()) / own.sum()
    return shares


def associations(measure: Measure, design: Design) -> Iterator[Row]:
    """Yield a row for each score and cell. `points` has each person's score, value and group."""
    table = measure.table
    everyone = table["subject"].to_numpy(object)
    absent = table.get("absent", default=np.zeros(len(table))).astype(bool)
    for cell, at in measure.grouped(measure.cells) if measure.value != "present" else ():
        (values, remark), subjects = measure.values_for(at), everyone[at].tolist()
        place = {"table": measure.source, "measure": measure.value} | place_of(cell)
        for name, score in design.scores.items():
            scores = np.array([score.at(s, place["condition"]) for s in subjects], float)
            if (is_scored := np.isfinite(scores)).any():
                lacking = int(np.sum(is_scored & np.isnan(values) & np.asarray(absent)[at]))
                row = _row(subjects, values, scores, name, design)
                said = f"left out for want of a response: {lacking}" * bool(lacking)
                is_time = measure.value.endswith("_ms")
                note = joined(row.get("note"), said, remark * (not is_time))
                yield place | {"score": name, "absent": lacking} | row | {"note": note}


def _row(subjects: list[str], values: Floats, scores: Floats, name: str, design: Design) -> Row:
    covariates = {k: v for k, v in design.covariates.items() if k != name}
    factors = design.all_between
    has = np.isfinite(values + scores)
    needed: list[Collection[str]] = [
        *(v.by_subject for v in covariates.values()),
        *factors.values(),
    ]
    kept = has & np.array([all(subject in own for own in needed) for subject in subjects])
    notes = [f"left out for want of a covariate or level: {np.sum(has & ~kept)}"] * bool(
        np.any(has & ~kept)
    )
    labels = np.array([", ".join(own.get(s, "") for own in factors.values()) for s in subjects])
    for label in dict.fromkeys(labels[kept]) if len(set(labels[kept])) > 1 else ():
        if not np.ptp(scores[own := kept & (labels == label)]):
            kept &= ~own
            notes.append(f"left out, since their {name} does not vary: {label} ({own.sum()})")
    who = list(compress(subjects, kept))
    groups = np.unique(labels[kept], return_inverse=True)[1]
    row = correlation(values[kept], scores[kept], groups, values_of(covariates, who))
    held = [f for f, own in factors.items() if len({own[s] for s in who}) > 1] + list(covariates)
    if "r" in row:
        plain = correlation(values[kept], scores[kept], 0 * groups) if held else row
        row |= {"adjusted_for": listed(held) if held else "", "r_unadjusted": plain.get("r")}
        row["points"] = scores[kept].tolist(), values[kept].tolist(), labels[kept].tolist()
    return row | {"note": joined(row.get("note"), *notes)}
