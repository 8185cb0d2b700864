"""Finding a condition's trains among all of a subject's runs. No other module does."""

from dataclasses import replace

import numpy as np

from evokelet.core.conditions import Cell, Condition, Conditions
from evokelet.core.errors import MissingDataError, Remedy, about
from evokelet.core.events.markers import listing, positions
from evokelet.core.events.runs import find_runs
from evokelet.core.events.trains import Train, find_trains
from evokelet.core.selection import require, select
from evokelet.core.signal import RunSpan, Signal


def serving(signal: Signal, name: str, conditions: Conditions) -> list[RunSpan]:
    """Return the runs that may hold a condition. With no marker, the sheet must say."""
    is_findable = (
        bool(conditions[name].marker)
        or len({c.base if isinstance(c, Cell) else k for k, c in conditions.items()}) == 1
    )
    is_open = [is_findable and not r.conditions and r.fits(conditions[name]) for r in signal.runs]
    return [r for r, fits in zip(signal.runs, is_open, strict=True) if fits or name in r.conditions]


def sharing(run: RunSpan, name: str, conditions: Conditions) -> dict[str, Condition]:
    """Return the conditions that take their stimuli from the same markers of a run."""
    marker = conditions[name].marker
    return {
        k: c for k, c in conditions.items() if c.marker == marker and not c.train_s and run.fits(c)
    }


def trains_in(signal: Signal, run: RunSpan, name: str, conditions: Conditions) -> list[Train]:
    """Return a condition's trains in one run."""
    wanted, rivals = conditions[name], sharing(run, name, conditions).values()
    markers = signal.markers(run)
    if run.form == "averages" and wanted.start_s is not None:
        wanted = replace(wanted, marker=tuple(markers), start_s=None)  # time 0 is the stimulus
    if run.form != "continuous" and not wanted.deconvolve and not wanted.train_s:
        single = find_trains(
            markers, run.segments, signal.sfreq_hz, Condition(marker=wanted.marker)
        )
        if not wanted.is_steady and run.form == "averages":
            return single
        if wanted.is_steady and all(train.stimuli.size == 1 for train in single):
            wanted = replace(wanted, train_s=np.inf)  # each epoch is a train
    return find_trains(
        markers,
        run.segments,
        signal.sfreq_hz,
        wanted,
        [c.rate_hz for c in rivals if c.rate_hz and not c.deconvolve],
        run.timing,
        [c.rate_hz or 0.0 for c in rivals if c.deconvolve],
    )


def all_trains(signal: Signal, name: str, conditions: Conditions) -> list[Train]:
    """Return a condition's trains in all runs, with the stimuli that it does not select marked.

    Where some are marked in full, slower markers in a file that the sheet does not give for
    this condition are taken for another stimulus, and not for every nth cycle of this one.
    """
    found = [
        (run, train)
        for run in serving(signal, name, conditions)
        for train in trains_in(signal, run, name, conditions)
    ]
    has_full = any(train.marked_cycles and train.every == 1 for _, train in found)
    trains = [t for run, t in found if t.every == 1 or run.conditions or not has_full]
    return select(signal, name, conditions[name], trains)


def required_trains(signal: Signal, name: str, conditions: Conditions) -> list[Train]:
    """Return the trains. A file that the sheet gives for this condition must have some."""
    runs = serving(signal, name, conditions)
    for run in runs:
        with about(run.file):
            if not trains_in(signal, run, name, conditions) and run.conditions:
                raise _why_none(signal, [run], name, conditions[name])
    if not (trains := all_trains(signal, name, conditions)):
        with about(", ".join(run.file for run in runs or signal.runs)):
            raise _why_none(signal, runs, name, conditions[name])
    with about(", ".join(dict.fromkeys(signal.run_at(t.stimuli[0]).file for t in trains))):
        require(signal, name, conditions[name], trains)
    return trains


def _why_none(signal: Signal, runs: list[RunSpan], name: str, condition: Condition) -> Exception:
    if not condition.marker:
        return MissingDataError(
            f"nothing is known to hold condition '{name}', which has no marker. Name it in the "
            "sheet's `condition` column, and check that `start_s` lies within the recording."
        )
    marker = " or ".join(f"'{label}'" for label in condition.marker)
    marked = [(positions(signal.markers(run), condition.marker), run.segments) for run in runs]
    if not any(at.size for at, _ in marked):
        held = listing({label: at for run in runs for label, at in signal.markers(run).items()})
        return MissingDataError(
            f"there is no marker {marker} for condition '{name}'. It has {held}."
        ).advising(Remedy("marker"))
    if not condition.rate_hz:
        return MissingDataError(
            f"every marker {marker} of condition '{name}' lies in a gap or outside the data."
        ).advising(Remedy("marker_delay_ms"))
    found = [run for at, segments in marked for run in find_runs(at, segments)]
    rates = ", ".join(
        sorted({f"{run.rate_hz(signal.sfreq_hz):.3g}" for run in found}, key=float)[:12]
    )
    return MissingDataError(
        f"marker {marker} never comes at {condition.rate_hz:g} Hz, as condition '{name}' "
        f"asks; it comes at {f'{rates} Hz' if rates else 'no steady rate'}."
    ).advising(
        Remedy("rate", "tags_hz" if condition.tags_hz else "rate_hz"),
        Remedy("train_s"),
        Remedy("marker_gap_ms"),
    )
