"""Test each effect of a study on its subjects' waveforms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.analyses.waveforms import arranging
from evokelet.analyses.waveforms.settings import Waveforms
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.io.channels.montages import positions_of
from evokelet.signal.grand import stacked
from evokelet.stats import cluster_effects as shared
from evokelet.stats.clusters import Clusters, extent
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model
from evokelet.stats.notes import joined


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
    shares: int = 1,
) -> Result:
    """Return the effects in these cells, their clusters, and what the figures show of each.

    These tests get one of so many equal `shares` of α.
    """
    everyone, made = {a.subject: a for a in evokeds}, Result()
    positions_m = positions_of(evokeds)
    held = {name: own.lengths_s for name, own in everyone.items()}
    for model, effects in shared.models_to_test(design, cells, list(everyone)):
        waves = _waves(model, everyone, settings)
        neighbours = shared.neighbours(waves.channels, positions_m) if waves.channels else None
        for effect in effects:
            key = {
                "conditions": " + ".join(model.conditions),
                "effect": effect.name or "against zero",
            }
            row: Row = key | {"n": len(waves.groups), "note": waves.note}
            fault = shared.why_untested(model, effect, waves.groups, held)
            if fault or neighbours is None:
                row["note"] = joined(fault, waves.note)
            else:
                row |= _test(model, effect, waves, neighbours, settings, key, made)
            made.tables["wave_effects"].append(row)
    shared.correct(made.tables["wave_effects"], shares)
    return made


def _waves(model: Model, everyone: dict[str, Evokeds], settings: Waveforms) -> Waves:
    """Return the averages of those who have every cell, and say who or what is left out."""
    cells = sorted(model.cells, key=model.cells.__getitem__)
    names, left_out = shared.members(model, {k: own.lengths_s for k, own in everyone.items()})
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
        subjects, kept = shared.whole(np.asarray(np.isfinite(data).all(axis=(1, 2))))
        left_out["for want of a channel"] = [names[k] for k in np.flatnonzero(~subjects)]
        left_out["since some subjects lack them"] = [
            channels[k] for k in np.array(wanted, int)[~kept]
        ]
        names = [names[k] for k in np.flatnonzero(subjects)]
        data, channels = (
            data[subjects][..., kept],
            [channels[k] for k in np.array(wanted, int)[kept]],
        )
    groups = np.array([model.subjects[name] for name in names], int)
    return Waves(data, groups, 1000 * times_s, channels, shared.left_out_note(left_out))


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
    rng = stream(settings.seed, "waveforms", *key.values())
    found, row = shared.effect_clusters(
        model,
        effect,
        data,
        waves.groups,
        neighbours,
        settings.threshold_p,
        settings.permutations,
        rng,
    )
    made.tables["wave_clusters"] += [key | row for row in _rows(found, times_ms, waves.channels)]
    levels, number = model.levels(effect), len(made.tables["shown"])
    made.tables["shown"].append(
        key | {"levels": levels, "channels": waves.channels, "contrast": model.contrast(effect)}
    )
    arrays = {"times_ms": waves.times_ms, "inside": inside, "f": found.f, "labels": found.labels}
    arrays["means_uv"] = shared.marginal_means(model, effect, waves.data_uv, waves.groups)
    made.arrays |= {f"{name}/{number}": array for name, array in arrays.items()}
    return row | {"note": joined(waves.note, row["note"])}


def _rows(found: Clusters, times_ms: Floats, channels: list[str]) -> Iterator[Row]:
    for label, (mass, p) in enumerate(zip(found.masses, found.p, strict=True), start=1):
        row, _ = extent(found.f, np.nonzero(found.labels == label), times_ms, channels)
        yield {"cluster": label, "mass": mass, "p": p} | row
