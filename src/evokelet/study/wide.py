"""A row of the sheet for each eye, or other level, that a wide export holds in its columns."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from evokelet.core.errors import InputError, first_few
from evokelet.io.formats import wide
from evokelet.io.text import heading
from evokelet.study.sheet import Entry


def by_columns(entries: Sequence[Entry], notes: list[str]) -> list[Entry]:
    """Return an entry for each level in each file, where `reading.columns` is set.

    A file whose columns cannot be read gets another's levels, and fails as any recording does.
    """
    held: dict[str, dict[str, dict[str, str]]] = {}
    faults, unused = [], dict[str, None]()
    for run in (entry.run for entry in entries):
        if pattern := run.reading.columns:
            try:
                labels = wide.header_of(Path(run.file), run.reading)
                held[run.file], fit = wide.by_level(pattern, labels), wide.fitting(pattern, labels)
                unused |= dict.fromkeys(x for x in labels if x not in fit and wide.guessed([x]))
            except (InputError, OSError) as error:
                faults.append(f"{run.file}: {error}")
    if not held:
        if faults:
            raise InputError(faults[0])
        return list(entries)
    if unused:
        notes.append(
            f"Columns that name an eye do not fit `reading.columns`, and are not used: "
            f"{first_few(list(unused), 4)}. Rename those that are replicates."
        )
    found, usual = [], next(iter(held.values()))
    for entry in entries:
        if not entry.run.reading.columns:
            found.append(entry)
            continue
        for own, levels in held.get(entry.run.file, usual).items():
            run = replace(entry.run, reading=replace(entry.run.reading, columns=own))
            told = {heading(factor): level for factor, level in levels.items()}
            found.append(replace(entry, run=run, levels=entry.levels | told))
    return found
