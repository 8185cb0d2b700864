"""Regress one subject's steady-state responses on their own VEP, and on noise."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.conditions import templates_of
from evokelet.core.evoked import Evokeds, Limits
from evokelet.core.filters import band_mask
from evokelet.core.result import Result
from evokelet.core.seeds import stream
from evokelet.core.trials import Trials
from evokelet.papers import nulls
from evokelet.papers.synthesis.ceiling import noise_averages, noise_ceiling
from evokelet.papers.synthesis.control import control_rows
from evokelet.papers.synthesis.correlation import best_match
from evokelet.papers.synthesis.settings import Synthesis
from evokelet.signal.fourier import delayed
from evokelet.signal.sums.designs import copies, flash_samples
from evokelet.signal.sums.regression import FILLS, Regression, all_fits, fit_rows, regress
from evokelet.signal.sums.settings import SumModel, Timing


def compute(
    trials: Trials,
    settings: Synthesis,
    limits: Limits = Limits(),
    templates: Mapping[str, str] | None = None,
    claimed: Container[str] = (),
    truth: Result | None = None,
) -> Result:
    """Fit every variant, correlate, and keep the chosen model's signal for the chains.

    `templates` has each steady-state cell's VEP. The `claimed` cells also get a null. `truth` is
    what was planted in a simulated subject.
    """
    own, signal, made = trials.evokeds, trials.signal, Result()
    null = defaultdict[str, list[Row]](list)
    if templates is None:
        templates = templates_of(trials.conditions, settings.template)
    for name, template in templates.items():
        if not {name, template} <= own.lengths_s.keys():
            continue
        rate_hz = trials.conditions[name].rate_hz or 0.0
        average, period = own[name], limits.sfreq_hz / rate_hz
        ssveps, veps = own.limited(name, limits), own.limited(template, limits, average.clock_ratio)
        ceilings, own_hz = {}, own.sfreq_hz * average.clock_ratio
        for k, channel in enumerate(own.channels):
            noise = noise_averages(signal.data_uv[k], average.used, average.length, own_hz, rate_hz)
            ceilings[channel] = noise_ceiling(average.mean_uv[k], noise, own_hz, limits.band_hz)

        fits = _on_own_vep(trials, limits, name, ssveps, veps, ceilings, made.tables)
        made.arrays[f"constructed/{name}"] = [one[settings.model].fitted for one in fits]
        for k, ids in own.row_ids(name):
            weights = _weights(
                fits[k], settings.model.timing, limits.sfreq_hz, period, veps.shape[1]
            )
            made.tables["regression_weights"] += [ids | row for row in weights]
        white = [
            stream(settings.seed, own.subject, c).normal(size=veps.shape[1]) for c in own.channels
        ]
        noises = band_mask(np.array(white), limits.sfreq_hz, limits.band_hz)
        by_channel = dict(zip(own.channels, noises, strict=True))
        made.tables["regression"] += control_rows(
            own, name, ssveps, "noise", by_channel, period, ceilings
        )
        made.tables["without_delay"] += _without_delay(
            truth, own, name, ssveps, veps, limits.sfreq_hz, period
        )

        if name in claimed:
            one, other = (
                nulls.flipped(signal, own[k], limits, average.clock_ratio) for k in (name, template)
            )
            if one is not None and other is not None:
                fits = _on_own_vep(trials, limits, name, one, other, {}, null)
                fitted = [some[settings.model].fitted for some in fits]
                made.arrays[f"{nulls.PREFIX}constructed/{name}"] = fitted
    return Result(made.tables | nulls.as_null(null), made.arrays)


def _on_own_vep(
    trials: Trials,
    limits: Limits,
    name: str,
    ssveps: Floats,
    veps: Floats,
    ceilings: Mapping[str, float],
    tables: dict[str, list[Row]],
) -> list[dict[SumModel, Regression]]:
    """Add a condition's regressions and correlations, and return each channel's fits."""
    own, sfreq_hz = trials.evokeds, limits.sfreq_hz
    rate_hz, clock_ratio = trials.conditions[name].rate_hz or 0.0, own[name].clock_ratio
    fits = [all_fits(y, x, sfreq_hz / rate_hz) for y, x in zip(ssveps, veps, strict=True)]
    for k, ids in own.row_ids(name):
        more = {"template": "own", "noise_ceiling": ceilings.get(ids["channel"])}
        tables["regression"] += [ids | row | more for row in fit_rows(fits[k])]
        match = best_match(veps[k], ssveps[k], sfreq_hz / clock_ratio, rate_hz / clock_ratio)
        tables["correlation"].append(ids | match)
    return fits


def _weights(
    fits: Mapping[SumModel, Regression], timing: Timing, sfreq_hz: float, period: float, vep: int
) -> Iterator[Row]:
    """Yield each flash's fitted weight, with both fills and the chosen timing."""
    for fill in FILLS:
        fit = fits[SumModel(weights="fitted", fill=fill, timing=timing)]
        flashes = flash_samples(period, vep, fit.fitted.size, fill, timing)
        first = -int(np.sum(flashes < 0))
        for k, (at, weight) in enumerate(zip(flashes.tolist(), fit.weights.tolist(), strict=True)):
            flash_ms = 1000 * at / sfreq_hz
            yield {"fill": fill, "flash": first + k, "flash_ms": flash_ms, "weight": weight}


def _without_delay(
    truth: Result | None,
    own: Evokeds,
    name: str,
    ssveps: Floats,
    veps: Floats,
    sfreq_hz: float,
    period: float,
) -> Iterator[Row]:
    """Fit a simulated SSVEP on a VEP that is as late as it is."""
    planted = truth.rows("truth_gains") if truth else []
    if (delay_ms := next((r["delay_ms"] for r in planted if r["condition"] == name), None)) is None:
        return
    for k, ids in own.row_ids(name):
        (late,) = delayed(veps[k], np.array([delay_ms / 1000 * sfreq_hz]))
        design = copies(late, period, ssveps.shape[1], "cyclic", "exact")
        yield ids | {"delay_ms": delay_ms, "adj_r2": regress(ssveps[k], design, "equal").adj_r2}
