"""Measure one subject's steady-state harmonics."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from evokelet.analyses.steady_state.harmonics import steady_difference, steady_state
from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.core.arrays import Row
from evokelet.core.conditions import templates_of
from evokelet.core.evoked import Evoked
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.signal import steady


def compute(
    trials: Trials, settings: SteadySettings, templates: Mapping[str, str] | None = None
) -> Result:
    """Measure each steady-state condition, and each difference of two.

    `templates` has the VEP whose sum a condition's harmonics are held against.
    """
    signal, evokeds, made = trials.signal, trials.evokeds, Result()
    templates = templates_of(trials.conditions) if templates is None else templates
    harmonics: dict[str, steady.Harmonics | None] = {}

    def add(name: str, table: str, rows: Iterable[Row]) -> None:
        made.tables[table] += [{"subject": signal.subject, "condition": name} | r for r in rows]

    for name, average in evokeds.by_condition.items():
        if not trials.conditions[(*average.terms, name)[0]].is_steady:
            continue
        if average.terms:
            one, other = (harmonics[term] for term in average.terms)
            add(name, "steady_state", steady_difference(signal, one, other))
            continue
        state = steady_state(trials, name, settings)
        add(name, "steady_state", state.rows)
        made.add_checks(state.checks, condition=name)
        harmonics[name] = state.harmonics
        if state.spectrum is not None:
            made.arrays[f"spectrum/{name}"] = state.spectrum
        if state.harmonics and (vep := templates.get(name, "")) in evokeds.lengths_s:
            add(name, "superposition", _against(signal, state.harmonics, evokeds[vep]))
    return made


def _against(signal: Signal, found: steady.Harmonics, vep: Evoked) -> Iterator[Row]:
    """Hold each harmonic against the sum of VEPs, which went through the same filters."""
    hz = found.rate_a_sample * signal.sfreq_hz * np.arange(1, found.passed.size + 1)
    predicted = steady.predicted_components(vep.mean_uv, signal.sfreq_hz, hz[0], hz)
    predicted *= 1 / np.where(found.passed < steady.LEAST_PASSED, np.nan, found.passed)
    for h, frequency_hz in enumerate(found.frequency_hz):
        for k, channel in enumerate(signal.channels):
            start = {"channel": channel, "harmonic": h + 1, "frequency_hz": frequency_hz}
            yield start | steady.against(found.z[k, :, h].mean(), predicted[k, h])
