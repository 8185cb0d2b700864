"""Markers from separate files: tables, MNE's event files and BIDS's `events.tsv`."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.core.events.markers import Event, code_label, keep_apart
from evokelet.io.events.columns import from_text
from evokelet.io.events.spans import is_bad, mark_bad, named_channels
from evokelet.io.source import Clock, EventRow, Source, keyed
from evokelet.io.text import MISSING, decimal_mark, decode, number, read_table

_SECONDS = {
    **dict.fromkeys(("onset", "onset_s", "onset_sec", "time", "time_s", "timestamp"), 1.0),
    **dict.fromkeys(("onset_ms", "time_ms", "latency_ms"), 1e-3),
    **dict.fromkeys(("onset_seconds", "time_sec", "time_seconds", "timestamp_s"), 1.0),
    **dict.fromkeys(("onset_msec", "time_msec", "timestamp_ms"), 1e-3),
}
_TIMES = (*_SECONDS, "sample")
_LABELS = ("trial_type", "marker", "label", "description", "event", "type", "value", "code")
_LIKE_A_LABEL = re.compile(
    r"(trig(ger)?|stim(ulus)?|cond(ition)?|event|marker|annotation)s?(_?(id|code|type|name|value))?"
    r"|name"
)
_DURATIONS = {"duration": 1.0, "duration_s": 1.0, "duration_sec": 1.0, "duration_ms": 1e-3}
_BIDS_MISSING = {"", "n/a"}


def use_events(source: Source, path: Path, sfreq_hz: float, encoding: str | None) -> None:
    """Replace the recording's own markers with those of a separate file."""
    if not path.is_file():
        raise InputError(f"its marker file {path} does not exist. Correct the `events` column.")
    if _is_mne_events(path, source.notes):
        import mne

        rows = mne.read_events(path, verbose="error")
        times = (rows[:, 0] - source.first_sample) / sfreq_hz
        source.events = list(zip(map(str, rows[:, 2]), times.tolist(), strict=True))
        source.aliases, source.event_rows = [], []
    else:
        source.events, source.aliases = _table_events(source, path, sfreq_hz, encoding)
    if source.form == "averages" and len(source.events) > 1 and not source.trials:
        # A short table that only looked like an average.
        source.form, source.zeros_s = "continuous", []
    duration_s = source.channels[0].samples / source.channels[0].sfreq_hz
    outside = sum(not 0 <= time_s <= duration_s for _, time_s in source.events)
    if outside > len(source.events) / 2:
        raise InputError(
            f"most markers in {path} lie outside its {duration_s:g} s. Check that the files belong "
            "together, and name the column `onset` (seconds), `onset_ms` or `sample`."
        )


def _is_mne_events(path: Path, notes: list[str]) -> bool:
    """Tell whether a file has MNE's columns: sample, perhaps time, previous code and code."""
    if path.name.lower().endswith((".fif", ".fif.gz")):
        return True
    if path.suffix not in (".eve", ".txt", ".lst"):
        return False
    rows = [line.split() for line in decode(path.read_bytes(), None, []).strip().split("\n")]
    if not re.fullmatch(r"[\d.]+( [\d.]+){2,3}", " ".join(rows[0])):
        return False
    rows = [row for row in rows if len(row) == len(rows[0])]
    if any((number(row[0]) or 0) % 1 for row in rows):
        return False
    if path.suffix != ".eve" and {row[-2] for row in rows} - {"0", *(row[-1] for row in rows)}:
        notes.append(
            f"{path.name} has no header, and was read as MNE's events, whose first column counts "
            "samples. If it does not, add a header such as `onset duration marker`."
        )
    return True


def _disagreeing(
    rows: list[dict[str, str]], times: list[float], column: str, sfreq_hz: float, path: Path
) -> list[str]:
    """Say so if a table also counts samples, and they tell other times than `column` does."""
    samples = (number(row.get("sample", "")) for row in rows)
    apart = [abs(t - k / sfreq_hz) for t, k in zip(times, samples, strict=True) if k is not None]
    if not apart or np.median(apart) < 2 / sfreq_hz:
        return []
    return [
        f"In {path.name}, `{column}` and `sample` differ by {np.median(apart):.3g} s, and "
        f"`{column}` was taken. If `sample` is the right one, remove the other."
    ]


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
    source.event_rows = []
    if not rows:
        return [], []
    column = next(name for name in _TIMES if name in rows[0][1])
    decimal = _decimal(source, [row[column] for _, row in rows], column, sfreq_hz)
    is_bids = path.name.endswith("_events.tsv") and "onset" in rows[0][1]
    timed, stated = [], []
    for line, row in rows:
        value = number(row[column], decimal)
        if value is None and row[column].casefold() == "n/a":
            source.notes.append(f"{path.name}, line {line} has no time and was left out.")
            continue
        if value is None or (column == "sample" and value != int(value)):
            raise InputError(
                f"{path}, line {line}: '{row[column]}' under `{column}` is not a time. Correct it."
            )
        timed.append(row)
        stated.append(value * _SECONDS.get(column, 1 / sfreq_hz))
    clock = None if column == "sample" else source.clock
    shift = _origin(source, np.array(stated), column, path) if clock and timed else 0.0
    times = [time_s - shift for time_s in stated]
    missing = _BIDS_MISSING if is_bids else MISSING - {"none", "null"}
    names = _labelled(timed, times, missing, source.notes, path)
    events, aliases = [each[0] for each in names], [alias for each in names for alias in each[1:]]
    source.event_rows = _event_rows(timed, names, (column, "sample"), missing, clock)
    if not is_bids and not shift:
        source.notes += _disagreeing(timed, times, column, sfreq_hz, path)
    for row, (label, start_s) in zip(timed, events, strict=True):
        if is_bad(label):
            span = (start_s, start_s + _duration_s(row, _SECONDS.get(column, 1 / sfreq_hz)))
            only = re.split(r"\s*[,;|]\s*", row.get("channel") or row.get("channels") or "n/a")
            if stored := clock.span(*span) if clock else span:
                mark_bad(source, *stored, named_channels(source, only))
    # A value that had to name a row on its own still means all the rows that have it.
    own = dict(events)
    events += [alias for alias in aliases if alias[0] in own]
    aliases = [alias for alias in aliases if alias[0] not in own]
    if clock is None:
        return events, aliases
    return clock.place(events, source.notes), clock.place(aliases, [])


def _decimal(source: Source, cells: list[str], column: str, sfreq_hz: float) -> str:
    """Return a time column's decimal mark. In ms or samples, 1,052 is more likely a thousand."""
    mark, unit_s = decimal_mark(cells) or ".", _SECONDS.get(column, 1 / sfreq_hz)
    grouped = [cell for cell in cells if mark in cell]
    pattern, first = rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+", source.channels[0]
    if unit_s == 1 or not grouped or not all(re.fullmatch(pattern, cell) for cell in grouped):
        return mark
    whole = [int(cell.replace(mark, "")) for cell in grouped]
    if max(whole) * unit_s > first.samples / first.sfreq_hz:
        return mark
    source.notes.append(f"'{grouped[0]}' under `{column}` was read as {whole[0]}.")
    return "," if mark == "." else "."


def _labelled(
    rows: list[dict[str, str]],
    times: list[float],
    missing: set[str],
    notes: list[str],
    path: Path,
) -> list[list[Event]]:
    """Return each row's marker, by the first column that names it, and then its other names.

    A table with nothing in the usual columns may have one of a like name. Its rows are all `event`
    too, and any other column can select among them: `event/side=left`.
    """
    cells = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    headings = [name for name in cells if {cell.casefold() for cell in cells[name]} - missing]
    labels, others = list(_LABELS), list[str]()
    if is_unusual := not set(headings) & set(labels):
        labels = list(filter(_LIKE_A_LABEL.fullmatch, headings))
        others = [name for name in headings if name not in (*_TIMES, *_DURATIONS, *labels)]
        telling = [name for name in others if len(set(cells[name])) > 1]
        if telling and not labels:
            name = min(telling, key=lambda name: len(set(cells[name])))
            value = next(cell for cell in cells[name] if cell.casefold() not in missing)
            notes.append(
                f"All rows of {path.name} are the one marker 'event'. If its column `{name}` or "
                f"another tells stimuli apart, name that column `trial_type`, or select rows as in "
                f"`marker: {keyed('event', name, value)}`."
            )
    filled = {
        name: [k for k, row in enumerate(rows) if row.get(name, "").casefold() not in missing]
        for name in labels
    }
    columns = {
        name: [(code_label(rows[k][name]), times[k]) for k in filled[name]] for name in labels
    }
    names: list[list[Event]] = [[] for _ in rows]
    for numbers, events in zip(filled.values(), keep_apart(columns, notes), strict=True):
        for k, event in zip(numbers, events, strict=True):
            names[k].append(event)
    if is_unusual:
        for each, row, t in zip(names, rows, times, strict=True):
            keys = [name for name in others if row[name].casefold() not in missing]
            each.extend([("event", t), *((keyed("event", key, row[key]), t) for key in keys)])
    return [each or [("event", t)] for each, t in zip(names, times, strict=True)]


def _event_rows(
    rows: list[dict[str, str]],
    names: list[list[Event]],
    of_time: Collection[str],
    missing: set[str],
    clock: Clock | None,
) -> list[EventRow]:
    """Return every column but those of the time, for each row that has a place in the samples."""
    headings = [name for name in (rows[0] if rows else ()) if name and name not in of_time]
    columns = {name: from_text([row[name] for row in rows], missing) for name in headings}
    times = [(str(k), each[0][1]) for k, each in enumerate(names)]
    placed = ((int(k), time_s) for k, time_s in (clock.place(times, []) if clock else times))
    return [
        EventRow(t, [label for label, _ in names[k]], {n: own[k] for n, own in columns.items()})
        for k, t in placed
    ]


def _duration_s(row: dict[str, str], onset_unit_s: float) -> float:
    """Return a row's duration. Beside `onset_ms` or `sample`, a bare one is in that unit too."""
    for name, unit_s in (_DURATIONS | {"duration": onset_unit_s}).items():
        if value := number(row.get(name, ""), decimal_mark([row.get(name, "")]) or "."):
            return value * unit_s
    return 0.0


def _origin(source: Source, times: Floats, column: str, path: Path) -> float:
    """Return what a marker file's clock reads at the first sample: 0, or that sample's stamp."""
    if source.clock is None or source.measured_sfreq_hz is None:
        return 0.0
    stamp_s, end_s = source.clock.origin_s, source.clock.wall_s[-1, 1]
    own, shared = (np.mean((times >= t) & (times <= t + end_s)) for t in (0, stamp_s))
    if abs(stamp_s) < 0.5 / source.measured_sfreq_hz or min(own, shared) < max(own, shared) / 2:
        return stamp_s if shared > own else 0.0
    is_shared = not column.startswith(("onset", "latency"))
    first = f"The recording's time stamps start at {stamp_s:g} s, and `{column}` in {path.name}"
    source.notes.append(
        f"{first} is read on that clock. If it counts from the first sample, name it `onset`."
        if is_shared
        else f"{first} is counted from the first sample. If it is on that clock, name it `time`."
    )
    return stamp_s if is_shared else 0.0
