"""Regress one subject's steady-state responses on their own VEP, another's, and noise."""

from collections.abc import Mapping

import numpy as np

from evokelet.analyses.synthesis.ceiling import noise_averages, noise_ceiling
from evokelet.analyses.synthesis.correlation import best_match
from evokelet.analyses.synthesis.regression import all_variants, constructed
from evokelet.analyses.synthesis.steps import Control, Regress
from evokelet.arrays import Floats, Row
from evokelet.fourier import band_mask
from evokelet.parts import Contents
from evokelet.seeds import stream
from evokelet.stored import Averages, read_pooled


def regress(step: Regress) -> Contents:
    """Fit every variant, correlate, and keep the chosen model's signal for the chains."""
    own, pooled = Averages(step.averages), read_pooled(step.pooled)
    synthesis, band_hz, resample_hz = step.settings, step.limits.band_hz, step.limits.sfreq_hz
    tables: dict[str, list[Row]] = {"regression": [], "correlation": []}
    arrays = {}
    for name, rate_hz in step.rates_hz.items():
        if not {name, template := step.templates[name]} <= own.lengths_s.keys():
            continue
        average, period = own[name], resample_hz / rate_hz
        ssveps = own.limited(name, step.limits)
        veps = own.limited(template, step.limits, average.stretch)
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
    return Contents(tables, arrays)


def control(step: Control) -> Contents:
    """Fit every variant on another subject's VEP; with no other subject there are no rows."""
    own, limits, rows = Averages(step.own.averages), step.own.limits, []
    fits = step.own_fits.rows("regression")
    for name in dict.fromkeys(row["condition"] for row in fits):
        part = step.others.get(template := step.own.templates[name])
        if part and template in (other := Averages(part)).lengths_s:
            veps = other.limited(template, limits, own.stretch(name))
            rows += regression_rows(
                own,
                name,
                own.limited(name, limits),
                {"other": dict(zip(other.channels, veps, strict=True))},
                limits.sfreq_hz / step.own.rates_hz[name],
                {r["channel"]: r["noise_ceiling"] for r in fits if r["condition"] == name},
            )
    return Contents({"regression": rows})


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
