"""Test each effect of a study on its subjects' waveforms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from evokelet.analyses.waveforms import arranging
from evokelet.analyses.waveforms.clusters import Clusters, cluster_test, least_p, ratios_of
from evokelet.analyses.waveforms.settings import RELABELLED, Waveforms
from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.io.channels.montages import by_name
from evokelet.signal.grand import stacked
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model, model_of, models
from evokelet.stats.families import with_holm
from evokelet.stats.notes import joined
from evokelet.stats.select import significant

MEAN = Effect((), ())


@dataclass(frozen=True)
class Waves:
    """Subjects × cells × times × channels in µV, with none missing, and each subject's group."""

    data_uv: Floats
    groups: Ints
    times_ms: Floats
    channels: list[str]
    note: str


def compute(
    evokeds: Sequence[Evokeds],
    settings: Waveforms,
    design: Design,
    cells: Sequence[str],
    has_measures: bool = False,
) -> Result:
    """Return the effects in these cells, their clusters, and what the figures show of each.

    `has_measures` tells whether the study's measures are tested too.
    """
    everyone, made = {a.subject: a for a in evokeds}, Result()
    positions_m = _positions(list(everyone.values()))
    for model, effects in _models(design, cells, list(everyone)):
        waves = _waves(model, everyone, settings)
        neighbours = arranging.neighbours(waves.channels, positions_m) if waves.channels else None
        for effect in effects:
            key = {
                "conditions": " + ".join(model.conditions),
                "effect": effect.name or "against zero",
            }
            row: Row = key | {"n": len(waves.groups), "note": waves.note}
            fault = _fault(model, effect, waves, everyone)
            if fault or neighbours is None:
                row["note"] = joined(fault, waves.note)
            else:
                row |= _test(model, effect, waves, neighbours, settings, key, made)
            made.tables["wave_effects"].append(row)
    with_holm(made.tables["wave_effects"], by=())
    tested = [row for row in made.tables["wave_effects"] if "p" in row]
    # A permutation p is too coarse to pass among hundreds of F tests, so each kind gets half of α.
    shares = 1 + has_measures
    for row in tested:
        row["p_study"] = min(1.0, shares * row["p_adjusted"])
        row["least_p_study"] = min(1.0, shares * len(tested) * row.pop("least_p"))
    return made


def _models(
    design: Design, cells: Sequence[str], subjects: list[str]
) -> Iterator[tuple[Model, list[Effect]]]:
    """Yield the models with their effects. A difference, or a lone response, is held to zero."""
    if not design.has_factors and len(set(design.groups.values())) > 1:
        design = replace(design, between={"group": design.groups})
    for model in models(design, cells, subjects, is_joined=True):
        yield model, model.effects or [MEAN]
    for name in (name for name in cells if name in design.differences):
        model = model_of(design, {name: {}}, subjects)
        yield model, [MEAN, *model.effects]


def _positions(everyone: list[Evokeds]) -> dict[str, list[float]]:
    """Return the electrodes' positions. A derived channel has none, whatever it is called."""
    electrodes = {name for subject in everyone for name in subject.channels}
    electrodes -= {name for subject in everyone for name in subject.derived}
    given = {
        k: list(at)
        for s in reversed(everyone)
        for k, at in s.positions_m.items()
        if k in electrodes
    }
    unplaced = electrodes - set(given) if len(electrodes) > 1 else set()
    return {k: list(at) for k, at in (by_name(unplaced) if unplaced else {}).items()} | given


def _waves(model: Model, everyone: dict[str, Evokeds], settings: Waveforms) -> Waves:
    """Return the averages of those who have every cell, and say who or what is left out."""
    cells = sorted(model.cells, key=model.cells.__getitem__)
    some = [name for name, own in everyone.items() if set(cells) & set(own.lengths_s)]
    names = [n for n in some if n in model.subjects and set(cells) <= set(everyone[n].lengths_s)]
    left_out = {
        "for want of a level": [name for name in some if name not in model.subjects],
        "for want of a cell": [n for n in some if n in model.subjects and n not in names],
    }
    channels: list[str] = []
    times_s: Floats = np.empty(0)
    data: Floats = np.empty((0, len(cells), 0, 0))
    if names:
        channels, times_s, stack = stacked(
            [
                (
                    everyone[name].channels,
                    *arranging.prepared(*everyone[name].course(cell), settings),
                )
                for name in names
                for cell in cells
            ]
        )
        left_out["since no subject has them"] = [c for c in settings.channels if c not in channels]
        wanted = [k for k, name in enumerate(channels) if name in (settings.channels or channels)]
        data = stack[:, wanted].reshape(len(names), len(cells), len(wanted), times_s.size).mT
        subjects, kept = arranging.whole(np.asarray(np.isfinite(data).all(axis=(1, 2))))
        left_out["for want of a channel"] = [names[k] for k in np.flatnonzero(~subjects)]
        left_out["since some subjects lack them"] = [
            channels[k] for k in np.array(wanted, int)[~kept]
        ]
        names = [names[k] for k in np.flatnonzero(subjects)]
        data, channels = (
            data[subjects][..., kept],
            [channels[k] for k in np.array(wanted, int)[kept]],
        )
    note = "; ".join(f"left out {why}: {', '.join(who)}" for why, who in left_out.items() if who)
    groups = np.array([model.subjects[name] for name in names], int)
    return Waves(data, groups, 1000 * times_s, channels, note)


def _fault(model: Model, effect: Effect, waves: Waves, everyone: dict[str, Evokeds]) -> str:
    """Say why an effect cannot be tested, if so."""
    counts = np.zeros((len(model.between.combinations), len(model.within.combinations)), int)
    for name, group in model.subjects.items():
        counts[
            group, [k for cell, k in model.cells.items() if cell in everyone[name].lengths_s]
        ] += 1
    if fault := model.fault(counts):
        return fault
    n = waves.groups.size
    if len(set(waves.groups)) < len(counts) or n <= len(counts):
        return f"too few subjects with every cell: {n}{' in all groups' * (len(counts) > 1)}"
    if not significant(least := least_p(waves.groups, effect.between)):
        return f"too few subjects: with {n}, no p could be under {least:.2g}"
    return ""


def _test(
    model: Model,
    effect: Effect,
    waves: Waves,
    neighbours: Bools,
    settings: Waveforms,
    key: Row,
    made: Result,
) -> Row:
    """Add an effect's clusters and arrays to `made`, and return its own columns."""
    inside = arranging.in_window(waves.times_ms, settings.window_ms)
    data, times_ms = waves.data_uv[:, :, inside], waves.times_ms[inside]
    scores = np.einsum("sctk,cq->sqtk", data, model.within.contrasts(effect.within))
    rounding = ties.TOLERANCE * float(np.abs(data).max())
    ratios = ratios_of(scores, waves.groups, model.between, effect.between, rounding)
    rng = stream(settings.seed, "waveforms", *key.values())
    found = cluster_test(ratios, neighbours, settings.threshold_p, settings.permutations, rng)
    made.tables["wave_clusters"] += [key | row for row in _rows(found, times_ms, waves.channels)]
    levels, number = model.levels(effect), len(made.tables["shown"])
    made.tables["shown"].append(
        key | {"levels": levels, "channels": waves.channels, "contrast": model.contrast(effect)}
    )
    arrays = {"times_ms": waves.times_ms, "inside": inside, "f": found.f, "labels": found.labels}
    arrays["means_uv"] = _grand_averages(model, effect, waves)
    made.arrays |= {f"{name}/{number}": array for name, array in arrays.items()}
    return {
        "note": joined(waves.note, RELABELLED * (not ratios.is_flipped)),
        "df1": ratios.df1,
        "df2": ratios.df2,
        "threshold": found.threshold,
        "clusters": found.p.size,
        "p": found.p.min(initial=1.0),
        "least_p": max(least_p(waves.groups, effect.between), 1 / settings.permutations),
    }


def _rows(found: Clusters, times_ms: Floats, channels: list[str]) -> Iterator[Row]:
    for label, (mass, p) in enumerate(zip(found.masses, found.p, strict=True), start=1):
        times, places = np.nonzero(found.labels == label)
        peak = ties.argmax(found.f[times, places])
        yield {
            "cluster": label,
            "channels": ", ".join(channels[k] for k in np.unique(places)),
            "start_ms": times_ms[times[0]],
            "end_ms": times_ms[times[-1]],
            "mass": mass,
            "p": p,
            "peak_channel": channels[places[peak]],
            "peak_ms": times_ms[times[peak]],
            "peak_f": found.f[times[peak], places[peak]],
        }


def _grand_averages(model: Model, effect: Effect, waves: Waves) -> Floats:
    """Return an axis for each of the effect's factors × times × channels. Groups count alike."""
    by_group = [waves.data_uv[waves.groups == k].mean(axis=0) for k in np.unique(waves.groups)]
    sizes = [len(levels) for levels in (*model.within.levels, *model.between.levels)]
    means = np.stack(by_group, axis=1).reshape(*sizes, *waves.data_uv.shape[2:])
    factors, own = model.within.factors + model.between.factors, effect.within + effect.between
    return np.asarray(means.mean(axis=tuple(k for k, f in enumerate(factors) if f not in own)))
