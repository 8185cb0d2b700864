"""The analysis's tables and their columns."""

from evokelet.core.tables import Table
from evokelet.stats.cluster_columns import CLUSTER, EFFECT, OF_CLUSTER, OF_EFFECT

WAVE_EFFECTS = Table(
    "wave_effects",
    "Effects tested on whole waveforms",
    key=EFFECT,
    values=OF_EFFECT,
    is_summary=True,
)
WAVE_CLUSTERS = Table(
    "wave_clusters",
    "Clusters of samples in which an effect's F passes its threshold",
    key=(*EFFECT, CLUSTER),
    values=OF_CLUSTER,
)
