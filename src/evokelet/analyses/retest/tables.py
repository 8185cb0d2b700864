"""The analysis's table and its columns."""

from evokelet.core.tables import CHANNEL, Table, integer, number, text

RETEST = Table(
    "retest",
    "How well each measure repeats",
    key=(
        text("table", "The table that holds the measure"),
        text("measure", "Its column; after interocular_, the unsigned difference between the eyes"),
        CHANNEL,
        text("condition", "The condition, at any visit"),
        text("within", "The other columns that are held fixed"),
    ),
    values=(
        text("over", "What is repeated: a factor, replicate or halves"),
        integer("n", "People who have a value on each occasion"),
        integer("occasions", "How many of each person's values count, from their first"),
        number("icc", "ICC(2,1), absolute agreement; of halves, stepped up to all the trials"),
        number("icc_low", "Lower end of its 95% confidence interval"),
        number("icc_high", "Upper end"),
        number("bias", "Mean of the second value minus the first, in the measure's unit"),
        number("bias_low", "Lower end of its 95% confidence interval"),
        number("bias_high", "Upper end"),
        number("sem", "Standard error of measurement: the SD within a person"),
        number("smallest_change", "Smallest real change: 1.96·√2 times that"),
        text("note", "Why there is no result, or what to know of it"),
    ),
    is_summary=True,
)
