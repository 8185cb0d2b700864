"""Whether a first study's recordings are of a dense cap, and where that cap's occiput is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.labels import channel_name, is_lettered, same_channel
from evokelet.io.channels.montages import Position, by_name
from evokelet.io.channels.scalp import on_scalp
from evokelet.io.opening import main_rate
from evokelet.io.source import Source
from evokelet.preprocess.references import recorded_against

DENSE = 24
"""Scalp channels. The clinical 10–20 set has up to 21, and a cap sold as 32 may have 28."""

OCCIPITAL = ("O1", "Oz", "O2")
NEAR_M = 0.03


@dataclass(frozen=True)
class Cap:
    """A file's scalp channels that have a position, and whether they can be re-referenced."""

    positions_m: dict[str, Position]
    has_one_reference: bool


def cap_of(source: Source) -> Cap | None:
    """Return a file's cap, if it is dense."""
    if len(sites := on_scalp(source.channels, {}, None)) < DENSE:
        return None
    given = {channel_name(source.labels[k]): at for k, at in sites.items()}
    placed = by_name(given) | {name: at for name, at in given.items() if at}
    kinds = {
        (recorded_against(source.channels[k]).casefold(), source.channels[k].sfreq_hz)
        for k in sites
    }
    is_plain = len(kinds) == 1 and kinds.pop()[1] == main_rate(source)
    return Cap(placed, is_plain) if len(placed) >= DENSE else None


def occipital(cap: Cap, among: Sequence[str]) -> list[str]:
    """Return O1, Oz and O2, or on a cap with other names the channels nearest to them."""
    if named := [name for site in OCCIPITAL for name in among if same_channel(name, site)]:
        return named
    found = []
    # BioSemi's layouts are drawn on a sphere, where these sites lie 2 cm lower than on a head.
    for site in by_name(OCCIPITAL, "biosemi64" if is_lettered(among) else None).values():
        away = {
            name: float(np.linalg.norm(np.subtract(at, site)))
            for name, at in cap.positions_m.items()
            if name in among
        }
        found += [name for name in sorted(away, key=away.__getitem__)[:1] if away[name] < NEAR_M]
    return list(dict.fromkeys(found))
