"""Markers from a recording's trigger channels, each of which keeps its own."""

import re
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from evokelet.core import labels
from evokelet.core.arrays import Floats
from evokelet.core.events.markers import Event, code_label
from evokelet.io.events import pulses, triggers
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source

SETTLING_S = 0.0005
_INPUT = re.compile(r"DIN ?\d+", re.IGNORECASE)


@dataclass
class _Line:
    label: str
    events: list[Event] = field(default_factory=list)
    aliases: list[Event] = field(default_factory=list)

    @property
    def codes(self) -> set[str]:
        return {code for code, _ in self.events}

    def times(self, code: str) -> list[float]:
        return [time_s for label, time_s in self.events if label == code]


def assign_triggers(source: Source, named: str | None) -> None:
    """Give the role of trigger to the channels that carry markers, or to the one that is named."""
    chosen = {
        k
        for k, c in enumerate(source.channels)
        if c.role == "trigger"
        or labels.is_photic(c.label)
        or ((labels.is_trigger(c.label) or _INPUT.fullmatch(c.label)) and c.role != "other")
    }
    used = chosen
    if named:
        # A text file's column of words has become events already, and is not a channel.
        is_spent = source.events and not labels.fitting(named, source.labels, {})
        is_spent = is_spent and source.measured_sfreq_hz is not None
        used = set() if is_spent else {labels.find_channel(named, source.labels, {})}
    elif combined := {k for k in chosen if source.labels[k] in ("STI 014", "STI101")}:
        # The other STI channels are its single bits.
        used = combined | {k for k in chosen if labels.is_photic(source.labels[k])}
    for k in chosen | used:
        source.channels[k] = replace(source.channels[k], role="trigger" if k in used else "other")


def add_channel_markers(source: Source, reading: ReaderOptions, sfreq_hz: float) -> None:
    """Add the markers of every trigger channel. Codes that two share are named by channel."""
    lines = [
        _read_line(source, k, reading)
        for k, channel in enumerate(source.channels)
        # A channel as slow as a sleep recorder's event button cannot time a stimulus.
        if channel.role == "trigger" and channel.sfreq_hz >= min(sfreq_hz, 20)
    ]
    rivals = [
        line
        for one, other in combinations(lines, 2)
        if any(one.times(code) != other.times(code) for code in one.codes & other.codes)
        for line in (one, other)
    ]
    plain = [line for line in lines if line in rivals and not labels.is_photic(line.label)]
    words = plain if len(plain) == 1 else [line for line in plain if len(line.codes) > 1]
    for line in lines:
        if line in rivals and words != [line]:
            name = "{0}/{1}" if len(line.codes) > 1 else "{0}"
            source.events += [(name.format(line.label, code), t) for code, t in line.events]
        else:
            source.events += line.events
        source.aliases += line.aliases


def _read_line(source: Source, k: int, reading: ReaderOptions) -> _Line:
    label, sfreq_hz = source.channels[k].label, source.channels[k].sfreq_hz
    is_photic, line = labels.is_photic(label), _Line(label)
    # Single precision would lose the low bits of a word of 32.
    x = np.nan_to_num(np.concatenate([block[0] for _, block in source.blocks([k])]), posinf=0)
    word = triggers.status_bits(x) if label.casefold() == "status" else x
    codes = None
    if not is_photic or _is_switch(x):
        mask = None if is_photic else reading.trigger_mask
        codes = triggers.digital_codes(word, mask, max(1, int(SETTLING_S * sfreq_hz)))
        if codes:
            _at_starts(codes, source, word, sfreq_hz)
    edges, said = None, list[str]()
    if codes is None or is_photic:
        gap = (reading.marker_gap_ms or 0) * sfreq_hz / 1000
        edges = pulses.pulse_edges(x, bool(reading.marker_channel), gap, said)
        source.notes += [f"'{label}' {note}" for note in said]
    names = [label, "photic"] if is_photic else [label]
    if codes is not None:
        line.events = _as_events(codes.steps, sfreq_hz)
        line.aliases = _as_events(codes.stored, sfreq_hz)
        source.notes += [f"'{label}' {note}" for note in codes.notes]
    elif edges is not None:
        line.events = [(label, at / sfreq_hz) for at in edges[0].tolist()]
    else:
        source.notes.append(
            f"'{label}' holds neither codes nor clear pulses, and gives no markers. To take its "
            "crossings of half height all the same, name it as `marker_channel`, and check "
            "their count."
        )
    line.aliases += [(name, time_s) for name in names for _, time_s in line.events]
    if (
        edges is not None
        and pulses.may_toggle(*edges)
        and not pulses.burst_gap_ms(edges[0] / sfreq_hz)
    ):
        changes = (np.sort(np.concatenate(edges)) / sfreq_hz).tolist()
        line.aliases += [(f"{name}/change", time_s) for name in names for time_s in changes]
        source.notes.append(
            f"'{label}' is on for about as long as it is off, and its {len(line.events)} markers "
            f"are where it goes on. If it toggles at each stimulus, use `marker: {names[-1]}/change"
            f"`, which has all {len(changes)} changes."
        )
    return line


def _at_starts(codes: triggers.Codes, source: Source, word: Floats, sfreq_hz: float) -> None:
    """Drop a code that is already set as the recording resumes, unless most segments start so."""
    resumes = {round(gap_s * sfreq_hz) for gap_s in source.gaps_s}
    early = [step for step in codes.steps if step[0] in resumes]
    if len(early) <= (len(resumes) + 1) / 2:
        codes.steps = [step for step in codes.steps if step[0] not in resumes]
        codes.stored = [step for step in codes.stored if step[0] not in resumes]
        if early:
            codes.notes.append(f"is already set after {len(early)} pauses, which is no marker.")
    elif same := [code for at, code in early if word[at] == word[0]]:
        # These are epochs that start at their stimulus, and so is the first.
        codes.steps.insert(0, (0, same[0]))
        codes.notes = [note for note in codes.notes if not note.startswith("is already")]


def _is_switch(x: Floats) -> bool:
    """Tell whether a channel rests at zero and has one other value."""
    on = x[np.abs(x) > 1e-6]
    return on.size <= x.size / 2 and not (on.size and np.ptp(on))


def _as_events(steps: triggers.Steps, sfreq_hz: float) -> list[Event]:
    return [(code_label(f"{code:.10g}"), at / sfreq_hz) for at, code in steps]
