"""Comparing peaks between groups and cells that differ in noise, or in who has a peak at all.

Each test gets the values of the recordings that it draws on, and a note. A *set* is the recordings
of one group, in one cell and channel.
"""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from evokelet.analyses.peaks.noise import FACTORS
from evokelet.analyses.peaks.reading import TIMES
from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints
from evokelet.core.wording import listed
from evokelet.signal.peaks.corrections import KEY
from evokelet.signal.peaks.measuring import SIZES
from evokelet.stats.notes import joined
from evokelet.stats.status import Eyes

NOISIER, SURELY_NOISIER = 1.25, 1.05
"""Sets differ in noise if it is this much higher in one; less will do, if that is beyond chance."""

DELAY_MS = 10.0
"""A difference in latency from which a window's mean no longer stands for the amplitude."""

Compared = Callable[[Ints], tuple[Floats, str]]


class Matcher:
    """A study's peaks as `read_peaks` gives them, their rows of `peak_noise`, and the groups."""

    def __init__(
        self,
        peaks: pd.DataFrame,
        noise: pd.DataFrame,
        groups: Mapping[str, str],
        eyes: Eyes | None = None,
    ) -> None:
        self._peaks = peaks
        names = ["noise_uv", "baseline_sd_uv", "present", *SIZES]
        own = peaks[list(KEY)].merge(noise.reindex(columns=[*KEY, *names]), how="left")
        self._noise, self._baseline_sd = (own[name].to_numpy(float) for name in names[:2])
        self._curves = {name: _stacked(own[name]) for name in names[2:]}
        self._group = peaks["subject"].map(lambda name: groups.get(name, "")).to_numpy(str)
        cells = peaks["condition"]
        if eyes and eyes.design.affected:  # a set is then of affected, fellow or control eyes
            statuses = map(eyes.status, peaks["subject"], cells)
            named = zip(self._group, (f"{k} eyes" * bool(k) for k in statuses), strict=True)
            labels = (", ".join(filter(None, both)) for both in named)
            self._group = np.array([k.replace("control, control", "control") for k in labels])
            cells = cells.map(lambda cell: eyes.stems.get(cell, cell))
        keys = [self._group, cells, "channel"]
        self._sets = peaks.groupby(keys, sort=False).ngroup().to_numpy()
        self._subject, self._component = (peaks[k].to_numpy(str) for k in ("subject", "component"))
        self._absent, self._corrected = (peaks[k].to_numpy(bool) for k in ("absent", "corrected"))
        self._is_bare = peaks.reindex(columns=["p_peak"]).isna().to_numpy()[:, 0] & ~self._corrected
        self._latency = peaks["latency_ms"].to_numpy(float)

    def compared(self, value: str) -> Compared:
        """Return the function that gives a test its values of one measure, and its note."""
        values = self._peaks[value].to_numpy(float)

        def compared(rows: Ints) -> tuple[Floats, str]:
            if value in TIMES:
                return values[rows], self._absences(rows)
            if value == "mean_uv":
                return values[rows], self._delay(rows)
            factors, note = self._factors(rows)
            is_free = (self._noise[rows] > 0) & ~self._corrected[rows]
            at_noise = _interpolated(self._curves[value][rows], factors)
            if value == "present":
                chances = np.where(is_free & (factors > 1).any(), at_noise, values[rows])
                if self._is_bare[rows][self._absent[rows]].all():
                    note = joined(note, self._absences(rows))
                return _as_counts(chances, self._sets[rows]), note
            is_changed = is_free & (self._absent[rows] | (factors > 1).any())
            if absences := self._absences(rows):
                less = ", less what noise adds" * bool((is_free & self._absent[rows]).any())
                note = joined(note, f"{absences}; those amplitudes count{less}")
            return values[rows] + np.where(is_changed, at_noise, 0), note

        return compared

    def _factors(self, rows: Ints) -> tuple[Floats, str]:
        """Return by how much to raise each recording's noise, and what to say of that."""
        noise, sets, ones = self._noise[rows], self._sets[rows], np.ones(rows.size)
        if np.unique(sets).size < 2:
            return ones, ""
        if not (has_trials := noise > 0).all():
            # One recording with too few trials need not keep the others from being matched.
            if has_trials.mean() < 0.75:
                return ones, self._unmatched(rows)
            noise = np.where(has_trials, noise, np.nan)
        ratio, is_sure = _spread(np.log(noise), sets)
        if ratio < np.log(SURELY_NOISIER if is_sure else NOISIER):
            return ones, ""
        factors, differed = (
            factors_to_match(noise, sets),
            f"which differed {np.exp(ratio):.1f}-fold",
        )
        if np.mean(factors > FACTORS[-1]) > 0.1:
            return factors, f"the noise, {differed}, cannot be fully matched, and biases peaks"
        return factors, f"compared at matched noise, {differed}"

    def _unmatched(self, rows: Ints) -> str:
        """Say that the noise is not matched, unless the baselines show it to be alike."""
        if not (sd := self._baseline_sd[rows]).min() > 0:
            return "the noise, which biases peaks, cannot be matched without single trials"
        ratio, is_sure = _spread(np.log(sd), self._sets[rows])
        return (
            f"the baselines' noise differs {np.exp(ratio):.1f}-fold, which biases peaks, and "
            "cannot be matched without single trials"
        ) * bool(is_sure and ratio > np.log(NOISIER))

    def _absences(self, rows: Ints) -> str:
        """Say how many people of each group have no peak."""
        if not (absent := self._absent[rows]).any():
            return ""
        counts, subjects = [], self._subject[rows]
        for group in dict.fromkeys(self._group[rows]):
            own = self._group[rows] == group
            some, everyone = len(set(subjects[own & absent])), len(set(subjects[own]))
            counts.append(f"{some} of {everyone}{f' ({group})' * bool(group)}")
        where = ", in one average or more" * (len(set(subjects)) < rows.size)
        is_bare = self._is_bare[rows][absent].all()
        name = self._component[rows[0]] + " within its window" * bool(is_bare)
        return f"no {name} in {listed(counts)}{where}"

    def _delay(self, rows: Ints) -> str:
        apart_ms, is_sure = _spread(self._latency[rows], self._sets[rows])
        text = f"the latencies differ by {apart_ms:.0f} ms, which alone changes a window's mean"
        return text * bool(is_sure and apart_ms >= DELAY_MS)


def factors_to_match(noise: Floats, sets: Ints) -> Floats:
    """Return what raises each recording's noise to the highest that any set has at its rank.

    All sets then have one distribution of noise, and no more of it than that takes.
    """
    members = [np.flatnonzero((sets == k) & (noise > 0)) for k in np.unique(sets)]
    members = [own[np.argsort(noise[own], kind="stable")] for own in members if own.size]
    ranks = [(np.arange(own.size) + 0.5) / own.size for own in members]
    factors = np.ones(noise.size)
    for own, at in zip(members, ranks, strict=True):
        levels = [np.interp(at, rank, noise[k]) for k, rank in zip(members, ranks, strict=True)]
        factors[own] = np.max(levels, axis=0) / noise[own]
    return factors


def _spread(values: Floats, sets: Ints) -> tuple[float, bool]:
    """Return how far the sets' means lie apart, and whether that is over two standard errors."""
    is_known = np.isfinite(values)
    values, (_, own) = values[is_known], np.unique(sets[is_known], return_inverse=True)
    if not values.size:
        return 0.0, False
    counts = np.bincount(own)
    means = np.bincount(own, values) / counts
    variances = np.bincount(own, (values - means[own]) ** 2) / np.maximum(counts - 1, 1) / counts
    ends = [means.argmin(), means.argmax()]
    apart = float(np.ptp(means))
    return apart, bool(counts[ends].min() > 1 and apart > 2 * np.sqrt(variances[ends].sum()))


def _as_counts(chances: Floats, sets: Ints) -> Floats:
    """Mark as many of each set as its chances add up to, so that all tests get yes or no."""
    marks = np.zeros(chances.size)
    for own in (np.flatnonzero(sets == k) for k in np.unique(sets)):
        likeliest = own[np.argsort(-chances[own], kind="stable")]
        marks[likeliest[: ties.nearest(chances[own].sum())]] = 1
    return marks


def _stacked(lists: "pd.Series[float]") -> Floats:
    return np.array([x if isinstance(x, list) else [0.0] * FACTORS.size for x in lists], float)


def _interpolated(curves: Floats, factors: Floats) -> Floats:
    position = np.interp(factors, FACTORS, np.arange(FACTORS.size))
    shares = np.maximum(1 - np.abs(position[:, None] - np.arange(FACTORS.size)), 0)
    return np.asarray((curves * shares).sum(axis=1))
