"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, integer, number, text
from evokelet.stats.cluster_columns import CLUSTER, EFFECT, OF_CLUSTER, OF_EFFECT

BAND_POWER = Table(
    "band_power",
    "Power and phase consistency in windows of time and frequency",
    key=(*CELL, text("window", "The window's name, as in the config")),
    values=(
        integer("trials", "Those of the average that are clean as far as the wavelets reach"),
        number("total_db", "Power against the baseline", "dB"),
        number("induced_db", "The same, with the average taken out of each trial", "dB"),
        number("itc", "Inter-trial coherence. It grows as trials get fewer, so it is not tested"),
        number("ppc", "Pairwise phase consistency: 0 at random phases, with any number of trials"),
        number("ppc_halves", "The same, of the pairs across two halves. It is less skewed"),
    ),
    words={"total_db": "total power", "induced_db": "induced power", "ppc": "phase consistency"},
)
TESTED = tuple(BAND_POWER.words)

_EFFECT = (
    text("measure", "The maps that were tested: total_db, induced_db, or ppc by ppc_halves"),
    *EFFECT,
)
TF_EFFECTS = Table(
    "tf_effects", "Effects tested on time–frequency maps", _EFFECT, OF_EFFECT, is_summary=True
)
TF_CLUSTERS = Table(
    "tf_clusters",
    "Clusters in the time–frequency maps in which an effect's F passes its threshold",
    key=(*_EFFECT, CLUSTER),
    values=(
        number("low_hz", "Its lowest frequency", "Hz"),
        number("high_hz", "Its highest", "Hz"),
        *OF_CLUSTER,
        number("peak_hz", "The frequency of that F", "Hz"),
        number("peak_contrast", "The contrast there, in the measure's unit, if the effect is one"),
        text("contrast", "Which levels that contrast compares"),
    ),
)
