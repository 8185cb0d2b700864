"""Tables of electrode positions, such as BIDS's `electrodes.tsv` with its `coordsystem.json`."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError
from evokelet.io.channels import positions
from evokelet.io.companions import coordinate_system
from evokelet.io.text import MISSING, decimal_mark, decode, keyword, number, read_table, split_rows

_AXIS = re.compile(r"(?:(?:pos|position|loc|coord)_?)?([xyz])(?:_(?:in_)?[cm]?m)?")
_NAME = re.compile(r"(ch(annel)?|electrode)?_?(name|label)s?|channel|electrode|site")
_FIDUCIALS = (
    re.compile(r"nas(ion)?|(fid)?nz", re.IGNORECASE),
    re.compile(r"lpa|lhj|fidt9", re.IGNORECASE),
    re.compile(r"rpa|rhj|fidt10", re.IGNORECASE),
)
_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001}
_ALS = ("ctf", "4dbti", "kityokogawa", "eeglab", "eeglab-hj")
_RAS = re.compile(
    r"captrak|.*neuromag.*|chietiitab|acpc|scanras|talairach|(mni|icbm|ixi|fs|nihpd|oasis|unc).*"
)


@dataclass(frozen=True)
class Electrodes:
    """Labels, and labels × 3. If `has_frame`, the file says how its axes lie, and they are RAS."""

    labels: list[str]
    at: Floats
    has_frame: bool


def read_electrodes(path: Path) -> Electrodes:
    """Read a table of names with x, y and z. Rows with no position are left out."""
    rows = _rows(path)
    decimal = decimal_mark(cell for _, _, cells in rows for cell in cells) or "."
    found: dict[str, list[float | None]] = {}
    for line, label, cells in rows:
        if any(cell.casefold() in MISSING for cell in cells):
            continue
        values = [number(cell, decimal) for cell in cells]
        if None in values:
            raise InputError(
                f"{path}, line {line}: '{cells[values.index(None)]}' is not a coordinate. Correct "
                "it, or write n/a for all three."
            )
        if label and found.setdefault(label, values) != values:
            raise InputError(f"{path}, line {line}: '{label}' has two positions. Remove one.")
    at = np.array(list(found.values()), float).reshape(-1, 3)
    facts = _coordinate_system(path)
    own = _fiducials(dict(zip(found, at, strict=True)))
    unit = _METRES.get(keyword(facts.get("EEGCoordinateUnits")), 1.0)
    # Zeros stand for no position, and the ears' fiducials are no electrodes.
    labels = [x for x in found if any(found[x]) and not any(f.fullmatch(x) for f in _FIDUCIALS[1:])]
    at = unit * np.array([found[label] for label in labels], float).reshape(-1, 3)
    fiducials = _landmarks(facts, at) if own is None else unit * own
    if fiducials is not None and (moved := positions.by_fiducials(at, *fiducials)) is not None:
        return Electrodes(labels, moved, True)
    system = keyword(facts.get("EEGCoordinateSystem"))
    if system in _ALS or path.suffix.lower() == ".ced":
        return Electrodes(labels, positions.from_axes(at, "ALS"), True)
    return Electrodes(labels, at, bool(_RAS.fullmatch(system)))


def _rows(path: Path) -> list[tuple[int, str, list[str]]]:
    """Return each row's line, name and coordinates. With no x, y and z, they go by their order."""

    def axes(names: list[str]) -> dict[str, str]:
        return {axis[1]: name for name in names if (axis := _AXIS.fullmatch(name))}

    try:
        table = read_table(path, lambda names: len(axes(names)) == 3, "", None, [])
    except InputError as error:
        if "no header row" not in str(error):
            raise
        return _rows_by_order(path)
    names = list(table[0][1]) if table else []
    others = [name for name in names if name not in axes(names).values()]
    if not table:
        return []
    if (label := next(filter(_NAME.fullmatch, others), names[0])) not in others:
        raise InputError(f"{path} has no column of names. Head the electrodes' labels `name`.")
    return [(line, row[label], [row[axes(names)[k]] for k in "xyz"]) for line, row in table]


def _rows_by_order(path: Path) -> list[tuple[int, str, list[str]]]:
    text = decode(path.read_bytes(), None, [])
    for delimiter in "\t;, ":
        rows = [(line, row[0], row[1:4]) for line, row in split_rows(text, delimiter) if row[3:]]
        are_numbers = [all(number(x.replace(",", ".")) is not None for x in r[2]) for r in rows]
        if any(are_numbers):
            return rows[are_numbers.index(True) :]
    raise InputError(f"{path} holds no positions. Give it the columns `name`, `x`, `y` and `z`.")


def _coordinate_system(path: Path) -> dict[str, Any]:
    if (file := coordinate_system(path)) is None:
        return {}
    try:
        return dict(json.loads(decode(file.read_bytes(), None, [])))
    except (ValueError, TypeError) as error:
        raise InputError(f"{file} cannot be read as JSON ({error}). Correct it.") from None


def _fiducials(points: dict[str, Any]) -> Floats | None:
    """Return the nasion and the left and right ears, if all three are among these points."""
    found = [next((points[x] for x in points if name.fullmatch(x)), None) for name in _FIDUCIALS]
    try:
        return np.array(found, float).reshape(3, 3)
    except (ValueError, TypeError):
        return None


def _landmarks(facts: dict[str, Any], at: Floats) -> Floats | None:
    """Return BIDS's landmarks in metres, if they are in the electrodes' frame and on that head."""
    points = facts.get("AnatomicalLandmarkCoordinates")
    system, unit = (facts.get(f"EEGCoordinate{what}") for what in ("System", "Units"))
    if not isinstance(points, dict) or (found := _fiducials(points)) is None or not at.size:
        return None
    if facts.get("AnatomicalLandmarkCoordinateSystem", system) != system:
        return None
    found = found * _METRES.get(keyword(facts.get("AnatomicalLandmarkCoordinateUnits", unit)), 1.0)
    reach, size = (np.median(np.linalg.norm(x - found.mean(axis=0), axis=1)) for x in (at, found))
    return found if size / 2 < reach < 2 * size else None
