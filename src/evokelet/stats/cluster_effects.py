"""A design's effects by cluster tests: its models, who and what is in them, and their rows."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.core.levels import eye_factor
from evokelet.core.wording import listed
from evokelet.stats.cluster_columns import NEIGHBOURS, REACH_M, RELABELLED
from evokelet.stats.clusters import Clusters, cluster_test, least_p, ratios_of
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model, model_of, models
from evokelet.stats.families import with_holm
from evokelet.stats.notes import joined
from evokelet.stats.select import significant
from evokelet.stats.settings import UNADJUSTED

MEAN = Effect((), ())


def models_to_test(
    design: Design, cells: Sequence[str], subjects: list[str]
) -> Iterator[tuple[Model, list[Effect]]]:
    """Yield the models with their effects. A difference, or a lone response, is held to zero."""
    if not design.has_factors and len(set(design.groups.values())) > 1:
        design = replace(design, between={"group": design.groups})
    eye = eye_factor(design.within) if design.affected else None
    for model in models(design, cells, subjects, is_joined=True):
        # OD against OS would mix the affected sides.
        effects = [effect for effect in model.effects if eye not in effect.within]
        yield replace(model, unadjusted=tuple(design.covariates)), effects or [MEAN]
    for name in (name for name in cells if name in design.differences):
        model = model_of(design, {name: {}}, subjects)
        yield replace(model, unadjusted=tuple(design.covariates)), [MEAN, *model.effects]


def members(model: Model, held: Mapping[str, Collection[str]]) -> tuple[list[str], Row]:
    """Return those who have every cell, and by reason who is left out. `held` has their cells."""
    some = [name for name, own in held.items() if set(model.cells) & set(own)]
    names = [n for n in some if n in model.subjects and set(model.cells) <= set(held[n])]
    return names, {
        "for want of a level": [name for name in some if name not in model.subjects],
        "for want of a cell": [n for n in some if n in model.subjects and n not in names],
    }


def left_out_note(left_out: Mapping[str, Sequence[str]]) -> str:
    """Say who or what is left out, by reason."""
    return "; ".join(f"left out {why}: {', '.join(who)}" for why, who in left_out.items() if who)


def whole(has: Bools) -> tuple[Bools, Bools]:
    """Choose subjects and channels of subjects × channels, such that none of them is missing.

    The subject or channel that lacks the largest share goes first; a subject, if they tie.
    """
    subjects, channels = np.asarray(has.any(axis=1)), np.asarray(has.any(axis=0))
    while (lacking := ~has & np.outer(subjects, channels)).any():
        by_subject, by_channel = lacking.sum(axis=1), lacking.sum(axis=0)
        if by_subject.max() * subjects.sum() >= by_channel.max() * channels.sum():
            subjects[by_subject.argmax()] = False
        else:
            channels[by_channel.argmax()] = False
    return subjects, channels


def neighbours(channels: Sequence[str], positions_m: Mapping[str, Sequence[float]]) -> Bools:
    """Return channels × channels: whether either is among the other's nearest.

    A channel with no position has none. A triangulation would join Fz to Oz in a sparse montage,
    and hang on rounding in a symmetric one.
    """
    places = np.array([positions_m.get(name, [np.nan] * 3) for name in channels], float)
    apart = np.nan_to_num(np.linalg.norm(places - places[:, None], axis=-1), nan=1e3)
    reach = np.minimum(np.sort(apart)[:, : NEIGHBOURS + 1][:, -1:], REACH_M)
    is_near = ties.at_least(reach, apart)
    return np.asarray((is_near | is_near.T) & ~np.eye(len(channels), dtype=bool))


def why_untested(
    model: Model, effect: Effect, groups: Ints, held: Mapping[str, Collection[str]]
) -> str:
    """Say why an effect cannot be tested, if so."""
    counts = np.zeros((len(model.between.combinations), len(model.within.combinations)), int)
    for name, group in model.subjects.items():
        counts[group, [k for cell, k in model.cells.items() if cell in held[name]]] += 1
    if fault := model.fault(counts):
        return fault
    n = groups.size
    if len(set(groups)) < len(counts) or n <= len(counts):
        return f"too few subjects with every cell: {n}{' in all groups' * (len(counts) > 1)}"
    if not significant(least := least_p(groups, effect.between)):
        return f"too few subjects: with {n}, no p could be under {least:.2g}"
    return ""


def effect_clusters(
    model: Model,
    effect: Effect,
    data: Floats,
    groups: Ints,
    adjacent: Bools,
    threshold_p: float,
    permutations: int,
    rng: np.random.Generator,
) -> tuple[Clusters, Row]:
    """Return an effect's clusters in subjects × cells × times × places, and its row's columns."""
    scores = np.einsum("sctk,cq->sqtk", data, model.within.contrasts(effect.within))
    rounding = ties.TOLERANCE * float(np.abs(data).max())
    ratios = ratios_of(scores, groups, model.between, effect.between, rounding)
    found = cluster_test(ratios, adjacent, threshold_p, permutations, rng)
    lacking = effect.between and model.unadjusted
    unadjusted = f"{UNADJUSTED} {listed(model.unadjusted)}" if lacking else ""
    return found, {
        "note": joined(RELABELLED * (not ratios.is_flipped), unadjusted),
        "df1": ratios.df1,
        "df2": ratios.df2,
        "threshold": found.threshold,
        "clusters": found.p.size,
        "p": found.p.min(initial=1.0),
        "least_p": max(least_p(groups, effect.between), 1 / permutations),
    }


def correct(rows: list[Row], shares: int) -> None:
    """Correct the effects' rows, which together get one of `shares` equal parts of α.

    A permutation p is too coarse to pass among hundreds of F tests, so it has a part of its own.
    """
    with_holm(rows, by=())
    tested = [row for row in rows if "p" in row]
    for row in tested:
        row["p_study"] = min(1.0, shares * row["p_adjusted"])
        row["least_p_study"] = min(1.0, shares * len(tested) * row.pop("least_p"))


def marginal_means(model: Model, effect: Effect, data: Floats, groups: Ints) -> Floats:
    """Return an axis for each of the effect's factors × times × places. Groups count alike."""
    by_group = [data[groups == k].mean(axis=0) for k in np.unique(groups)]
    sizes = [len(levels) for levels in (*model.within.levels, *model.between.levels)]
    means = np.stack(by_group, axis=1).reshape(*sizes, *data.shape[2:])
    factors, own = model.within.factors + model.between.factors, effect.within + effect.between
    return np.asarray(means.mean(axis=tuple(k for k, f in enumerate(factors) if f not in own)))
