"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, integer, number, text

_FORM = text("form", "segments (as published) or sliding")
_T_WE_MS = number("t_we_ms", "When wavelet entropy is lowest", "ms")
_T_RWE_MS = number("t_rwe_ms", "When relative wavelet entropy is highest", "ms")

REACTION_TIMES = Table(
    "reaction_times",
    "Reaction times from the trial-mean entropy curves",
    key=(*CELL, _FORM),
    values=(
        _T_WE_MS,
        _T_RWE_MS,
        number("t_we_low_ms", "Lower end of the 95% bootstrap interval", "ms"),
        number("t_we_high_ms", "Upper end of the 95% bootstrap interval", "ms"),
        number("t_rwe_low_ms", "Lower end of the 95% bootstrap interval", "ms"),
        number("t_rwe_high_ms", "Upper end of the 95% bootstrap interval", "ms"),
        number("t_we_median_ms", "Median of the single trials", "ms"),
        number("t_rwe_median_ms", "Median of the single trials", "ms"),
        integer("trials", "Trials"),
        text("background", "The rest condition, or 'before stimulus' where the subject has none"),
    ),
    words={"t_we_ms": "time of least entropy", "t_rwe_ms": "time of greatest relative entropy"},
)
TRIAL_TIMES = Table(
    "trial_times",
    "Reaction times of single trials",
    key=(*CELL, _FORM, integer("trial", "The trial's number")),
    values=(
        _T_WE_MS,
        _T_RWE_MS,
    ),
)
SHAM_CONTROL = Table(
    "sham_control",
    "The same measures from sham stimuli placed in rest",
    key=(*CELL, _FORM),
    values=(
        _T_WE_MS,
        _T_RWE_MS,
        number("we_change", "Fall of the trial-mean WE below its level before the stimulus", "nat"),
        number("we_sham_change", "The median of the same over sets of shams", "nat"),
        number(
            "p_we",
            "Share of the sets of shams with as large a fall, or of rotated trials if that is "
            "larger",
        ),
        number(
            "rwe_change", "Rise of the trial-mean RWE above its level before the stimulus", "nat"
        ),
        number("rwe_sham_change", "The median of the same over sets of shams", "nat"),
        number(
            "p_rwe",
            "Share of the sets of shams with as large a rise, or of rotated trials if that is "
            "larger",
        ),
    ),
    needs=lambda study: study.rests,
)
ENERGY_SPECTRA = Table(
    "energy_spectra",
    "Each band's share of the wavelet energy",
    key=(
        *CELL,
        integer("levels", "Levels of the transform"),
        text("period", "whole (recording), before, after, or first 500 ms"),
        text("band", "The level, by the paper's name for it"),
    ),
    values=(number("share", "Share of the wavelet energy"),),
)
ENERGY_COURSE = Table(
    "energy_course",
    "Each band's share in 500 ms windows round the stimulus",
    key=(*CELL, number("time_ms", "The window's centre, from the stimulus", "ms")),
    values=(
        number("gamma", "Share in 40–80 Hz"),
        number("beta", "Share in 20–40 Hz"),
        number("alpha", "Share in 10–20 Hz"),
        number("theta", "Share in 5–10 Hz"),
        number("delta", "Share in 2.5–5 Hz"),
    ),
)
