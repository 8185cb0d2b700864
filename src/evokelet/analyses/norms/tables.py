"""The analysis's tables and their columns."""

from evokelet.core.tables import (
    CHANNEL,
    CONDITION,
    SUBJECT,
    Column,
    Table,
    integer,
    number,
    text,
)

_MEASURE = (
    text("table", "The table that holds the measure"),
    text("measure", "Its column; after interocular_, the unsigned difference between the eyes"),
    CHANNEL,
)
_WITHIN = text("within", "The other columns that are held fixed")

NORMS = Table(
    "norms",
    "Reference limits",
    key=(*_MEASURE, text("condition", "The condition, at any visit"), _WITHIN),
    values=(
        integer("n", "People of the reference who have a value"),
        integer("absent", "People of the reference with no response"),
        text("method", "How the limits were set, and on which scale"),
        text("at", "The covariates that this row is for: the reference's means"),
        number("expected", "The typical value"),
        number("lower", "Lower 95% limit; a difference between the eyes has none"),
        number("lower_low", "Lower end of its 90% confidence interval"),
        number("lower_high", "Upper end"),
        number("upper", "Upper 95% limit"),
        number("upper_low", "Lower end of its 90% confidence interval"),
        number("upper_high", "Upper end"),
        text("note", "Why there are no limits, or what to know of them"),
    ),
    is_summary=True,
)
AGAINST_NORMS = Table(
    "against_norms",
    "Each person against the reference limits",
    key=(SUBJECT, *_MEASURE, CONDITION, _WITHIN),
    values=(
        number("value", "The person's value"),
        number("expected", "The reference's typical value, at their covariates"),
        number("lower", "The lower limit there"),
        number("upper", "The upper limit there"),
        number(
            "z", "Distance from the expected value in the reference's SDs, on the limits' scale"
        ),
        number("p", "Share of healthy people who lie as far out; not corrected"),
        Column("outside", "boolean", "Whether they are outside the limits; empty if unknown"),
        text("position", "within, above, below, or no response"),
        text("note", "Why they are not held against limits, or what to know of that"),
    ),
)
