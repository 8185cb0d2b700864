"""A clinic's wide export: a text table of averages, with a column for each eye and replicate.

`reading.columns` says what the names mean. `{channel}` and `{replicate}` stand for those, and any
other name in brackets for a factor. The file is read once for each of the factors' levels, with
that level filled in: `RE_{replicate}`.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from evokelet.core.errors import InputError, first_few
from evokelet.core.events.markers import TIME_ZERO
from evokelet.core.labels import channel_name, is_scalp
from evokelet.core.levels import factor_of
from evokelet.io.formats.layout import find_layout, is_time, label_and_unit
from evokelet.io.settings import CHANNEL, FIELD, REPLICATE, ReaderOptions
from evokelet.io.source import EventRow, Source, array_reader
from evokelet.io.text import decode

ENDINGS = (".csv", ".tsv", ".txt", ".asc")
UNNAMED = "trace"
"""The label of the one channel, where the columns name none."""

_HEAD_BYTES, _HEAD_LINES = 2**16, 200


def header_of(path: Path, reading: ReaderOptions) -> list[str]:
    """Return the labels of a table's columns, but for its time."""
    if path.suffix.lower() not in ENDINGS:
        raise InputError(f"`reading.columns` is for tables of text ({', '.join(ENDINGS)}).")
    with path.open("rb") as file:
        head = b"".join(file.readlines(_HEAD_BYTES)[:_HEAD_LINES])
    text = decode(head + b"\0" * (len(head) % 2) * (b"\0" in head), reading.encoding, [])
    labels = (label_and_unit(name)[0] for name in find_layout(text).names or reading.channel_names)
    return [label for label in labels if not is_time(label)]


def fitting(pattern: str, labels: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return what each label that fits the pattern says, by the names in its brackets."""
    parts = FIELD.split(pattern)
    # Only a replicate can be told from its neighbour with nothing between them, as in `OD1`.
    parts[1::2] = (rf"(?P<{x}>\d+|\w)" if x == REPLICATE else f"(?P<{x}>.+?)" for x in parts[1::2])
    parts[::2] = map(re.escape, parts[::2])
    whole, labels = re.compile("".join(parts), re.IGNORECASE), list(labels)
    if not (found := {x: fit.groupdict() for x in labels if (fit := whole.fullmatch(x))}):
        raise InputError(
            f"none of its columns ({first_few(labels, 6)}) fits '{pattern}'. Correct "
            "`reading.columns`."
        )
    return found


def by_level(pattern: str, labels: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return the pattern with each set of the factors' levels filled in, and those levels."""
    found = {}
    for said in fitting(pattern, labels).values():
        levels = {name: x for name, x in said.items() if name not in (CHANNEL, REPLICATE)}
        found[pattern.format_map({name: f"{{{name}}}" for name in said} | levels)] = levels
    return found


def guessed(labels: Sequence[str]) -> str | None:
    """Return the pattern that all of these labels share, if it holds an eye."""

    def field(word: re.Match[str]) -> str:
        if factor_of(word[0]) == "eye":
            return "{eye}"
        if word[0].isdecimal():
            return f"{{{REPLICATE}}}"
        return f"{{{CHANNEL}}}" if is_scalp(channel_name(word[0])) else word[0]

    words = re.compile(r"(?i:(?:right|left|both)[-_ ]?eyes?)|[OP]O?\d(?!\d)|[^\W\d_]+|\d+")
    patterns = {words.sub(field, label) for label in labels}
    names = FIELD.findall(pattern := patterns.pop() if len(patterns) == 1 else "")
    return pattern if "eye" in names and len(set(names)) == len(names) else None


def folded(source: Source, pattern: str) -> Source:
    """Return the columns that fit as ready-made averages end to end, one for each replicate."""
    if source.form != "averages":
        raise InputError(
            "`reading.columns` is for averages, but this table has markers, or no column of time "
            "that runs from or through 0 ms. Export it with one, or remove the setting."
        )
    signals = [c.label for c in source.channels if c.role is None]
    if len(levels := by_level(pattern, signals)) > 1:
        raise InputError(f"it holds several sets of columns. Name one: {first_few([*levels], 4)}.")
    if twice := [x for x in fitting(pattern, signals) if signals.count(x) > 1]:
        raise InputError(f"two columns are named {twice[0]}. Number them, as `{{replicate}}`.")
    places: dict[str, dict[str, int]] = {}
    for label, said in fitting(pattern, signals).items():
        own = places.setdefault(said.get(REPLICATE, ""), {})
        own[said.get(CHANNEL, UNNAMED)] = source.labels.index(label)
    first = next(iter(places.values()))
    samples, sfreq_hz = source.channels[0].samples, source.channels[0].sfreq_hz
    kept: dict[str, np.ndarray] = {}
    for replicate, own in places.items():
        label = source.labels[next(iter(own.values()))]
        if {k: source.channels[at].unit for k, at in own.items()} != {
            k: source.channels[at].unit for k, at in first.items()
        }:
            raise InputError(
                f"the replicate of {label} has other channels or units than the first. Export "
                "all alike."
            )
        data = source.read([own[name] for name in first], 0, samples)
        # A copy would pass for a replicate that has no noise.
        if any(np.array_equal(data, other, equal_nan=True) for other in kept.values()):
            source.notes.append(f"{label} is a copy of an earlier replicate, and counts once.")
        else:
            kept[replicate] = data
    starts_s = [k * samples / sfreq_hz for k in range(len(kept))]
    zeros_s = [start + source.zeros_s[0] for start in starts_s]
    return replace(
        source,
        channels=[
            replace(source.channels[at], label=name, samples=samples * len(kept))
            for name, at in first.items()
        ],
        read=array_reader(np.hstack(list(kept.values()))),
        events=[(TIME_ZERO, at) for at in zeros_s],
        event_rows=[
            EventRow(at, (TIME_ZERO,), {REPLICATE: name})
            for name, at in zip(kept, zeros_s, strict=True)
            if name
        ],
        zeros_s=zeros_s,
        bad_spans_s=[(start, start) for start in starts_s[1:]],
        clock=None,
    )
