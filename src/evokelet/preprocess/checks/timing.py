"""Checks of a condition's markers: their rate, their jitter, and those missing or left over."""

from collections.abc import Sequence

import numpy as np

from evokelet.core import ties
from evokelet.core.arrays import Floats, Segment
from evokelet.core.conditions import Condition
from evokelet.core.errors import Remedy
from evokelet.core.events.periods import divides
from evokelet.core.events.trains import OFF_RATE, MarkedTrain, Train, mean_period
from evokelet.core.quality import QualityCheck

MANY_LEFT_OVER = 0.1
IRREGULAR = 0.1
"""Where intervals vary by more than this share, a long one need not hide a marker."""

OVERLAP_S, MANY_OVERLAPS = 0.2, 0.25
OFF_GRID_MS = 0.9
DOUBTFUL_DEG = 5.0


def timing_checks(
    trains: Sequence[Train], true_hz: float, condition: Condition
) -> list[QualityCheck]:
    """Measure the rate, the jitter and the missing markers of trains that are marked throughout."""
    runs = {id(t.run): (t.run, t.every) for t in trains if isinstance(t, MarkedTrain)}.values()
    if not runs or condition.rate_hz is None:
        return []
    intervals = np.concatenate([run.intervals / every for run, every in runs])
    rate_hz = true_hz / float(intervals.mean())
    jitter_ms = 1000 * float(intervals.std()) / true_hz
    missing = sum(int((run.beats - 1).sum()) for run, _ in runs)
    every = max(every for _, every in runs)
    checks = [
        QualityCheck("rate", rate_hz, "Hz").warning_if(
            condition.is_steady and abs(rate_hz / condition.rate_hz - 1) > OFF_RATE,
            f"The stimuli come at {rate_hz:.4g} Hz, not {condition.rate_hz:g}, and were measured "
            "at that rate. Check `rate_hz`.",
        ),
        QualityCheck("jitter", jitter_ms, "ms").warning_if(
            condition.is_steady and jitter_ms > max(1000 / true_hz, 50 / condition.rate_hz),
            f"The intervals vary by {jitter_ms:.3g} ms (SD), which blurs a steady-state average.",
            Remedy("deconvolve"),
        ),
        QualityCheck("missing flashes", missing, "").warning_if(
            missing > 0 and intervals.std() < max(IRREGULAR * intervals.mean(), 1),
            f"{missing} markers are missing from the trains.",
        ),
    ]
    is_a_tags = any(divides(hz, condition.rate_hz) == every for hz in condition.tags_hz)
    if every > 1 and not is_a_tags:
        text = (
            f"There is one marker in {every} cycles of `rate_hz`, and the stimuli were taken to go "
            "on between the markers. If they pause, give `train_s`."
        )
        checks.append(QualityCheck("cycles per marker", every, "", text))
    return checks


def joined(trains: Sequence[Train], true_hz: float, condition: Condition) -> list[QualityCheck]:
    """Warn where trains that were taken as one may each start afresh, a little early or late.

    The markers cannot tell that from a clock's error. On average the two differ by half the slip.
    """
    if not (condition.train_s and condition.rate_hz):
        return []
    slip_s = condition.train_s * (mean_period(trains) * condition.rate_hz / true_hz - 1)
    if (doubt_deg := 180 * abs(slip_s) * condition.rate_hz) <= DOUBTFUL_DEG:
        return []
    slip = f"{1000 * abs(slip_s):.2g} ms {'late' if slip_s > 0 else 'early'}"
    text = (
        f"Each train follows the last one {slip}, and they were taken as one flicker whose clock "
        "differs. If each starts afresh at its marker, the fundamental's phase is "
        f"{doubt_deg:.0f}° off: shorten `train_s` by a cycle."
    )
    return [QualityCheck("joined trains", 1000 * slip_s, "ms", text)]


def crowded(trains: Sequence[Train], true_hz: float, condition: Condition) -> list[QualityCheck]:
    """Warn where single stimuli come so fast that a plain average mixes their responses."""
    intervals_s = np.concatenate([np.diff(train.stimuli) for train in trains]) / true_hz
    share = np.count_nonzero(intervals_s < OVERLAP_S - 1e-9) / (intervals_s.size + len(trains))
    if not condition.is_transient or condition.deconvolve or share <= MANY_OVERLAPS:
        return []
    text = (
        f"{share:.0%} of the markers follow another within {1000 * OVERLAP_S:g} ms, so the average "
        "mixes their responses."
    )
    remedies = Remedy("flicker"), Remedy("marker_gap_ms")
    return [QualityCheck("overlapping responses", 100 * share, "%", text, remedies=remedies)]


def off_grid(trains: Sequence[Train], true_hz: float, condition: Condition) -> list[QualityCheck]:
    """Warn where single stimuli all fall between samples alike, since epochs start on one."""
    stimuli = np.concatenate([train.stimuli for train in trains])
    late_ms = 1000 * float(np.mean(stimuli - ties.nearest(stimuli))) / true_hz
    if not condition.is_transient or abs(late_ms) <= OFF_GRID_MS:
        return []
    text = (
        "The stimuli fall between samples, and each epoch starts at the nearest one. So latencies "
        f"read {abs(late_ms):.1f} ms too {'late' if late_ms > 0 else 'early'}."
    )
    return [QualityCheck("between samples", late_ms, "ms", text)]


def left_over(
    markers: Floats, segments: Sequence[Segment], trains: Sequence[Train]
) -> QualityCheck:
    """Count a label's markers that lie in none of the trains of the conditions that share it."""
    marked = (t.run.stimuli if isinstance(t, MarkedTrain) else t.stimuli for t in trains)
    used = np.concatenate([np.empty(0), *marked])
    edges = np.ravel(segments) - 0.5
    markers = markers[np.searchsorted(edges, markers, "right") % 2 == 1]
    count = int(np.isin(markers, used, invert=True).sum())
    return QualityCheck("markers left over", count, "").warning_if(
        count > max(MANY_LEFT_OVER * markers.size, 2),
        f"{count} of the {markers.size} markers do not come at `rate_hz`, and were not used.",
        Remedy("irregular"),
        Remedy("marker_gap_ms"),
    )
