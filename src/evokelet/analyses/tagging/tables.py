"""The analysis's tables and their columns."""

from evokelet.analyses.tagging.series import series_of
from evokelet.core.tables import CELL, CHANNEL, SUBJECT, Table, integer, number, text

_TAG_HZ = number("tag_hz", "The tag, as in the config", "Hz")
_HARMONIC = integer("harmonic", "1 is the tag itself")
_P_ADJUSTED = number("p_adjusted", "After Holm's correction across this subject's channels")

TAGGING = Table(
    "tagging",
    "Tagged response at each harmonic and intermodulation term",
    key=(*CELL, text("term", "The frequency in terms of the tags, such as 3*1.2 or 7.5+8.5")),
    values=(
        number("tag_hz", "The tag whose harmonic it is; empty for intermodulation", "Hz"),
        _HARMONIC,
        number("frequency_hz", "The true frequency, by the markers or time stamps", "Hz"),
        number("amplitude_uv", "Amplitude in the average of the sequences", "µV"),
        number("corrected_uv", "Amplitude less the noise bins' mean; too low by up to that", "µV"),
        number("amplitude_snr", "Amplitude over the mean of the noise bins; no ratio of powers"),
        number("z", "Corrected amplitude over the noise bins' SD. It is not normal: read p"),
        number("p", "F test of the power against that of the nearest bins"),
        _P_ADJUSTED,
        number("phase_deg", "Phase of a cosine at the marker, less the stimulus's own", "°"),
        number("sequence_s", "Length of a sequence; a bin is one over it", "s"),
        text("coincides", "Other terms that lie within a bin of it"),
        integer("sequences", "Sequences in the average, whatever `averaging.epochs` is"),
        number("used_s", "Their clean time in all", "s"),
    ),
    words={"corrected_uv": "noise-corrected amplitude"},
)
APPARENT_LATENCY = Table(
    "apparent_latency",
    "Apparent latency, from phase against rate",
    key=(
        SUBJECT,
        CHANNEL,
        text("condition", "The conditions that differ in rate alone: rates, and their levels"),
        _HARMONIC,
    ),
    values=(
        number("latency_ms", "The delay that would make phase fall so with frequency", "ms"),
        number("latency_se_ms", "Its standard error", "ms"),
        integer("rates", "Rates in the fit; with no fit, those with a response"),
        number("lowest_hz", "The lowest response frequency in the fit", "Hz"),
        number("highest_hz", "The highest", "Hz"),
        text("note", "Why there is no latency, or what qualifies it"),
    ),
    needs=lambda study: series_of(study.conditions),
    words={"latency_ms": "apparent latency"},
)
TAG_SUMS = Table(
    "tag_sums",
    "Tagged response summed over harmonics",
    key=(*CELL, _TAG_HZ),
    values=(
        text("harmonics", "Those in the sum: the same for every subject and condition"),
        number("sum_uv", "Sum of their corrected amplitudes; too low, the more so in noise", "µV"),
        number("z", "z of the spectra round them, summed. It is not normal: read p"),
        number("p", "How often noise gives so large a sum of the tested harmonics"),
        _P_ADJUSTED,
        text("tested_harmonics", "Those chosen without this subject, so that p is not inflated"),
        number(
            "sum_power_uv2", "Sum of their squared amplitudes less the noise's; unbiased", "µV²"
        ),
    ),
    words={"sum_uv": "summed amplitude", "sum_power_uv2": "summed power"},
)
TAG_HARMONICS = Table(
    "tag_harmonics",
    "The choice of harmonics to sum",
    key=(_TAG_HZ, _HARMONIC),
    values=(
        number("z", "z in the amplitude spectrum averaged over subjects, conditions and channels"),
        text("summed", "yes or no"),
    ),
    is_summary=True,
)
