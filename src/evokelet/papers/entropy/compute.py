"""Wavelet entropy round one subject's single stimuli, and round shams placed in their rest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Ints, Row
from evokelet.core.errors import MissingDataError
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.core.trials import Trials
from evokelet.papers import nulls
from evokelet.papers.entropy import reaction
from evokelet.papers.entropy.reaction import Window, mean_ignoring_gaps
from evokelet.papers.entropy.settings import Entropy, rests_of
from evokelet.signal import entropy as wavelet
from evokelet.signal import resampling

COURSE_S = 4.0
"""How long after the stimulus the energy is followed, for the claim that theta lasts 2–4 s."""

SHOWN_S = 10
Segments = list[tuple[int, int]]


def compute(
    trials: Trials,
    settings: Entropy,
    rests: Mapping[str, str | None] | None = None,
    is_claimed: bool = False,
) -> Result:
    """Take each channel and each condition of single stimuli.

    `rests` has each condition's background. Recordings on which the claims are tried get a null.
    """
    signal, subject, conditions = trials.signal, trials.signal.subject, trials.conditions
    if any(run.form == "averages" for run in signal.runs):
        text = "`entropy` needs single trials, and was skipped. Give the epochs or the recording."
        return Result(checks=[warning("skipped", text)])
    rests = rests_of(conditions, settings) if rests is None else rests
    window = Window(settings.before_s, settings.after_s, settings.search_s)
    ratio = wavelet.SFREQ_HZ / signal.sfreq_hz

    def scaled(segments: Segments) -> Segments:
        return resampling.scaled(segments, ratio)

    job, stimuli, checks = _Job(settings, window), {}, []
    for name in (name for name, condition in conditions.items() if condition.is_transient):
        try:
            at = _stimuli(trials, name, window)
            stimuli[name] = ties.nearest(at * ratio)
        except MissingDataError as error:
            if not trials.averaging.skip_missing:
                raise error.excluding(subject, condition=name) from None
            text = f"Left out: {error}"
            checks.append(replace(warning("left out of entropy", text), condition=name))
    held = {name: scaled([s for r in trials.runs(name) for s in r.segments]) for name in conditions}
    for name, at in stimuli.items():
        held[name] = [
            (start, stop) for start, stop in held[name] if ((at >= start) & (at < stop)).any()
        ]
    null, anywhere = _Job(settings, window, is_null=True), {}
    for name, at in stimuli.items() if is_claimed else ():
        rng = stream(settings.seed, subject, name, "anywhere")
        anywhere[name] = _anywhere(trials, held[name], at.size, window, rng)
    for channel, raw in zip(signal.channels, signal.data_uv, strict=True):
        raw_uv = raw[None].astype(float)
        (x,) = resampling.by_segment(raw_uv, signal.segments, signal.sfreq_hz, wavelet.SFREQ_HZ)
        spectra = {form: np.full((x.size, wavelet.LEVELS), np.nan) for form in reaction.FORMS}
        for first, last in scaled(signal.segments):
            for form, shares in spectra.items() if last - first >= wavelet.WINDOW else ():
                shares[first:last] = reaction.spectra_at_each_sample(x[first:last], form)
        for name, condition in conditions.items():
            ids = {"subject": subject, "channel": channel, "condition": name}
            if condition.is_rest or name in stimuli:
                job.whole(ids, x, spectra["segments"], held[name])
            if name in stimuli:
                job.course(ids, spectra["segments"], stimuli[name], held[name])
                for form, shares in spectra.items():
                    rest = rests[name] or ""
                    job.times(ids | {"form": form}, shares, stimuli[name], rest, held.get(rest, []))
            if (shams := anywhere.get(name)) is not None and shams.size:
                null.course(ids, spectra["segments"], shams, held[name])
                rest = rests[name] or ""
                sliding = ids | {"form": "sliding"}
                null.times(sliding, spectra["sliding"], shams, rest, held.get(rest, []))
    if is_claimed:
        null.tables["energy_spectra"] += _whole_nulls(
            trials, settings, rests, job.tables["energy_spectra"]
        )
    return Result(job.tables | nulls.as_null(null.tables), job.arrays, checks)


def _anywhere(
    trials: Trials, segments: Segments, count: int, window: Window, rng: np.random.Generator
) -> Ints:
    """Return clean random times in a task, at the working rate. No sign flip cancels an energy.

    A sweep under two windows long has none, since all its times would be near its stimulus.
    """
    before, after = (round(s * wavelet.SFREQ_HZ) for s in (window.before_s, window.after_s))
    roomy = [(a, b) for a, b in segments if b - a >= 2 * (before + after)]
    spots = np.concatenate([np.arange(a + before + 1, b - after - 1) for a, b in [(0, 0), *roomy]])
    at, ratio = rng.permutation(spots)[: 10 * count], trials.signal.sfreq_hz / wavelet.SFREQ_HZ
    starts, length = ties.nearest((at - before) * ratio), int((before + after) * ratio)
    return np.sort(at[trials.are_clean(starts, length)][:count])


def _whole_nulls(
    trials: Trials, settings: Entropy, rests: Mapping[str, str | None], spectra: list[Row]
) -> Iterator[Row]:
    """Yield rest in the place of each task, and rest itself with its bands shuffled."""
    rng = stream(settings.seed, trials.signal.subject, "bands")
    names = wavelet.RHYTHMS[: wavelet.LEVELS]
    shuffled = dict(zip(names, rng.permutation(names).tolist(), strict=True))
    tasks = [name for name, condition in trials.conditions.items() if condition.is_transient]
    for row in (row for row in spectra if trials.conditions[row["condition"]].is_rest):
        if row["levels"] == wavelet.LEVELS:
            yield row | {"band": shuffled[row["band"]]}
        else:
            yield from (row | {"condition": k} for k in tasks if rests[k] == row["condition"])


def _stimuli(trials: Trials, name: str, window: Window) -> Floats:
    """Return the stimuli with a whole, clean window round them."""
    before, after = (round(s * trials.signal.sfreq_hz) for s in (window.before_s, window.after_s))
    if not (found := trials.clean_stimuli(name, before, after)).size:
        raise MissingDataError(
            f"{', '.join(run.file for run in trials.runs(name))}: no stimulus of "
            f"'{name}' has {window.before_s:g} s before it and {window.after_s:g} s after it, "
            "clean and without a gap. Shorten `before_s` and `after_s` of `entropy`, or raise "
            "`reject_uv`."
        )
    return found


def _centres(segments: Segments) -> Ints:
    """Return the centres of the whole 500 ms windows."""
    half = wavelet.WINDOW // 2
    return np.array([c for a, b in segments for c in range(a + half, b - half + 1, 2 * half)], int)


class _Job:
    def __init__(self, settings: Entropy, window: Window, is_null: bool = False) -> None:
        self.settings, self.window, self.is_null = settings, window, is_null
        self.tables: dict[str, list[Row]] = defaultdict(list)
        self.arrays: dict[str, Any] = {}

    def _spectrum(self, ids: Row, period: str, shares: Floats) -> None:
        self.tables["energy_spectra"] += [
            ids | {"levels": shares.size, "period": period, "band": band, "share": share}
            for band, share in zip(wavelet.RHYTHMS, shares, strict=False)
        ]

    def whole(self, ids: Row, x: Floats, shares: Floats, segments: Segments) -> None:
        """Add the spectrum of a condition's whole recordings, at five levels and at seven."""
        if not (centres := _centres(segments)).size:
            return
        self._spectrum(ids, "whole", mean_ignoring_gaps(shares[centres]))
        energies = [wavelet.level_energies(x[start:stop], 7) for start, stop in segments]
        lengths = [stop - start for start, stop in segments]
        self._spectrum(ids, "whole", wavelet.shares(np.average(energies, axis=0, weights=lengths)))
        shown = x[slice(*segments[0])][: int(SHOWN_S * wavelet.SFREQ_HZ)]
        self.arrays[f"eeg/{ids['condition']}/{ids['channel']}"] = shown

    def course(self, ids: Row, shares: Floats, stimuli: Ints, segments: Segments) -> None:
        """Add the trial-mean spectrum of each 500 ms window, and of the longer periods."""
        longer = Window(self.window.before_s, max(COURSE_S, self.window.after_s), 0)
        centres, times_ms = (
            stimuli[:, None] + longer.offsets("segments"),
            longer.times_ms("segments"),
        )
        stops = np.array([next(b for a, b in segments if a <= at < b) for at in stimuli])
        fits = centres + wavelet.WINDOW // 2 <= stops[:, None]
        mean = mean_ignoring_gaps(
            np.where(fits[..., None], shares[np.where(fits, centres, 0)], np.nan)
        )
        for time_ms, row in zip(times_ms, mean, strict=True):
            bands = dict(zip(wavelet.RHYTHMS, row, strict=False))
            self.tables["energy_course"].append(ids | {"time_ms": time_ms} | bands)
        periods = {
            "before": (-np.inf, 0),
            "first 500 ms": (0, 500),
            "after": (0, 1000 * self.window.after_s),
        }
        for period, (low, high) in periods.items():
            self._spectrum(
                ids, period, mean_ignoring_gaps(mean[(times_ms > low) & (times_ms < high)])
            )

    def times(
        self, ids: Row, shares: Floats, stimuli: Ints, rest_name: str, rest: Segments
    ) -> None:
        """Add the reaction times of one form: for each trial, for the subject, and for shams."""
        offsets, times_ms = self.window.offsets(ids["form"]), self.window.times_ms(ids["form"])
        at, search_s = stimuli[:, None] + offsets, self.window.search_s
        has_rest = _centres(rest).size > 0
        quiet = _centres(rest) if has_rest else at[:, times_ms <= -250].ravel()
        curves = reaction.upward_curves(shares, mean_ignoring_gaps(shares[quiet]))
        rng, count = stream(self.settings.seed, *ids.values()), self.settings.bootstrap
        draws = rng.integers(stimuli.size, size=(1 if self.is_null else count, stimuli.size))
        spots = reaction.sham_spots(rest, offsets)
        sham_sets = rng.choice(spots, (count, stimuli.size)) if spots.size else None
        row = ids | {
            "trials": stimuli.size,
            "background": rest_name if has_rest else "before stimulus",
        }
        sham = dict(ids)
        trials = [ids | {"trial": k + 1} for k in range(stimuli.size)]
        for name, curve in curves.items():
            row |= reaction.subject_times(name, curve[at], times_ms, search_s, draws)
            for trial, time_ms in zip(
                trials, reaction.reaction_ms(curve[at], times_ms, search_s), strict=True
            ):
                trial[f"t_{name}_ms"] = time_ms
            shown = [times_ms, mean_ignoring_gaps(curve[at])]
            if sham_sets is not None:
                means = reaction.sham_means(curve, sham_sets, offsets)
                sham |= reaction.sham_test(name, curve[at], means, times_ms, search_s, rng)
                shown.append(means[0])
            self.arrays[f"{name}/{ids['form']}/{ids['condition']}/{ids['channel']}"] = shown
        self.tables["reaction_times"].append(row)
        self.tables["trial_times"] += [] if self.is_null else trials
        self.tables["sham_control"] += [sham] * (sham_sets is not None)
