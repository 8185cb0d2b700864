"""What is taken off a recording before anything is averaged: drift, and mains noise."""

import math
from dataclasses import dataclass

import numpy as np

from evokelet.core import filters
from evokelet.core.arrays import Floats
from evokelet.io.events.spans import is_join
from evokelet.io.quality import QualityCheck
from evokelet.io.recording import Form, Recording

NOTCH_WIDTH_HZ = 2.0
EPOCH_LIKE_S = 2.0
"""A file with no longer segment holds single sweeps, whatever its format calls them."""

FILTERABLE = 0.5
"""Periods of the cut-off. In a shorter epoch, drift cannot be told from a slow response."""

OFFSET_SDS = 4.0
"""A response that starts from zero keeps its mean within about three of its own SDs."""


@dataclass(frozen=True)
class Filters:
    """The filters that a recording went through."""

    highpass_hz: float | None = None
    notch_hz: float | None = None

    def lines_hz(self, sfreq_hz: float) -> list[float]:
        """Return the notches: the mains frequency and its next two harmonics."""
        return [hz for k in (1, 2, 3) if 0 < (hz := k * (self.notch_hz or 0)) < sfreq_hz / 2]

    def passed(self, hz: Floats, sfreq_hz: float) -> Floats:
        """Return the share of a sinusoid's amplitude that is left. Its phase is kept."""
        gain = filters.passed(hz, self.highpass_hz) if self.highpass_hz else np.ones(np.shape(hz))
        angle = math.tau * np.asarray(hz) / sfreq_hz
        width = (math.tan(math.pi * NOTCH_WIDTH_HZ / sfreq_hz) * np.sin(angle)) ** 2
        for line_hz in self.lines_hz(sfreq_hz):
            away = (np.cos(angle) - math.cos(math.tau * line_hz / sfreq_hz)) ** 2
            gain = gain * away / (away + width)
        return gain


def apply(recording: Recording, form: Form, wanted: Filters) -> tuple[Filters, list[QualityCheck]]:
    """Filter in place. Return the filters that could be applied, and any drift that is left."""
    sfreq_hz, highpass_hz, checks = recording.sfreq_hz, wanted.highpass_hz, []
    longest_s = max((stop - start for start, stop in recording.segments), default=0) / sfreq_hz
    is_epoched = form != "continuous" or longest_s <= EPOCH_LIKE_S
    if highpass_hz and is_epoched and 0 < longest_s * highpass_hz < FILTERABLE:
        highpass_hz, checks = None, [_slope(recording, longest_s)]
    starts = [start for start, _ in recording.segments]
    is_short = form != "continuous" and longest_s <= EPOCH_LIKE_S
    if highpass_hz:
        keeps_level = is_short and _start_at_zero(recording) and not _have_offsets(recording)
        firsts = recording.data_uv[:, starts]
        filters.remove_drift(recording.data_uv, sfreq_hz, recording.segments, highpass_hz)
        # A baseline that was cropped off cannot be taken again, so drift is counted from it.
        for k, (start, stop) in enumerate(recording.segments if keeps_level else ()):
            recording.data_uv[:, start:stop] += firsts[:, [k]] - recording.data_uv[:, [start]]
    if lines_hz := wanted.lines_hz(sfreq_hz):
        _notch(recording, lines_hz)
    return Filters(highpass_hz, wanted.notch_hz), checks


def _start_at_zero(recording: Recording) -> bool:
    """Tell whether epochs hold nothing from before their stimulus."""
    marked = [at for label, at in recording.markers.items() if not is_join(label)]
    at = np.round(np.concatenate([np.empty(0), *marked]))
    return bool(at.size and np.isin([start for start, _ in recording.segments], at).mean() > 0.5)


def _have_offsets(recording: Recording) -> bool:
    """Tell whether epochs lie so far from zero that they cannot have had a baseline taken."""
    epochs = [recording.data_uv[:, start:stop] for start, stop in recording.segments]
    levels = np.median([np.abs(x.mean(axis=1)) for x in epochs], axis=0)
    sizes = np.median([x.std(axis=1) for x in epochs], axis=0)
    return bool(((levels > OFFSET_SDS * sizes) & (sizes > 0)).any())


def _slope(recording: Recording, longest_s: float) -> QualityCheck:
    """Measure the slope of the mean epoch, and warn where a line is most of it."""
    length = int(np.median([stop - start for start, stop in recording.segments]))
    starts = [start for start, stop in recording.segments if stop - start >= length]
    mean = sum(recording.data_uv[:, s : s + length].astype(float) for s in starts) / len(starts)
    line = filters.line_through(np.asarray(mean))
    slope = float(np.median(np.ptp(line, axis=1))) * recording.sfreq_hz / length
    is_ramp = np.median(line.var(axis=1) - np.var(mean - line, axis=1)) > 0
    return QualityCheck("drift", slope, "µV/s").warning_if(
        bool(is_ramp) and longest_s >= 0.3,  # in less, the response itself can be a ramp
        f"The epochs slope by {slope:.2g} µV/s, which may be drift, and are too short for "
        f"`highpass_hz` to remove it. Give the continuous recording, or set `highpass_hz: "
        f"{math.ceil(10 * FILTERABLE / longest_s + 0.01) / 10:g}` to take a line out of each.",
    )


def _notch(recording: Recording, lines_hz: list[float]) -> None:
    from scipy.signal import iirnotch, sosfiltfilt

    sections = [np.r_[iirnotch(hz, hz / NOTCH_WIDTH_HZ, recording.sfreq_hz)] for hz in lines_hz]
    for start, stop in recording.segments:
        pad = min(stop - start - 1, round(recording.sfreq_hz))
        for row in recording.data_uv:
            row[start:stop] = sosfiltfilt(sections, row[start:stop], padlen=pad)
