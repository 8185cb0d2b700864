"""The analysis's tables and their columns."""

from evokelet.core.tables import Table, integer, number, text

_WAVELET = text("wavelet", "morlet or wave")
_PAIRS = integer("pairs", "Pairs of sinusoids")
_FREQUENCY_1_HZ = number("frequency_1_hz", "The lower frequency", "Hz")
_FREQUENCY_2_HZ = number("frequency_2_hz", "The higher frequency", "Hz")
_SCALE_1 = integer("scale_1", "Peak scale of the first sinusoid", "samples")
_SCALE_2 = integer("scale_2", "Peak scale of the second sinusoid", "samples")

RESOLUTION_SUMMARY = Table(
    "resolution_summary",
    "The resolution experiment, for each wavelet",
    key=(_WAVELET,),
    values=(
        _PAIRS,
        integer("resolved", "Pairs with a minimum between their peaks"),
        integer("masked", "Unresolved pairs that equal amplitudes would resolve"),
        integer("absorbed", "Pairs that equal amplitudes would not resolve either"),
        number("lowest_hz", "The lowest frequency tried", "Hz"),
        integer("lowest_peak_scale", "The scale at which it peaks", "samples"),
        integer(
            "largest_unresolved_scale_gap",
            "The largest difference of peak scales in an unresolved pair",
            "samples",
        ),
        number(
            "crossing_r",
            "Correlation of the crossing scale with the absolute difference of peak scales",
        ),
    ),
    is_summary=True,
)
RESOLUTION_MAP = Table(
    "resolution_map",
    "Whether two frequencies can be told apart",
    key=(_WAVELET, _FREQUENCY_1_HZ, _FREQUENCY_2_HZ),
    values=(
        _SCALE_1,
        _SCALE_2,
        number("resolved_share", "Share of the pairs of amplitudes at which the two are resolved"),
    ),
)
RESOLUTION_PAIRS = Table(
    "resolution_pairs",
    "Every pair of sinusoids",
    key=(
        _WAVELET,
        _FREQUENCY_1_HZ,
        _FREQUENCY_2_HZ,
        number("amplitude_1", "Amplitude of the first sinusoid"),
        number("amplitude_2", "Amplitude of the second sinusoid"),
    ),
    values=(
        _SCALE_1,
        _SCALE_2,
        text("outcome", "resolved, masked or absorbed"),
        integer("crossing_scale", "Scale of the minimum between the peaks", "samples"),
    ),
)
RESOLUTION_TREES = Table(
    "resolution_trees",
    "Classification trees that predict whether a pair is resolved",
    key=(
        _WAVELET,
        text("subset", "The pairs on which the tree was grown"),
        text("predictor", "scale or frequency, beside the amplitudes"),
    ),
    values=(
        _PAIRS,
        integer("leaves", "Leaves of the full tree"),
        number("training_accuracy", "Accuracy of the full tree on its own pairs"),
        number("cv_accuracy", "Its five-fold cross-validated accuracy"),
        number("rules_accuracy", "Accuracy of the rules"),
        text("rules", "The rules of a tree three levels deep"),
    ),
    is_summary=True,
)
