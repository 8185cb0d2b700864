"""The analysis's tables and their columns."""

from evokelet.core.tables import SUBJECT, Table, integer, number, text

_CLUSTERING = text("clustering", "correlation, chains or residuals")

CLUSTERS = Table(
    "clusters",
    "Each subject's cluster",
    key=(_CLUSTERING, SUBJECT),
    values=(integer("cluster", "1 is the larger cluster; empty if the subject was not clustered"),),
)
CLUSTER_QUALITY = Table(
    "cluster_quality",
    "Whether there are two clusters at all",
    key=(_CLUSTERING,),
    values=(
        integer("n", "Subjects who have every feature"),
        integer("size_1", "Subjects in cluster 1"),
        integer("size_2", "Subjects in cluster 2"),
        number("silhouette", "Mean silhouette"),
        number("stability", "Mean adjusted Rand index against bootstrap refits"),
        number("p_one_group", "How often one group, Gaussian or skewed, splits as tightly"),
        number("agreement", "Adjusted Rand index against the clustering by chains"),
        text("note", "Anything that qualifies the row"),
        number(
            "power",
            "How often that test finds two equal groups, planted in these subjects 3 SD apart "
            "along their main axis",
        ),
        text(
            "outcome",
            "two kinds (p ≤ 0.05); otherwise one group, or inconclusive if the power is under 0.8",
        ),
    ),
    is_summary=True,
)
