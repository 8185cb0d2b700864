"""The unwindowed spectrum of a condition's sequences, averaged in time.

The terms' sinusoids are fitted to the clean samples by least squares, and the other bins come from
what is left. With whole cycles and no gap, that is the Fourier transform of the mean sequence.
Otherwise it keeps a term's amplitude whole, and keeps the term out of its neighbours.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from evokelet.analyses.tagging.sequences import TaggedSequence
from evokelet.core.arrays import Complexes, Floats

CHUNK = 2048
EDGE_S = 0.1
"""The line across a bad span joins the means of so much on its two sides."""


@dataclass(frozen=True)
class Spectrum:
    """Complex amplitudes in µV: channels × terms in `z`, and channels × bins in `rest`.

    Phase is that of a cosine at the tags' start. `scatter` is the mean power that single sequences
    have in each bin, once the fit is taken off.
    """

    z: Complexes
    rest: Complexes
    scatter: Floats


def spectrum(
    data_uv: Floats, sequences: Sequence[TaggedSequence], hz: Floats, bins: int
) -> Spectrum:
    """Measure the terms at `hz`, and the first `bins` of the rest."""
    gram, sums = np.zeros((2 * hz.size, 2 * hz.size)), np.zeros((len(data_uv), 2 * hz.size))
    for sequence in sequences:
        x = _centred(data_uv, sequence)
        for some, waves in _waves(sequence, hz):
            gram += waves.T @ waves
            sums += x[:, some] @ waves
    inverse = np.linalg.pinv(gram, 1e-9, hermitian=True)
    first = sums @ inverse
    for sequence in (sequence for sequence in sequences if sequence.bad_spans):
        x = _residual(data_uv, sequence, hz, first)
        for some, waves in _waves(replace(sequence, clean=sequence.bad_spans), hz):
            sums += x[:, some] @ waves
    weights = sums @ inverse
    rest: Complexes = np.zeros((len(data_uv), bins), complex)
    scatter = np.zeros(rest.shape)
    for sequence in sequences:
        own = np.array(
            [2 * np.fft.rfft(x)[:bins] for x in _residual(data_uv, sequence, hz, weights)]
        )
        rest += own
        scatter += np.abs(own) ** 2 / sequence.kept
    kept = sum(sequence.kept for sequence in sequences)
    return Spectrum(weights.view(complex).conj(), np.asarray(rest / kept), scatter / kept)


def _residual(data_uv: Floats, sequence: TaggedSequence, hz: Floats, weights: Floats) -> Floats:
    """Return a sequence less the fit, with a straight line across each bad span.

    Zeros there would cut steps into the slow waves, which are large round an artefact, and a step
    reaches an oddball's frequency.
    """
    x = _centred(data_uv, sequence)
    for some, waves in _waves(sequence, hz):
        x[:, some] -= weights @ waves.T
    if sequence.bad_spans:
        edge, places, levels = max(1, round(EDGE_S * sequence.scale)), [], []
        for start, stop in np.array(sequence.clean) - sequence.start:
            places += [start - 0.5, stop - 0.501]
            levels += [x[:, start:stop][:, :edge].mean(1), x[:, start:stop][:, -edge:].mean(1)]
        at = np.concatenate([np.arange(*span) for span in sequence.bad_spans]) - sequence.start
        for row, own in zip(x, np.transpose(levels), strict=True):
            row[at] = np.interp(at, places, own, period=sequence.length)
    return x


def _centred(data_uv: Floats, sequence: TaggedSequence) -> Floats:
    """Return a sequence less its mean, with zeros where it is not clean."""
    x = np.zeros((len(data_uv), sequence.length))
    mean = sum(data_uv[:, a:b].sum(axis=1, keepdims=True, dtype=float) for a, b in sequence.clean)
    for start, stop in sequence.clean:
        x[:, start - sequence.start : stop - sequence.start] = (
            data_uv[:, start:stop] - mean / sequence.kept
        )
    return x


def _waves(sequence: TaggedSequence, hz: Floats) -> Iterator[tuple[slice, Floats]]:
    """Yield clean parts of a sequence, with samples × each term's cosine and sine."""
    step = 1j * math.tau * hz / sequence.scale
    turns = np.exp(np.outer(np.arange(min(CHUNK, sequence.length)), step))
    for start, stop in sequence.clean:
        for first in range(start, stop, CHUNK):
            count, at = min(CHUNK, stop - first), first - sequence.start
            waves = turns[:count] * np.exp((first - sequence.zero) * step)
            yield slice(at, at + count), waves.view(float)
