"""Measure one subject's peaks and steady-state harmonics."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial

import numpy as np

from evokelet.analyses.measures.steady_state import SteadyState, steady_state
from evokelet.analyses.measures.steps import MeasureResponses
from evokelet.analyses.measures.transient import Transient, asymmetry, transient
from evokelet.arrays import Row
from evokelet.evoked import epochs, steady
from evokelet.evoked.averaging import Average
from evokelet.evoked.pooled import Pooled
from evokelet.fourier import band_mask
from evokelet.parts import Contents
from evokelet.seeds import stream
from evokelet.stored import Averages, read_pooled


def measure(step: MeasureResponses) -> Contents:
    """Measure each condition in the way that suits it."""
    pooled, averages = read_pooled(step.pooled), Averages(step.averages)
    measures, conditions, template = step.settings, step.conditions, step.template
    tables: dict[str, list[Row]] = defaultdict(list)
    arrays = {}
    for name in averages.lengths_s:
        average, rows = averages[name], dict[str, list[Row]]()
        found: Transient | SteadyState
        if conditions[name].is_transient:
            rng_for = partial(stream, measures.seed, averages.subject, name)
            found = transient(pooled, average, measures, rng_for)
            rows = {"peaks": found.rows, "asymmetry": asymmetry(found.rows)}
            arrays[f"trace/{name}"] = found.traces
        else:
            found = steady_state(pooled, name, conditions, step.averaging, measures)
            rows = {"steady_state": found.rows}
            if found.spectrum is not None:
                arrays[f"spectrum/{name}"] = found.spectrum
            if found.harmonics and template and template in averages.lengths_s:
                rows["superposition"] = list(_against(pooled, found.harmonics, averages[template]))
        rows["findings"] = [asdict(finding) for finding in found.findings]
        rows["reliability"] = list(_reliability(pooled, average, measures.band_hz))
        for table, some in rows.items():
            tables[table] += [{"subject": averages.subject, "condition": name} | r for r in some]
    return Contents(tables, arrays)


def _against(pooled: Pooled, found: steady.Harmonics, vep: Average) -> Iterator[Row]:
    """Hold each harmonic against the sum of VEPs, which went through the same filters."""
    hz = found.rate_a_sample * pooled.sfreq_hz * np.arange(1, found.passed.size + 1)
    predicted = steady.predicted_components(vep.mean_uv, pooled.sfreq_hz, hz[0], hz)
    predicted /= np.where(found.passed < steady.LEAST_PASSED, np.nan, found.passed)
    for h, frequency_hz in enumerate(found.frequency_hz):
        for k, channel in enumerate(pooled.channels):
            start = {"channel": channel, "harmonic": h + 1, "frequency_hz": frequency_hz}
            yield start | steady.against(found.z[k, :, h].mean(), predicted[k, h])


def _reliability(pooled: Pooled, average: Average, band_hz: tuple[float, float]) -> Iterator[Row]:
    halves = average.halves(pooled)
    for k, channel in enumerate(pooled.channels):
        r = None
        if halves is not None:
            r = epochs.correlation(*band_mask(halves[:, k], pooled.sfreq_hz, band_hz))
        yield {"channel": channel, "split_half_r": r}
