"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, number

RELIABILITY = Table(
    "reliability",
    "Agreement of two independent halves of the epochs",
    key=CELL,
    values=(number("split_half_r", "Correlation of two independent halves' averages"),),
)
