"""The analysis's tables and their columns."""

from evokelet.publish.tables import CELL, Table, integer, number, text

REGRESSION = Table(
    "regression",
    "Regression of the SSVEP on copies of a VEP",
    key=(
        *CELL,
        text("weights", "equal (the paper's variant A) or fitted (variant B)"),
        text("fill", "zero or cyclic"),
        text("timing", "exact, or truncated to a whole number of samples a period"),
        text("template", "own, other (the next subject's VEP) or noise"),
    ),
    values=(
        number("adj_r2", "R², adjusted by the design's rank"),
        number(
            "noise_ceiling",
            "The R² that the true waveform would reach; 0 if the SSVEP does not stand out from "
            "noise",
        ),
        integer("rank", "The rank of the design"),
    ),
)
CORRELATION = Table(
    "correlation",
    "Sliding correlation of the VEP along the SSVEP",
    key=CELL,
    values=(
        number("max_r", "The largest sliding correlation"),
        number("lag_s", "The lag of that maximum", "s"),
        number("lag_in_period_s", "That lag modulo the flash period", "s"),
    ),
)
