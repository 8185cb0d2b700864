"""The file in which a reader corrects or strikes a peak."""

from pathlib import Path

from evokelet.core.errors import InputError
from evokelet.io.text import number, read_table
from evokelet.signal.peaks.corrections import KEY, Correction
from evokelet.study.sheet import expand

STRUCK = ("none", "absent", "struck")


def read_corrections(file: str | None) -> list[Correction]:
    """Read the corrections; with no file there are none."""
    if file is None:
        return []
    if not (path := Path(expand(file))).is_file():
        raise InputError(f"there is no file {path}. Check the path.")
    columns = (*KEY, "latency_ms")
    wanted = f"the columns {', '.join(columns)}"
    found: dict[tuple[str, ...], Correction] = {}
    for line, row in read_table(path, lambda names: set(columns) <= set(names), wanted, None, []):
        where, text = f"{path}, line {line}", row["latency_ms"]
        latency_ms = number(text.removesuffix("ms").strip(), "," if "," in text else ".")
        if not (latency_ms or 0) > 0 and text.casefold() not in STRUCK:
            raise InputError(f"{where}: `latency_ms` is '{text}'. Give a time in ms, or `none`.")
        subject, channel, condition, component = key = tuple(row[column] for column in KEY)
        if key in found:
            raise InputError(f"{where}: this peak is corrected twice. Keep one row.")
        latency_ms = None if text.casefold() in STRUCK else latency_ms
        note = row.get("note", "")
        found[key] = Correction(subject, channel, condition, component, latency_ms, note, where)
    return list(found.values())
