"""What every kind of cluster test declares: its limits, its words and its columns."""

from evokelet.core.tables import integer, number, text

NEIGHBOURS = 6
REACH_M = 0.08
"""A channel's neighbours are its nearest few within this reach: one step of the 10–20 system."""

RELABELLED = "p assumes equal variances, since a group has only one subject"

EFFECT = (
    text("conditions", "The conditions in the model, or the difference wave"),
    text("effect", "A factor, factors that interact, or 'against zero'"),
)

CLUSTER = integer("cluster", "1 has the largest mass")
OF_EFFECT = (
    integer("n", "Subjects in the test: those who have every cell"),
    integer("df1", "The effect's degrees of freedom, for the threshold"),
    integer("df2", "The error's, likewise"),
    number("threshold", "The F above which a sample joins a cluster"),
    integer("clusters", "Clusters above that threshold, whatever their p"),
    number("p", "The largest cluster's p-value; 1 if there is none"),
    number("p_adjusted", "After Holm's correction over this table's rows"),
    number(
        "p_study",
        "Corrected over all that the findings may quote: p_adjusted, doubled if measures are "
        "tested too, and again if both waveforms and time–frequency maps are",
    ),
    number("least_p_study", "The p_study that the clearest possible result would have"),
    text("note", "Who or what was left out, a caution, or why there is no test"),
)
OF_CLUSTER = (
    text("channels", "Its channels, with commas between"),
    number("start_ms", "Its first sample. This does not date the effect's start", "ms"),
    number("end_ms", "Its last sample", "ms"),
    number("mass", "The sum of F over its samples and channels"),
    number("p", "Share of resamples whose largest cluster has as much mass"),
    text("peak_channel", "Where its F is highest"),
    number("peak_ms", "When its F is highest", "ms"),
    number("peak_f", "That F"),
)


def resampling_text(permutations: int) -> str:
    """Say in a methods text how the clusters' p-values were found."""
    return (
        f"Each cluster's sum of F was held against the largest in up to "
        f"{permutations} sign flips. With groups, F had a variance for each (Welch), "
        "and the flips were a wild bootstrap of the residuals without the effect; only where a "
        "group had one subject were those relabelled instead (Freedman and Lane). Holm's "
        "correction applied over the effects."
    )
