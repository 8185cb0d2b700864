"""What BIDS's `channels.tsv` and `electrodes.tsv` say of a recording's channels."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from evokelet.core import labels
from evokelet.core.errors import InputError, first_few
from evokelet.core.spelling import clean
from evokelet.io.channels.electrodes import read_electrodes
from evokelet.io.channels.montages import Position, fitted, site_key
from evokelet.io.source import Source
from evokelet.io.text import keyword, read_table

_ROLES: dict[str, Literal["eeg", "trigger"]] = {"eeg": "eeg", "trig": "trigger", "pd": "trigger"}
_SPELLINGS: tuple[Callable[[str], object], ...] = (clean, labels.parse, site_key)


def use_channels(source: Source, path: Path) -> None:
    """Take each channel's type, status and reference, and any unit that it lacks."""
    table = read_table(path, lambda names: "name" in names, "`name`", None, source.notes)
    rows = [
        {key: cell for key, cell in row.items() if cell.casefold() not in ("", "n/a")}
        for _, row in table
    ]
    names = [row["name"] for _, row in table]
    pairs = _matched(source.labels, names)
    lost = [n for n in range(len(rows)) if n not in pairs.values()]
    if lost and len(rows) == len(source.channels) and all(k == n for k, n in pairs.items()):
        source.notes.append(
            f"{path.name} names {len(lost)} channels otherwise than the recording, such as "
            f"'{names[lost[0]]}' for '{source.labels[lost[0]]}'. They were paired by their order. "
            "If that is wrong, correct the names."
        )
        pairs = {k: k for k in range(len(rows))}
    elif telling := [n for n in lost if _matters(rows[n], len(pairs) < len(source.channels))]:
        source.notes.append(
            f"{path.name} gives a status or type to {first_few([names[n] for n in telling], 6)}, "
            "which fits no single channel of the recording, and was not used. Name each channel "
            "as the recording does."
        )
    if odd := {keyword(row.get("status", "good")) for row in rows} - {"good", "bad"}:
        source.notes.append(
            f"{path.name} has the status '{min(odd)}', which was taken for good. Write `good`, "
            "`bad` or `n/a`."
        )
    for k, n in pairs.items():
        channel, row = source.channels[k], rows[n]
        kind = keyword(row.get("type", ""))
        source.channels[k] = replace(
            channel,
            unit=channel.unit or row.get("units", ""),
            role=_ROLES.get(kind, "other") if kind else channel.role,
            is_eog=kind.endswith("eog") if kind else channel.is_eog,
            bad=keyword(row["status"]) == "bad" if "status" in row else channel.bad,
            reference=row.get("reference", channel.reference),
        )


def _matters(row: dict[str, str], are_channels_left: bool) -> bool:
    is_other = keyword(row.get("type", "eeg")) not in _ROLES
    return are_channels_left and (keyword(row.get("status", "")) == "bad" or is_other)


def _matched(stored: Sequence[str], names: Sequence[str]) -> dict[int, int]:
    """Return the row of each channel: by its very label, or else by what only the two mean."""
    pairs: dict[int, int] = {}
    for spelling in _SPELLINGS:
        channels: dict[object, list[int]] = {}
        rows: dict[object, list[int]] = {}
        for k in (k for k in range(len(stored)) if k not in pairs):
            channels.setdefault(spelling(stored[k]), []).append(k)
        for n in sorted({*range(len(names))} - {*pairs.values()}):
            rows.setdefault(spelling(names[n]), []).append(n)
        for key, some in channels.items():
            if len(some) == len(rows.get(key, ())) and (len(some) == 1 or spelling is clean):
                pairs |= zip(some, rows[key], strict=True)
    return pairs


def use_electrodes(source: Source, path: Path) -> None:
    """Take the electrodes' positions. A table that cannot be read does not stop the study."""
    try:
        table = read_electrodes(path)
    except InputError as error:
        text = str(error).replace(f"{path.parent}{os.sep}", "")  # tables are shared
        source.position_notes.append(f"Its electrode positions were not used. {text}")
        return
    sites: dict[str, Position] = {
        site_key(label): (x, y, z)
        for label, (x, y, z) in zip(table.labels, table.at.tolist(), strict=True)
    }
    if not table.has_frame:
        sites = fitted(sites, path.name, source.position_notes, has_frame=False)
    source.channels = [
        replace(c, position_m=sites.get(site_key(c.label), c.position_m)) for c in source.channels
    ]
