"""The analysis's tables and their columns."""

from evokelet.core.tables import SUBJECT, Table, integer, number

CONVERGENCE = Table(
    "convergence",
    "The average against the planted template, as epochs accumulate",
    key=(SUBJECT, integer("epochs", "Epochs averaged")),
    values=(
        number("r", "Pearson correlation"),
        number("error_uv", "RMS difference from the template", "µV"),
    ),
    is_summary=True,
)
RECOVERY = Table(
    "recovery",
    "The same correlation in many more people, drawn from the paper's template and rhythms",
    key=(integer("epochs", "Epochs averaged"),),
    values=(
        integer("people", "People drawn"),
        number("median_r", "Their median correlation"),
        number("low_r", "Its 10th percentile"),
        number("high_r", "Its 90th percentile"),
        number("share", "Share of people in whom the template is over half of the variance"),
    ),
    is_summary=True,
)
TEMPLATES = Table(
    "templates",
    "How far each template's cubic passes its knots",
    key=(SUBJECT,),
    values=(number("overshoot_uv", "How far the curve passes its highest or lowest knot", "µV"),),
)
