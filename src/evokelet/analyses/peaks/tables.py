"""The analysis's tables and their columns."""

from evokelet.core.levels import eye_factor
from evokelet.core.tables import CELL, CONDITION, SUBJECT, Table, boolean, integer, number, text
from evokelet.signal.peaks.settings import PeakSettings

_COMPONENT = text("component", "The wave: P is positive and N negative")

PEAKS = Table(
    "peaks",
    "Peak latencies and amplitudes",
    key=(*CELL, _COMPONENT),
    values=(
        number("latency_ms", "Time from the stimulus", "ms"),
        number("amplitude_uv", "Signed amplitude; for a peak, from the baseline", "µV"),
        number("peak_to_peak_uv", "Amplitude from the component before", "µV"),
        number("latency_se_ms", "Bootstrap standard error", "ms"),
        number("amplitude_se_uv", "Bootstrap standard error", "µV"),
        number(
            "p_peak",
            "Share of sign-flipped averages with a peak that stands as far out from its "
            "neighbouring troughs; empty if it cannot be tested",
        ),
        number("mean_uv", "Mean amplitude in the window", "µV"),
        number("mean_se_uv", "Its standard error: the SD of the trials' means over √n", "µV"),
        number("area_latency_ms", "When half of the window's area of this sign is reached", "ms"),
        boolean(
            "present",
            "Whether there is a peak, and p_peak is under 0.05 or cannot be had. If not, its "
            "amplitudes enter the statistics and its latencies do not",
        ),
    ),
    needs=lambda study: study.transient,
    words={
        "latency_ms": "latency",
        "amplitude_uv": "amplitude",
        "peak_to_peak_uv": "peak-to-peak amplitude",
        "present": "detection rate",
        "mean_uv": "mean amplitude",
        "area_latency_ms": "area latency",
    },
)
PEAK_CORRECTIONS = Table(
    "peak_corrections",
    "The peaks that a reader corrected or struck",
    key=(*CELL, _COMPONENT),
    values=(
        number("latency_ms", "The reader's latency; empty if the peak is struck", "ms"),
        number("amplitude_uv", "The average at that time, from the baseline", "µV"),
        number("automatic_latency_ms", "As in peaks", "ms"),
        number("automatic_amplitude_uv", "As in peaks", "µV"),
        text("note", "The reader's note"),
    ),
    needs=lambda study: study.uses(PeakSettings).corrections,
)
INTEROCULAR = Table(
    "interocular",
    "Peaks, one eye against the other",
    key=(*CELL, _COMPONENT),
    values=(
        text("against", "The other eye's cell"),
        number(
            "latency_difference_ms",
            "This cell minus the other; affected minus fellow, where one eye is affected",
            "ms",
        ),
        number("latency_low_ms", "Lower end of its 95% bootstrap interval", "ms"),
        number("latency_high_ms", "Upper end", "ms"),
        number(
            "amplitude_ratio",
            "This cell's peak over the other's, each from its baseline; empty if that has none",
        ),
        number("ratio_low", "Lower end of its 95% bootstrap interval"),
        number("ratio_high", "Upper end"),
        number(
            "peak_to_peak_ratio",
            "The smaller peak-to-peak amplitude over the larger; near 0 if one eye has no peak",
        ),
        number("peak_to_peak_ratio_low", "Lower end of its 95% bootstrap interval"),
        number("peak_to_peak_ratio_high", "Upper end"),
        text("smaller", "The cell with the smaller peak-to-peak amplitude"),
    ),
    needs=lambda study: study.transient and eye_factor(study.design.within),
)
TRIALS = Table(
    "trials",
    "Each trial's mean amplitude in each window",
    key=(*CELL, _COMPONENT, integer("trial", "Its place among the epochs found, from 1")),
    values=(
        text("file", "The recording's file name"),
        number("onset_s", "The stimulus's time among that file's samples", "s"),
        number("mean_uv", "Mean amplitude in the window, from the trial's baseline", "µV"),
    ),
    needs=lambda study: study.transient and study.uses(PeakSettings).trials,
)
ASYMMETRY = Table(
    "asymmetry",
    "Peaks, left minus right",
    key=(
        SUBJECT,
        CONDITION,
        text("left", "The left channel"),
        text("right", "The right channel"),
        _COMPONENT,
    ),
    values=(
        number("latency_difference_ms", "Left minus right", "ms"),
        number("amplitude_difference_uv", "Left minus right", "µV"),
    ),
    needs=lambda study: study.transient,
)
