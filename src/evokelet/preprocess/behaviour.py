"""Columns that the stimuli get once the signal is made, so that changing them cleans nothing."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats, Row
from evokelet.core.events.markers import fitting, listing
from evokelet.core.events.responses import first_responses, intervals, marked
from evokelet.core.events.table import with_columns
from evokelet.core.quality import QualityCheck
from evokelet.core.signal import RunSpan, Signal
from evokelet.preprocess.settings import Behaviour, Responses


def with_behaviour(signal: Signal, wanted: Behaviour) -> tuple[Signal, list[QualityCheck]]:
    """Give the stimuli among the events `previous`, and `response` and `rt_ms` if asked."""
    columns: dict[int, Row] = {}
    checks: list[QualityCheck] = []
    for k, run in enumerate(signal.runs):
        events = signal.events[signal.events["run"] == k]
        stimuli, names = _stimuli(events, wanted)
        rows: list[Row] = [{} for _ in names]
        if "previous" not in signal.events:
            is_known = np.isfinite(intervals(stimuli, _breaks(run)))
            for n, row in enumerate(rows):
                row["previous"] = names[n - 1] if n and is_known[n - 1] else None
        if wanted.responses and names:
            own = _responses(signal, run, events, stimuli, wanted.responses, checks)
            rows = [row | more for row, more in zip(rows, own, strict=True)]
        columns |= _by_event(events, stimuli, rows)
    return replace(signal, events=with_columns(signal.events, columns)), checks


def _stimuli(events: pd.DataFrame, wanted: Behaviour) -> tuple[Floats, list[int | str]]:
    """Return the conditions' markers. One that is averaged round the response is no stimulus."""
    held, names = events["marker"].unique().tolist(), getattr(wanted.responses, "marker", ())
    answers = [label for name in names for label in fitting(held, name)]
    return marked(events[~events["marker"].isin(answers)], wanted.stimuli)


def _breaks(run: RunSpan) -> list[int]:
    return [start for start, _ in run.timing.spans(run.segments)[1:]]


def _responses(
    signal: Signal,
    run: RunSpan,
    events: pd.DataFrame,
    stimuli: Floats,
    wanted: Responses,
    checks: list[QualityCheck],
) -> list[Row]:
    answers, names = marked(events, wanted.marker)
    rate_hz = signal.sfreq_hz * run.timing.speed
    within = [time_s * rate_hz for time_s in wanted.within_s]
    found = first_responses(stimuli, answers, within, _breaks(run))
    count, (low, high) = int((found >= 0).sum()), wanted.within_s
    text = ""
    if not answers.size:
        text = (
            f"It has no marker {' or '.join(map(repr, wanted.marker))}, so no stimulus has a "
            f"response. It has {listing(signal.markers(run))}. Check `responses.marker`."
        )
    elif count < min(answers.size, stimuli.size) / 2:
        text = (
            f"Only {count} of its {answers.size} responses come {low:g} to {high:g} s after a "
            "stimulus. Check `responses.within_s`, and that each stimulus has a condition."
        )
    checks.append(QualityCheck("responses", count, "", text, file=run.name))
    return [
        {"response": names[k], "rt_ms": round(1000 * (answers[k] - at) / rate_hz, 6)}
        if k >= 0
        else {"response": None, "rt_ms": None}
        for at, k in zip(stimuli.tolist(), found.tolist(), strict=True)
    ]


def _by_event(events: pd.DataFrame, stimuli: Floats, rows: Sequence[Row]) -> Mapping[int, Row]:
    """Give a stimulus's row to every marker at its time, by the marker's place among the events."""
    samples = events["sample"].to_numpy(float)
    last = np.searchsorted(stimuli, samples + 1e-6) - 1
    return {
        index: rows[k]
        for index, k, sample in zip(events.index, last.tolist(), samples, strict=True)
        if k >= 0 and sample - stimuli[k] <= 0.75
    }
