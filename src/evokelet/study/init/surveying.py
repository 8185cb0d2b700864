"""What each recording offers to a first study, and a trial of its conditions on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError
from evokelet.core.events.markers import by_label, code_range, join_spellings, positions
from evokelet.core.events.trains import find_trains
from evokelet.core.labels import channel_name, find_channel, fitting
from evokelet.core.levels import TELLING, levels_in_name
from evokelet.core.rejection import are_within
from evokelet.core.signal import Form
from evokelet.core.windows import epoch_stimuli
from evokelet.io.companions import bids_sidecar
from evokelet.io.opening import open_recording, reading_file
from evokelet.io.quality import likely_unit, unit_doubt
from evokelet.io.read import load, markers_within, voltage_channels
from evokelet.io.recording import Recording
from evokelet.io.settings import ReaderOptions, Run
from evokelet.io.source import Source
from evokelet.io.text import read_table
from evokelet.preprocess.references import unreferenced
from evokelet.study.init import codes, dense, stimuli
from evokelet.study.init.flicker import After, after
from evokelet.study.init.stimuli import Rate
from evokelet.study.sheet import Entry

MOST_SEARCHED = 12


@dataclass(frozen=True)
class Seen:
    """One file. Each of `stimuli` has its rates, and the seconds that follow it without a gap."""

    entry: Entry
    form: Form
    channels: list[str]
    markers: list[str]
    stimuli: dict[str, tuple[list[Rate | None], float]]
    notes: list[str]
    reference_notes: list[str]
    cap: dense.Cap | None
    seconds: float
    responses: list[str]


def look(entry: Entry, remarks: dict[str, str], notes: list[str]) -> Seen | None:
    """Return what a file offers, or note why it cannot be read. `remarks` are by marker."""
    path, unit = Path(entry.run.file), entry.run.reading.unit
    try:
        with reading_file(path):
            source = _open(entry.run)
            signals = voltage_channels(source, unit)
            recording = load(path, source, signals[:1], unit, {})
    except InputError as error:
        notes.append(_other_table(path) or str(error))
        return None
    joined, spellings = join_spellings(recording.markers)
    recording = replace(recording, markers=joined)
    markers = stimuli.stimuli(recording, source.form)
    is_timed = source.form == "continuous"
    responses = _responses(recording, markers) if is_timed else []
    markers = {label: at for label, at in markers.items() if label not in responses}
    markers = stimuli.with_blocks(recording, source.form, markers)
    recording = replace(recording, markers={x: joined[x] for x in joined if x not in responses})
    doubts = list(stimuli.doubts(recording, source.form, markers))
    if entry.run.events or bids_sidecar(path, "events"):
        values = by_label(source.aliases, recording.sfreq_hz)
        markers = stimuli.by_value(markers, values, remarks)
    names = [channel_name(source.labels[k]) for k in signals]
    return Seen(
        entry,
        source.form,
        [name for name in names if name and len(fitting(name, source.labels, {})) == 1],
        [*recording.markers, *markers],
        {
            label: (stimuli.rates_of(at, recording), stimuli.room_after_s(at, recording))
            for label, at in markers.items()
        },
        [*recording.notes, *spellings, *doubts],
        [check.warning for check in unreferenced(path, source, signals)],
        dense.cap_of(source),
        recording.data_uv.shape[1] / recording.sfreq_hz,
        responses,
    )


def _responses(recording: Recording, markers: dict[str, Floats]) -> list[str]:
    """Find the responses, also where they follow codes that are too rare to be seen one by one."""
    alone = codes.responses(recording.markers, markers, recording.sfreq_hz)
    rest = {label: at for label, at in markers.items() if label not in alone}
    pooled = stimuli.with_blocks(recording, "continuous", rest) | {
        x: markers[x] for x in markers if x in alone
    }
    found = codes.responses({**recording.markers, **pooled}, pooled, recording.sfreq_hz)
    return list(dict.fromkeys([*alone, *found]))


def _other_table(path: Path) -> str:
    """Say so, if what is no recording is a table of people, or of one person's trials."""
    wanted = {"subject", "participant", "participant_id"}
    try:
        is_small = path.suffix.lower() in (".tsv", ".csv", ".txt") and path.stat().st_size < 2**20
        rows = is_small and read_table(path, lambda row: bool(wanted & set(row)), "", None, [])
    except (InputError, OSError):
        return ""
    people = {row[name] for _, row in rows or () for name in wanted if row.get(name)}
    if rows and len(people) == 1 and len(rows) > codes.FEWEST_RESPONSES:
        return (
            f"{path}: it seems to be a log of one person's trials. To select trials by its "
            "columns, name it in a column `trial_log` of the sheet."
        )
    return (
        f"{path}: it is a table of people, and no recording. Copy any of its columns that you "
        "need, such as `group`, to the sheet."
    ) * bool(rows)


def rawest(opened: list[Seen], notes: list[str]) -> list[Seen]:
    """Leave out epochs and averages that lie beside what they were likely made from."""

    def person(seen: Seen) -> tuple[str | None, ...]:
        return seen.entry.subject, *map(levels_in_name(Path(seen.entry.run.file)).get, TELLING)

    order = get_args(Form)
    firsts: dict[tuple[str | None, ...], Seen] = {}
    for seen in sorted(opened, key=lambda seen: order.index(seen.form)):
        if seen.stimuli:
            firsts.setdefault(person(seen), seen)
    kept = []
    for seen in opened:
        if order.index((first := firsts.get(person(seen), seen)).form) >= order.index(seen.form):
            kept.append(seen)
        else:
            notes.append(
                f"{seen.entry.run.file}: it holds {seen.form}, likely made from the trials of "
                f"{Path(first.entry.run.file).name}, which would then count twice."
            )
    return kept


def _open(run: Run) -> Source:
    return open_recording(Path(run.file), run.reading, Path(run.events) if run.events else None)


def read_chosen(run: Run, channels: Sequence[str]) -> tuple[Recording, ReaderOptions]:
    """Read the chosen channels, in the unit that fits their size if the stated one cannot."""
    path, reading = Path(run.file), run.reading
    with reading_file(path):
        source = _open(run)
        used = [find_channel(name, source.labels, {}) for name in channels]
        recording = load(path, source, used, reading.unit, {})
        if not reading.unit and unit_doubt(
            recording.data_uv, recording.sfreq_hz, source.form == "averages"
        ):
            reading = replace(reading, unit=likely_unit(source.whole(used), recording.sfreq_hz))
            recording = load(path, source, used, reading.unit, {})
    aliases = markers_within(source.aliases, recording.sfreq_hz, recording.data_uv.shape[1], [])
    return replace(recording, markers=join_spellings(aliases | recording.markers)[0]), reading


def spectra_after(opened: Sequence[Seen], channels: Sequence[str]) -> dict[str, list[After]]:
    """Return, by marker, the EEG that follows it in some of the files, where there is room."""
    found: dict[str, list[After]] = {}
    for seen in opened[:: -(-len(opened) // MOST_SEARCHED)]:
        recording, _ = read_chosen(seen.entry.run, channels)
        held = (k for k in seen.stimuli if k in recording.markers or code_range(k))
        own = {k: positions(recording.markers, [k]) for k in held}
        for label, at in own.items():
            if spectra := after(recording, at, np.concatenate(list(own.values()))):
                found.setdefault(label, []).append(spectra)
        if not found:
            break
    return found


def trial(recording: Recording, name: str, conditions: dict[str, Condition]) -> Floats:
    """Return 1 for each of a condition's epochs that the default rejection keeps, and else 0."""
    condition, sfreq_hz, segments = conditions[name], recording.sfreq_hz, recording.segments
    rivals = [c.rate_hz for c in conditions.values() if c.rate_hz and c.marker == condition.marker]
    trains = find_trains(recording.markers, segments, sfreq_hz, condition, rivals)
    if not trains or (condition.rate_hz or 0) >= sfreq_hz / 2:
        return np.empty(0)
    length = round(condition.length_s * sfreq_hz)
    settle = Averaging.settle_s * sfreq_hz if condition.is_steady else None
    starts = np.round(epoch_stimuli(trains, length, settle)).astype(int)
    limit_uv = Averaging.reject_uv
    marks = are_within(recording.data_uv, sfreq_hz, segments, starts, length, limit_uv)
    return marks.astype(float)
