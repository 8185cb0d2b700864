"""The averages that an average's own trials could also have given."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats

FLIPS, NOISES = 1024, 256
FEWEST_TO_BOOTSTRAP = 4
FEWEST_TO_FLIP = 5
"""With fewer independent trials, no p-value could fall below 0.05."""

MANY_BLOCKS = 64
"""With so many, no flipped average ties with the true one, and single precision will do."""


@dataclass(frozen=True)
class Blocks:
    """The means of independent blocks of trials, and the weight of each in an average.

    In a difference wave, the weights of one term's blocks are negative.
    """

    means: Floats
    weights: Floats

    @property
    def mean(self) -> Floats:
        """The blocks' weighted mean."""
        return np.asarray(self.weights @ self.means / self.weights.sum())


@dataclass(frozen=True)
class Resampled:
    """An average, and traces × samples of three kinds; with too few trials there are none.

    `replicas` are bootstrap averages, and `flipped` averages have each block's sign drawn at
    random. `noises` are flipped averages of the residuals, in which nothing of the response is.
    """

    trace: Floats
    replicas: Floats
    flipped: Floats
    noises: Floats
    sfreq_hz: float


def resampled(
    trace: Floats, terms: Sequence[Blocks], sfreq_hz: float, count: int, rng: np.random.Generator
) -> Resampled:
    """Resample the blocks of an average, or of both terms of a difference, each on its own."""
    fewest = min((len(term.means) for term in terms), default=0)
    none: Floats = np.empty((0, trace.size))
    replicas = flipped = noises = none
    if fewest >= FEWEST_TO_BOOTSTRAP:
        replicas = np.sum([_bootstrap(term, count, rng) for term in terms], axis=0)
    if fewest >= FEWEST_TO_FLIP:
        # What two terms share is no noise. It is taken out before the signs are flipped.
        shared = np.mean([term.mean for term in terms], axis=0) * (len(terms) > 1)
        shares = np.vstack([term.weights[:, None] * (term.means - shared) for term in terms])
        residuals = np.vstack([_residuals(term) for term in terms])
        signs = _signs(len(shares), rng)
        flipped = signs @ shares.astype(signs.dtype)
        noises = signs[:: max(1, len(signs) // NOISES)][:NOISES] @ residuals.astype(signs.dtype)
    return Resampled(trace, replicas, flipped, noises, sfreq_hz)


def _bootstrap(term: Blocks, count: int, rng: np.random.Generator) -> Floats:
    blocks = len(term.means)
    drawn = rng.multinomial(blocks, np.full(blocks, 1 / blocks), count) * term.weights
    return np.asarray(term.weights.sum() * drawn / drawn.sum(axis=1, keepdims=True) @ term.means)


def _residuals(term: Blocks) -> Floats:
    blocks = len(term.means)
    return term.weights[:, None] * (term.means - term.mean) * math.sqrt(blocks / (blocks - 1))


def _signs(blocks: int, rng: np.random.Generator) -> Floats:
    """Return all ways to flip some signs, or a sample of them."""
    if 2**blocks <= FLIPS:
        flips = np.arange(1, 2**blocks)[:, None] >> np.arange(blocks) & 1
    else:
        flips = rng.integers(2, size=(FLIPS - 1, blocks), dtype=np.int8)
    return np.asarray((1 - 2 * flips).astype(np.float32 if blocks >= MANY_BLOCKS else float))
