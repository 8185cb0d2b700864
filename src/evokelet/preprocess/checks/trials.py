"""Quality checks of the trials that go into a subject's averages."""

from collections.abc import Iterator

import numpy as np

from evokelet.core.conditions import Conditions
from evokelet.core.errors import Remedy
from evokelet.core.events.markers import listing, passed_over, positions
from evokelet.core.events.trains import Train
from evokelet.core.evoked import Evoked
from evokelet.core.levels import TELLING, in_order
from evokelet.core.quality import QualityCheck
from evokelet.core.rejection import blame, repairs
from evokelet.core.signal import RunSpan, Signal
from evokelet.core.stimuli import sharing, trains_in
from evokelet.preprocess.checks.timing import crowded, joined, left_over, off_grid, timing_checks

MANY_REJECTED = 0.3
UNEVEN, FEWEST_TO_COMPARE = 0.25, 10


def mixed_files(runs: list[RunSpan]) -> Iterator[QualityCheck]:
    """Warn where the files of one average are of different sessions, eyes or the like."""
    for factor in TELLING:
        if len(levels := in_order(filter(None, (run.levels.get(factor) for run in runs)))) > 1:
            yield QualityCheck(
                f"pooled {factor}",
                len(levels),
                "",
                f"Files that differ in {factor} ({', '.join(levels)}) were pooled into one "
                f"average. To keep them apart, add `design: {{within: [{factor}]}}`.",
            )


def of_run(
    signal: Signal,
    run: RunSpan,
    name: str,
    conditions: Conditions,
    trains: list[Train],
    made: Evoked,
    reject_uv: float | None,
) -> Iterator[QualityCheck]:
    """Check one run's share of an average: its markers, their timing, and its rejected epochs."""
    condition, own = conditions[name], [t for t in trains if run.holds(t.stimuli[0])]
    if not own:
        return
    true_hz = signal.true_hz(own[0].stimuli[0])
    named = (label for other in conditions.values() for label in other.marker)
    if spare := passed_over(signal.markers(run), condition.marker, named):
        text = (
            f"The markers {listing(spare)} are spelled nearly as this condition's, and were not "
            "used."
        )
        count = sum(at.size for at in spare.values())
        yield QualityCheck("similar markers", count, "", text, remedies=(Remedy("markers"),))
    yield from timing_checks(own, true_hz, condition)
    yield from joined(own, true_hz, condition)
    yield from crowded(own, true_hz, condition)
    yield from off_grid(own, true_hz, condition)
    if any(train.marked_cycles for train in own):
        rivals = sharing(run, name, conditions)
        claimed = [train for other in rivals for train in trains_in(signal, run, other, conditions)]
        yield left_over(positions(signal.markers(run), condition.marker), run.segments, claimed)
    is_own = np.array([run.holds(start) for start in made.found], bool)
    clean = made.is_clean[is_own]
    share = float(np.mean(~clean)) if clean.size else 0.0
    text = ""
    if share > MANY_REJECTED:
        why = "are rejected" if signal.rejected else "exceed `reject_uv`"
        starts = made.found[is_own] - made.before
        channels = blame(signal, starts, made.before + made.length, reject_uv)
        text = f"{share:.0%} of the epochs {why}.{channels}"
    is_known = share or run.form != "averages"  # an average does not say what was rejected
    yield QualityCheck("rejected epochs", 100 * share if is_known else None, "%").warning_if(
        bool(text), text, *repairs(signal)
    )


def uneven_rejection(conditions: Conditions, averages: dict[str, Evoked]) -> Iterator[QualityCheck]:
    """Warn where conditions of one kind lose very different shares of their epochs."""
    for is_steady in (False, True):
        lost = {
            name: float(np.mean(~made.is_clean))
            for name, made in averages.items()
            if conditions[name].is_steady == is_steady and made.found.size >= FEWEST_TO_COMPARE
        }
        if lost and (gap := round(max(lost.values()) - min(lost.values()), 9)) > UNEVEN:
            least, *_, most = sorted(lost, key=lost.__getitem__)
            text = (
                f"'{most}' lost {lost[most]:.0%} of its epochs and '{least}' {lost[least]:.0%}, so "
                "its average is the noisier. Look for artefacts that go with that condition, such "
                "as blinks or movements."
            )
            is_noisier = averages[most].trials < averages[least].trials  # `epochs` may level them
            yield QualityCheck("uneven rejection", 100 * gap, "%").warning_if(is_noisier, text)
