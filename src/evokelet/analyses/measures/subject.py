"""Measure one subject's peaks and steady-state harmonics."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, astuple
from pathlib import Path

import numpy as np

from evokelet.analyses.measures.corrections import KEY, Correction
from evokelet.analyses.measures.eyes import eye_pairs, interocular
from evokelet.analyses.measures.glance import epoch_images, power_density
from evokelet.analyses.measures.peaks import SIZES, as_corrected, window_mean
from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.steady_state import steady_difference, steady_state
from evokelet.analyses.measures.steps import MeasureResponses
from evokelet.analyses.measures.transient import (
    Transient,
    asymmetry,
    transient_difference,
    transients,
)
from evokelet.core import epochs
from evokelet.core.arrays import Floats, Row
from evokelet.core.errors import InputError
from evokelet.core.evoked import Evoked
from evokelet.core.parts import Contents
from evokelet.core.signal import Signal
from evokelet.core.stored import Evokeds, read_signal, shown_channel
from evokelet.signal import steady
from evokelet.signal.fourier import band_mask


def measure(step: MeasureResponses) -> Contents:
    """Measure each condition in the way that suits it."""
    signal, averages = read_signal(step.signal), Evokeds(step.averages)
    by_name = {name: averages[name] for name in averages.lengths_s}
    made = Contents(arrays=_glance(signal, by_name, step.settings))
    single = [
        k for k in averages.lengths_s if k in step.conditions and step.conditions[k].is_transient
    ]
    waves = transients(signal, {name: by_name[name] for name in single}, step.settings)
    harmonics: dict[str, steady.Harmonics | None] = {}
    read: dict[str, list[Row]] = {}

    def add(name: str, **tables: Iterable[Row]) -> None:
        for table, rows in tables.items():
            made.tables[table] += [
                {"subject": averages.subject, "condition": name} | r for r in rows
            ]

    for name, average in by_name.items():
        if step.conditions[average.terms[0] if average.terms else name].is_transient:
            if average.terms:
                terms = [waves[term] for term in average.terms]
                waves[name] = transient_difference(signal, terms, step.settings)
            own = [
                c for c in step.corrections if (c.subject, c.condition) == (averages.subject, name)
            ]
            found = waves[name]
            read[name], corrected = _corrected(signal, found, own)
            add(name, peaks=found.rows, peak_corrections=corrected, asymmetry=asymmetry(read[name]))
            add(name, peak_noise=found.noise, checks=map(asdict, found.checks))
            if step.settings.trials:
                add(name, trials=_trials(signal, average, found, step.settings))
            made.arrays[f"trace/{name}"] = np.array([t.whole for t in found.traces], np.float32)
            if found.traces[0].replicates is not None:
                made.arrays[f"replicates/{name}"] = np.array(
                    [t.replicates for t in found.traces], np.float32
                )
        elif average.terms:
            add(
                name, steady_state=steady_difference(signal, *(harmonics[t] for t in average.terms))
            )
        else:
            state = steady_state(signal, name, step.conditions, step.averaging, step.settings)
            add(name, steady_state=state.rows, checks=map(asdict, state.checks))
            harmonics[name] = state.harmonics
            if state.spectrum is not None:
                made.arrays[f"spectrum/{name}"] = state.spectrum
            if state.harmonics and (vep := step.templates.get(name, "")) in averages.lengths_s:
                add(name, superposition=_against(signal, state.harmonics, averages[vep]))
        add(name, reliability=_reliability(signal, average, step.settings))
    for one, other in eye_pairs({k: c for k, c in step.conditions.items() if k in waves}):
        both = {name: waves[name] for name in (one, other)}
        found_rows = interocular(both, (read[one], read[other]), signal.sfreq_hz)
        add(one, interocular=(row | {"against": other} for row in found_rows))
    done = {tuple(row[key] for key in KEY) for row in made.tables["peak_corrections"]}
    for correction in (c for c in step.corrections if astuple(c)[:4] not in done):
        raise InputError(
            f"{correction.where}: there is no peak {', '.join(astuple(correction)[:4])}. Spell the "
            "subject, channel, condition and component as peaks.tsv does."
        )
    return made


def _glance(signal: Signal, averages: dict[str, Evoked], settings: Measures) -> dict[str, Floats]:
    k = signal.channels.index(shown_channel(signal.channels))
    images = epoch_images(signal, k, averages, settings.band_for(False))
    arrays = {"power": power_density(signal)} | {f"image/{name}": x for name, x in images.items()}
    return {key: x.astype(np.float32) for key, x in arrays.items() if x is not None}


def _corrected(
    signal: Signal, found: Transient, corrections: list[Correction]
) -> tuple[list[Row], list[Row]]:
    """Return the peaks as the reader has them, and a row for each correction."""
    by_peak = {(c.channel, c.component): c for c in corrections}
    read, changes = [], []
    for row in found.rows:
        if correction := by_peak.get((row["channel"], row["component"])):
            trace, ms = found.traces[signal.channels.index(row["channel"])], correction.latency_ms
            times = 1000 * (np.arange(trace.whole.size) - trace.before) / signal.sfreq_hz
            if ms and ms > times[-1]:
                raise InputError(f"{correction.where}: {ms:g} ms is past the epoch's end.")
            values = {
                "latency_ms": ms or np.nan,
                "amplitude_uv": np.interp(ms or np.nan, times, trace.whole),
            }
            changes.append(
                {key: row[key] for key in ("channel", "component")}
                | {f"automatic_{key}": row[key] for key in values}
                | {**values, "note": correction.note}
            )
            row = row | values | {"present": bool(ms), "is_corrected": True}
        read.append(row)
    amplitudes, rises = (np.array([row[key] for row in read]) for key in SIZES)
    is_corrected = np.array(["is_corrected" in row for row in read])
    sizes = zip(*as_corrected(amplitudes, rises, is_corrected), strict=True)
    return [r | dict(zip(SIZES, s, strict=True)) for r, s in zip(read, sizes, strict=True)], changes


def _trials(signal: Signal, average: Evoked, found: Transient, settings: Measures) -> Iterator[Row]:
    numbers = np.searchsorted(average.found, average.used) + 1
    runs = map(signal.run_at, average.used)
    places = [
        {
            "trial": n,
            "file": Path(run.file).name,
            "onset_s": (at - run.timing.origin) / signal.sfreq_hz,
        }
        for n, at, run in zip(numbers, average.used, runs, strict=True)
    ]
    for channel, trace in zip(signal.channels, found.traces, strict=True):
        for name, window_ms in settings.windows.items():
            means = window_mean(trace.trials, signal.sfreq_hz, window_ms)
            for place, mean_uv in zip(places, means, strict=False):
                yield {"channel": channel, "component": name, **place, "mean_uv": mean_uv}


def _against(signal: Signal, found: steady.Harmonics, vep: Evoked) -> Iterator[Row]:
    """Hold each harmonic against the sum of VEPs, which went through the same filters."""
    hz = found.rate_a_sample * signal.sfreq_hz * np.arange(1, found.passed.size + 1)
    predicted = steady.predicted_components(vep.mean_uv, signal.sfreq_hz, hz[0], hz)
    predicted *= 1 / np.where(found.passed < steady.LEAST_PASSED, np.nan, found.passed)
    for h, frequency_hz in enumerate(found.frequency_hz):
        for k, channel in enumerate(signal.channels):
            start = {"channel": channel, "harmonic": h + 1, "frequency_hz": frequency_hz}
            yield start | steady.against(found.z[k, :, h].mean(), predicted[k, h])


def _reliability(signal: Signal, average: Evoked, settings: Measures) -> Iterator[Row]:
    halves, band_hz = average.halves(signal), settings.band_for(False)
    if halves is not None and band_hz:
        halves = band_mask(halves, signal.sfreq_hz, band_hz)
    for k, channel in enumerate(signal.channels):
        r = None if halves is None else epochs.correlation(*halves[:, k])
        yield {"channel": channel, "split_half_r": r}
