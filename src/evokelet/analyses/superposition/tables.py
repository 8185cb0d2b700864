"""The analysis's table and its columns."""

from evokelet.analyses.superposition.terms import NO_SUM, NOISY, SHIFTED, SUM
from evokelet.core.tables import CELL, Table, integer, number, text

SUPERPOSITION_TEST = Table(
    "superposition_test",
    "Whether the SSVEP is a sum of VEPs",
    key=CELL,
    values=(
        text("outcome", f"{SUM}; {SHIFTED}; {NO_SUM}; or {NOISY}. A sum is only not refuted"),
        number("p_sum", "p of the hypothesis that the SSVEP is the plain sum"),
        number("p_shape", "p of the hypothesis that it is the sum at some gain and delay"),
        number("gain", "The SSVEP's size over the sum's; empty unless both stand out from noise"),
        number("gain_low", "The lower end of the gain's 95% interval"),
        number("gain_high", "Its upper end; empty if it has none"),
        number("delay_ms", "How much later the SSVEP is than the sum, up to whole periods", "ms"),
        number("delay_low_ms", "The lower end of the delay's 95% interval", "ms"),
        number("delay_high_ms", "Its upper end", "ms"),
        integer("harmonics", "The harmonics that were compared"),
        text("template", "The VEP that was summed"),
        text("note", "Why there is no answer"),
    ),
)
