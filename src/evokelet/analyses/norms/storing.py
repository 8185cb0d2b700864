"""A reference as an entry of saved norms, which holds nobody's own value."""

import math
from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from evokelet.analyses.norms.limits import Norm
from evokelet.analyses.norms.reference import Covariates, Reference
from evokelet.core.arrays import Row
from evokelet.core.levels import eye_of, same_level
from evokelet.stats.notes import joined

FEWEST_TO_SAVE = 10
_ARRAYS = ("centre", "slopes", "inverse", "shares", "quantiles")


def as_entry(reference: Reference) -> Row | None:
    """Return plain values, with smoothed ranks and rounded ranges; None of too few people."""
    if reference.norm is None or reference.n < FEWEST_TO_SAVE:
        return None
    norm, covariates = reference.norm.smoothed(), reference.covariates
    return {
        "people": reference.people,
        "absent": reference.absent,
        "ranges": {name: _widened(*ends) for name, ends in covariates.ranges.items()},
        "levels": covariates.levels,
        "note": joined(reference.note, "the ranks are smoothed" * bool(norm.shares.size)),
        **{key.name: np.asarray(getattr(norm, key.name)).tolist() for key in fields(Norm)},
    }


def _widened(low: float, high: float) -> list[float]:
    """Round a range outwards: ages of 21 to 68 become 20 to 70."""
    if low == high:
        return [low, high]
    step = 10 ** math.floor(math.log10(high - low)) / 2
    return [round(step * end, 12) for end in (math.floor(low / step), math.ceil(high / step))]


def by_place(entries: Sequence[Row]) -> dict[tuple[str, ...], Reference]:
    """Return the references by their `key_of`."""
    found = {}
    for entry in entries:
        given = {key.name: entry[key.name] for key in fields(Norm)}
        given |= {name: np.array(entry[name], float) for name in _ARRAYS}
        given["inverse"] = given["inverse"].reshape(2 * given["slopes"].shape)
        counts = entry["people"], entry["n"], entry["absent"]
        covariates = Covariates(entry["ranges"], entry["levels"])
        found[key_of(entry)] = Reference(*counts, covariates, Norm(**given), entry["note"])
    return found


def key_of(place: Row) -> tuple[str, ...]:
    """Return one form for a measure's place, however a study spells and orders its levels."""
    base, *levels = place["condition"].split("/")
    own = sorted(eye_of(level) or same_level(level) for level in levels)
    return (
        place["table"],
        place["measure"],
        place["channel"].casefold(),
        place["within"],
        base,
        *own,
    )
