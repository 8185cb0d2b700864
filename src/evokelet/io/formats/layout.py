"""The layout of a table of samples in a text file: separator, header and decimal mark."""

import re
from dataclasses import dataclass

from evokelet.core.errors import InputError
from evokelet.core.labels import channel_name, is_scalp
from evokelet.io.channels.units import microvolts_in
from evokelet.io.text import DELIMITERS, MISSING, decimal_mark, heading, number, split_rows

TIME = re.compile(
    r"(t|(lsl_|unix_)?time_?(stamp)?s?|date_?time|latency|время)(_(in_)?(?P<unit>\w+))?|"
    r"(time)?(?P<bare>ms|msec|seconds|milliseconds)"
)
_UNIT = re.compile(r"(.+?)\s*[\s_,(\[]\s*([^\s_,()\[\]]+)[)\]]?")
_SAMPLE_LINES = 200
_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\bsfreq\w*|\bsrate|\bfs|частота дискретизации)"
    r"\W*?(?:hz\W*?)?(\d+(?:[.,]\d+)?)\s*(k?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """`names` is empty where there is no header; `first_line` of the samples counts from 1."""

    delimiter: str
    decimal: str
    names: list[str]
    units: list[str]
    width: int
    first_line: int
    sfreq_hz: float | None


def is_time(label: str) -> bool:
    """Tell whether a column is one of time."""
    return bool(TIME.fullmatch(heading(label)))


def label_and_unit(name: str) -> tuple[str, str]:
    """Take any unit of voltage off the end of a column's name."""
    parts = _UNIT.fullmatch(name)
    return (parts[1], parts[2]) if parts and microvolts_in(parts[2]) else (name, "")


def is_numeric(cell: str) -> bool:
    """Tell whether a cell holds a number in either style."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def _is_data(row: list[str], width: int) -> bool:
    filled = [cell for cell in row if cell.casefold() not in MISSING]
    numbers = sum(map(is_numeric, filled))
    return numbers > 0 and numbers + 2 >= len(filled) and 2 * len(filled) >= width


def find_layout(text: str) -> Layout:
    """Work out a file's layout from its first lines."""
    lines = text[:2_000_000].split("\n")[:_SAMPLE_LINES]
    head = "\n".join(lines)
    splits = {d: split_rows(head, d) for d in (*DELIMITERS, " ")}
    delimiter = max(splits, key=lambda d: _score(splits[d], d))
    rows = splits[delimiter]
    later = [row for _, row in rows[len(rows) // 2 :]]
    filled = min((sum(map(bool, row)) for row in later if _is_data(row, 0)), default=0)
    is_data = [
        _is_data(row, filled) and not row[0].startswith(("#", "%")) and _is_like(row, later)
        for _, row in rows
    ]
    # A title such as "Rate,250" holds a number too, but only samples go on for rows on end.
    first = next((k for k in range(len(rows)) if all(is_data[k : k + 3])), None)
    if first is None:
        raise InputError(
            "no table of numbers was found in it. Export a column for each channel and a row for "
            "each sample."
        )
    first = _with_garbled_rows([row for _, row in rows], first)
    width = max(len(row) for _, row in rows[first:])
    # A row of electrodes is the header even if it is too short, so that the mismatch is reported.
    above = [
        row
        for _, row in rows[:first]
        if sum(map(bool, row)) >= filled or (len(row) > 1 and _names_an_electrode(row))
    ]
    units = above.pop() if len(above) > 1 and _gives_units(above[-1]) else []
    units = ["" if unit.casefold() in MISSING else unit for unit in units]
    names = above[-1] if above and not _RATE.search(" ".join(above[-1])) else []
    if names and names[0].startswith(("#", "%")):
        names = [names[0].lstrip("#% "), *names[1:]][delimiter == " " and len(names[0]) == 1 :]
    if names and len(names) == width - 1 and [r[0] for _, r in rows[first:][:3]] == list("123"):
        names = ["index", *names]  # R gives its row numbers no heading
    decimal = decimal_mark(cell for _, row in rows[first:] for cell in row)
    if decimal is None:
        raise InputError("it mixes decimal points and commas. Save it with one of the two.")
    rate = _RATE.search("\n".join(lines[: rows[first][0] - 1]))
    sfreq_hz = float(rate[1].replace(",", ".")) * (1000 if rate[2] else 1) if rate else None
    return Layout(delimiter, decimal, names, units, width, rows[first][0], sfreq_hz)


def _with_garbled_rows(rows: list[list[str]], first: int) -> int:
    """Start the samples under the header, so that a word among the first is not taken for one."""
    start, width = first, len(rows[first])
    while start and 2 * sum(map(is_numeric, rows[start - 1])) > width == len(rows[start - 1]):
        start -= 1
    head = rows[start - 1] if start else []
    is_header = len(head) == width and all(head[1:]) and not any(map(is_numeric, head))
    return start if is_header else first


def _gives_units(row: list[str]) -> bool:
    others = {*MISSING, "s", "sec", "ms", "msec"}
    return any(map(microvolts_in, row)) or all(cell.casefold() in others for cell in row)


def _names_an_electrode(row: list[str]) -> bool:
    return not row[0].startswith(("#", "%")) and any(is_scalp(channel_name(cell)) for cell in row)


def _is_like(row: list[str], later: list[list[str]]) -> bool:
    """Tell whether a row has text only in columns where the later rows have no numbers."""
    return all(
        cell.casefold() in MISSING
        or is_numeric(cell)
        or not all(is_numeric(other[k]) for other in later[:5] if k < len(other))
        for k, cell in enumerate(row)
    )


def _score(rows: list[tuple[int, list[str]]], delimiter: str) -> tuple[bool, bool, int]:
    """Rate a separator: a tab, semicolon or bar that is there at all is the one."""
    later = [row for _, row in rows[len(rows) // 2 :]]
    if not later or sum(len(row) > 1 for row in later) < len(later) / 2:
        return False, False, 0
    cells = [cell for row in later for cell in row]
    # Under a comma, "1,5 2,5" leaves the cell "5 2"; under a space, "1, 2" leaves "1,".
    numbers = sum(bool(re.fullmatch(r"[-+\u2212]?[\d.,]*\d([eE][-+]?\d+)?", c)) for c in cells)
    broken = delimiter == "," and any(re.fullmatch(r"\d+ -?\d+", cell) for cell in cells)
    return True, delimiter in "\t;|", 0 if broken else numbers
