"""One condition's terms, each with its neighbourhood, and its rows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from evokelet.analyses.tagging import noise
from evokelet.analyses.tagging.sequences import Sequences
from evokelet.analyses.tagging.settings import Tagging
from evokelet.analyses.tagging.spectrum import spectrum
from evokelet.analyses.tagging.terms import Term, terms_of
from evokelet.core import ties
from evokelet.core.arrays import Bools, Complexes, Floats, Ints, Row
from evokelet.core.conditions import Condition
from evokelet.core.signal import Signal
from evokelet.signal.snr import MAINS_HZ
from evokelet.signal.steady import LEAST_PASSED

PRECISION = 1e-7
"""Of single-precision samples. Noise is never taken to be a smaller share of the largest term."""


@dataclass(frozen=True)
class Measured:
    """A condition's spectrum as it was before any filter, in the stimulus's own time.

    `z` is channels × terms, with the stimulus's phase taken off. `rest` and `scatter` are as in
    `Spectrum`, and `is_free` marks their bins that are noise. The true frequencies are `speed`
    times the nominal ones. `filtered` are the terms of which the filters left too little.
    """

    terms: list[Term]
    z: Complexes
    rest: Complexes
    scatter: Floats
    is_free: Bools
    sequences: Sequences
    speed: float
    filtered: list[Term]
    settings: Tagging

    @cached_property
    def hz(self) -> Floats:
        """The terms' true frequencies."""
        return np.array([self.speed * term.hz for term in self.terms])

    @cached_property
    def bins(self) -> Ints:
        """The bin nearest to each term."""
        return np.asarray(ties.nearest(self.hz / self.speed * self.sequences.seconds))

    def neighbours(self, values: Floats) -> Floats:
        """Return channels × terms × the values in the noise bins round each."""
        return neighbourhoods(values, self.is_free, noise.reach(self.settings))[:, self.bins]

    @cached_property
    def around(self) -> Floats:
        """Channels × terms × neighbourhood."""
        floor = PRECISION * np.abs(self.z).max(axis=1, keepdims=True, initial=0)
        around = self.neighbours(np.maximum(np.abs(self.rest), floor))
        around[..., around.shape[-1] // 2] = np.abs(self.z)
        return around

    @cached_property
    def level(self) -> tuple[Floats, Ints]:
        """The noise's power at each term, and the number of bins that gave it."""
        return noise.level_power(self.around**2, self.hz, 1 / self.sequences.seconds)

    @cached_property
    def p(self) -> Floats:
        """Channels × terms."""
        return noise.p_of_one(np.abs(self.z), *self.level)

    @cached_property
    def scores(self) -> noise.Scores:
        """Channels × terms."""
        return noise.scores(self.around, self.settings)

    @property
    def amplitudes(self) -> Floats:
        """Channels × bins: the whole amplitude spectrum."""
        whole = np.abs(self.rest)
        whole[:, self.bins] = np.abs(self.z)
        return whole

    def minus(self, other: "Measured") -> "Measured":
        """Return the spectrum of the difference wave, from sequences of the same length."""
        theirs = {term.parts: k for k, term in enumerate(other.terms)}
        mine = [k for k, term in enumerate(self.terms) if term.parts in theirs]
        terms, bins = [self.terms[k] for k in mine], min(self.is_free.size, other.is_free.size)
        return replace(
            self,
            terms=terms,
            z=self.z[:, mine] - other.z[:, [theirs[term.parts] for term in terms]],
            rest=self.rest[:, :bins] - other.rest[:, :bins],
            is_free=self.is_free[:bins] & other.is_free[:bins],
        )

    def rows(self, channels: Sequence[str]) -> Iterator[Row]:
        """Yield a row for each channel and term."""
        sizes = np.abs(self.z)
        columns = {
            "amplitude_uv": sizes,
            "corrected_uv": self.scores.corrected,
            "amplitude_snr": self.scores.snr,
            "z": self.scores.z,
            "p": self.p,
            "p_adjusted": noise.across_channels(self.p),
            "phase_deg": np.where(sizes > 1e-9, np.angle(self.z, deg=True), np.nan),
        }
        heads = [
            {
                "term": term.name,
                "tag_hz": term.tag_hz,
                "harmonic": term.harmonic,
                "frequency_hz": hz,
                "sequence_s": self.sequences.seconds,
                "coincides": ", ".join(other.name for other in term.shared),
                "sequences": len(self.sequences.used),
                "used_s": self.sequences.clean_s,
            }
            for term, hz in zip(self.terms, self.hz.tolist(), strict=True)
        ]
        for channel, values in zip(channels, np.dstack([*columns.values()]).tolist(), strict=True):
            for head, own in zip(heads, values, strict=True):
                yield {"channel": channel} | head | dict(zip(columns, own, strict=True))


def neighbourhoods(values: Floats, is_free: Bools, reach: int) -> Floats:
    """Return channels × bins × the values round each bin, with NaN where a bin is no noise."""
    padded = np.pad(
        np.where(is_free, values, np.nan), [(0, 0), (reach, reach)], constant_values=np.nan
    )
    return sliding_window_view(padded, 2 * reach + 1, axis=1)


def measure(
    signal: Signal,
    sequences: Sequences,
    condition: Condition,
    others_hz: Sequence[float],
    settings: Tagging,
) -> Measured:
    """Measure a condition's terms. `others_hz` were shown at the time, by the samples' clock."""
    tags_hz, seconds, scale = condition.all_tags_hz, sequences.seconds, sequences.scale
    by_samples = signal.sfreq_hz / scale
    # Terms just above the highest that is scored must stay out of its noise too.
    top_hz, reach = settings.top_hz(tags_hz), noise.reach(settings)
    shortest = min(sequence.length for sequence in sequences.used)
    bins = min(math.ceil(top_hz * seconds) + reach + 2, shortest // 2)
    others_hz = sorted({round(hz / by_samples, 6) for hz in others_hz})
    terms = terms_of(
        tags_hz, others_hz, (bins - 1) / seconds, settings.intermodulation_order, 1 / seconds
    )
    hz = np.array([term.hz for term in terms])
    found = spectrum(signal.data_uv, sequences.used, hz, bins)

    def passed(at_hz: Floats) -> Floats:
        share = signal.filters.passed(at_hz * by_samples, signal.sfreq_hz)
        return np.where(share < LEAST_PASSED, np.nan, share)

    grid = np.arange(bins)
    of_bins, of_terms = np.r_[np.nan, passed(grid[1:] / seconds)], passed(hz)
    is_free = np.isfinite(of_bins)
    for taken_hz in (one.hz for term in terms for one in (term, *term.shared)):
        is_free &= np.abs(grid - taken_hz * seconds) > 0.9
    for line_hz in MAINS_HZ:
        is_free &= np.abs(grid - line_hz / by_samples * seconds) > 1.25
    turns = np.array([term.multiple_of(condition.rate_hz) for term in terms])
    z = found.z * np.exp(1j * math.tau * condition.lead * turns) * (1 / of_terms)
    own = [k for k, t in enumerate(terms) if t.is_of(tags_hz) and t.hz <= top_hz + 1e-9]
    kept = [k for k in own if np.isfinite(of_terms[k])]
    true_hz = signal.sfreq_hz * signal.run_at(sequences.used[0].clean[0][0]).timing.speed
    return Measured(
        [terms[k] for k in kept],
        z[:, kept],
        found.rest * (1 / of_bins),
        found.scatter / of_bins**2,
        is_free,
        sequences,
        true_hz / scale,
        [terms[k] for k in own if k not in kept],
        settings,
    )
