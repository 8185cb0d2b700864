"""A first study from its recordings: the channels, conditions and units that they suggest.

Each condition is tried on each file as the workflow would, so that what is proposed can run.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from evokelet.core.conditions import Averaging, Condition
from evokelet.core.errors import InputError, first_few
from evokelet.core.events.markers import code_range, meaning
from evokelet.core.levels import factor_of
from evokelet.core.signal import Form
from evokelet.io.formats.wide import UNNAMED
from evokelet.io.settings import ALL, ReaderOptions
from evokelet.preprocess.cleaning.limits import TO_DETECT_S
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.settings import Responses
from evokelet.signal.peaks.settings import CORNEA, PRESETS
from evokelet.study import design
from evokelet.study.init import channel_choice, dense, stimuli, wide
from evokelet.study.init.codes import MOST_MARKERS, widened
from evokelet.study.init.flicker import After, rate_after
from evokelet.study.init.naming import name_files
from evokelet.study.init.stimuli import Rate
from evokelet.study.init.surveying import Seen, look, rawest, read_chosen, spectra_after, trial
from evokelet.study.settings import DesignSettings
from evokelet.study.sheet import Entry

UNSTATED = "unstated"


@dataclass
class Proposal:
    """What `init` writes. A row's run names its conditions only where subjects differ in them.

    `forms` and `remarks` are by marker. A dense cap has `cleaning`, `reference` and `occipital`.
    `epochs` are by subject and condition. `guesses` say what was assumed, and `notes` what else
    the user must check. `in_columns` has the levels of the factors in a wide export's columns.
    `known` are the columns of the table `people`.
    """

    reading: ReaderOptions
    rows: list[Entry] = field(default_factory=list)
    channels: list[str] = field(default_factory=list)
    other_channels: list[str] = field(default_factory=list)
    partial_channels: list[str] = field(default_factory=list)
    cleaning: Cleaning = field(default_factory=Cleaning)
    reference: str = ""
    occipital: list[str] = field(default_factory=list)
    conditions: dict[str, Condition] = field(default_factory=dict)
    responses: Responses | None = None
    design: DesignSettings = field(default_factory=DesignSettings)
    in_columns: dict[str, list[str]] = field(default_factory=dict)
    epochs: Counter[tuple[str, str]] = field(default_factory=Counter)
    forms: dict[str, Form] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    can_reject: bool = True
    is_uniform: bool = True
    people: Path | None = None
    known: list[str] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def epochs_of(self, name: str) -> int:
        """Return how many epochs a condition has in all."""
        return sum(count for (_, own), count in self.epochs.items() if own == name)


def propose(entries: Sequence[Entry], reading: ReaderOptions) -> Proposal:
    """Read the recordings, and return a study that runs on all that can be read."""
    proposal = Proposal(reading)
    if pattern := reading.columns or wide.likely_columns(entries, reading):
        proposal.reading = replace(reading, columns=pattern)
        entries = [wide.at_first_level(e, pattern, proposal.in_columns) for e in entries]
    readable = [seen for e in entries if (seen := look(e, proposal.remarks, proposal.notes))]
    kept = {seen.entry.run.file for seen in rawest(_named(readable, []), proposal.notes)}
    # What is left out has no say in the pattern of the names.
    opened = _named([seen for seen in readable if seen.entry.run.file in kept], proposal.guesses)
    if not opened:
        raise InputError("\n".join(proposal.notes))
    opened = _with_same_markers(proposal, opened)
    proposal.rows = [seen.entry for seen in opened]
    proposal.notes = [f"Left out {note}" for note in proposal.notes]
    choice = channel_choice.choose([seen.channels for seen in opened])
    proposal.channels, proposal.other_channels = choice.chosen, choice.others
    proposal.partial_channels = list(choice.partial)
    tried = _add_cap(proposal, opened) or proposal.channels
    by_task: dict[str | None, list[Seen]] = {}
    for seen in (seen for seen in opened if seen.stimuli):
        by_task.setdefault(seen.entry.levels.get("task"), []).append(seen)
    conditions = {}
    # A marker may mean something else in each task.
    for task, own in by_task.items() if None not in by_task else [(None, opened)]:
        for name, condition in (found := _conditions(own, proposal, tried)).items():
            if task and len(by_task) > 1:
                name = f"{task}-{name.removeprefix(f'{task}-')}" if len(found) > 1 else task
                condition = replace(condition, task=task)
            conditions[name] = condition
    _try_out(proposal, conditions, tried, opened)
    _add_design(proposal)
    _add_columns(proposal, is_guess=not reading.columns)
    _add_advice(proposal, opened)
    if ALL not in proposal.channels:
        proposal.notes += _channel_notes(choice, opened)
    return proposal


def _named(opened: list[Seen], guesses: list[str]) -> list[Seen]:
    """Give a subject to the files that have none, and any group and task that their names show."""
    loose = [seen.entry for seen in opened if not seen.entry.subject]
    entries = {}
    for entry, own in zip(
        loose, name_files([Path(e.run.file) for e in loose], guesses), strict=True
    ):
        task = "-".join(filter(None, [entry.levels.get("task"), own.task]))
        levels = entry.levels | ({"task": task} if task else {})
        entries[entry.run.file] = Entry(own.subject, own.group, entry.run, levels)
    return [replace(seen, entry=entries.get(seen.entry.run.file, seen.entry)) for seen in opened]


def _with_same_markers(proposal: Proposal, opened: list[Seen]) -> list[Seen]:
    """Give all files the same ranges of codes, and the responses that most of them show."""
    shown = Counter(label for seen in opened for label in seen.responses)
    taken = Counter(label for seen in opened for label in seen.stimuli)
    if responses := sorted(label for label in shown if shown[label] >= taken[label]):
        proposal.responses = Responses(marker=tuple(responses))
        proposal.guesses.append(
            f"{'Each of ' * bool(responses[1:])}"
            f"{first_few([repr(x) for x in responses], 4)} is taken for a response, since it "
            "follows stimuli like one. It is under `responses`, and gets no condition."
        )
    labels = [label for label in taken if label not in responses]
    if ranges := sorted({widened(label, labels) for label in labels if code_range(label)}):
        proposal.guesses.append(
            f"The codes run in blocks ({first_few(ranges, 6)}), so each block is one condition. "
            "Split any that holds different stimuli."
        )
    return [
        replace(s, stimuli={widened(k, labels): v for k, v in s.stimuli.items() if k in labels})
        for s in opened
    ]


def _add_cap(proposal: Proposal, opened: list[Seen]) -> list[str]:
    """Take the whole of a dense cap, and return the few channels to try the conditions on."""
    caps = [seen.cap for seen in opened if seen.cap]
    if len(caps) < len(opened):
        return []
    chosen = proposal.channels
    proposal.occipital = dense.occipital(caps[0], [*chosen, *proposal.other_channels])
    proposal.channels, proposal.other_channels, proposal.partial_channels = [ALL], [], []
    if any(seen.form != "averages" for seen in opened):  # averages have their maker's reference
        # Against one far electrode, each channel has that one's noise, and passes `reject_uv` so.
        proposal.reference = "average" * all(cap.has_one_reference for cap in caps)
    seconds: dict[str, float] = {}
    for seen in (seen for seen in opened if seen.form != "averages"):
        seconds[seen.entry.subject] = seconds.get(seen.entry.subject, 0) + seen.seconds
    if max(seconds.values(), default=0) >= TO_DETECT_S:  # with less, every step is skipped
        proposal.cleaning = Cleaning(bad_channels="interpolate", eyes="ica", epochs="repair")
    return proposal.occipital or chosen


def _conditions(
    opened: list[Seen], proposal: Proposal, channels: list[str]
) -> dict[str, Condition]:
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
    if any(condition.train_s for condition in candidates):
        text = "Each `rate_hz` of ready-made data is a guess from its marker's name. Confirm it."
        proposal.guesses += [text] * (text not in proposal.guesses)
    if any(not c.rate_hz and proposal.forms[c.marker[0]] != "averages" for c in candidates):
        candidates = _with_trains(candidates, spectra_after(opened, channels), proposal)
    return stimuli.named(candidates, proposal.forms)


def _with_trains(
    candidates: list[Condition], spectra: dict[str, list[After]], proposal: Proposal
) -> list[Condition]:
    """Make a steady-state condition of each single marker that flicker follows."""
    single = [c.marker[0] for c in candidates if not c.rate_hz and c.marker[0] in spectra]
    rooms_s = {label: min(after.room_s for after in spectra[label]) for label in single}
    trains = {
        label: stimuli.train_of(label, rate_hz, rooms_s[label], proposal.forms[label])
        for label in single
        if (rate_hz := rate_after(label, spectra))
    }
    if not trains:
        return candidates
    found = ", ".join(f"{train.rate_hz:g} Hz after '{label}'" for label, train in trains.items())
    proposal.guesses.append(
        f"The EEG has a steady response at {found}, so these markers are taken to start trains of "
        "flicker. Set each `rate_hz` and `train_s` to what was shown: the rate may be a harmonic "
        "or 0.1 Hz out, and the length is only one that fits."
    )
    if idle := [label for label in single if label not in trains]:
        listed = first_few([f"'{label}'" for label in idle], 8)
        proposal.notes.append(
            f"No flicker was found after {listed}, which may be rest "
            "or a weak response. Add a condition for it if you need one."
        )
    return [trains.get(c.marker[0], c) for c in candidates if c.marker[0] not in idle]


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


def _add_columns(proposal: Proposal, is_guess: bool) -> None:
    """Keep a wide export's eyes apart, and name its channel. A VEP needs a longer trace."""
    if not (pattern := proposal.reading.columns) or len(proposal.conditions) != 1:
        return
    within = dict.fromkeys([*proposal.design.within, *proposal.in_columns])
    proposal.design = replace(proposal.design, within=tuple(within))
    proposal.guesses += [f"The columns are named as {pattern}, and are no electrodes."] * is_guess
    ((name, condition),) = proposal.conditions.items()
    if proposal.channels == [UNNAMED]:
        is_short = 1000 * condition.length_s < PRESETS["pattern"]["N145"][1]
        name, channel = ("perg", CORNEA) if is_short else (name, "Oz")
        proposal.conditions, proposal.channels = {name: condition}, [channel]
        proposal.guesses.append(f"The files name no electrode, so `channels` calls it {channel}.")
    proposal.epochs = Counter()
    for row in proposal.rows:
        proposal.epochs[row.subject, name] += wide.averages_in(row, pattern)


def _add_advice(proposal: Proposal, opened: list[Seen]) -> None:
    """Say what was guessed, and pass on what the readers noted, once for each kind of note."""
    conditions = proposal.conditions.values()
    proposal.guesses += _as_runs(proposal)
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
    elif eyes := [x for x in proposal.channels if factor_of(re.split(r"[-_ \d]", x)[0]) == "eye"]:
        proposal.notes.append(
            f"{first_few(eyes, 4)} look like eyes or replicates, and not electrodes. Each is "
            "measured as a channel, so eyes are not compared, and replicates that are not in "
            "`channels` are not used. If they are averages, say what their names mean in "
            "`reading.columns`."
        )
    elif not proposal.reading.columns and all(
        channel_choice.depth(name) is None for name in proposal.channels
    ):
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


def _as_runs(proposal: Proposal) -> list[str]:
    """Say so if several files go into one average."""
    files: dict[tuple[str | None, ...], list[str]] = {}
    for row in proposal.rows:
        cell = row.subject, *map(row.levels.get, ("task", *proposal.design.within))
        files.setdefault(cell, []).append(Path(row.run.file).name)
    return [
        f"Files of one person and task are pooled as runs, such as {first_few(own, 3)}."
        for own in files.values()
        if len(own) > 1
    ][:1]


def _shared_label(label: str, known: list[str], own: list[str]) -> str:
    """Return the label under which another export gave this marker, if one did."""
    return next((k for k in known if k not in own and meaning(k) == meaning(label)), label)


def _channel_notes(choice: channel_choice.Choice, opened: list[Seen]) -> Iterator[str]:
    for name in channel_choice.missed(choice):
        files = [Path(opened[k].entry.run.file).name for k in choice.partial[name]]
        yield (
            f"{name} is not among the channels, since it is missing from {first_few(files, 3)}. "
            "To have it for the other subjects, add it to `channels`."
        )


def _try_out(
    proposal: Proposal, conditions: dict[str, Condition], channels: list[str], opened: list[Seen]
) -> None:
    """Keep the conditions that give epochs, and settle the units and the rejection."""
    clean: Counter[tuple[str, str]] = Counter()
    found, rows = proposal.epochs, []
    for entry, seen in zip(proposal.rows, opened, strict=True):
        recording, reading = read_chosen(entry.run, channels)
        held = []
        own = {k: c for k, c in conditions.items() if c.fits((), entry.levels.get("task"))}
        # The one marker of a rest recording names it, and is no stimulus.
        is_rest = seen.form == "continuous" and sum(map(len, recording.markers.values())) == 1
        for name in () if is_rest else own:
            if (marks := trial(recording, name, own)).size:
                held.append(name)
                found[entry.subject, name] += marks.size
                clean[entry.subject, name] += int(marks.sum())
        rows.append(replace(entry, run=replace(entry.run, reading=reading, conditions=tuple(held))))
    proposal.conditions = {name: c for name, c in conditions.items() if proposal.epochs_of(name)}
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
        proposal.cleaning = replace(proposal.cleaning, epochs=None)  # its error would come first
        proposal.notes.append(
            "No repeated marker was found, so the condition in the config is only an example."
            + " Name the markers' file in the sheet, set `marker_channel`, or give `start_s`."
            * any(seen.form == "continuous" for seen in opened)
        )
    if not proposal.can_reject:
        proposal.notes.append(
            f"Rejection is off, since {Averaging.reject_uv:g} µV would leave a subject with next "
            "to no epochs. Look at the signals, and set `averaging.reject_uv`."
        )
