"""Markers and channel facts from separate files: tables, MNE event files and BIDS sidecars."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from evokelet.errors import InputError
from evokelet.recordings.markers import Event, code_label
from evokelet.recordings.source import Source
from evokelet.recordings.text import MISSING, decimal_mark, decode, number, read_table

_SECONDS = {
    **dict.fromkeys(("onset", "onset_s", "onset_sec", "time", "time_s", "timestamp"), 1.0),
    **dict.fromkeys(("onset_ms", "time_ms", "latency_ms"), 1e-3),
}
_TIMES = (*_SECONDS, "sample")
_LABELS = ("trial_type", "marker", "label", "description", "event", "type", "value", "code")
_ROLES: dict[str, Literal["eeg", "trigger"]] = {"EEG": "eeg", "TRIG": "trigger"}


def use_events(source: Source, path: Path, sfreq_hz: float, encoding: str | None) -> None:
    """Replace the recording's own markers with those of a separate file."""
    if not path.is_file():
        raise InputError(f"its marker file {path} does not exist. Correct the `events` column.")
    if _is_mne_events(path):
        import mne

        rows = mne.read_events(path, verbose="error")
        times = (rows[:, 0] - source.first_sample) / sfreq_hz
        source.events = list(zip(map(str, rows[:, 2]), times.tolist(), strict=True))
        source.aliases = []
    else:
        source.events, source.aliases = _table_events(source, path, sfreq_hz, encoding)
    duration_s = source.channels[0].samples / source.channels[0].sfreq_hz
    outside = sum(not 0 <= time_s <= duration_s for _, time_s in source.events)
    if outside > len(source.events) / 2:
        raise InputError(
            f"most markers in {path} lie outside its {duration_s:g} s. Check that the files belong "
            "together, and name the column `onset` (seconds), `onset_ms` or `sample`."
        )


def _is_mne_events(path: Path) -> bool:
    if path.name.lower().endswith((".fif", ".fif.gz")):
        return True
    first = decode(path.read_bytes()[:200], None, []).strip().split("\n")[0]
    return path.suffix in (".eve", ".txt", ".lst") and bool(
        re.fullmatch(r"(\s*[\d.]+\b){3,4}", first)
    )


def _table_events(
    source: Source, path: Path, sfreq_hz: float, encoding: str | None
) -> tuple[list[Event], list[Event]]:
    rows = read_table(
        path,
        lambda names: any(name in _TIMES for name in names),
        "`onset` (seconds), `onset_ms` or `sample`, and `marker`",
        encoding,
        source.notes,
    )
    if not rows:
        return [], []
    column = next(name for name in _TIMES if name in rows[0][1])
    decimal = decimal_mark(row[column] for _, row in rows) or "."
    events: list[Event] = []
    aliases: list[Event] = []
    for line, row in rows:
        value = number(row[column], decimal)
        if value is None and row[column].casefold() == "n/a":
            source.notes.append(f"{path.name}, line {line} has no time and was left out.")
            continue
        if value is None or (column == "sample" and value != int(value)):
            raise InputError(
                f"{path}, line {line}: '{row[column]}' under `{column}` is not a time. Correct it."
            )
        time_s = value * _SECONDS.get(column, 1 / sfreq_hz)
        cells = [row[name] for name in _LABELS if row.get(name, "").casefold() not in MISSING]
        first, *others = [code_label(cell) for cell in cells] or ["event"]
        events.append((first, time_s))
        aliases += [(label, time_s) for label in others]
    if source.clock is None or column == "sample" or not events:
        return events, aliases
    # Times may be on the recording's own clock, as its time stamps are.
    origin_s, middle_s = source.clock.origin_s, np.median([time_s for _, time_s in events])
    end_s = source.clock.wall_s[-1, 1]
    shift = origin_s if middle_s > end_s and 0 <= middle_s - origin_s <= end_s else 0.0
    return (
        source.clock.place([(label, t - shift) for label, t in events], source.notes),
        source.clock.place([(label, t - shift) for label, t in aliases], []),
    )


def use_channels(source: Source, path: Path) -> None:
    """Take each channel's type and status, and any unit that it lacks, from a BIDS sidecar."""
    table = read_table(path, lambda names: "name" in names, "`name`", None, source.notes)
    rows = {row["name"]: row for _, row in table}
    for k, channel in enumerate(source.channels):
        if row := rows.get(channel.label):
            source.channels[k] = replace(
                channel,
                unit=channel.unit or row.get("units", ""),
                role=_ROLES.get(row.get("type", "EEG").upper(), "other"),
                bad=row.get("status", "").casefold() == "bad",
            )
