"""Columns that the stimuli get once the signal is made, so that changing them cleans nothing."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats, Row
from evokelet.core.errors import InputError, about
from evokelet.core.events.markers import fitting, listing, meaning
from evokelet.core.events.responses import first_responses, intervals, marked
from evokelet.core.events.table import OF_TRAINS, OF_TRIALS, with_columns
from evokelet.core.quality import QualityCheck
from evokelet.core.signal import RunSpan, Signal
from evokelet.io.events.logs import read_log, typed
from evokelet.preprocess.settings import Behaviour, Responses
from evokelet.preprocess.trial_log import Stimuli, join


def with_behaviour(signal: Signal, wanted: Behaviour) -> tuple[Signal, list[QualityCheck]]:
    """Give the stimuli among the events `previous`, their responses, and their logs' columns."""
    columns: dict[int, Row] = {}
    checks: list[QualityCheck] = []
    logs = _Logs(wanted.encoding)
    for k, run in enumerate(signal.runs):
        events = signal.events[signal.events["run"] == k]
        stimuli, names = _stimuli(events, wanted)
        if not names:
            continue
        steps_s = intervals(stimuli, _breaks(run)) / (signal.sfreq_hz * run.timing.speed)
        rows: list[Row] = [{} for _ in names]
        if files := wanted.logs.get(run.file):
            codes = _codes(events, stimuli)
            shown = Stimuli((stimuli - run.timing.origin) / signal.sfreq_hz, steps_s, codes)
            taken = [*signal.events, *OF_TRAINS, *OF_TRIALS]
            taken += ["response", "rt_ms"] * bool(wanted.responses)
            rows = logs.rows(run, files, shown, taken, checks)
        for n, row in enumerate(rows if "previous" not in signal.events else ()):
            row.setdefault("previous", names[n - 1] if n and np.isfinite(steps_s[n - 1]) else None)
        if wanted.responses:
            own = _responses(signal, run, events, stimuli, wanted.responses, checks)
            rows = [row | more for row, more in zip(rows, own, strict=True)]
        columns |= {index: rows[n] for index, n in _places(events, stimuli).items()}
    return replace(signal, events=with_columns(signal.events, columns)), checks


@dataclass
class _Logs:
    """A subject's logs, which several recordings may share, and who has each of their rows."""

    encoding: str | None
    owners: dict[tuple[tuple[str, ...], int], RunSpan] = field(default_factory=dict)

    def rows(
        self,
        run: RunSpan,
        files: tuple[str, ...],
        stimuli: Stimuli,
        taken: Collection[str],
        checks: list[QualityCheck],
    ) -> list[Row]:
        """Return each stimulus's columns. One whose name is `taken` gets the prefix `log_`."""
        log = [row for file in files for row in read_log(Path(file), self.encoding)]
        with about(run.file):
            found, text = join(log, stimuli)
            own = found[found >= 0].tolist()
            for k in own:
                if (other := self.owners.setdefault((files, k), run)).file != run.file:
                    raise InputError(
                        f"it fits the same rows of its log as {other.name}, from {log[k]} on. "
                        "Give each recording its own `trial_log`."
                    )
        checks.append(QualityCheck("trial log", len(own), "", text, file=run.name))
        names = list(dict.fromkeys(name for row in log for name in row.cells))
        cells = dict(zip(own, typed([log[k] for k in own], names), strict=True))
        return [
            {f"log_{x}" if x in taken else x: cells[k][x] if k >= 0 else None for x in names}
            for k in found.tolist()
        ]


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


def _places(events: pd.DataFrame, stimuli: Floats) -> dict[int, int]:
    """Return, by its index, which stimulus each marker at the time of one belongs to."""
    samples = events["sample"].to_numpy(float)
    last = np.searchsorted(stimuli, samples + 1e-6) - 1
    is_own = (last >= 0) & (samples - stimuli[last] <= 0.75)
    return dict(zip(events.index[is_own], last[is_own].tolist(), strict=True))


def _codes(events: pd.DataFrame, stimuli: Floats) -> list[frozenset[str]]:
    """Return what each stimulus's markers mean, since a log may hold any of its names."""
    labels, found = events["marker"].to_dict(), [set[str]() for _ in stimuli]
    for index, k in _places(events, stimuli).items():
        found[k].add(meaning(labels[index]))
    return list(map(frozenset, found))
