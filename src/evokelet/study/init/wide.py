"""Seeing that a clinic's tables have a column for each eye and replicate."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.formats import wide
from evokelet.io.opening import open_recording, reading_file
from evokelet.io.settings import CHANNEL, ReaderOptions
from evokelet.study.sheet import Entry


def likely_columns(entries: Sequence[Entry], reading: ReaderOptions) -> str | None:
    """Return `reading.columns`, if most files are tables of averages whose names fit one."""
    paths = [Path(entry.run.file) for entry in entries]
    tables = [path for path in paths if path.suffix.lower() in wide.ENDINGS]
    guesses: dict[Path, str] = {}
    for path in tables if 2 * len(tables) > len(paths) else ():
        with suppress(InputError, OSError):
            guesses[path] = wide.guessed(wide.header_of(path, reading)) or ""
    for pattern, count in Counter(guesses.values()).most_common(1):
        if pattern and 2 * count > len(guesses):
            path = next(path for path in guesses if guesses[path] == pattern)
            with suppress(InputError), reading_file(path):
                return pattern if open_recording(path, reading).form == "averages" else None
    return None


def at_first_level(entry: Entry, pattern: str, levels: dict[str, list[str]]) -> Entry:
    """Return a file as it is for one eye, which stands for the others. `levels` gains all."""
    own = pattern
    with suppress(InputError, OSError):  # it is said when the file is read
        found = wide.by_level(pattern, wide.header_of(Path(entry.run.file), entry.run.reading))
        own = next(iter(found))
        for factor, level in (pair for some in found.values() for pair in some.items()):
            levels.setdefault(factor, []).append(level)
    return replace(entry, run=replace(entry.run, reading=replace(entry.run.reading, columns=own)))


def averages_in(entry: Entry, pattern: str) -> int:
    """Count a file's averages, of all eyes and replicates."""
    said = wide.fitting(pattern, wide.header_of(Path(entry.run.file), entry.run.reading))
    return len({str(own | {CHANNEL: ""}) for own in said.values()})
