"""Which tags were shown together, and so are no noise to each other."""

from collections.abc import Sequence

import numpy as np

from evokelet.core.events.periods import is_oddball
from evokelet.core.events.trains import OFF_RATE, Train, mean_period
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials


def _speed(signal: Signal, trains: Sequence[Train], rate_hz: float) -> float:
    """Return the trains' rate by the samples' clock, over their nominal one."""
    return signal.sfreq_hz / (mean_period(trains) * rate_hz)


def concurrent_hz(trials: Trials, name: str, trains: Sequence[Train]) -> list[float]:
    """Return the other tags of the conditions whose trains overlap these, by the samples' clock."""
    own_hz, found = trials.conditions[name].all_tags_hz, list[float]()
    starts, ends = np.array([(train.stimuli[0], train.end) for train in trains]).T
    for other, condition in trials.conditions.items():
        tags_hz = [
            hz
            for hz in condition.all_tags_hz
            if condition.is_steady and all(abs(hz / own - 1) > OFF_RATE for own in own_hz)
        ]
        theirs = trials.shown(other) if tags_hz else []
        if any(
            ((t.stimuli[0] < ends - t.period) & (t.end > starts + t.period)).any() for t in theirs
        ):
            speed = _speed(trials.signal, theirs, condition.rate_hz or 0)
            found += [speed * hz for hz in tags_hz]
    return found


def other_tags_hz(
    trials: Trials, name: str, trains: Sequence[Train]
) -> tuple[list[float], list[float]]:
    """Return the tags that were shown beside a condition's `rate_hz`, and apart its oddballs."""
    condition = trials.conditions[name]
    rate_hz = condition.rate_hz or 0.0
    speed = _speed(trials.signal, trains, rate_hz)
    own_hz = [hz for hz in condition.all_tags_hz if hz != rate_hz]
    others_hz = [speed * hz for hz in own_hz if not is_oddball(hz, rate_hz)]
    oddballs_hz = [speed * hz for hz in own_hz if is_oddball(hz, rate_hz)]
    return others_hz + concurrent_hz(trials, name, trains), oddballs_hz
