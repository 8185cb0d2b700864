"""Count one subject's chains by type, for the native, constructed and residual signals."""

from typing import Any

from evokelet.arrays import Floats, Row
from evokelet.parts import read_array, write_part
from evokelet.stored import Averages
from evokelet.wavelets.chains import chosen_extrema, join
from evokelet.wavelets.family import wavelet_named
from evokelet.wavelets.settings import ChainSettings


def main(
    inputs: Any,
    outputs: Any,
    chains: ChainSettings,
    rates_hz: dict[str, float],
    band_hz: tuple[float, float],
    resample_hz: float,
) -> None:
    """Take the steady-state averages, or all of them if none is steady-state."""
    averages = Averages(inputs.average)
    scales = wavelet_named(chains.wavelet).scales_for(band_hz, resample_hz)
    counts: list[Row] = []
    sweep: list[Row] = []
    for name in rates_hz or averages.lengths_s:
        signals: dict[str, Floats] = {"native": averages.limited(name, band_hz, resample_hz)}
        for part in inputs.synthesis:
            if (fitted := read_array(part, f"constructed/{name}")) is not None:
                signals |= {"constructed": fitted, "residual": signals["native"] - fitted}
        for k, place in averages.places(name):
            for signal, rows in signals.items():
                points = chosen_extrema(
                    rows[k], scales, chains.wavelet, chains.extrema, chains.edges
                )
                start = place | {"signal": signal}
                counts += _rows(start, join(points, chains).counts())
                for rule in dict.fromkeys(
                    chains.sweep * (place["channel"] in chains.sweep_channels)
                ):
                    sweep += _rows(start | {"linking": rule.label}, join(points, rule).counts())
    write_part(outputs.part, {"chain_counts": counts, "chain_sweep": sweep})


def _rows(start: Row, counts: dict[int, int]) -> list[Row]:
    return [start | {"type": kind, "count": count} for kind, count in counts.items()]
