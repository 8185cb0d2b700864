"""The tables that every study with recordings has."""

from evokelet.core.tables import (
    CELL,
    CHANNEL,
    CONDITION,
    SUBJECT,
    Table,
    boolean,
    integer,
    number,
    text,
)

_MEASURE = text("measure", "The column that is summarised or tested")
_WITHIN = text("within", "The other columns that are held fixed")
_PRIMARY = boolean("primary", "Whether the test is of the outcome that design.primary names")
_P_STUDY = number(
    "p_study",
    "After Holm's correction over all that the findings may quote; doubled if waveforms are "
    "tested too",
)

CLAIMS = Table(
    "claims",
    "The papers' claims, tried on this study",
    key=(
        text("paper", "The paper's short name"),
        text("claim", "What the paper says, in our words"),
        text("study", "The study on which the claim was tried"),
    ),
    values=(
        text("published", "The paper's own figures"),
        text("observed", "What this run found, or why it cannot tell"),
        text("verdict", "holds, does not hold, or not run"),
        text("evidence", "paper's model, public recordings, simulated or own recordings"),
        text("rule", "How the verdict follows from the tables"),
        text("without_response", "The same rule's verdict with the response taken out"),
        text("observed_without_response", "What it found then"),
    ),
    is_summary=True,
)
QUALITY = Table(
    "quality",
    "Quality checks of each recording",
    key=(
        SUBJECT,
        text("file", "The recording's file name"),
        CHANNEL,
        CONDITION,
        text("check", "What was checked"),
    ),
    values=(
        number("value", "The measured value"),
        text("unit", "The value's unit"),
        text("warning", "What is wrong and what to do; empty if nothing is"),
    ),
)
CLEANING = Table(
    "cleaning",
    "What the cleaning repaired and removed",
    key=(
        SUBJECT,
        text("file", "The files of one session, which were cleaned together"),
        text("step", "bad_channels, eyes or epochs"),
        text("what", "A channel, a component, or what was measured"),
    ),
    values=(
        number(
            "value", "A count, a size or a time; for a component, its correlation with the eyes"
        ),
        text("unit", "The value's unit"),
        text(
            "action", "What was done: interpolated, removed, repaired, rejected, skipped and so on"
        ),
        text("reason", "Why"),
    ),
    needs=lambda study: study.cleaning.is_on,
)
EPOCHS = Table(
    "epochs",
    "Epochs found, rejected and used",
    key=(SUBJECT, CONDITION),
    values=(
        integer("found", "Epochs that cross no gap, file end or train end"),
        integer("rejected", "Those of them that exceed reject_uv, or that the cleaning rejects"),
        integer("used", "Those in the average. `steady_state` and `tagging` count their own data"),
    ),
)
EVENTS = Table(
    "events",
    "Each stimulus, and whether it was used",
    key=(
        SUBJECT,
        text("file", "The recording's file name"),
        integer("event", "Its marker's place among the file's events; if it has none, the last's"),
        number("onset_s", "Time from the file's first sample, after marker_delay_ms", "s"),
        text("marker", "The marker's label"),
        CONDITION,
    ),
    values=(
        boolean("used", "Whether it is in the average. A steady state has a row for each train"),
        text(
            "rejected_by",
            "Why not: design (it has no level), where, settle_s, boundary (a gap or an end), "
            "cleaning, reject_uv, epochs, or left out with its condition",
        ),
    ),
    is_open=True,
)
TRUTH = Table(
    "truth",
    "The template planted in each simulated subject",
    key=(SUBJECT, text("component", "The wave: P is positive and N negative")),
    values=(
        number("latency_ms", "Time from the stimulus", "ms"),
        number("amplitude_uv", "Signed amplitude, before any gain", "µV"),
    ),
)
TRUTH_GAINS = Table(
    "truth_gains",
    "The gain and delay planted in each simulated recording",
    key=CELL,
    values=(
        number("gain", "The factor on the template"),
        number("delay_ms", "The delay of each response in the train", "ms"),
    ),
)
SUMMARY = Table(
    "summary",
    "Each measure over subjects",
    key=(
        text("table", "The table that holds the measure"),
        _MEASURE,
        CHANNEL,
        CONDITION,
        _WITHIN,
    ),
    values=(
        number("mean", "Mean over subjects"),
        number("sd", "Standard deviation"),
        number("sem", "Standard error of the mean"),
        integer("n", "Subjects who have a value"),
        integer(
            "absent",
            "For a peak's latency, the subjects left out since they have no response",
        ),
        text("pooled_over", "The factors between subjects whose levels this row mixes"),
    ),
    is_summary=True,
    is_by_level=True,
)
EFFECTS = Table(
    "effects",
    "Main effects and interactions of the design",
    key=(
        text("table", "The table that holds the measure"),
        _MEASURE,
        CHANNEL,
        _WITHIN,
        text("effect", "A factor, or factors that interact"),
    ),
    values=(
        integer("n", "Subjects in the model"),
        number(
            "statistic", "F, with a variance for each group and cell; of two groups, Welch's t²"
        ),
        number("df1", "The effect's degrees of freedom, by Box's approximation"),
        number("df2", "The error's degrees of freedom, likewise"),
        number("p", "The F test's p-value. It assumes no equal variances, unless the note says so"),
        number(
            "p_adjusted",
            "After Holm's correction over this measure's rows of this effect; if primary, over the "
            "primary outcome's tests",
        ),
        number("p_unpooled", "With groups, p with a variance for each (Welch); not adjusted"),
        number("partial_eta2", "Partial η²"),
        number("eta2_low", "Lower end of its 95% interval"),
        number("eta2_high", "Upper end"),
        text("contrast", "What is subtracted, if each of the effect's factors has two levels"),
        number("difference", "That contrast, in the measure's unit"),
        number("difference_low", "Lower end of its 95% interval"),
        number("difference_high", "Upper end"),
        number("epsilon", "Greenhouse and Geisser's ε for p_pooled; 1 is no correction"),
        text("method", "ANOVA, repeated-measures ANOVA, mixed ANOVA or mixed model"),
        text("note", "Anything that qualifies the row, or why it has no test"),
        number("p_pooled", "p of the classical test, which assumes equal variances; not adjusted"),
        _P_STUDY,
        _PRIMARY,
    ),
    needs=lambda study: study.design.within or study.design.between,
    is_summary=True,
)
ADJUSTED_MEANS = Table(
    "adjusted_means",
    "Each group's means, adjusted for the covariates",
    key=(
        text("table", "The table that holds the measure"),
        _MEASURE,
        CHANNEL,
        text("within", "The other columns that are held fixed, as in effects"),
        text("levels", "The group and the cell, by their factors' levels"),
    ),
    values=(
        integer("n", "Subjects who have a value and every covariate"),
        number("mean", "The mean at the covariates' means over the model's subjects"),
        number("low", "Lower end of its 95% interval"),
        number("high", "Upper end"),
        number("unadjusted_mean", "The plain mean of the same subjects"),
        text("adjusted_for", "The covariates"),
    ),
    needs=lambda study: study.design.covariates and (study.design.between or study.design.affected),
    is_summary=True,
)
ASSOCIATIONS = Table(
    "associations",
    "Correlations of each measure with each score",
    key=(
        text("table", "The table that holds the measure"),
        _MEASURE,
        CHANNEL,
        CONDITION,
        _WITHIN,
        text("score", "The column of people"),
    ),
    values=(
        integer("n", "Subjects, each with one value"),
        number("r", "Spearman's ρ; within groups, and partial on the covariates, if there are any"),
        number("low", "Lower end of its 95% interval"),
        number("high", "Upper end"),
        number("p", "Two-sided p-value"),
        number(
            "p_adjusted",
            "After Holm's correction over this measure's rows of this score, or over the primary "
            "tests",
        ),
        text("adjusted_for", "The factors between subjects and the covariates that are held fixed"),
        number("r_unadjusted", "Spearman's ρ of the same subjects, with nothing held fixed"),
        integer("absent", "For a latency, the subjects left out since they have no response"),
        text("note", "Anything that qualifies the row, or why it has no test"),
        _P_STUDY,
        _PRIMARY,
    ),
    needs=lambda study: study.design.scores,
    is_summary=True,
)
TESTS = Table(
    "tests",
    "Group tests",
    key=(
        text("family", "The set of tests within which Holm's correction applies"),
        text("test", "The test's name"),
        text("comparison", "What is compared, and where"),
    ),
    values=(
        integer("n", "Subjects; in a Wilcoxon test, those left after zero differences"),
        number("statistic", "The test's statistic"),
        number("p", "Two-sided p-value"),
        number("p_adjusted", "After Holm's correction over its family, or over the primary tests"),
        number(
            "effect",
            "Rank-biserial r, positive if the first is larger; ε² (Kruskal–Wallis); W "
            "(Friedman); ρ (Spearman); share of subjects with p < 0.05 (Fisher); Mahalanobis D "
            "(complex amplitudes)",
        ),
        number("median_difference", "First minus second, in the measure's unit"),
        text("method", "How the p-value was computed"),
        text("note", "Anything that qualifies the row"),
        _MEASURE,
        text("first", "The first of the two things compared"),
        text("second", "The second"),
        CHANNEL,
        CONDITION,
        _WITHIN,
        number(
            "least_p",
            "The p-value that the clearest possible result would have with this many subjects",
        ),
        number("df1", "For complex amplitudes, whose statistic is F: its first degrees of freedom"),
        number("df2", "Its second"),
        number(
            "p_unpooled",
            "For a Mann–Whitney test, Welch's p. p_study, and p_adjusted if primary, start from "
            "the larger of the two",
        ),
        _P_STUDY,
        _PRIMARY,
    ),
)
