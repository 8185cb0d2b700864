"""From markers to flashes: which of a recording's markers belong to a condition."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.arrays import Floats
from evokelet.evoked.settings import Condition
from evokelet.recordings.markers import positions
from evokelet.recordings.quality import Finding
from evokelet.recordings.trains import MarkerRun, find_runs

RATE_TOLERANCE = 0.03


@dataclass(frozen=True)
class Train:
    """Flashes, in samples, within one gapless segment. A periodic train ends at `end`."""

    flashes: Floats
    end: float
    segment: tuple[int, int]
    run: MarkerRun | None = None


def find_trains(
    markers: Mapping[str, Floats],
    segments: Sequence[tuple[int, int]],
    sfreq_hz: float,
    condition: Condition,
    rivals_hz: Sequence[float] = (),
    origin: int = 0,
) -> list[Train]:
    """Return a condition's trains in a file whose first sample is at `origin`.

    A run of markers that is nearer to one of `rivals_hz` is another condition's.
    """

    def segment_of(position: float) -> tuple[int, int] | None:
        return next((s for s in segments if s[0] - 0.5 <= position < s[1]), None)

    if condition.start_s is None:
        found = positions(markers, condition.marker)
    else:
        found = np.array([origin + condition.start_s * sfreq_hz])
    if condition.rate_hz is None:
        parts = [(found[(found >= s[0] - 0.5) & (found < s[1])], s) for s in segments]
        return [Train(flashes, segment[1], segment) for flashes, segment in parts if flashes.size]
    period, trains = sfreq_hz / condition.rate_hz, []
    if condition.train_s or condition.start_s is not None:
        # A second marker starts a new train, whether or not the last one has had its time.
        for start, following in zip(found, np.r_[found, np.inf][1:], strict=True):
            if segment := segment_of(start):
                end = min(start + (condition.train_s or math.inf) * sfreq_hz, following, segment[1])
                count = math.ceil((end - start) / period - 1e-6)
                trains.append(Train(start + period * np.arange(count), end, segment))
        return trains
    if not condition.is_steady and all(np.ptp(s) < 2 * period for s in segments):
        # Exported epochs hold one flash each, and no rate can be read from them.
        return find_trains(markers, segments, sfreq_hz, Condition(marker=condition.marker))
    for run in find_runs(found, segments):
        segment = segment_of(run.flashes[0])
        if segment and _comes_at(run, sfreq_hz, condition.rate_hz, rivals_hz):
            trains.append(
                Train(run.flashes, min(run.flashes[-1] + period, segment[1]), segment, run)
            )
    return trains


def _comes_at(run: MarkerRun, sfreq_hz: float, rate_hz: float, rivals_hz: Sequence[float]) -> bool:
    measured = run.rate_hz(sfreq_hz)
    doubt = 3 * run.intervals.std() / run.intervals.mean() / math.sqrt(run.intervals.size)
    miss = abs(measured - rate_hz)
    is_nearest = all(miss <= abs(measured - rival) for rival in rivals_hz)
    return is_nearest and miss <= rate_hz * (RATE_TOLERANCE + min(float(doubt), 0.15))


def timing_findings(
    trains: Sequence[Train], sfreq_hz: float, condition: Condition
) -> list[Finding]:
    """Measure the rate, the jitter and the missing flashes of trains that are marked in full."""
    runs = [train.run for train in trains if train.run]
    if not runs or condition.rate_hz is None:
        return []
    intervals = np.concatenate([run.intervals for run in runs])
    rate_hz = sfreq_hz / float(intervals.mean())
    jitter_ms = 1000 * float(intervals.std()) / sfreq_hz
    missing = sum(int((run.beats - 1).sum()) for run in runs)
    drift = abs(rate_hz / condition.rate_hz - 1)
    allowed_ms = max(1000 / sfreq_hz, 50 / condition.rate_hz)
    checks = [
        (
            Finding("rate", rate_hz, "Hz"),
            condition.is_steady and drift * condition.rate_hz * condition.length_s > 0.05,
            f"The flashes come at {rate_hz:.4g} Hz, not {condition.rate_hz:g}. Correct `rate_hz`.",
        ),
        (
            Finding("jitter", jitter_ms, "ms"),
            condition.is_steady and jitter_ms > allowed_ms,
            f"The intervals vary by {jitter_ms:.3g} ms (SD), which blurs a steady-state average. "
            "If that is by design, set `deconvolve`.",
        ),
        (
            Finding("missing flashes", missing, ""),
            missing > 0,
            f"{missing} markers are missing from the trains.",
        ),
    ]
    return [finding.warning_if(is_wrong, text) for finding, is_wrong, text in checks]
