"""Which of a recording's markers may be stimuli, and the conditions that they suggest."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import NamedTuple

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.conditions import STEADY_ABOVE_HZ, Averaging, Condition
from evokelet.core.errors import first_few
from evokelet.core.events.markers import TIME_ZERO, code_range, fitting
from evokelet.core.events.runs import MarkerRun, find_runs
from evokelet.core.events.trains import RATE_TOLERANCE
from evokelet.core.signal import Form
from evokelet.io.recording import Recording
from evokelet.study.init.codes import NAMED_RESPONSE, blocks

FEWEST_MARKERS: dict[Form, int] = {"continuous": 3, "epochs": 2, "averages": 1}
MOST_VALUES = 8
# Curry ends each event with one of code 50000.
_BOOKKEEPING = re.compile(
    r"new ?segment|time ?0|sync|dc ?correction|bad|edge|boundary|-99$|response/|impedance|"
    r"key(pad|board) response|50000$",
    re.IGNORECASE,
)
_NAMED_RATE = re.compile(r"^f(\d+(?:\.\d+)?)$|(\d+(?:\.\d+)?) ?hz", re.IGNORECASE)


class Rate(NamedTuple):
    """A run of markers: its rate, and the time from its first to its last."""

    hz: float
    lasting_s: float


def stimuli(recording: Recording, form: Form) -> dict[str, Floats]:
    """Return the markers that may be stimuli; of two that always coincide, only the first."""
    kept: dict[str, Floats] = {}
    for label, at in recording.markers.items():
        is_other = _BOOKKEEPING.match(label) or (
            form == "continuous" and NAMED_RESPONSE.match(label)
        )
        if at.size >= FEWEST_MARKERS[form] and label and not is_other:
            twins = (other for other in kept.values() if other.size == at.size)
            if not any(np.abs(other - at).max() <= 1 for other in twins):
                kept[label] = at
    return kept


def with_blocks(recording: Recording, form: Form, kept: Mapping[str, Floats]) -> dict[str, Floats]:
    """Put a range in the place of codes that run in a block. `kept` may be stimuli."""
    fewest = FEWEST_MARKERS[form]
    rare = {x: at for x, at in recording.markers.items() if at.size < fewest}
    ranges = blocks(rare | dict(kept), fewest) if form != "averages" else {}
    return {x: at for x, at in kept.items() if not any(fitting([x], r) for r in ranges)} | ranges


def doubts(recording: Recording, form: Form, kept: Mapping[str, Floats]) -> Iterator[str]:
    """Say which markers were not taken for stimuli, and which of those `kept` may be none."""
    others = [x for x in recording.markers if x not in kept and not _BOOKKEEPING.match(x)]
    responses = [f"'{x}'" for x in others if form == "continuous" and NAMED_RESPONSE.match(x)]
    if responses:
        yield f"{first_few(responses, 4)} is taken for a response, and gets no condition."
    others = [x for x in others if not any(fitting([x], name) for name in kept)]
    single = sorted(x for x in others if recording.markers[x].size == 1)
    if form == "epochs" and len(single) > 1:
        yield (
            f"{len(single)} epochs each have a code of their own ({first_few(single, 16)}), "
            "and the file does not say which belong together. List them in each condition, as in "
            f"`marker: [{', '.join(single[:2])}]`, with `rate_hz` if they hold flicker."
        )
    pairs = permutations(kept, 2) if form == "continuous" and len(kept) < 20 else ()
    lags = [
        f"'{late}' always follows '{early}' by {lag_s:.2g} s"
        for early, late in pairs
        if (lag_s := _fixed_lag_s(kept[early], kept[late], recording.sfreq_hz))
    ]
    if lags:
        yield f"{first_few(sorted(lags), 3)}. If it only ends a stimulus, remove its condition."


def _fixed_lag_s(early: Floats, late: Floats, sfreq_hz: float) -> float | None:
    """Return the lag, if it is fixed although the markers come at no fixed rate."""
    if early.size != late.size or early.size < 8 or not (late[:-1] < early[1:]).all():
        return None
    lags_s, steps_s = (late - early) / sfreq_hz, np.diff(early) / sfreq_hz
    is_fixed = lags_s.min() > 0 and lags_s.std() < 0.03 and steps_s.std() > 0.1
    return float(np.median(lags_s)) if is_fixed else None


def train_of(label: str, rate_hz: float, room_s: float, form: Form) -> Condition:
    """Return the condition of a marker that starts a train, with `room_s` until the next.

    A pause may take much of that time, and would shrink the amplitude, so the guess is short.
    """
    train_s = math.floor(min(room_s, 4)) if form == "continuous" else math.floor(room_s * 100) / 100
    is_short = train_s - Averaging.settle_s - 1 / rate_hz < 2
    return Condition(
        marker=(label,), rate_hz=rate_hz, train_s=train_s, epoch_s=1.0 if is_short else None
    )


def by_value(
    markers: Mapping[str, Floats], values: Mapping[str, Floats], remarks: dict[str, str]
) -> dict[str, Floats]:
    """Split each marker of a table that a few of its values divide, as BIDS's `value` may.

    `remarks` gains, by label, what the table also calls it.
    """
    result: dict[str, Floats] = {}
    for label, at in markers.items():
        parts = {value: some for value, some in values.items() if np.isin(some, at).any()}
        sizes = [some.size for some in parts.values()]
        is_divided = 1 < len(parts) <= MOST_VALUES and sum(sizes) == at.size
        is_divided = is_divided and all(np.isin(some, at).all() for some in parts.values())
        if is_divided and min(sizes) >= FEWEST_MARKERS["continuous"]:
            result |= parts
            remarks |= dict.fromkeys(parts, f"one of the values of {label}")
            continue
        result[label] = at
        if parts:
            shown = first_few(list(parts), MOST_VALUES)
            remarks[label] = f"pools the values {shown}" if len(parts) > 1 else f"value {shown}"
    return result


def rates_of(at: Floats, recording: Recording) -> list[Rate | None]:
    """Return the rate of each regular run, or None if the marker mostly comes at no rate."""
    runs = [run for run in find_runs(at, recording.segments) if _keeps_time(run)]
    sfreq_hz = recording.sfreq_hz
    rates: list[Rate | None] = [
        Rate(run.rate_hz(sfreq_hz), float(np.ptp(run.stimuli)) / sfreq_hz) for run in runs
    ]
    return rates if 2 * sum(run.stimuli.size for run in runs) > at.size else [None]


def _keeps_time(run: MarkerRun) -> bool:
    """Tell whether intervals are even, or their errors do not add up, as on a monitor's frames."""
    intervals = run.intervals
    if intervals.size >= 4 and intervals.std() < max(0.1 * intervals.mean(), 0.6):
        return True
    if intervals.size < 30:
        return False
    return bool(np.convolve(intervals, np.ones(10), "valid").std() < 0.2 * intervals.mean())


def room_after_s(at: Floats, recording: Recording) -> float:
    """Return how long the recording usually goes on without a gap after this marker."""
    stops = np.array([stop for _, stop in recording.segments] or [0])
    following = stops[np.minimum(np.searchsorted(stops, at, "right"), stops.size - 1)]
    return float(np.median(following - np.round(at))) / recording.sfreq_hz


def conditions_of(
    label: str, rates: list[Rate | None], room_s: float, form: Form
) -> Iterator[Condition]:
    """Yield a condition for each rate that a marker comes at, or one with no rate.

    Ready-made epochs have one marker to a train, so only a name such as `12 Hz` tells its rate.
    """
    stated = _NAMED_RATE.search(label) if form != "continuous" and not any(rates) else None
    rate_hz = float(stated[1] or stated[2]) if stated else 0
    if rate_hz > STEADY_ABOVE_HZ and room_s - Averaging.settle_s - 1 / rate_hz >= 1:
        yield train_of(label, rate_hz, room_s, form)
        return
    groups: list[list[Rate]] = []
    for rate in sorted(rate for rate in rates if rate):
        if not groups or rate.hz > groups[-1][0].hz * (1 + RATE_TOLERANCE):
            groups.append([])
        groups[-1].append(rate)
    nominal = [_rounded(float(np.median([rate.hz for rate in group]))) for group in groups]
    is_slow = all(hz <= STEADY_ABOVE_HZ for hz in nominal)
    if not nominal or (is_slow and (None in rates or max(nominal) < 0.95)):
        fits_s = math.floor(room_s * 100) / 100
        yield Condition(marker=(label,), epoch_s=fits_s if 0.05 <= fits_s < 1 else None)
    else:
        for hz, group in zip(nominal, groups, strict=True):
            lasting_s = float(np.median([rate.lasting_s for rate in group]))
            yield Condition(marker=(label,), rate_hz=hz, epoch_s=_shortened(hz, lasting_s))


def _shortened(rate_hz: float, lasting_s: float) -> float | None:
    """Return an epoch's length, if a steady-state train is too short for the usual one."""
    room_s = lasting_s - Averaging.settle_s
    if rate_hz <= STEADY_ABOVE_HZ or room_s >= 2:
        return None
    return next((length_s for length_s in (1.0, 0.5) if room_s >= length_s), None)


def _rounded(rate_hz: float) -> float:
    """Return the shortest number within 0.2%: the error then shifts no stimulus of an epoch."""
    options = (round(rate_hz, digits) for digits in range(6))
    return next((hz for hz in options if abs(hz / rate_hz - 1) < 0.002), rate_hz)


def named(candidates: list[Condition], forms: Mapping[str, Form]) -> dict[str, Condition]:
    """Name each condition by its kind. Ready-made epochs and averages keep their own names."""

    def plain(condition: Condition) -> str:
        label = condition.marker[0]
        if forms[label] != "continuous" and label != TIME_ZERO and re.search(r"[^\W\d]", label):
            return re.sub(r"[^\w.]+", "-", label).strip("-.")[:60]
        return f"f{condition.rate_hz:g}" if condition.is_steady else "vep"

    counts, result = Counter(map(plain, candidates)), dict[str, Condition]()
    for condition in sorted(candidates, key=lambda c: (c.is_steady, c.rate_hz or 0)):
        name = plain(condition)
        alike = sum(plain(c) == name and c.marker == condition.marker for c in candidates)
        if name == "vep" and alike > 1:
            name = f"vep-{condition.rate_hz:g}Hz"
        elif counts[name] > 1:
            label = re.sub(r"\W+", "", condition.marker[0].rpartition("/")[2])[:20]
            if codes := code_range(condition.marker[0]):
                label = f"{codes[0]}-{codes[-1]}"
            name = f"{name}-{label}".rstrip("-")
        result[f"{name}-{len(result) + 1}" if name in result else name] = condition
    return result
