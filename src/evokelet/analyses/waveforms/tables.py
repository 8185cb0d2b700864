"""The analysis's tables and their columns."""

from evokelet.core.tables import Table, integer, number, text

_EFFECT = (
    text("conditions", "The conditions in the model, or the difference wave"),
    text("effect", "A factor, factors that interact, or 'against zero'"),
)

WAVE_EFFECTS = Table(
    "wave_effects",
    "Effects tested on whole waveforms",
    key=_EFFECT,
    values=(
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
            "tested too",
        ),
        number("least_p_study", "The p_study that the clearest possible result would have"),
        text("note", "Who or what was left out, a caution, or why there is no test"),
    ),
    is_summary=True,
)
WAVE_CLUSTERS = Table(
    "wave_clusters",
    "Clusters of samples in which an effect's F passes its threshold",
    key=(*_EFFECT, integer("cluster", "1 has the largest mass")),
    values=(
        text("channels", "Its channels, with commas between"),
        number("start_ms", "Its first sample. This does not date the effect's start", "ms"),
        number("end_ms", "Its last sample", "ms"),
        number("mass", "The sum of F over its samples and channels"),
        number("p", "Share of resamples whose largest cluster has as much mass"),
        text("peak_channel", "Where its F is highest"),
        number("peak_ms", "When its F is highest", "ms"),
        number("peak_f", "That F"),
    ),
)
