"""The analysis's tables and their columns."""

from evokelet.publish.tables import SUBJECT, Table, integer, number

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
TEMPLATES = Table(
    "templates",
    "How far each template's cubic passes its knots",
    key=(SUBJECT,),
    values=(number("overshoot_uv", "How far the curve passes its highest or lowest knot", "µV"),),
)
