"""The analysis's tables and their columns."""

from evokelet.publish.tables import CELL, CONDITION, SUBJECT, Table, integer, number, text

_COMPONENT = text("component", "The wave: P is positive and N negative")
_HARMONIC = integer("harmonic", "1 is the stimulus rate")
_FREQUENCY_HZ = number(
    "frequency_hz", "The harmonic's true frequency, by the markers or time stamps", "Hz"
)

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
            "Share of sign-flipped averages with an extremum as large in the window. From 0.05 "
            "up the peak counts as absent; empty if it cannot be tested",
        ),
    ),
    needs=lambda study: study.transient,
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
RELIABILITY = Table(
    "reliability",
    "Agreement of two independent halves of the epochs",
    key=CELL,
    values=(number("split_half_r", "Correlation of two independent halves' averages"),),
)
STEADY_STATE = Table(
    "steady_state",
    "Steady-state response at each harmonic",
    key=(*CELL, _HARMONIC),
    values=(
        number("amplitude_uv", "Amplitude of the segments' vector mean", "µV"),
        number("phase_deg", "Phase of a cosine at the flash", "°"),
        number("coherence", "Phase coherence over segments, from 0 to 1"),
        number("snr", "Mean power at the harmonic over that of its neighbouring bins"),
        number("p_snr", "F test of the SNR; needs no phase locking"),
        number("p_t2circ", "F test of T²circ; needs phase locking"),
        _FREQUENCY_HZ,
        number("t2circ", "M(M−1) times the squared mean over the scatter; an F ratio"),
        number("confidence_radius_uv", "Radius of the 95% confidence circle", "µV"),
        integer("segments", "Segments measured"),
        number("window_s", "Length of the windows for the SNR", "s"),
        integer("windows", "Windows for the SNR"),
    ),
    needs=lambda study: study.steady,
)
SUPERPOSITION = Table(
    "superposition",
    "Each harmonic against an equal-weight sum of VEPs",
    key=(*CELL, _HARMONIC),
    values=(
        _FREQUENCY_HZ,
        number("predicted_uv", "Amplitude that the sum of VEPs would have", "µV"),
        number("gain", "Measured over predicted amplitude"),
        number("phase_lag_deg", "How far the measured phase lags the predicted one", "°"),
    ),
    needs=lambda study: study.steady and study.transient,
)
