"""From a recording to the averages of its sequences, and the stimuli that are to explain them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evokelet.analyses.prediction.models import SequenceAverage
from evokelet.analyses.prediction.sequences import Repeats, Stimuli
from evokelet.core import epochs, filters, ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.events.markers import positions
from evokelet.core.events.trains import Train
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials

PIECE_S = 2.0
FEWEST_FOLDS = 3
MOST_FOLDS = 20
OVERSAMPLED = 5
"""Samples that are kept for each cycle of the band's upper end, at least."""


@dataclass(frozen=True)
class Banded:
    """A recording in a band, read at every `step`th sample."""

    trials: Trials
    band_hz: tuple[float, float]

    @property
    def signal(self) -> Signal:
        """The recording."""
        return self.trials.signal

    @property
    def step(self) -> int:
        """The samples from one that is read to the next."""
        return max(1, int(self.signal.sfreq_hz / (OVERSAMPLED * self.band_hz[1]) + 1e-9))

    def filtered(self, x: Floats) -> Floats:
        """Band-pass a signal as long as the recording."""
        return filters.filtered(x, self.signal.sfreq_hz, self.signal.segments, self.band_hz)

    def pulses(self, at: Floats, kinds: Ints) -> Floats:
        """Return kinds × samples: a pulse at each stimulus, through the same filter as the EEG.

        A sum of responses is then still exactly that, however long the filter rings.
        """
        samples, starts = self.signal.data_uv.shape[1], ties.nearest(at)
        counts = (np.bincount(starts[kinds == k], minlength=samples) for k in np.unique(kinds))
        return np.array([self.filtered(x[:samples].astype(np.float32)) for x in counts])

    def design(self, pulses: Floats, start: int, rows: int, lags: int) -> Floats:
        """Return `rows` from `start` on × each kind's lags."""
        at = start + self.step * (np.arange(rows)[:, None] - np.arange(lags))
        return np.hstack([x.take(at, mode="clip") for x in pulses], dtype=float)

    def averages(self, shown: Sequence[Repeats]) -> list[SequenceAverage]:
        """Average the clean repeats of each sequence, a span at a time.

        Where most of the time goes to sequences that repeat, the others are left out: they have no
        ceiling, and may be the same ones cut short. A sequence is a fold, if there are enough.
        """
        repeated = sum(s.starts.size * s.length for s in shown if s.starts.size > 1)
        fewest = 2 if 2 * repeated > sum(s.starts.size * s.length for s in shown) else 1
        spans: list[tuple[int, Ints, int]] = []
        for k, sequence in enumerate(shown):
            count = max(1, round(sequence.length / (PIECE_S * self.signal.sfreq_hz)))
            for first, last in pairwise(sequence.length * np.arange(count + 1) // count):
                spans += [(k, sequence.starts + first, int(last - first))] * bool(last > first)
        spans = [span for span in self._clean(spans) if span[1].size >= fewest]
        owners = np.unique([k for k, _, _ in spans], return_inverse=True)[1]
        if len(set(owners)) < FEWEST_FOLDS:
            owners = np.arange(len(spans))
        folds = owners * MOST_FOLDS // max(MOST_FOLDS, len(set(owners)))
        means: list[list[Floats]] = [[] for _ in spans]
        scatters = np.full((len(spans), len(self.signal.channels)), np.nan)
        for c, x in enumerate(map(self.filtered, self.signal.data_uv)):
            for k, (_, starts, length) in enumerate(spans):
                repeats = epochs.cut(x, starts, length)[:, :: self.step].astype(float)
                means[k].append(repeats.mean(axis=0))
                if fewest > 1:
                    scatters[k, c] = repeats.var(axis=0, ddof=1).sum()
        return [
            SequenceAverage(int(starts[0]), np.array(mean).T, scatter, starts.size, k, int(fold))
            for (k, starts, _), mean, scatter, fold in zip(
                spans, means, scatters, folds, strict=True
            )
        ]

    def _clean(self, spans: list[tuple[int, Ints, int]]) -> list[tuple[int, Ints, int]]:
        """Keep the repeats that pass rejection."""
        if not spans:
            return []
        # Rejection filters the recording for each length, so one length covers them all.
        tile = max(min(length for _, _, length in spans), round(self.signal.sfreq_hz))
        samples, tiles = self.signal.data_uv.shape[1], []
        for _, starts, length in spans:
            offsets = ties.nearest(np.linspace(0, max(0, length - tile), -(-length // tile)))
            tiles.append(np.clip(starts[:, None] + offsets, 0, samples - tile))
        every = np.unique(np.concatenate([at.ravel() for at in tiles]))
        is_clean = self.trials.are_clean(every, tile)
        return [
            (k, starts[is_clean[np.searchsorted(every, at)].all(axis=1)], length)
            for (k, starts, length), at in zip(spans, tiles, strict=True)
        ]


def marked(signal: Signal, train: Train, labels: Sequence[str]) -> Stimuli:
    """Return a train's stimuli, each with the number of its marker among `labels`."""
    markers = signal.markers(signal.run_at(train.stimuli[0]))
    kinds = np.zeros(train.stimuli.size, int)
    for k, label in enumerate(labels):
        kinds[np.isin(train.stimuli, positions(markers, [label]))] = k
    return Stimuli(train.stimuli, kinds)
