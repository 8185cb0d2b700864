"""Test each effect of a study on its subjects' maps, over channels, frequencies and times."""

from collections.abc import Iterator, Sequence

import numpy as np

from evokelet.analyses.time_frequency.maps import Maps, maps_of, stacked
from evokelet.analyses.time_frequency.settings import TimeFrequency
from evokelet.analyses.time_frequency.tables import TESTED
from evokelet.core import ties
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.io.channels.montages import positions_of
from evokelet.stats import cluster_effects as shared
from evokelet.stats.clusters import Clusters, extent
from evokelet.stats.design import Design
from evokelet.stats.factorial import Effect, Model
from evokelet.stats.notes import joined

Everyone = dict[str, dict[str, Maps]]


def compute(
    maps: Sequence[Result],
    evokeds: Sequence[Evokeds],
    settings: TimeFrequency,
    design: Design,
    shares: int = 1,
) -> Result:
    """Return the effects from the stimulus on. They get one of so many equal `shares` of α."""
    everyone = {one.subject: maps_of(own) for one, own in zip(evokeds, maps, strict=True)}
    cells = list(dict.fromkeys(cell for own in everyone.values() for cell in own))
    made, positions_m = Result(), positions_of(evokeds)
    for model, effects in shared.models_to_test(design, cells, list(everyone)) if cells else ():
        for measure in TESTED:
            data, groups, times_ms, channels, note = _arranged(
                model, everyone, measure.replace("ppc", "ppc_halves")
            )
            for effect in effects:
                key = {"measure": measure, "conditions": " + ".join(model.conditions)}
                key["effect"] = effect.name or "against zero"
                row: Row = {"note": shared.why_untested(model, effect, groups, everyone)}
                if not row["note"]:
                    near = _adjacent(shared.neighbours(channels, positions_m), data.shape[-1])
                    found, row = shared.effect_clusters(
                        model,
                        effect,
                        data.reshape(*data.shape[:3], -1),
                        groups,
                        near,
                        settings.threshold_p,
                        settings.permutations or 0,
                        stream(settings.seed, "time_frequency", *key.values()),
                    )
                    contrast = _contrast(model, effect, data, groups)
                    axes = times_ms, channels, settings.frequencies_hz
                    named = key | {"contrast": model.contrast(effect)}
                    made.tables["tf_clusters"] += [named | r for r in _rows(found, contrast, *axes)]
                    _keep_shown(made, found, contrast, times_ms)
                row |= {"n": groups.size, "note": joined(row["note"], note)}
                made.tables["tf_effects"].append(key | row)
    shared.correct(made.tables["tf_effects"], shares)
    return made


def _arranged(
    model: Model, everyone: Everyone, measure: str
) -> tuple[Floats, Ints, Floats, list[str], str]:
    """Return subjects × cells × times × channels × frequencies, with none missing.

    With it come the subjects' groups, the times, the channels, and a note on what is left out.
    """
    names, left_out = shared.members(model, everyone)
    if not names:
        return np.empty(0), np.empty(0, int), np.empty(0), [], shared.left_out_note(left_out)
    cells = sorted(model.cells, key=model.cells.__getitem__)
    some = [everyone[name][cell] for name in names for cell in cells]
    channels = list(dict.fromkeys(channel for one in some for channel in one.channels))
    times_ms, data = stacked(some, measure, channels, from_ms=0)
    data = data.reshape(len(names), len(cells), *data.shape[1:])
    subjects, kept = shared.whole(np.asarray(np.isfinite(data).all(axis=(1, 2, 4))))
    left_out["for want of a channel"] = [names[k] for k in np.flatnonzero(~subjects)]
    left_out["since some subjects lack them"] = [channels[k] for k in np.flatnonzero(~kept)]
    groups = np.array([model.subjects[name] for name in names], int)[subjects]
    channels, note = [channels[k] for k in np.flatnonzero(kept)], shared.left_out_note(left_out)
    return data[subjects][:, :, :, kept], groups, times_ms, channels, note


def _adjacent(neighbours: Bools, frequencies: int) -> Bools:
    """Join each frequency to the next at one channel, and to itself at the channel's neighbours."""
    chain = np.eye(frequencies, k=1, dtype=bool)
    along = np.kron(np.eye(len(neighbours), dtype=bool), chain | chain.T)
    return np.asarray(along | np.kron(neighbours, np.eye(frequencies, dtype=bool)))


def _contrast(model: Model, effect: Effect, data: Floats, groups: Ints) -> Floats:
    """Return times × channels × frequencies; NaN unless each of its factors has two levels."""
    means = shared.marginal_means(model, effect, data, groups)
    for levels in model.levels(effect):
        means = means[0] - means[1] if len(levels) == 2 else np.nan * means[0]
    return means


def _rows(
    found: Clusters, contrast: Floats, times_ms: Floats, channels: list[str], hz: Floats
) -> Iterator[Row]:
    f, labels = found.f.reshape(contrast.shape), found.labels.reshape(contrast.shape)
    for label, (mass, p) in enumerate(zip(found.masses, found.p, strict=True), start=1):
        if label > 1 and p > 0.5:  # a dense cap has thousands of these
            return
        *_, bands = at = np.nonzero(labels == label)
        row, peak = extent(f, at, times_ms, channels)
        yield row | {
            "cluster": label,
            "mass": mass,
            "p": p,
            "low_hz": hz[bands.min()],
            "high_hz": hz[bands.max()],
            "peak_hz": hz[bands[peak]],
            "peak_contrast": contrast[at][peak],
        }


def _keep_shown(made: Result, found: Clusters, contrast: Floats, times_ms: Floats) -> None:
    """Keep the maps at the largest cluster's peak channel, by the number of the effect's row."""
    f, labels = found.f.reshape(contrast.shape), found.labels.reshape(contrast.shape)
    if (at := np.nonzero(labels == 1))[0].size:
        k, number = at[1][ties.argmax(f[at])], len(made.tables["tf_effects"])
        arrays = {"f": f[:, k], "labels": labels[:, k], "contrast": contrast[:, k]}
        made.arrays |= {f"{name}/{number}": x for name, x in (arrays | {"ms": times_ms}).items()}
