"""Regress one subject's steady-state responses on the next subject's VEP.

It is a job of its own, so that a new subject does not rerun their neighbour's chains.
"""

from typing import Any

from evokelet.jobs.synthesis import regression_rows
from evokelet.parts import read_rows, write_part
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
    own, rows = Averages(inputs.average), []
    fits = read_rows([inputs.own], "regression")
    for other in map(Averages, inputs.other):
        for name, rate_hz in rates_hz.items():
            veps = other.limited(template, band_hz, resample_hz, own.stretch(name))
            rows += regression_rows(
                own,
                name,
                own.limited(name, band_hz, resample_hz),
                {"other": dict(zip(other.channels, veps, strict=True))},
                resample_hz / rate_hz,
                {r["channel"]: r["noise_ceiling"] for r in fits if r["condition"] == name},
            )
    write_part(outputs.part, {"regression": rows})
