"""Which of a recording's channels are on the scalp, and where, whatever the cap's labels."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from evokelet.core import labels
from evokelet.core.errors import InputError, first_few
from evokelet.core.labels import is_lettered
from evokelet.io.channels.montages import (
    EGI_BY_COUNT,
    Position,
    fitted,
    layout_of,
    read_montage,
    site_key,
    usual_places,
)
from evokelet.io.channels.positions import misplaced
from evokelet.io.source import Channel

_ELSEWHERE = re.compile(
    r"e[omck]g|[hv]eo|exg|aux|bip|gsr|eda|resp|temp|plet|erg|acc|gyro|misc|ear|mast|"
    r"э[окм]г|^(dc|sao2|spo2|hr$|[lr]oc$|[lr]pa$)",
    re.IGNORECASE,
)
_EAR = re.compile(r"[AM][12]", re.IGNORECASE)
_LETTERED = re.compile(r"([A-H])(\d{1,2})")
_NUMBERED = re.compile(r"(E|EEG)?(?:ch|chan|channel)?[ _-]?(\d{1,3})", re.IGNORECASE)
_VERTEX = re.compile(r"v?ref|vertex( reference)?", re.IGNORECASE)


def on_scalp(
    channels: Sequence[Channel],
    rename: Mapping[str, str],
    montage: str | None,
    notes: list[str] | None = None,
) -> dict[int, Position | None]:
    """Return the scalp channels by their index, each with its position.

    A position comes from `montage`, else from the file, else from the layout that BioSemi's or
    EGI's labels imply. It is None where only a 10–5 name tells it, or nothing does;
    `montages.by_name` places the former, at the cost of importing MNE.
    """
    notes = [] if notes is None else notes
    stored = [labels.channel_name(channel.label) for channel in channels]
    new = labels.renamed([channel.label for channel in channels], rename)
    cap = _cap(channels, stored)
    given = read_montage(montage, notes) if montage else {}
    if montage and is_lettered(stored) and re.fullmatch(r"(?i)biosemi(16|32|64)", montage):
        # These caps' 10–10 sites are wired to A1, A2, … in the montage's order.
        banks = (f"{bank}{k}" for bank in "ab" for k in range(1, 33))
        given = given | dict(zip(banks, given.values(), strict=False))
    own = {site_key(c.label): c.position_m for c in channels if c.position_m}
    own = fitted(own, "the recording", [] if montage else notes)
    layout = None if montage or not cap else layout_of(stored)
    implied = read_montage(layout) if layout and len(own) < len(cap) else {}
    found: dict[int, Position | None] = {}
    names: dict[int, str] = {}
    is_montage_used, vertex = False, vertex_channels(stored)
    for k, channel in enumerate(channels):
        name = labels.channel_name(new.get(k, channel.label))
        is_on_ear = is_ear(name) and (k in new or k not in cap)
        if channel.role in ("trigger", "other") or is_on_ear or is_elsewhere(name):
            continue
        keys = [stored[k], name] if k in cap else [name, stored[k]]
        keys = [site_key(key) for key in keys + ["Cz"] * (k in vertex)]
        site = next((given[key] for key in keys if key in given), None)
        is_montage_used |= site is not None
        site = site or (own[site_key(channel.label)] if channel.position_m else None)
        site = site or next((implied[key] for key in keys if key in implied), None)
        if site or k in cap or labels.is_scalp(name):
            found[k], names[k] = site, name
    if montage and not is_montage_used:
        raise InputError(
            f"`montage` is '{montage}', which has none of its channels ({first_few(stored, 6)}). "
            "Name this cap's montage, or `rename` the channels."
        )
    if not (given or own):
        return found
    whose = f"`montage` ({Path(montage).name})" if montage else "the recording"
    return dict(zip(found, _checked(list(names.values()), found, whose, notes), strict=True))


def _checked(
    names: list[str], sites: Mapping[int, Position | None], whose: str, notes: list[str]
) -> list[Position | None]:
    """Return the positions that can be right. A 10–5 name that has none is placed among them."""
    at = np.array([site or (np.nan,) * 3 for site in sites.values()], float).reshape(-1, 3)
    usual, placed = usual_places(names), np.flatnonzero(np.isfinite(at[:, 0]))
    if placed.size and (wrong := placed[misplaced(at[placed], usual[placed])]).size:
        at[wrong] = np.nan
        which = "its channels" if wrong.size == placed.size > 3 else ""
        notes.append(
            f"The positions that {whose} gives {which or first_few([names[k] for k in wrong], 6)} "
            "are not where these labels lie on a head, and were not used; 10–5 names have their "
            "usual places. Give this cap's `montage`, or `rename` channels that are mislabelled."
        )
    # The origin may be the centre of a sphere, some 4 cm above that of the usual places.
    if (is_both := np.isfinite(at + usual)[:, 0]).sum() >= 3:
        at = np.where(np.isnan(at), usual + np.mean((at - usual)[is_both], axis=0), at)
    return [None if math.isnan(x) else (x, y, z) for x, y, z in at.tolist()]


def is_elsewhere(name: str) -> bool:
    """Tell whether a name says that its channel is not on the scalp: eyes, heart, sensors."""
    return bool(_ELSEWHERE.search(name)) or labels.is_trigger(name)


def is_ear(name: str) -> bool:
    """Tell whether a name is that of an ear or a mastoid, on a cap with 10–10 names."""
    return bool(_EAR.fullmatch(name))


def vertex_channels(names: Sequence[str]) -> list[int]:
    """Return the channel of zeros that EGI stores for its reference at Cz, if it is there."""
    numbers = [int(name[1:]) for name in names if re.fullmatch(r"E\d+", name)]
    if len(numbers) < 16 or is_lettered(names):
        return []
    last = f"E{max(numbers)}" if max(numbers) - 1 in EGI_BY_COUNT else None
    return [k for k, name in enumerate(names) if name == last or _VERTEX.fullmatch(name)][:1]


def _cap(channels: Sequence[Channel], names: Sequence[str]) -> set[int]:
    """Return the electrodes that are lettered or numbered."""
    if is_lettered(names):
        return {k for k, name in enumerate(names) if _LETTERED.fullmatch(name)}
    # `Ch7` may be anything, unless the file types it as EEG.
    numbered = {
        k: site
        for k, name in enumerate(names)
        if (site := _NUMBERED.fullmatch(name)) and (site[1] or channels[k].role == "eeg")
    }
    # Beside a 10–10 cap, E1 and E2 are the eye electrodes of a sleep recording.
    if len(numbered) <= max(2, sum(map(labels.is_scalp, names))):
        return set()
    return {*numbered, *vertex_channels(names)}
