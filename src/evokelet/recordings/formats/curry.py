"""Curry 7 (.dat) and later (.cdt), which MNE decodes."""

import re
from dataclasses import replace
from pathlib import Path

import mne

from evokelet.errors import InputError
from evokelet.recordings.companions import sibling
from evokelet.recordings.formats.through_mne import from_raw
from evokelet.recordings.labels import is_trigger
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Source, check_size, truncated
from evokelet.recordings.text import decode


def open_source(path: Path, reading: Reading) -> Source:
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
    claimed = int(facts.get("numsamples", 0))
    held = path.stat().st_size // (4 * max(int(facts.get("numchannels", 1)), 1))
    if facts.get("dataformat") == "6" and held < claimed:
        raise truncated("samples", claimed, held)
    raw = mne.io.read_raw_curry(path, verbose="error")
    if raw.n_times < claimed:
        raise truncated("samples", claimed, raw.n_times)
    # MNE takes every unit but µV for volts, so its scaling is undone and the unit read.
    source = from_raw(raw, 1 / raw._cals)
    for k, channel in enumerate(source.channels):
        is_trigger_line = is_trigger(channel.label) and not source.events
        role = "trigger" if is_trigger_line else channel.role
        source.channels[k] = replace(channel, unit=raw._orig_units[channel.label], role=role)
    return source
