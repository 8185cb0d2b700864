"""Regress one subject's steady-state responses on their own VEP, another's, and noise."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.parts import Contents
from evokelet.core.seeds import stream
from evokelet.core.stored import Evokeds, read_signal
from evokelet.papers import nulls
from evokelet.papers.synthesis.ceiling import noise_averages, noise_ceiling
from evokelet.papers.synthesis.correlation import best_match
from evokelet.papers.synthesis.designs import copies, flash_samples
from evokelet.papers.synthesis.regression import FILLS, Fit, all_fits, all_variants, fit_rows
from evokelet.papers.synthesis.regression import regress as fit_one
from evokelet.papers.synthesis.settings import Model
from evokelet.papers.synthesis.steps import Control, Regress
from evokelet.signal.fourier import band_mask, delayed


def regress(step: Regress) -> Contents:
    """Fit every variant, correlate, and keep the chosen model's signal for the chains."""
    own, signal, made = Evokeds(step.averages), read_signal(step.signal), Contents()
    limits, null = step.limits, defaultdict[str, list[Row]](list)
    for name, rate_hz in step.rates_hz.items():
        if not {name, template := step.templates[name]} <= own.lengths_s.keys():
            continue
        average, period = own[name], limits.sfreq_hz / rate_hz
        ssveps, veps = own.limited(name, limits), own.limited(template, limits, average.clock_ratio)
        ceilings, own_hz = {}, own.sfreq_hz * average.clock_ratio
        for k, channel in enumerate(own.channels):
            noise = noise_averages(signal.data_uv[k], average.used, average.length, own_hz, rate_hz)
            ceilings[channel] = noise_ceiling(average.mean_uv[k], noise, own_hz, limits.band_hz)

        fits = _on_own_vep(step, own, name, ssveps, veps, ceilings, made.tables)
        made.arrays[f"constructed/{name}"] = [one[step.settings.model].fitted for one in fits]
        for k, place in own.places(name):
            weights = _weights(step, fits[k], period, veps.shape[1])
            made.tables["regression_weights"] += [place | row for row in weights]
        white = [
            stream(step.settings.seed, own.subject, c).normal(size=veps.shape[1])
            for c in own.channels
        ]
        noises = band_mask(np.array(white), limits.sfreq_hz, limits.band_hz)
        by_channel = dict(zip(own.channels, noises, strict=True))
        made.tables["regression"] += _control_rows(
            own, name, ssveps, "noise", by_channel, period, ceilings
        )
        made.tables["without_delay"] += _without_delay(step, own, name, ssveps, veps)

        if name in step.claimed:
            one, other = (
                nulls.flipped(signal, own[k], limits, average.clock_ratio) for k in (name, template)
            )
            if one is not None and other is not None:
                fits = _on_own_vep(step, own, name, one, other, {}, null)
                fitted = [some[step.settings.model].fitted for some in fits]
                made.arrays[f"{nulls.PREFIX}constructed/{name}"] = fitted
    return Contents(made.tables | nulls.as_null(null), made.arrays)


def _on_own_vep(
    step: Regress,
    own: Evokeds,
    name: str,
    ssveps: Floats,
    veps: Floats,
    ceilings: Mapping[str, float],
    tables: dict[str, list[Row]],
) -> list[dict[Model, Fit]]:
    """Add a condition's regressions and correlations, and return each channel's fits."""
    sfreq_hz, rate_hz, clock_ratio = (
        step.limits.sfreq_hz,
        step.rates_hz[name],
        own.clock_ratio(name),
    )
    fits = [all_fits(y, x, sfreq_hz / rate_hz) for y, x in zip(ssveps, veps, strict=True)]
    for k, place in own.places(name):
        more = {"template": "own", "noise_ceiling": ceilings.get(place["channel"])}
        tables["regression"] += [place | row | more for row in fit_rows(fits[k])]
        match = best_match(veps[k], ssveps[k], sfreq_hz / clock_ratio, rate_hz / clock_ratio)
        tables["correlation"].append(place | match)
    return fits


def _weights(step: Regress, fits: Mapping[Model, Fit], period: float, vep: int) -> Iterator[Row]:
    """Yield each flash's fitted weight, with both fills and the chosen timing."""
    timing = step.settings.model.timing
    for fill in FILLS:
        fit = fits[Model(weights="fitted", fill=fill, timing=timing)]
        flashes = flash_samples(period, vep, fit.fitted.size, fill, timing)
        first = -int(np.sum(flashes < 0))
        for k, (at, weight) in enumerate(zip(flashes.tolist(), fit.weights.tolist(), strict=True)):
            flash_ms = 1000 * at / step.limits.sfreq_hz
            yield {"fill": fill, "flash": first + k, "flash_ms": flash_ms, "weight": weight}


def _without_delay(
    step: Regress, own: Evokeds, name: str, ssveps: Floats, veps: Floats
) -> Iterator[Row]:
    """Fit a simulated SSVEP on a VEP that is as late as it is."""
    planted = step.truth.rows("truth_gains") if step.truth else []
    if (delay_ms := next((r["delay_ms"] for r in planted if r["condition"] == name), None)) is None:
        return
    sfreq_hz = step.limits.sfreq_hz
    for k, place in own.places(name):
        (late,) = delayed(veps[k], np.array([delay_ms / 1000 * sfreq_hz]))
        design = copies(late, sfreq_hz / step.rates_hz[name], ssveps.shape[1], "cyclic", "exact")
        yield place | {"delay_ms": delay_ms, "adj_r2": fit_one(ssveps[k], design, "equal").adj_r2}


def control(step: Control) -> Contents:
    """Fit every variant on another subject's VEP; with no other subject there are no rows."""
    own, limits, rows = Evokeds(step.own.averages), step.own.limits, []
    fits = step.own_fits.rows("regression")
    for name in dict.fromkeys(row["condition"] for row in fits):
        part = step.others.get(template := step.own.templates[name])
        if part and template in (other := Evokeds(part)).lengths_s:
            veps = other.limited(template, limits, own.clock_ratio(name))
            rows += _control_rows(
                own,
                name,
                own.limited(name, limits),
                "other",
                dict(zip(other.channels, veps, strict=True)),
                limits.sfreq_hz / step.own.rates_hz[name],
                {r["channel"]: r["noise_ceiling"] for r in fits if r["condition"] == name},
            )
    return Contents({"regression": rows})


def _control_rows(
    own: Evokeds,
    name: str,
    ssveps: Floats,
    label: str,
    by_channel: Mapping[str, Floats],
    period: float,
    ceilings: Mapping[str, float],
) -> list[Row]:
    """Return every variant's R² for a control template, beside its channel's noise ceiling."""
    return [
        place | fit | {"template": label, "noise_ceiling": ceilings.get(place["channel"])}
        for k, place in own.places(name)
        if place["channel"] in by_channel
        for fit in all_variants(ssveps[k], by_channel[place["channel"]], period)
    ]
