"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, integer, number

_HARMONIC = integer("harmonic", "1 is the stimulus rate")
_FREQUENCY_HZ = number(
    "frequency_hz", "The harmonic's true frequency, by the markers or time stamps", "Hz"
)

STEADY_STATE = Table(
    "steady_state",
    "Steady-state response at each harmonic",
    key=(*CELL, _HARMONIC),
    values=(
        number("amplitude_uv", "Amplitude of the segments' vector mean", "µV"),
        number("phase_deg", "Phase of a cosine at the stimulus", "°"),
        number("coherence", "Phase coherence over segments, from 0 to 1"),
        number("snr", "Mean power at the harmonic over that of its neighbouring bins"),
        number("p_snr", "F test of the SNR; needs no phase locking"),
        number("p_t2circ", "F test of T²circ; needs phase locking"),
        _FREQUENCY_HZ,
        number("t2circ", "M(M−1) times the squared mean over the scatter; an F ratio"),
        number("confidence_radius_uv", "Radius of the 95% confidence circle", "µV"),
        integer("segments", "Segments measured: all clean ones, whatever `averaging.epochs` is"),
        number("window_s", "Length of the windows for the SNR", "s"),
        integer("windows", "Windows for the SNR"),
    ),
    needs=lambda study: study.steady,
    words={"amplitude_uv": "amplitude", "snr": "SNR", "coherence": "phase coherence"},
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
    words={"gain": "gain over the sum of VEPs"},
)
