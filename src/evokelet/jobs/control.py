"""Regress one subject's steady-state responses on the next subject's VEP.

It is a job of its own, so that a new subject does not rerun their neighbour's chains.
"""

from typing import Any

from evokelet.jobs.synthesis import regression_rows
from evokelet.parts import write_part
from evokelet.stored import Averages


def main(
    inputs: Any,
    outputs: Any,
    template: str,
    rates_hz: dict[str, float],
    band_hz: tuple[float, float],
    resample_hz: float,
) -> None:
    """Fit every variant; with no other subject there are no rows."""
    rows = []
    for other in map(Averages, inputs.other):
        veps = dict(zip(other.channels, other.limited(template, band_hz, resample_hz), strict=True))
        rows += regression_rows(
            Averages(inputs.average), "other", veps, rates_hz, band_hz, resample_hz
        )
    write_part(outputs.part, {"regression": rows})
