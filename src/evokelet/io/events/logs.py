"""A stimulus program's log as a table with a row a trial: PsychoPy, E-Prime, Presentation."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from evokelet.core.arrays import Row
from evokelet.core.errors import InputError
from evokelet.io.events.columns import from_text
from evokelet.io.text import MISSING, decimal_mark, decode, heading, layouts_of, number

_Rows = list[tuple[int, list[str]]]
_SHOWN = ("picture", "sound", "video", "nothing", "text_input", "manual")
_ONE_ITEM = re.compile(r"\[\s*(['\"]?)([^,'\"]*)\1\s*\]")


class LogRow(NamedTuple):
    """One row's cells by `heading`, without the empty ones. `decimal` is its file's mark."""

    file: str
    line: int
    cells: dict[str, str]
    decimal: str

    def __str__(self) -> str:
        return f"line {self.line} of {self.file}"

    def number(self, column: str) -> float | None:
        """Return a cell's number, if it holds one."""
        return number(self.cells.get(column, ""), self.decimal)


def read_log(path: Path, encoding: str | None = None) -> list[LogRow]:
    """Read a log."""
    raw = path.read_bytes()
    text = "" if raw.startswith(b"PK\x03\x04") else decode(raw, encoding, [])
    if re.search(r"\*\*\* (LogFrame|Header) Start \*\*\*", text):
        rows = _eprime(text)
    elif "\0" in text or path.suffix.lower() in (".edat", ".edat2", ".edat3", ".psydat", ".xls"):
        raise InputError(
            f"{path}: it is no table of text. Give the .csv or .txt that the stimulus program "
            "wrote beside it, or save it as .csv or .xlsx."
        )
    else:
        rows = _table(path, layouts_of(path, encoding, []))
    if not rows:
        raise InputError(f"{path}: it holds no trials. A log has a header, and a row a trial.")
    decimal = decimal_mark(cell for _, row in rows for cell in row.values()) or "."
    return [LogRow(path.name, line, _filled(row), decimal) for line, row in rows]


def typed(rows: Sequence[LogRow], names: Sequence[str]) -> list[Row]:
    """Return these columns of some rows, each as numbers, truth values or text."""
    made: list[Row] = [{} for _ in rows]
    for file in dict.fromkeys((row.file, row.decimal) for row in rows):
        own = [k for k, row in enumerate(rows) if (row.file, row.decimal) == file]
        for name in names:
            cells = [rows[k].cells.get(name, "") for k in own]
            values: Sequence[object] = from_text(cells, [""], file[1])
            if {cell.casefold() for cell in cells} <= {"true", "false", ""}:
                values = [cell.casefold() == "true" if cell else None for cell in cells]
            for k, value in zip(own, values, strict=True):
                made[k][name] = value
    return made


def _filled(row: dict[str, str]) -> dict[str, str]:
    """Leave out empty cells. PsychoPy writes one key or time as a list, where it allows several."""
    cells = {k: one[2] if (one := _ONE_ITEM.fullmatch(x)) else x for k, x in row.items()}
    # In a column of words, `none` is a level; PsychoPy's empty cell is `None`.
    return {k: x for k, x in cells.items() if k and (x == "none" or x.casefold() not in MISSING)}


def _eprime(text: str) -> list[tuple[int, dict[str, str]]]:
    """Return the innermost frames. A block's frame follows its trials', and gives them its own."""
    frames: list[tuple[int, int, dict[str, str]]] = []
    level, session, cells = 1, 0, dict[str, str]()
    for line, content in enumerate(map(str.strip, text.split("\n")), start=1):
        key, _, value = map(str.strip, content.partition(":"))
        if content == "*** Header Start ***":
            session, cells = len(frames), {}
        elif content == "*** LogFrame Start ***":
            cells = {}
            frames.append((line, level, cells))
        elif content == "*** LogFrame End ***" and frames:
            inner = len(frames) - 1
            while inner > session and frames[inner - 1][1] > level:
                inner -= 1
                for name, cell in cells.items() if level > 1 else ():
                    frames[inner][2].setdefault(name, cell)
            if inner < len(frames) - 1 or level == 1:
                frames.pop()
            session, cells = max(session, len(frames) * (level == 1)), {}
        elif key == "Level" and value.isdecimal():
            level = int(value)
        else:
            cells[heading(key)] = value
    return [(line, cells) for line, _, cells in frames]


def _table(path: Path, layouts: Sequence[_Rows]) -> list[tuple[int, dict[str, str]]]:
    """Return the rows under the header, which has the most words of the first rows."""

    def words(row: list[str]) -> int:
        return sum(bool(re.match(r"[^\W\d]", cell)) and ";" not in cell for cell in row)

    split = [rows for rows in layouts if 2 * sum(len(row) > 1 for _, row in rows) > len(rows)]
    if not (rows := next(iter(split or layouts), [])):
        return []
    first = max(range(min(len(rows), 30)), key=lambda k: words(rows[k][1]))
    headings = [heading(cell) for cell in rows[first][1]]
    if {"trial", "event_type", "code", "time", "ttime"} <= set(headings):
        return _presentation(headings, rows[first + 1 :])
    if not words(rows[first][1]):
        raise InputError(f"{path}: no header row was found. Add one that names the columns.")
    names = [
        f"{name}_{count + 1}" if name and (count := headings[:k].count(name)) else name
        for k, name in enumerate(headings)
    ]
    table = []
    for line, row in rows[first + 1 :]:
        if any(row[len(names) :]):
            raise InputError(
                f"{path}, line {line}: there are {len(row)} cells under {len(names)} headings. "
                "Put quotes round a cell that holds the separator."
            )
        if [heading(cell) for cell in row] != headings:
            table.append((line, dict(zip(names, row, strict=False))))
    return table


def _presentation(names: list[str], rows: _Rows) -> list[tuple[int, dict[str, str]]]:
    """Return the stimuli, each with the first response before the next. Times are in 0.1 ms."""
    table: list[tuple[int, dict[str, str]]] = []
    last = 0.0
    for line, row in rows:
        cells = dict(zip(names, row, strict=False))
        kind, time = heading(cells.get("event_type", "")), number(cells.get("time", ""))
        if heading(row[0]) == "event_type":  # the second table, which repeats the stimuli
            break
        if time is None:
            continue
        if kind in _SHOWN:
            own = {name: x for name, x in cells.items() if name not in ("time", "uncertainty")}
            table.append((line, own | {"onset_ms": f"{time / 10:.1f}"}))
            last = time
        elif kind == "response" and table and "response" not in table[-1][1]:
            table[-1][1].update(response=cells["code"], rt_ms=f"{(time - last) / 10:.1f}")
    return table
