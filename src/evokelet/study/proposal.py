"""A first study from its recordings: the channels, conditions and units that they suggest.

Each condition is tried on each file as the workflow would, so that what is proposed can run.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import get_args

import numpy as np

from evokelet.arrays import Floats
from evokelet.cleaning.settings import Cleaning
from evokelet.errors import InputError, first_few
from evokelet.evoked import epochs
from evokelet.evoked.flashes import find_trains
from evokelet.evoked.settings import Averaging, Condition
from evokelet.recordings.companions import bids_sidecar
from evokelet.recordings.labels import channel_name, find_channel, fitting
from evokelet.recordings.markers import by_label, meaning
from evokelet.recordings.model import Form, Recording
from evokelet.recordings.opening import open_recording, reading_file
from evokelet.recordings.quality import likely_unit, unit_doubt
from evokelet.recordings.read import load, markers_within, voltage_channels
from evokelet.recordings.references import unreferenced
from evokelet.recordings.settings import ALL, Reading, Run
from evokelet.recordings.source import Source
from evokelet.study import channel_choice, dense, design, stimuli
from evokelet.study.levels import TELLING
from evokelet.study.settings import Design
from evokelet.study.sheet import Entry
from evokelet.study.stimuli import Rate

MOST_MARKERS = 12
UNSTATED = "unstated"


@dataclass
class Proposal:
    """What `init` writes. A row's run names its conditions only where subjects differ in them.

    `forms` and `remarks` are by marker. A dense cap has `cleaning`, `reference` and `occipital`.
    """

    reading: Reading
    rows: list[Entry] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    other_channels: list[str] = field(default_factory=list)
    partial_channels: list[str] = field(default_factory=list)
    cleaning: Cleaning = field(default_factory=Cleaning)
    reference: str = ""
    occipital: list[str] = field(default_factory=list)
    conditions: dict[str, Condition] = field(default_factory=dict)
    design: Design = field(default_factory=Design)
    epochs: Counter[str] = field(default_factory=Counter)
    forms: dict[str, Form] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    can_reject: bool = True
    is_uniform: bool = True
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Seen:
    """One file. Each of `stimuli` has its rates, and the seconds that follow it without a gap."""

    entry: Entry
    form: Form
    channels: list[str]
    markers: list[str]
    stimuli: dict[str, tuple[list[Rate | None], float]]
    notes: list[str]
    reference_notes: list[str]
    cap: dense.Cap | None


def propose(entries: Sequence[Entry], reading: Reading) -> Proposal:
    """Read the recordings, and return a study that runs on all that can be read."""
    proposal = Proposal(reading)
    opened = _rawest([seen for entry in entries if (seen := _look(entry, proposal))], proposal)
    if not opened:
        raise InputError("\n".join(proposal.notes))
    proposal.rows = [seen.entry for seen in opened]
    proposal.notes = [f"Left out {note}" for note in proposal.notes]
    choice = channel_choice.choose([seen.channels for seen in opened])
    proposal.channels, proposal.other_channels = choice.chosen, choice.others
    proposal.partial_channels = list(choice.partial)
    tried = _add_cap(proposal, opened) or proposal.channels
    by_task: dict[str | None, list[_Seen]] = {}
    for seen in (seen for seen in opened if seen.stimuli):
        by_task.setdefault(seen.entry.levels.get("task"), []).append(seen)
    conditions = {}
    # A marker may mean something else in each task.
    for task, own in by_task.items() if None not in by_task else [(None, opened)]:
        for name, condition in (found := _conditions(own, proposal)).items():
            if task and len(by_task) > 1:
                name = f"{task}-{name}" if len(found) > 1 else task
                condition = replace(condition, task=task)
            conditions[name] = condition
    _try_out(proposal, conditions, tried)
    _add_design(proposal)
    _add_advice(proposal, opened)
    if ALL not in proposal.channels:
        proposal.notes += _channel_notes(choice, opened)
    return proposal


def _add_cap(proposal: Proposal, opened: list[_Seen]) -> list[str]:
    """Take the whole of a dense cap, and return the few channels to try the conditions on."""
    caps = [seen.cap for seen in opened if seen.cap]
    if len(caps) < len(opened):
        return []
    chosen = proposal.channels
    proposal.occipital = dense.occipital(caps[0], [*chosen, *proposal.other_channels])
    proposal.channels, proposal.other_channels, proposal.partial_channels = [ALL], [], []
    # Against one far electrode, every channel has that one's noise, and passes `reject_uv` with it.
    proposal.reference = "average" * all(cap.has_one_reference for cap in caps)
    if any(seen.form != "averages" for seen in opened):
        proposal.cleaning = Cleaning(bad_channels="interpolate", eyes="ica", epochs="repair")
    return proposal.occipital or chosen


def _conditions(opened: list[_Seen], proposal: Proposal) -> dict[str, Condition]:
    """Return the conditions that these files' commonest markers suggest."""
    rates: dict[str, list[Rate | None]] = {}
    room: dict[str, list[float]] = {}
    for seen in opened:
        for own, (found_hz, room_s) in seen.stimuli.items():
            label = _shared_label(own, list(rates), seen.markers)
            rates.setdefault(label, []).extend(found_hz)
            room.setdefault(label, []).append(room_s)
            proposal.forms.setdefault(label, seen.form)
    labels = sorted(rates, key=lambda label: -len(rates[label]))[:MOST_MARKERS]
    if len(rates) > MOST_MARKERS:
        proposal.notes.append(f"Only {MOST_MARKERS} of the {len(rates)} markers became conditions.")
    candidates = [
        condition
        for k in sorted(labels)
        for condition in stimuli.conditions_of(k, rates[k], min(room[k]), proposal.forms[k])
    ]
    return stimuli.named(candidates, proposal.forms)


def _add_design(proposal: Proposal) -> None:
    """Keep apart what differs between a subject's files. A file that does not say gets a level."""
    proposal.design = design.suggested(proposal.rows)
    for factor in proposal.design.within:
        if silent := [Path(r.run.file).name for r in proposal.rows if not r.levels.get(factor)]:
            proposal.rows = [
                replace(r, levels={factor: UNSTATED} | r.levels) for r in proposal.rows
            ]
            proposal.is_uniform = False
            proposal.notes.append(
                f"The names of {', '.join(silent)} do not say their {factor}, as the others do. "
                f"Replace '{UNSTATED}' in the sheet."
            )


def _look(entry: Entry, proposal: Proposal) -> _Seen | None:
    """Return what a file offers, or note why it cannot be read."""
    path, unit = Path(entry.run.file), proposal.reading.unit
    try:
        with reading_file(path):
            source = _open(entry.run)
            signals = voltage_channels(source, unit)
            recording = load(path, source, signals[:1], unit, {})
    except InputError as error:
        proposal.notes.append(str(error))
        return None
    markers = stimuli.stimuli(recording, source.form)
    if entry.run.events or bids_sidecar(path, "events"):
        values = by_label(source.aliases, recording.sfreq_hz)
        markers = stimuli.by_value(markers, values, proposal.remarks)
    names = [channel_name(source.labels[k]) for k in signals]
    return _Seen(
        entry,
        source.form,
        [name for name in names if name and len(fitting(name, source.labels, {})) == 1],
        [*recording.markers, *markers],
        {
            label: (stimuli.rates_of(at, recording), stimuli.room_after_s(at, recording))
            for label, at in markers.items()
        },
        list(recording.notes),
        [finding.warning for finding in unreferenced(path, source, signals)],
        dense.cap_of(source),
    )


def _rawest(opened: list[_Seen], proposal: Proposal) -> list[_Seen]:
    """Leave out epochs and averages that lie beside what they were likely made from."""

    def person(seen: _Seen) -> tuple[str | None, ...]:
        return re.sub(r"[-_]raw$", "", seen.entry.subject), *map(seen.entry.levels.get, TELLING)

    order = get_args(Form)
    rawest: dict[tuple[str | None, ...], _Seen] = {}
    for seen in sorted(opened, key=lambda seen: order.index(seen.form)):
        if seen.stimuli:
            rawest.setdefault(person(seen), seen)
    kept = []
    for seen in opened:
        if order.index((first := rawest.get(person(seen), seen)).form) >= order.index(seen.form):
            kept.append(seen)
        else:
            proposal.notes.append(
                f"{seen.entry.run.file}: it holds {seen.form}, likely made from the trials of "
                f"{Path(first.entry.run.file).name}, which would then count twice."
            )
    return kept


def _add_advice(proposal: Proposal, opened: list[_Seen]) -> None:
    """Say what was guessed, and pass on what the readers noted, once for each kind of note."""
    conditions = proposal.conditions.values()
    if any(condition.train_s for condition in conditions):
        proposal.notes.append("Each `rate_hz` is a guess from its marker's name. Confirm it.")
    labels = dict.fromkeys(condition.marker[0] for condition in conditions)
    remarks = [
        f"'{k}': {text}" for k in labels if "values" in (text := proposal.remarks.get(k, ""))
    ]
    if remarks:
        proposal.notes.append(f"The marker tables also give values. {'; '.join(remarks)}.")
    if ALL in proposal.channels:
        proposal.notes += [
            "The cap is dense, so it gets the average reference. If the files leave out the "
            "electrode that they were recorded against, name it as `recorded_reference`."
        ] * bool(proposal.reference)
    elif all(channel_choice.depth(name) is None for name in proposal.channels):
        is_many = len(proposal.channels) + len(proposal.other_channels) >= dense.DENSE
        more = ", or give the cap's `montage` for `channels: all` and `cleaning`" * is_many
        proposal.notes.append(f"No label names a posterior site. Choose `channels` yourself{more}.")
    kinds: dict[str, list[str]] = {}
    for seen in opened:
        for note in seen.notes + seen.reference_notes * (not proposal.reference):
            texts = kinds.setdefault(re.sub(r"\d+", "", note), [])
            texts.append(f"{Path(seen.entry.run.file).name}: {note}")
    for first, *others in kinds.values():
        proposal.notes.append(first + f" (And {len(others)} more like it.)" * bool(others))


def _open(run: Run) -> Source:
    return open_recording(Path(run.file), run.reading, Path(run.events) if run.events else None)


def _shared_label(label: str, known: list[str], own: list[str]) -> str:
    """Return the label under which another export gave this marker, if one did."""
    return next((k for k in known if k not in own and meaning(k) == meaning(label)), label)


def _channel_notes(choice: channel_choice.Choice, opened: list[_Seen]) -> Iterator[str]:
    for name in channel_choice.missed(choice):
        files = [Path(opened[k].entry.run.file).name for k in choice.partial[name]]
        yield (
            f"{name} is not among the channels, since it is missing from {first_few(files, 3)}. "
            "To have it for the other subjects, add it to `channels`."
        )


def _try_out(proposal: Proposal, conditions: dict[str, Condition], channels: list[str]) -> None:
    """Keep the conditions that give epochs, and settle the units and the rejection."""
    clean: Counter[tuple[str, str]] = Counter()
    found: Counter[tuple[str, str]] = Counter()
    rows = []
    for entry in proposal.rows:
        recording, reading = _read(entry.run, channels)
        held = []
        own = {k: c for k, c in conditions.items() if c.fits((), entry.levels.get("task"))}
        for name in own:
            if (marks := _trial(recording, name, own)).size:
                held.append(name)
                found[entry.subject, name] += marks.size
                clean[entry.subject, name] += int(marks.sum())
                proposal.epochs[name] += marks.size
        rows.append(replace(entry, run=replace(entry.run, reading=reading, conditions=tuple(held))))
    proposal.conditions = {name: c for name, c in conditions.items() if proposal.epochs[name]}
    is_enough = all(clean[key] >= min(2, count) for key, count in found.items())
    proposal.can_reject = is_enough or proposal.cleaning.is_on
    if idle := [row.run.file for row in rows if found and not row.run.conditions]:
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
    if unfit := [name for name in conditions if name not in proposal.conditions]:
        proposal.notes.append(
            f"No condition was written for {', '.join(unfit)}, since no epoch fits between the "
            "gaps or within the trains. Add one with a shorter `epoch_s`."
        )
    if not conditions:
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
