"""Regress one subject's steady-state responses on their own VEP, and on noise as a control."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from evokelet.arrays import Floats, Row
from evokelet.evoked.ceiling import noise_averages, noise_ceiling
from evokelet.fourier import band_mask
from evokelet.parts import write_part
from evokelet.seeds import stream
from evokelet.stored import Averages, read_pooled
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
    own, pooled = Averages(inputs.average), read_pooled(inputs.ingested)
    tables: dict[str, list[Row]] = {"regression": [], "correlation": []}
    arrays, template = {}, synthesis.template or ""
    for name, rate_hz in rates_hz.items() if template in own.lengths_s else ():
        average, period = own[name], resample_hz / rate_hz
        ssveps = own.limited(name, band_hz, resample_hz)
        veps = own.limited(template, band_hz, resample_hz, average.stretch)
        white = [
            stream(synthesis.seed, own.subject, c).normal(size=veps.shape[1]) for c in own.channels
        ]
        templates = {
            label: dict(zip(own.channels, rows, strict=True))
            for label, rows in (
                ("own", veps),
                ("noise", band_mask(np.array(white), resample_hz, band_hz)),
            )
        }
        ceilings, own_hz = {}, own.sfreq_hz * average.stretch
        for k, place in own.places(name):
            noise = noise_averages(pooled.data_uv[k], average.used, average.length, own_hz, rate_hz)
            ceilings[place["channel"]] = noise_ceiling(average.mean_uv[k], noise, own_hz, band_hz)
            match = best_match(
                veps[k], ssveps[k], resample_hz / average.stretch, rate_hz / average.stretch
            )
            tables["correlation"].append(place | match)
        tables["regression"] += regression_rows(own, name, ssveps, templates, period, ceilings)
        arrays[f"constructed/{name}"] = [
            constructed(ssvep, vep, period, synthesis.model)
            for ssvep, vep in zip(ssveps, veps, strict=True)
        ]
    write_part(outputs.part, tables, arrays)


def regression_rows(
    own: Averages,
    name: str,
    ssveps: Floats,
    templates: Mapping[str, Mapping[str, Floats]],
    period: float,
    ceilings: Mapping[str, float],
) -> list[Row]:
    """Return every variant's R² for each kind of template, beside its channel's noise ceiling."""
    return [
        place | fit | {"template": label, "noise_ceiling": ceilings.get(place["channel"])}
        for label, by_channel in templates.items()
        for k, place in own.places(name)
        if place["channel"] in by_channel
        for fit in all_variants(ssveps[k], by_channel[place["channel"]], period)
    ]
