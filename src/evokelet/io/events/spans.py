"""Spans that a recording's markers call bad, and the gapless segments that they leave."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from evokelet.core.arrays import Bools
from evokelet.core.labels import fitting
from evokelet.io.source import Source

_JOIN = re.compile(r"(comment/)?((bad|edge)[ _])?boundary|new segment/?", re.IGNORECASE)
_BAD = re.compile(r"(?i:(comment/)?bad)(?![a-z])")


def is_join(label: str) -> bool:
    """Tell whether a marker says that two parts of a recording were joined there."""
    return bool(_JOIN.fullmatch(label))


def is_bad(label: str) -> bool:
    """Tell whether a marker calls its span bad, as `BAD_blink` and `Bad Interval` do."""
    return bool(_BAD.match(label)) and not is_join(label)


def mark_bad(source: Source, start_s: float, stop_s: float, only: Sequence[int] = ()) -> None:
    """Mark a bad span, in all channels or `only` some. It takes a sample at least."""
    span = (start_s, max(stop_s, start_s + 1 / source.channels[0].sfreq_hz))
    for bad_spans in [source.channel_bad_spans_s.setdefault(k, []) for k in only] or [
        source.bad_spans_s
    ]:
        bad_spans.append(span)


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
            source.bad_spans_s.append((time_s, time_s))


def drop_before_start(source: Source) -> None:
    """Forget the gaps and bad spans that end before the first sample."""
    source.bad_spans_s = [span for span in source.bad_spans_s if span[1] > 0]


def spans_of(marks: Bools) -> list[tuple[int, int]]:
    """Return the start and stop of each run of true values."""
    edges = np.flatnonzero(np.diff(marks, prepend=False, append=False))
    return [(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def segments_of(
    source: Source, like: int, channels: Sequence[int], empty: Bools
) -> tuple[tuple[int, int], ...]:
    """Return the segments, in the samples of channel `like`, that an epoch may use.

    They avoid the file's bad spans, those of these `channels`, and the samples that are `empty`.
    """
    sfreq_hz, samples = source.channels[like].sfreq_hz, source.channels[like].samples
    own = [span for k in channels for span in source.channel_bad_spans_s.get(k, [])]
    bad_spans = [(round(a * sfreq_hz), round(b * sfreq_hz)) for a, b in source.bad_spans_s + own]
    if empty.any():
        source.notes.append(f"{empty.sum()} samples have no value and count as gaps.")
    return segments_between(bad_spans + spans_of(empty), samples)


def segments_between(
    bad_spans: Iterable[tuple[int, int]], samples: int
) -> tuple[tuple[int, int], ...]:
    """Return the segments of `samples` that the bad spans leave."""
    segments, start = [], 0
    for first, last in sorted([*bad_spans, (samples, samples)]):
        if min(first, samples) > start:
            segments.append((start, min(first, samples)))
        start = max(start, last)
    return tuple(segments)
