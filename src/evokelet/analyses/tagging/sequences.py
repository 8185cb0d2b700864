"""From a condition's trains to sequences of one length, each with the spans that are clean."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from evokelet.analyses.tagging import markers
from evokelet.core import ties
from evokelet.core.arrays import Span
from evokelet.core.conditions import Condition
from evokelet.core.events.periods import whole_cycles_s
from evokelet.core.events.trains import Train
from evokelet.core.trials import Trials

LEAST_CLEAN = 0.5
"""A sequence with a smaller share of clean samples is left out."""


@dataclass(frozen=True)
class TaggedSequence:
    """One sequence, in samples. Its tags began at `zero`, and their second is `scale` long."""

    start: int
    length: int
    zero: float
    scale: float
    clean: list[Span]

    @property
    def kept(self) -> int:
        """Its clean samples."""
        return sum(stop - start for start, stop in self.clean)

    @property
    def bad_spans(self) -> list[Span]:
        """The spans that are not clean."""
        edges = [self.start, *(at for part in self.clean for at in part), self.start + self.length]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]


@dataclass(frozen=True)
class Sequences:
    """The sequences in use, which last `seconds` each, and how many were `left_out`.

    `wander` is how far, at worst, a sequence's markers stray from a steady rate: an SD, in cycles.
    `resumed` counts the trains that a gap has robbed of their tags' phases, and `miscounted` those
    whose first markers may be lost.
    """

    used: list[TaggedSequence]
    seconds: float
    left_out: int
    wander: float
    resumed: int
    miscounted: int = 0

    @property
    def scale(self) -> float:
        """The samples in a second of the stimulus's own time."""
        return float(np.mean([sequence.scale for sequence in self.used]))

    @property
    def clean_s(self) -> float:
        """The time that is used, in all."""
        return sum(sequence.kept / sequence.scale for sequence in self.used)

    @property
    def clean_share(self) -> float:
        """The share of their samples that is used."""
        return sum(p.kept for p in self.used) / sum(p.length for p in self.used)


def cut(
    trials: Trials, trains: Sequence[Train], condition: Condition, longest_s: float = math.inf
) -> Sequences:
    """Cut each train, once it has settled, to whole cycles of every tag.

    The length is that of the trains that hold most of the time, and at most `train_s`. A longer
    train gives several sequences, and a shorter one lacks its end.
    """
    signal, settle, rate_hz = trials.signal, trials.settling(trains), condition.rate_hz or 0.0
    wholes: dict[float, list[Train]] = {}
    for train in trains:  # a bad span cuts a train in parts, which keep its onset
        wholes.setdefault(train.onset, []).append(train)
    for onset in (resumed := markers.resumed(signal, trains, condition)):
        del wholes[onset]
    trains = [train for train in trains if train.onset in wholes]
    rooms_s = np.sort(
        [
            (p[-1].end - onset - settle + 0.5) / (p[0].period * rate_hz)
            for onset, p in wholes.items()
        ]
    ).clip(0)
    usual_s = rooms_s[np.argmax(ties.at_least(np.cumsum(rooms_s), rooms_s.sum() / 2))]
    stated_s = (condition.train_s or math.inf) - settle / signal.sfreq_hz
    seconds = whole_cycles_s(condition.all_tags_hz, min(usual_s, stated_s, longest_s))
    if not seconds:
        return Sequences([], 0.0, len(wholes), 0.0, len(resumed))

    from_start = [replace(t, stimuli=np.array([max(t.onset, t.segment[0])])) for t in trains]
    clean: dict[float, list[Span]] = {onset: [] for onset in wholes}
    for start, stop, train in trials.clean_spans(from_start):
        clean[train.onset].append((start, stop))
    every, wander = list[TaggedSequence](), 0.0
    for onset, parts in wholes.items():
        late, strays = _against_line(parts, condition.lead)
        wander, scale = max(wander, strays), parts[0].period * rate_hz
        first, length = round(onset + settle), round(seconds * scale)
        for k in range(max(1, math.floor((parts[-1].end - first) / length + LEAST_CLEAN))):
            start = first + k * length
            spans = list(_inside(clean[onset], start, start + length))
            every.append(TaggedSequence(start, length, onset + late, scale, spans))
    used = [sequence for sequence in every if sequence.kept >= LEAST_CLEAN * sequence.length]
    odd = markers.miscounted([t for t in trains if t.onset not in resumed.values()], condition)
    return Sequences(used, seconds, len(every) - len(used), wander, len(resumed), odd)


def _inside(spans: list[Span], first: int, last: int) -> Iterator[Span]:
    return ((max(a, first), min(b, last)) for a, b in spans if a < last and b > first)


def _against_line(parts: list[Train], lead: float) -> tuple[float, float]:
    """Return how much later than its first marker all a train's markers put its start, in samples.

    Also return their slow wander round a steady rate, in cycles. Single markers' jitter is not it.
    """
    period = parts[0].period
    cycles = (np.concatenate([part.stimuli for part in parts]) - parts[0].onset) / period - lead
    off = np.unwrap(cycles - np.round(cycles), period=1)
    tenths = [some.mean() for some in np.array_split(off, max(1, min(10, off.size // 10)))]
    return float(off.mean() * period), float(np.std(tenths))
