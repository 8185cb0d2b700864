"""Measure one subject's peaks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple

import numpy as np

from evokelet.analyses.peaks.eyes import eye_pairs, interocular
from evokelet.analyses.peaks.transient import Transient, asymmetry, transient_difference, transients
from evokelet.core.arrays import Row
from evokelet.core.errors import InputError
from evokelet.core.evoked import Evoked
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.signal.peaks.corrections import KEY, Correction
from evokelet.signal.peaks.measuring import SIZES, as_corrected, window_mean
from evokelet.signal.peaks.settings import PeakSettings


def compute(
    trials: Trials,
    settings: PeakSettings,
    corrections: Sequence[Correction] = (),
    affected: str = "",
) -> Result:
    """Measure each transient condition, each difference of two, and one eye against the other."""
    signal, evokeds, made = trials.signal, trials.evokeds, Result()
    cells = {name: c for name, c in trials.conditions.items() if c.is_transient}
    averages = {k: a for k, a in evokeds.by_condition.items() if (*a.terms, k)[0] in cells}
    waves = transients(signal, {k: a for k, a in averages.items() if not a.terms}, settings)
    read: dict[str, list[Row]] = {}

    def add(name: str, **tables: Iterable[Row]) -> None:
        for table, rows in tables.items():
            made.tables[table] += [{"subject": signal.subject, "condition": name} | r for r in rows]

    for name, average in averages.items():
        if average.terms:
            waves[name] = transient_difference(signal, [waves[k] for k in average.terms], settings)
        found = waves[name]
        own = [c for c in corrections if (c.subject, c.condition) == (signal.subject, name)]
        read[name], corrected = _corrected(signal, found, own)
        add(name, peaks=found.rows, peak_corrections=corrected, asymmetry=asymmetry(read[name]))
        add(name, peak_noise=found.noise)
        made.add_checks(found.checks, condition=name)
        if settings.trials:
            add(name, trials=_trials(signal, average, found, settings))
        made.arrays[f"trace/{name}"] = np.array([t.whole for t in found.traces], np.float32)
        if found.traces[0].replicates is not None:
            replicates = [trace.replicates for trace in found.traces]
            made.arrays[f"replicates/{name}"] = np.array(replicates, np.float32)
    for one, other in eye_pairs({name: c for name, c in cells.items() if name in waves}, affected):
        both = {name: waves[name] for name in (one, other)}
        rows = interocular(both, (read[one], read[other]), signal.sfreq_hz)
        add(one, interocular=(row | {"against": other} for row in rows))
    done = {tuple(row[key] for key in KEY) for row in made.rows("peak_corrections")}
    for correction in (c for c in corrections if astuple(c)[:4] not in done):
        raise InputError(
            f"{correction.where}: there is no peak {', '.join(astuple(correction)[:4])}. Spell the "
            "subject, channel, condition and component as peaks.tsv does."
        )
    return made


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


def _trials(
    signal: Signal, average: Evoked, found: Transient, settings: PeakSettings
) -> Iterator[Row]:
    numbers = np.searchsorted(average.found, average.used) + 1
    runs = map(signal.run_at, average.used)
    each = [
        {
            "trial": n,
            "file": run.name,
            "onset_s": (at - run.timing.origin) / signal.sfreq_hz,
        }
        for n, at, run in zip(numbers, average.used, runs, strict=True)
    ]
    for channel, trace in zip(signal.channels, found.traces, strict=True):
        for name, window_ms in settings.windows.items():
            means = window_mean(trace.trials, signal.sfreq_hz, window_ms)
            for ids, mean_uv in zip(each, means, strict=False):
                yield {"channel": channel, "component": name, **ids, "mean_uv": mean_uv}
