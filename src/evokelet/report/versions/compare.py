"""What differs between two result versions: settings, inputs, software and numbers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from evokelet.report.versions.versions import Version

Rows = list[dict[str, str]]


def differences(old: Version, new: Version, most: int | None) -> list[str]:
    """Return the differences as lines of text, with at most `most` examples for each table."""
    before, after = (version.package["evokelet"] for version in (old, new))
    subjects = [{row["subject"]: "present" for row in about["inputs"]} for about in (before, after)]
    inputs = [
        {f"{row['path']} (subject {row['subject']})": row["sha256"][:12] for row in about["inputs"]}
        for about in (before, after)
    ]
    sections = {
        "Subjects": [line.removesuffix(": present") for line in _changes(*subjects)],
        "Settings": list(_changes(*(dict(_flat(about["settings"])) for about in (before, after)))),
        "Inputs": list(_changes(*inputs)),
        "Software": list(_changes(before["software"], after["software"])),
        "Tables": [f"{word} {name}" for word, name in _membership(old.resources, new.resources)],
    }
    for name, resource in new.resources.items():
        if name in old.resources:
            lines = row_changes(old.rows(name), new.rows(name), resource["row_key"])
            sections[f"{name}.tsv"] = _abridged(lines, most)
    return [
        line
        for title, lines in sections.items()
        if lines
        for line in (title, *(f"  {text}" for text in lines))
    ]


def row_changes(
    old: Rows, new: Rows, key: Sequence[str], relative: float = 0.0, absolute: float = 0.0
) -> dict[str, list[str]]:
    """Return the rows added and removed, and the cells that moved by more than a tolerance.

    The numbers that moved most come first.
    """
    before, after = _keyed(old, key), _keyed(new, key)
    changes: dict[str, list[str]] = {"added": [], "removed": []}
    for word, name in _membership(before, after):
        changes[word].append(f"{word} {name}")
    moved = []
    for name in (name for name in after if name in before):
        for column in (column for column in after[name] if column in before[name]):
            was, now = before[name][column], after[name][column]
            if size := _distance(was, now, relative, absolute):
                moved.append((size, f"{name}: {column} {was or 'empty'} → {now or 'empty'}"))
    return changes | {"moved": [line for _, line in sorted(moved, key=lambda item: -item[0])]}


def _distance(was: str, now: str, relative: float, absolute: float) -> float:
    if was == now:
        return 0.0
    try:
        a, b = float(was), float(now)
    except ValueError:
        return math.inf
    return (
        0.0
        if math.isclose(a, b, rel_tol=relative, abs_tol=absolute)
        else abs(a - b) / (abs(a) + abs(b))
    )


def _keyed(rows: Rows, key: Sequence[str]) -> dict[str, dict[str, str]]:
    named, seen = {}, Counter[str]()
    for row in rows:
        name = ", ".join(row[column] for column in key if row.get(column))
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = row
    return named


def _abridged(changes: dict[str, list[str]], most: int | None) -> list[str]:
    kinds = {"added": "rows added", "removed": "rows removed", "moved": "values moved"}
    counts = [f"{len(changes[kind])} {words}" for kind, words in kinds.items() if changes[kind]]
    examples = [line for lines in changes.values() for line in lines[:most]]
    more = sum(map(len, changes.values())) - len(examples)
    return (
        [", ".join(counts), *examples, *[f"… and {more} more (--all)"] * (more > 0)]
        if counts
        else []
    )


def _membership(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield from (("added", name) for name in new if name not in old)
    yield from (("removed", name) for name in old if name not in new)


def _changes(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    for word, name in _membership(old, new):
        yield f"{word} {name}: {(new if word == 'added' else old)[name]}"
    yield from (f"{k}: {old[k]} → {new[k]}" for k in new if k in old and old[k] != new[k])


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            yield prefix + key, value
