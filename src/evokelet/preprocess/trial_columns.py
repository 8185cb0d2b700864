"""The columns and levels that one file's trials have, found just as its job will find them."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from evokelet.core.conditions import Conditions
from evokelet.core.errors import InputError
from evokelet.core.filters import Filters
from evokelet.core.selection import known_columns, levels_in, require
from evokelet.core.signal import Signal
from evokelet.core.stimuli import all_trains
from evokelet.preprocess.behaviour import with_behaviour
from evokelet.preprocess.ingest import ingest
from evokelet.preprocess.settings import Behaviour, Ingest


def survey(
    wanted: Ingest, behaviour: Behaviour, conditions: Conditions, factors: Sequence[str]
) -> dict[str, Any]:
    """Return its `columns`, and by condition the `levels` that its selected stimuli have.

    `empty` says why, of each selection that takes no stimulus.
    """
    with warnings.catch_warnings(action="ignore"):
        signal = _signal(replace(wanted, filters=Filters(None, None)))
    signal, _ = with_behaviour(signal, behaviour)
    levels, empty = {}, []
    for name, condition in (item for item in conditions.items() if not item[1].is_rest):
        trains = all_trains(signal, name, conditions)
        levels[name] = levels_in(signal, condition, trains, factors)
        try:
            if trains:
                require(signal, name, condition, trains)
        except InputError as error:
            empty.append(f"In {signal.runs[0].name}, {error}")
    return {"columns": known_columns(signal), "levels": levels, "empty": empty}


def _signal(wanted: Ingest) -> Signal:
    """Read one channel, if that one will do."""
    if not (first := wanted.derivation.channels[:1]):
        return ingest(wanted)[0]
    one = replace(
        wanted.derivation, channels=first, all_channels=False, to_clean=None, reference=()
    )
    try:
        return ingest(replace(wanted, derivation=one, in_use=first, derived={}))[0]
    except InputError:
        return ingest(wanted)[0]
