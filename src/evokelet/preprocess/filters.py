"""What is taken off a recording before anything is averaged: drift, and mains noise."""

import math

import numpy as np

from evokelet.core.errors import Remedy
from evokelet.core.filters import Filters, line_through, notch, remove_drift
from evokelet.core.quality import QualityCheck
from evokelet.core.signal import Form
from evokelet.io.events.spans import is_join
from evokelet.io.recording import Recording

EPOCH_LIKE_S = 2.0
"""A file with no longer segment holds single sweeps, whatever its format calls them."""

FILTERABLE = 0.5
"""Periods of the cut-off. In a shorter epoch, drift cannot be told from a slow response."""

OFFSET_SDS = 4.0
"""A response that starts from zero keeps its mean within about three of its own SDs."""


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
        remove_drift(recording.data_uv, sfreq_hz, recording.segments, highpass_hz)
        # A baseline that was cropped off cannot be taken again, so drift is counted from it.
        for k, (start, stop) in enumerate(recording.segments if keeps_level else ()):
            recording.data_uv[:, start:stop] += firsts[:, [k]] - recording.data_uv[:, [start]]
    if lines_hz := wanted.lines_hz(sfreq_hz):
        notch(recording.data_uv, sfreq_hz, recording.segments, lines_hz)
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
    line = line_through(np.asarray(mean))
    slope = float(np.median(np.ptp(line, axis=1))) * recording.sfreq_hz / length
    is_ramp = np.median(line.var(axis=1) - np.var(mean - line, axis=1)) > 0
    is_known = longest_s >= 0.3  # in less, the response itself can be a ramp
    return QualityCheck("drift", slope if is_known else None, "µV/s").warning_if(
        bool(is_ramp) and is_known,
        f"The epochs slope by {slope:.2g} µV/s, which may be drift, and are too short for a "
        "high-pass to remove it.",
        Remedy("continuous"),
        Remedy("highpass_hz", f"{math.ceil(10 * FILTERABLE / longest_s + 0.01) / 10:g}"),
    )
