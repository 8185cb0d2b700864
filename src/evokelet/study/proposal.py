"""A first study from its recordings: the channels, conditions and units that they suggest.

Each condition is tried on each file as the workflow would, so that what is proposed can run.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.evoked import epochs
from evokelet.evoked.flashes import RATE_TOLERANCE, find_trains
from evokelet.evoked.settings import STEADY_ABOVE_HZ, Averaging, Condition
from evokelet.recordings.labels import channel_name, find_channel, fitting, same_channel
from evokelet.recordings.markers import meaning
from evokelet.recordings.model import Recording
from evokelet.recordings.opening import open_recording, reading_file
from evokelet.recordings.quality import likely_unit, unit_doubt
from evokelet.recordings.read import load, markers_within, voltage_channels
from evokelet.recordings.settings import Reading, Run
from evokelet.recordings.source import Source
from evokelet.recordings.trains import find_runs
from evokelet.study.sheet import Entry

FEWEST_MARKERS = 3
MOST_CHANNELS = 8
MOST_MARKERS = 12
_PREFERRED = (("O1", "Oz", "O2"), ("PO7", "PO3", "POz", "PO4", "PO8"), ("P3", "Pz", "P4"))
_BOOKKEEPING = re.compile(
    r"new ?segment|time ?0|sync|dc ?correction|bad|edge|boundary|-99$|response/|impedance",
    re.IGNORECASE,
)


@dataclass
class Proposal:
    """What `init` writes. A row's run names its conditions only where subjects differ in them."""

    reading: Reading
    rows: list[Entry] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    other_channels: list[str] = field(default_factory=list)
    conditions: dict[str, Condition] = field(default_factory=dict)
    epochs: Counter[str] = field(default_factory=Counter)
    can_reject: bool = True
    is_uniform: bool = True
    notes: list[str] = field(default_factory=list)


def propose(entries: Sequence[Entry], reading: Reading) -> Proposal:
    """Read the recordings, and return a study that runs on all that can be read."""
    proposal = Proposal(reading)
    names: list[list[str]] = []
    rates: dict[str, list[float | None]] = {}
    room: dict[str, list[float]] = {}
    for entry in entries:
        try:
            with reading_file(Path(entry.run.file)):
                source = _open(entry.run)
                signals = voltage_channels(source, reading.unit)
                recording = load(Path(entry.run.file), source, signals[:1], reading.unit, {})
        except InputError as error:
            proposal.notes.append(str(error))
            continue
        proposal.rows.append(entry)
        found = [channel_name(source.labels[k]) for k in signals]
        names.append([n for n in found if n and len(fitting(n, source.labels, {})) == 1])
        for label, at in _stimuli(recording).items():
            label = _shared_label(label, list(rates), list(recording.markers))
            rates.setdefault(label, []).extend(_rates(at, recording))
            room.setdefault(label, []).append(_room_s(at, recording))
    if not proposal.rows:
        raise InputError("\n".join(proposal.notes))
    proposal.notes = [f"Left out {note}" for note in proposal.notes]
    proposal.channels, proposal.other_channels = _choose_channels(names)
    labels = sorted(rates, key=lambda label: -len(rates[label]))[:MOST_MARKERS]
    if len(rates) > MOST_MARKERS:
        proposal.notes.append(f"Only {MOST_MARKERS} of the {len(rates)} markers became conditions.")
    candidates = [c for k in sorted(labels) for c in _conditions(k, rates[k], min(room[k]))]
    _try_out(proposal, _named(candidates))
    return proposal


def _open(run: Run) -> Source:
    return open_recording(Path(run.file), run.reading, Path(run.events) if run.events else None)


def _stimuli(recording: Recording) -> dict[str, Floats]:
    """Return the markers that may be stimuli; of two that always coincide, only the first."""
    kept: dict[str, Floats] = {}
    for label, at in recording.markers.items():
        if at.size >= FEWEST_MARKERS and label and not _BOOKKEEPING.match(label):
            twins = (other for other in kept.values() if other.size == at.size)
            if not any(np.abs(other - at).max() <= 1 for other in twins):
                kept[label] = at
    return kept


def _shared_label(label: str, known: list[str], own: list[str]) -> str:
    """Return the label under which another export gave this marker, if one did."""
    return next((k for k in known if k not in own and meaning(k) == meaning(label)), label)


def _choose_channels(names: list[list[str]]) -> tuple[list[str], list[str]]:
    common = [
        name
        for name in names[0]
        if "," not in name and all(any(same_channel(name, n) for n in some) for some in names)
    ]
    if not common:
        raise InputError(
            "the recordings have no channel in common. Start a study from those of one montage; "
            "`evokelet inspect` lists a file's channels."
        )
    preferred = ([name for name in group if name in common] for group in _PREFERRED)
    chosen = next(filter(None, preferred), common[:MOST_CHANNELS])
    return chosen, [name for name in common if name not in chosen]


def _rates(at: Floats, recording: Recording) -> list[float | None]:
    """Return the rate of each regular run, or None if the marker mostly comes at no rate."""
    runs = [
        run
        for run in find_runs(at, recording.segments)
        if run.flashes.size >= 5 and run.intervals.std() < max(0.1 * run.intervals.mean(), 0.6)
    ]
    rates: list[float | None] = [run.rate_hz(recording.sfreq_hz) for run in runs]
    return rates if 2 * sum(run.flashes.size for run in runs) > at.size else [None]


def _room_s(at: Floats, recording: Recording) -> float:
    """Return how long the recording usually goes on without a gap after this marker."""
    stops = np.array([stop for _, stop in recording.segments] or [0])
    following = stops[np.minimum(np.searchsorted(stops, at, "right"), stops.size - 1)]
    return float(np.median(following - np.round(at))) / recording.sfreq_hz


def _conditions(label: str, rates: list[float | None], room_s: float) -> Iterator[Condition]:
    groups: list[list[float]] = []
    for rate in sorted(rate for rate in rates if rate):
        if not groups or rate > groups[-1][0] * (1 + RATE_TOLERANCE):
            groups.append([])
        groups[-1].append(rate)
    nominal = [_rounded(float(np.median(group))) for group in groups]
    is_slow = all(hz <= STEADY_ABOVE_HZ for hz in nominal)
    if not nominal or (is_slow and (None in rates or max(nominal) < 0.95)):
        fits_s = math.floor(room_s * 100) / 100
        yield Condition(marker=(label,), epoch_s=fits_s if 0.05 <= fits_s < 1 else None)
    else:
        yield from (Condition(marker=(label,), rate_hz=hz) for hz in nominal)


def _rounded(rate_hz: float) -> float:
    """Return the shortest number within 0.2%: the error then shifts no flash of an epoch."""
    options = (round(rate_hz, digits) for digits in range(6))
    return next((hz for hz in options if abs(hz / rate_hz - 1) < 0.002), rate_hz)


def _named(candidates: list[Condition]) -> dict[str, Condition]:
    def plain(condition: Condition) -> str:
        return f"f{condition.rate_hz:g}" if condition.is_steady else "vep"

    counts, named = Counter(map(plain, candidates)), dict[str, Condition]()
    for condition in sorted(candidates, key=lambda c: (c.is_steady, c.rate_hz or 0)):
        name = plain(condition)
        if counts[name] > 1:
            label = re.sub(r"\W+", "", condition.marker[0].rpartition("/")[2])[:20]
            name = f"{name}-{label}".rstrip("-")
        named[f"{name}-{len(named) + 1}" if name in named else name] = condition
    return named


def _try_out(proposal: Proposal, conditions: dict[str, Condition]) -> None:
    """Keep the conditions that give epochs, and settle the units and the rejection."""
    clean: Counter[tuple[str, str]] = Counter()
    found: Counter[tuple[str, str]] = Counter()
    rows = []
    for entry in proposal.rows:
        recording, reading = _read(entry.run, proposal.channels)
        held = []
        for name in conditions:
            if (marks := _trial(recording, name, conditions)).size:
                held.append(name)
                found[entry.subject, name] += marks.size
                clean[entry.subject, name] += int(marks.sum())
                proposal.epochs[name] += marks.size
        rows.append(replace(entry, run=replace(entry.run, reading=reading, conditions=tuple(held))))
    proposal.conditions = {name: c for name, c in conditions.items() if proposal.epochs[name]}
    proposal.can_reject = all(clean[key] >= min(2, count) for key, count in found.items())
    if idle := [Path(row.run.file).name for row in rows if found and not row.run.conditions]:
        proposal.notes.append(f"Left out, since they hold no stimuli: {', '.join(idle)}.")
        rows = [row for row in rows if row.run.conditions]
    if len(found) == len({row.subject for row in rows}) * len(proposal.conditions):
        rows = [replace(row, run=replace(row.run, conditions=())) for row in rows]
    proposal.is_uniform = rows == proposal.rows and not proposal.notes
    proposal.rows = rows
    units = {row.run.reading.unit or "" for row in rows} - {proposal.reading.unit or ""}
    if units:
        proposal.notes.append(
            "As the files state them, the amplitudes cannot be EEG. The sheet's unit column has "
            f"{' or '.join(sorted(units))}, a guess from their size. Confirm it from the amplifier."
        )
    if not found:
        proposal.notes.append(
            "No repeated marker was found, so the condition in the config is only an example. "
            "Name the markers' file in the sheet, set `marker_channel`, or give `start_s`."
        )
    if not proposal.can_reject:
        proposal.notes.append(
            f"Rejection is off, since {Averaging.reject_uv:g} µV would leave a subject with next "
            "to no epochs. Look at the signals, and set `averaging.reject_uv`."
        )


def _read(run: Run, channels: Sequence[str]) -> tuple[Recording, Reading]:
    """Read the chosen channels, in the unit that fits their size if the stated one cannot."""
    path, reading = Path(run.file), run.reading
    with reading_file(path):
        source = _open(run)
        used = [find_channel(name, source.labels, {}) for name in channels]
        recording = load(path, source, used, reading.unit, {})
        if not reading.unit and unit_doubt(recording.data_uv, recording.sfreq_hz):
            reading = replace(reading, unit=likely_unit(source.whole(used), recording.sfreq_hz))
            recording = load(path, source, used, reading.unit, {})
    aliases = markers_within(source.aliases, recording.sfreq_hz, recording.data_uv.shape[1], [])
    return replace(recording, markers=aliases | recording.markers), reading


def _trial(recording: Recording, name: str, conditions: dict[str, Condition]) -> Floats:
    """Return 1 for each of a condition's epochs that the default rejection keeps, and else 0."""
    condition, sfreq_hz, segments = conditions[name], recording.sfreq_hz, recording.segments
    rivals = [c.rate_hz for c in conditions.values() if c.rate_hz and c.marker == condition.marker]
    trains = find_trains(recording.markers, segments, sfreq_hz, condition, rivals)
    if not trains or (condition.rate_hz or 0) >= sfreq_hz / 2:
        return np.empty(0)
    length = round(condition.length_s * sfreq_hz)
    settle = Averaging.settle_s * sfreq_hz if condition.is_steady else None
    starts = np.round(epochs.epoch_flashes(trains, length, settle)).astype(int)
    limit_uv = Averaging.reject_uv
    marks = epochs.are_clean(recording.data_uv, sfreq_hz, segments, starts, length, limit_uv)
    return marks.astype(float)
