"""Regress one subject's steady-state responses on their own VEP, and on noise as a control."""

from typing import Any

import numpy as np

from evokelet.arrays import Floats, Row
from evokelet.evoked.epochs import correlation, noise_ceiling
from evokelet.fourier import band_mask
from evokelet.parts import write_part
from evokelet.seeds import stream
from evokelet.stored import Averages
from evokelet.synthesis.correlation import best_match
from evokelet.synthesis.regression import all_variants, constructed
from evokelet.synthesis.settings import Synthesis


def main(
    inputs: Any,
    outputs: Any,
    synthesis: Synthesis,
    rates_hz: dict[str, float],
    band_hz: tuple[float, float],
    resample_hz: float,
) -> None:
    """Fit every variant, correlate, and keep the chosen model's signal for the chains."""
    own = Averages(inputs.average)
    tables: dict[str, list[Row]] = {"regression": [], "correlation": []}
    arrays = {}
    if synthesis.template in own.lengths_s:
        veps = own.limited(synthesis.template, band_hz, resample_hz)
        white = [
            stream(synthesis.seed, own.subject, c).normal(size=veps.shape[1]) for c in own.channels
        ]
        noise = band_mask(np.array(white), resample_hz, band_hz)
        for label, templates in (("own", veps), ("noise", noise)):
            by_channel = dict(zip(own.channels, templates, strict=True))
            tables["regression"] += regression_rows(
                own, label, by_channel, rates_hz, band_hz, resample_hz
            )
        for name, rate_hz in rates_hz.items():
            ssveps = own.limited(name, band_hz, resample_hz)
            for k, place in own.places(name):
                tables["correlation"].append(
                    place | best_match(veps[k], ssveps[k], resample_hz, rate_hz)
                )
            arrays[f"constructed/{name}"] = [
                constructed(ssvep, vep, resample_hz / rate_hz, synthesis.model)
                for ssvep, vep in zip(ssveps, veps, strict=True)
            ]
    write_part(outputs.part, tables, arrays)


def regression_rows(
    own: Averages,
    label: str,
    templates: dict[str, Floats],
    rates_hz: dict[str, float],
    band_hz: tuple[float, float],
    resample_hz: float,
) -> list[Row]:
    """Return every variant's R² for one kind of template, each beside its noise ceiling."""
    rows = []
    for name, rate_hz in rates_hz.items():
        ssveps, halves = own.limited(name, band_hz, resample_hz), own.halves(name)
        for k, place in own.places(name):
            if place["channel"] not in templates:
                continue
            ceiling = None
            if halves is not None:
                ceiling = noise_ceiling(
                    correlation(*band_mask(halves[:, k], own.sfreq_hz, band_hz))
                )
            for fit in all_variants(ssveps[k], templates[place["channel"]], resample_hz / rate_hz):
                rows.append(place | fit | {"template": label, "noise_ceiling": ceiling})
    return rows
