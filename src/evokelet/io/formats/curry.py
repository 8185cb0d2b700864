"""Curry 7 (.dat) and later (.cdt), which MNE decodes."""

import re
from dataclasses import replace
from pathlib import Path

import mne

from evokelet.core.errors import InputError
from evokelet.core.labels import is_trigger
from evokelet.core.spelling import clean
from evokelet.io.companions import sibling
from evokelet.io.formats.through_mne import from_raw
from evokelet.io.mne_internals import calibrations, stated_units
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Source, check_size, truncated
from evokelet.io.text import decode


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a continuous recording by its data file."""
    header = sibling(path, ".cdt.dpa", ".cdt.dpo", ".dap")
    if header is None:
        raise InputError(f"its companion '{path.name}.dpa' is missing. Put it beside the file.")
    for file in filter(None, [header, sibling(path, ".cdt.cef", ".cdt.ceo", ".cef", ".ceo")]):
        if (content := file.read_bytes()).count(b"START_LIST") != content.count(b"END_LIST"):
            raise InputError(f"its companion '{file.name}' is cut short. Copy it again.")
    check_size(path.stat().st_size)
    text = decode(header.read_bytes(), reading.encoding, [])
    # Curry 6 spells `NumTrials` as `NUM_TRIALS`.
    pairs = re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*(\S+)", text)
    facts = {key.replace("_", "").lower(): value for key, value in reversed(pairs)}
    if int(facts.get("numtrials", 1)) > 1 or facts.get("datasamporder") == "CHAN":
        raise InputError(
            "it holds epochs, or its samples channel by channel, which MNE misreads. Export the "
            "continuous recording from Curry."
        )
    if facts.get("frequencydomain", "0") != "0":
        raise InputError("it holds spectra, not signals. Export the raw EEG.")
    claimed = int(facts.get("numsamples", 0))
    held = path.stat().st_size // (4 * max(int(facts.get("numchannels", 1)), 1))
    if facts.get("dataformat") == "6" and held < claimed:
        raise truncated("samples", claimed, held)
    raw = mne.io.read_raw_curry(path, verbose="error")
    if raw.n_times < claimed:
        raise truncated("samples", claimed, raw.n_times)
    # MNE takes every unit but µV for volts, so its scaling is undone and the unit read.
    source = from_raw(raw, 1 / calibrations(raw))
    labels, units = _labels(path, text, reading), stated_units(raw)
    if len(labels) != len(source.channels):
        labels = source.labels
    for k, (channel, label) in enumerate(zip(source.channels, labels, strict=True)):
        # Curry's x points left and its y back, and MNE takes them as they are.
        at = channel.position_m
        source.channels[k] = replace(
            channel,
            label=label,
            unit=units[channel.label],
            role="trigger" if is_trigger(label) and not source.events else channel.role,
            position_m=(-at[0], -at[1], at[2]) if at else None,
        )
    return source


def _labels(path: Path, header: str, reading: ReaderOptions) -> list[str]:
    """Return a label a line. MNE parts them at spaces too, which shifts all that follow."""
    if path.suffix.lower() == ".dat" and (file := sibling(path, ".rs3")):
        header = decode(file.read_bytes(), reading.encoding, [])
    lists = re.findall(r"(?ms)^LABELS\w* START_LIST[^\n]*\n(.*?)^LABELS\w* END_LIST", header)
    return [clean(line) for lines in lists for line in lines.splitlines()]
