"""Joining a log to one recording's stimuli: which columns tell, and what is said of the result."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError, first_few
from evokelet.core.events import alignment
from evokelet.core.events.alignment import Comparison
from evokelet.core.events.markers import meaning
from evokelet.io.events.logs import LogRow

MOST_IN_DOUBT = 0.25
FITS_BY_CHANCE = 6

_CODE = re.compile(r"marker|trig|code|(^|_)(port|ttl)|^(value|trial_type|event|type)$")
_TIME = re.compile(r"onset|start|time|latency|(^|_)t(_m?s)?$")
_NO_ONSET = re.compile(r"stop|offset|finish|delay|dur|resp|react|rttime|(^|_)(end|rt|key)(_|$)")
_OTHER_SCREEN = re.compile(r"fix|cross|blank|feedback|mask|this_?row|(^|_)(iti|isi)")
_STATED = ("onset", "onset_s", "onset_ms")


@dataclass(frozen=True)
class Stimuli:
    """A recording's stimuli: when each came, the time to the next, and what its markers mean."""

    onsets_s: Floats
    intervals_s: Floats
    codes: Sequence[frozenset[str]]

    def name(self, k: int) -> str:
        """Name one of them for a message."""
        return f"stimulus {k + 1} ('{min(self.codes[k])}' at {self.onsets_s[k]:.2f} s)"


@dataclass(frozen=True)
class _Reading:
    """The log's `rows` that one column of codes and one of times select; either may be empty."""

    code: str
    time: str
    rows: Ints
    pair: Comparison

    def placed(self, found: Ints) -> Ints:
        return np.where(found < 0, -1, self.rows[found])

    def __str__(self) -> str:
        return " and ".join(f"`{name}`" for name in (self.time, self.code) if name)


def join(log: Sequence[LogRow], stimuli: Stimuli) -> tuple[Ints, str]:
    """Return each stimulus's row of the log, or −1; and a warning, if one is due."""
    names = list(dict.fromkeys(name for row in log for name in row.cells))
    codes, times = _code_columns(log, names, stimuli), _time_columns(log, names)
    is_varied = len(set(stimuli.codes)) > 1
    # A column that only happens to hold the codes, such as the response, cannot veto the times.
    is_named = any(_CODE.search(name) for name in codes)
    tiers = [codes] * bool(codes) + [[""]] * (not is_named)
    timed = [list(_readings(log, stimuli, tier, times)) for tier in tiers]
    plain = list(_readings(log, stimuli, codes, [""]))

    for readings in timed:
        found = [(r, rows) for r in readings if (rows := _whole(r.pair)) is not None]
        if any(not _OTHER_SCREEN.search(r.time) or (r.code and is_varied) for r, _ in found):
            return _settled(log, stimuli, found)
    for readings in timed:
        found = [(r, rows) for r in readings for rows in alignment.partly_aligned(r.pair)]
        if any(not _OTHER_SCREEN.search(r.time) for r, _ in found):
            return _settled(log, stimuli, found, is_part=True)
    every = [reading for readings in timed for reading in readings]
    # Times that fit for a while, and then do not, show a fault that the codes may hide.
    own = [reading for reading in every if not _OTHER_SCREEN.search(reading.time)]
    runs = (len(alignment.reached(pair)) for r in own for pair in (r.pair, r.pair.mirrored()))
    if own and (not is_varied or max(runs) > FITS_BY_CHANCE):
        plain = []
    if found := [(r, rows) for r in plain if (rows := alignment.aligned(r.pair)) is not None]:
        rows, text = _settled(log, stimuli, found)
        if own:
            text += (
                f" The log's `{own[0].time}` does not fit the markers' times, so it was joined by "
                "its codes alone. Check that it is this recording's."
            )
        return rows, text.strip()
    raise InputError(_parting(log, stimuli, every + plain, names))


def _code_columns(log: Sequence[LogRow], names: Sequence[str], stimuli: Stimuli) -> list[str]:
    """Return the columns that hold the markers' codes: those named so, if there are any."""
    found = []
    for name in names:
        held = set(map(meaning, {row.cells.get(name, "") for row in log}))
        if 2 * sum(bool(own & held) for own in stimuli.codes) > len(stimuli.codes):
            found.append(name)
    named = [name for name in found if _CODE.search(name)]
    return named or [n for n in found if len(set(stimuli.codes)) > 1 and not _NO_ONSET.search(n)]


def _time_columns(log: Sequence[LogRow], names: Sequence[str]) -> list[str]:
    """Return the columns that may hold the stimuli's onsets, on a clock that mostly runs on."""
    found = []
    for name in (name for name in names if _TIME.search(name) and not _NO_ONSET.search(name)):
        steps = np.diff([time for row in log if (time := row.number(name)) is not None])
        if steps.size and (steps > 0).mean() > 0.5 and (steps < 0).mean() < 0.15:
            found.append(name)
    return [name for name in found if name in _STATED] or found


def _readings(
    log: Sequence[LogRow], stimuli: Stimuli, codes: Collection[str], times: Collection[str]
) -> Iterator[_Reading]:
    known = frozenset[str]().union(*stimuli.codes)
    for code in codes:
        held = np.array([meaning(row.cells.get(code, "")) for row in log])
        is_stimulus = np.isin(held, list(known)) | (not code)
        for time in times:
            clock = np.array([row.number(time) if time else 0 for row in log], float)
            if not (rows := np.flatnonzero(is_stimulus & np.isfinite(clock))).size:
                continue
            by_code = {x: np.isin(held[rows], list(x)) | (not code) for x in set(stimuli.codes)}
            fits = [by_code[own] for own in stimuli.codes]
            times_s = _in_seconds(clock[rows], stimuli.intervals_s) if time else None
            yield _Reading(code, time, rows, Comparison(fits, stimuli.intervals_s, times_s))


def _in_seconds(times: Floats, intervals_s: Floats) -> Floats:
    """Take times for seconds, ms or µs, whichever makes their steps most like the markers'."""
    steps, known_s = np.diff(times), intervals_s[np.isfinite(intervals_s)]
    if not (steps > 0).any() or not known_s.size:
        return alignment.ascending(times)
    ratio = np.median(steps[steps > 0]) / np.median(known_s)
    return alignment.ascending(times / 1000.0 ** round(np.log10(ratio) / 3))


def _whole(pair: Comparison) -> Ints | None:
    rows = alignment.aligned(pair) if np.isfinite(pair.intervals_s).any() else None
    is_timed = np.isfinite((loose := pair.with_pauses()).intervals_s).any()
    return alignment.aligned(loose) if rows is None and is_timed else rows


def _settled(
    log: Sequence[LogRow],
    stimuli: Stimuli,
    found: Sequence[tuple[_Reading, Ints]],
    is_part: bool = False,
) -> tuple[Ints, str]:
    """Keep the rows that are certain, and refuse a log that leaves too many in doubt."""
    sure = (own if r.time else alignment.without_loose_ends(r.pair, own) for r, own in found)
    each = np.array([r.placed(own) for (r, _), own in zip(found, sure, strict=True)])
    rows, first = np.where((each == each[0]).all(axis=0), each[0], -1), found[0][0]
    open_ = np.flatnonzero(rows < 0)
    doubted = open_[each.max(axis=0)[open_] >= 0] if is_part else open_
    is_loose = not is_part and all(alignment.rests_on_order(r.pair, own) for r, own in found)
    columns = first_few(list(dict.fromkeys(str(reading) for reading, _ in found)), 3)
    has_spare = first.rows.size > rows.size
    if not has_spare and all(alignment.hides_a_marker(r.pair, own) for r, own in found):
        raise InputError(
            f"{log[0].file} has a row for each of the {rows.size} stimuli, but {columns} cannot "
            "show that they are the same trials: the codes repeat themselves, or the markers have "
            "a hole where the log has no spare row. Add the stimuli's times as `onset`. If you "
            "are sure of the order, put the log's columns in a table of the sheet's `events`."
        )
    if doubted.size > MOST_IN_DOUBT * rows.size or (is_loose and has_spare):
        skips = np.flatnonzero(np.diff(rows, prepend=first.rows[0] - 1) != 1)
        at = int(np.r_[doubted, skips, rows.size - 1][0])
        row = log[min(rows[:at].max(initial=first.rows[0] - 1) + 1, len(log) - 1)]
        raise InputError(
            f"its log could fit the markers in more than one way (by {columns}), from {row} and "
            f"{stimuli.name(at)} on. There are {first.rows.size} rows for {rows.size} stimuli. "
            "Delete the rows that have no marker, or name the column of the stimuli's times "
            "`onset`."
        )
    text = is_loose * (
        f"The log has a row for each stimulus, but {first} could not show a shift between a lost "
        "trigger and a spurious one. Check that there was neither."
    )
    if not open_.size:
        return rows, text
    cause = "the log does not reach them" if is_part else "more than one would fit"
    remedy = "add its other part" if is_part else "delete the rows that have no marker"
    return rows, (
        f"{open_.size} of {rows.size} stimuli have no row of the log, since {cause}: "
        f"{first_few([str(k + 1) for k in open_], 8)}. Their columns are empty. To fill them, "
        f"{remedy}. {text}"
    ).strip()


def _parting(
    log: Sequence[LogRow], stimuli: Stimuli, readings: Sequence[_Reading], names: Sequence[str]
) -> str:
    """Say where the log and the markers part, by the columns that agree for longest."""
    if not readings:
        codes = first_few(sorted({min(own) for own in stimuli.codes}), 6)
        return (
            f"no column of {log[0].file} holds the markers' codes ({codes}) or the stimuli's "
            f"times, so its rows cannot be checked against them. It has {first_few(names, 12)}. "
            "Name that column `marker` or `onset`, or add one."
        )
    tried = ((r, alignment.reached(p)) for r in readings for p in (r.pair, r.pair.with_pauses()))
    reading, found = max(tried, key=lambda both: (len(both[1]), bool(both[0].time)))
    if len(found) == len(stimuli.codes):
        return (
            f"only {reading} of {log[0].file} fits the markers' times, and a column of that name "
            "may be a trial ahead of them. If it has the stimuli's times, name it `onset`."
        )
    at = int(found[-1][0]) + 1 if found else 0
    row = log[reading.rows[min(at, reading.rows.size - 1)]]
    cells = ", ".join(f"{x} {row.cells[x]}" for x in (reading.code, reading.time) if x)
    where = f"at {row} ({cells})" if at < reading.rows.size else f"after its last row, {row}"
    return (
        f"the log and the markers part {where}: by {reading}, no row is left for "
        f"{stimuli.name(len(found))}. Check that it is this recording's log. If that marker had no "
        "trial, add a row for it."
    )
