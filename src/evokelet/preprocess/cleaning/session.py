"""Cleaning one session: the files that were recorded with one placing of the cap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from evokelet.core.arrays import Floats, Ints, Row, Segment
from evokelet.core.errors import InputError, first_few
from evokelet.core.quality import QualityCheck
from evokelet.preprocess.cleaning import channels, epochs, eyes, limits
from evokelet.preprocess.cleaning.copies import Copy, narrow_copy, wide_copy
from evokelet.preprocess.cleaning.head import Head

MANY_CHANNELS, MANY_COMPONENTS, MANY_WINDOWS, BLINK_LEFT = 0.1, 4, 0.3, 0.3
UNTELLING = 0.25
"""If this share of a cap is uncorrelated, that says nothing of single channels."""

TELLING_WEIGHT = 0.2
"""With more, a channel that drops out distorts a signal: it is that channel, or its reference."""


@dataclass
class Session:
    """Its `segments` of `data_uv` are cleaned in place, and what is done is noted.

    Channels are rows: those of the `cap`, the `eog` channels, and `zeros` for the electrode that
    the others were recorded against. `bad` says why each bad one is. `rows` are of the `cleaning`
    table, `shown` has what the figure needs, and `repaired` each channel's share of each condition.
    """

    data_uv: Floats
    sfreq_hz: float
    segments: list[Segment]
    names: list[str]
    cap: list[int]
    eog: list[int]
    zeros: list[int]
    head: Head
    bad: dict[int, str]
    is_averaged: bool = False
    rejected: list[Segment] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    checks: list[QualityCheck] = field(default_factory=list)
    shown: Row = field(default_factory=dict)
    repaired: dict[str, dict[str, float]] = field(default_factory=dict)

    @property
    def good(self) -> list[int]:
        """The scalp channels that are not bad."""
        return [k for k in self.cap if k not in self.bad]

    @property
    def placed(self) -> list[int]:
        """Those of them that have a position."""
        return [k for k in self.good if k in self.head.direction]

    @cached_property
    def _wide(self) -> Copy:
        if self.is_averaged:
            raise limits.Unfit("this is an average already. Give the epochs or the recording.")
        return wide_copy(self.data_uv, self.sfreq_hz, self.segments)

    @cached_property
    def _narrow(self) -> Copy:
        """The copy that is cleaned along with the data."""
        return narrow_copy(self._wide)

    def note(self, step: str, what: str, value: float | None, unit: str, *words: str) -> None:
        """Add a row to the table. The words are what was done, and why."""
        said = dict(zip(("action", "reason"), words, strict=False))
        self.rows.append({"step": step, "what": what, "value": value, "unit": unit, **said})

    def find_bad_channels(self, trusted: Sequence[int]) -> None:
        """Add the channels that pyprep finds, except those `trusted`."""
        self._check_cap("Name bad channels in `exclude`.")
        if (seconds := self._wide.seconds) < limits.TO_DETECT_S:
            raise limits.Unfit(
                f"finding bad channels needs {limits.TO_DETECT_S:g} s, and there are {seconds:.3g} "
                "s. Name them in `exclude`, and they are interpolated."
            )
        rows = [k for k in self.placed if k not in self.zeros]
        found = channels.find_bad(self._wide, rows, self.head)
        loose = [k for k, reason in found.items() if reason == channels.UNCORRELATED]
        if len(loose) > UNTELLING * len(rows):
            found = {k: reason for k, reason in found.items() if k not in loose}
            text = (
                f"{len(loose)} channels correlate with no other, too many to call them bad for it. "
                "Look at the signals."
            )
            self.checks.append(QualityCheck("uncorrelated channels", len(loose), "", text))
        if unplaced := [self.names[k] for k in self.good if k not in self.placed]:
            text = f"Not checked, for lack of a position: {', '.join(unplaced)}. Give a `montage`."
            self.checks.append(QualityCheck("unchecked channels", len(unplaced), "", text))
        self.bad |= {k: reason for k, reason in found.items() if k not in trusted}

    def find_rejecting_channels(self, trusted: Sequence[int], reject_uv: float) -> None:
        """Add the channels that would cost many epochs on their own."""
        seconds = self._narrow.by_second()[self.placed]
        seconds -= np.median(seconds, axis=0)
        found = channels.rejecting_channels(seconds, self.placed, self.head, reject_uv)
        self.bad |= {k: reason for k, reason in found.items() if k not in (*trusted, *self.zeros)}

    def remove_components(
        self, most: int, overruled: Mapping[int, bool], rng: np.random.Generator
    ) -> None:
        """Take off the eyes' components. `overruled` says of some whether to remove them."""
        copy, good, eog = self._narrow, self.good, [k for k in self.eog if k not in self.bad]
        found, has_converged = eyes.by_ica(
            copy, [k for k in good if k not in self.zeros], most, rng
        )
        signals = eyes.eye_signals(copy, good, eog, self.head)
        chosen, scores = eyes.of_the_eyes(found, copy, signals, good, eog, self.head)
        if beyond := [k for k in overruled if k >= len(scores)]:
            raise InputError(
                f"`cleaning.overrule` names component {beyond[0]}, but they are numbered 0 to "
                f"{len(scores) - 1}. Take its number from the report."
            )
        removed = [k for k in range(len(scores)) if overruled.get(k, k in chosen)]
        for k in sorted({*chosen, *overruled}):
            action = "removed" if k in removed else "kept"
            reason = "`overrule`" if k in overruled else "follows the eyes"
            self.note("eyes", f"component {k}", scores[k], "r", action, reason)
        self.note(
            "eyes",
            "components",
            len(scores),
            "",
            "fitted",
            limits.UNCONVERGED * (not has_converged),
        )
        if not has_converged:
            text = (
                f"ICA did not converge in {limits.ICA_ITERATIONS} iterations, so its components "
                "may mix the eyes with the brain. Look at the removed ones in the report, or set "
                f"`cleaning.components` below {len(scores)}."
            )
            self.checks.append(QualityCheck("ICA convergence", None, "", text))
        self.checks.append(
            QualityCheck("removed components", len(removed), "").warning_if(
                len(removed) > min(MANY_COMPONENTS, len(scores) / 3),
                f"{len(removed)} of {len(scores)} components were removed. Look at their maps.",
            )
        )
        if len(self.placed) >= limits.FOR_ICA:
            maps = found.maps[self.placed] - found.maps[self.placed].mean(axis=0)
            self.shown["places"] = {self.names[k]: self.head.position_m[k] for k in self.placed}
            self.shown |= {"maps": maps.T.tolist(), "removed": removed, "scores": scores}
        self._take_off(found.only(removed), signals[0])

    def regress_eyes(self) -> None:
        """Take off what the EOG channels predict. One that is on the scalp is used up by that."""
        eog = [k for k in self.eog if k not in self.bad]
        found = eyes.by_regression(self._narrow, eog)
        signals = eyes.eye_signals(self._narrow, self.good, eog, self.head)
        for k in eog:
            words = ("regressed out",) if found else ("kept", "the eyes hardly move")
            self.note("eyes", self.names[k], None, "", *words)
        if found:
            self.bad |= {k: "regressed out as an eye channel" for k in eog if k in self.cap}
        self._take_off(found, signals[0])

    def judge_windows(
        self, spans: Mapping[str, Ints], watched: Floats | None, limit_uv: float | None, seed: int
    ) -> None:
        """Repair the windows with artefacts in a few channels, and reject those with more.

        `spans` are the starts and stops that each condition uses. `watched`, if given, are the
        weights of the only signals to judge, and then nothing is repaired.
        """
        copy, rows = self._narrow, self.placed
        if watched is None:
            self._check_cap("Use `epochs: reject`.")
            x = copy.data_uv[rows] - np.median(copy.data_uv[rows], axis=0)
        else:
            x = watched @ copy.data_uv
        edges = np.concatenate([np.empty((0, 2), int), *spans.values()])
        cut = epochs.cut(self.segments, edges, self.sfreq_hz)
        used = {name: epochs.within(cut, own) for name, own in spans.items()}
        places = np.minimum(copy.place(cut), [x.shape[1] - 1, x.shape[1]])
        marks = epochs.over_threshold(x, places, used, limit_uv, seed)
        # As recorded: taking off the eyes or a reference would give a dead channel a signal.
        dead = epochs.dropped_out(narrow_copy(self._wide).data_uv, places, self.good)
        marks |= dead[rows] if watched is None else (np.abs(watched) > TELLING_WEIGHT) @ dead
        is_lost = marks.sum(axis=0) > (len(rows) // 8 if watched is None else 0)
        self.rejected = [(start, stop) for start, stop in cut[is_lost].tolist()]
        marks &= ~is_lost
        for window, own in zip(cut[marks.any(axis=0)], marks.T[marks.any(axis=0)], strict=True):
            self._repair(window, [rows[k] for k in np.flatnonzero(own)])

        seconds = np.diff(cut)[:, 0] / self.sfreq_hz
        for k in np.flatnonzero(marks.any(axis=1)):
            name = self.names[rows[k]]
            self.note("epochs", name, seconds[marks[k]].sum(), "s", "repaired")
            self.repaired[name] = {
                condition: float(np.average(marks[k, own], weights=seconds[own]))
                for condition, own in used.items()
                if own.any()
            }
        self.note("epochs", "all channels", seconds[is_lost].sum(), "s", "rejected")
        self.note("epochs", "recording", seconds.sum(), "s", "judged")
        if watched is None:
            share = float(np.mean(marks[:, np.any(list(used.values()), axis=0)].any(axis=0)))
            text = f"Channels were repaired in {share:.0%} of the time in use. Look at the signals."
            self.checks.append(
                QualityCheck("repaired", 100 * share, "%").warning_if(share > MANY_WINDOWS, text)
            )

    def interpolate(self) -> list[int]:
        """Interpolate the bad channels where that can be done, and return those."""
        has_enough = len(self.placed) >= limits.TO_INTERPOLATE / 2
        can = has_enough and len(self.head.rows) >= limits.TO_INTERPOLATE
        interpolated = [k for k in sorted(self.bad) if can and k in self.head.direction]
        if interpolated:
            weights = np.zeros((len(interpolated), len(self.names)), self.data_uv.dtype)
            weights[:, self.placed] = self.head.interpolation(interpolated, self.placed)
            for start, stop in self.segments:
                self.data_uv[interpolated, start:stop] = weights @ self.data_uv[:, start:stop]
        for k, reason in sorted(self.bad.items()):
            action = "interpolated" if k in interpolated else "left out"
            self.note("bad_channels", self.names[k], None, "", action, reason)
        self.note("bad_channels", "channels", len(self.cap), "", "on the cap")
        text = (
            f"{len(interpolated)} of {len(self.cap)} channels were interpolated "
            f"({first_few([self.names[k] for k in interpolated], 12)}). Look at their signals; "
            "`good_channels` in `cleaning.overrule` keeps those that are sound."
        )
        self.checks.append(
            QualityCheck("interpolated channels", len(interpolated), "").warning_if(
                len(interpolated) > MANY_CHANNELS * len(self.cap), text
            )
        )
        return interpolated

    def _check_cap(self, other_way: str) -> None:
        if len(self.head.rows) < limits.TO_INTERPOLATE <= len(self.cap):
            other_way = "Give the cap's `montage`."
        if (
            len(self.head.rows) < limits.TO_INTERPOLATE
            or 2 * len(self.placed) < limits.TO_INTERPOLATE
        ):
            raise limits.Unfit(
                f"interpolation needs {limits.TO_INTERPOLATE} scalp channels with positions, half "
                f"of them good, and there are {len(self.placed)} good ones. {other_way}"
            )

    def _repair(self, window: Ints, bad: list[int]) -> None:
        good = [k for k in self.placed if k not in bad]
        start, stop = next((a, b) for a, b in self.segments if a <= window[0] < b)
        own, weights = (window[0] - start, window[1] - start), self.head.interpolation(bad, good)
        epochs.repair(self.data_uv[:, start:stop], self.sfreq_hz, own, bad, good, weights)

    def _take_off(self, sources: eyes.Sources | None, vertical: Floats) -> None:
        """Subtract the sources from all but the EOG, and measure the blinks before and after."""
        copy, good = self._narrow, self.good
        blinks = eyes.find_blinks(vertical, copy.sfreq_hz)
        is_measured = blinks.size >= eyes.FEWEST_BLINKS and len(good) > 1
        before = eyes.mean_blink(copy, blinks, good) if is_measured else None
        if sources:
            sources.maps[[k for k in self.eog if k not in self.cap]] = 0
            for x in (copy.data_uv, *(self.data_uv[:, a:b] for a, b in self.segments)):
                sources.take_off(x)
        self.note("eyes", "blinks", blinks.size, "", "found")
        if before is None:
            return
        k = int(np.argmax(np.ptp(before, axis=1)))
        name, one, other = self.names[good[k]], before[k], eyes.mean_blink(copy, blinks, good)[k]
        after = copy.data_uv[good[k]] - copy.data_uv[good].mean(axis=0)
        left = eyes.locked_size(after, blinks, copy.sfreq_hz) / float(one.std(ddof=1))
        self.note("eyes", "blink before", np.ptp(one), "µV", "measured", f"at {name}")
        self.note("eyes", "blink after", np.ptp(other), "µV", "measured", f"at {name}")
        ms = 1000 * (np.arange(one.size) - one.size // 2) / copy.sfreq_hz
        self.shown |= {"blink": [ms.tolist(), one.tolist(), other.tolist()], "blink_channel": name}
        text = (
            f"{left:.0%} of the blinks' size is left. Look at the components in the report, and "
            "name any that is a blink in `cleaning.overrule`."
            if "places" in self.shown
            else f"{left:.0%} of the blinks' size is left. Check `cleaning.eye_channels`."
        )
        check = QualityCheck("blinks left", 100 * left, "%", channel=name)
        self.checks.append(check.warning_if(left > BLINK_LEFT, text))
