"""The analysis's tables and their columns."""

from evokelet.core.tables import CELL, Table, integer, number, text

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
    words={"adj_r2": "adjusted R²", "noise_ceiling": "noise ceiling"},
)
REGRESSION_WEIGHTS = Table(
    "regression_weights",
    "The fitted weight of each flash's copy of the own VEP",
    key=(
        *CELL,
        text("fill", "zero or cyclic"),
        integer("flash", "The flash's number; 0 starts the epoch"),
    ),
    values=(
        number("flash_ms", "Its time in the epoch, by the timing of `synthesis.model`", "ms"),
        number("weight", "Its coefficient; of all that fit equally well, the smallest set"),
    ),
)
WITHOUT_DELAY = Table(
    "without_delay",
    "The equal-weight regression with the planted delay taken out",
    key=CELL,
    values=(
        number("delay_ms", "The planted delay, by which the VEP was moved", "ms"),
        number("adj_r2", "R² with equal weights, cyclic fill and exact timing"),
    ),
    needs=lambda study: study.simulate,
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
    words={"max_r": "largest correlation with the VEP", "lag_s": "lag of the largest correlation"},
)
