"""Spans that a recording's markers call bad, and the gapless segments that holes leave."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from evokelet.core.arrays import Bools
from evokelet.core.labels import fitting
from evokelet.io.source import Source

_JOIN = re.compile(r"(comment/)?((bad|edge)[ _])?boundary|new segment/?", re.IGNORECASE)
_BAD = re.compile(r"(?i:(comment/)?bad)(?![a-z])")


def is_join(label: str) -> bool:
    """Tell whether a marker says that two stretches of a recording were joined there."""
    return bool(_JOIN.fullmatch(label))


def is_bad(label: str) -> bool:
    """Tell whether a marker calls its span bad, as `BAD_blink` and `Bad Interval` do."""
    return bool(_BAD.match(label)) and not is_join(label)


def mark_bad(source: Source, start_s: float, stop_s: float, only: Sequence[int] = ()) -> None:
    """Make a hole of a bad span, in all channels or `only` some. It takes a sample at least."""
    hole = (start_s, max(stop_s, start_s + 1 / source.channels[0].sfreq_hz))
    for holes in [source.channel_holes_s.setdefault(k, []) for k in only] or [source.holes_s]:
        holes.append(hole)


def named_channels(source: Source, names: Iterable[str]) -> list[int]:
    """Return the channels that a bad span names: none, which is all, if any is unknown."""
    fits = [fitting(name, source.labels, {}) for name in names]
    return [k for positions in fits for k in positions] if all(fits) else []


def mark_joins(source: Source) -> None:
    """Keep the gaps of a recording that was exported to a format with no notion of them."""
    known = np.array(source.gaps_s or [-1.0])
    sample_s = 1 / source.channels[0].sfreq_hz
    for label, time_s in source.events:
        if is_join(label) and np.abs(known - time_s).min() > sample_s:
            source.holes_s.append((time_s, time_s))


def drop_before_start(source: Source) -> None:
    """Forget the gaps and bad spans that end before the first sample."""
    source.holes_s = [span for span in source.holes_s if span[1] > 0]


def spans_of(marks: Bools) -> list[tuple[int, int]]:
    """Return the start and stop of each run of true values."""
    edges = np.flatnonzero(np.diff(marks, prepend=False, append=False))
    return [(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def segments_of(
    source: Source, like: int, channels: Sequence[int], empty: Bools
) -> tuple[tuple[int, int], ...]:
    """Return the stretches, in the samples of channel `like`, that an epoch may use.

    They avoid the file's holes, those of these `channels`, and the samples that are `empty`.
    """
    sfreq_hz, samples = source.channels[like].sfreq_hz, source.channels[like].samples
    own = [hole for k in channels for hole in source.channel_holes_s.get(k, [])]
    holes = [(round(a * sfreq_hz), round(b * sfreq_hz)) for a, b in source.holes_s + own]
    if empty.any():
        source.notes.append(f"{empty.sum()} samples have no value and count as gaps.")
    return segments_between(holes + spans_of(empty), samples)


def segments_between(holes: Iterable[tuple[int, int]], samples: int) -> tuple[tuple[int, int], ...]:
    """Return the stretches of `samples` that the holes leave."""
    segments, start = [], 0
    for first, last in sorted([*holes, (samples, samples)]):
        if min(first, samples) > start:
            segments.append((start, min(first, samples)))
        start = max(start, last)
    return tuple(segments)
