"""Text exports with a column for each channel: CSV, TSV, Muse, OpenBCI and BrainFlow."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from evokelet.arrays import Floats
from evokelet.errors import InputError
from evokelet.recordings.formats.layout import Layout, find_layout
from evokelet.recordings.labels import find_channel, is_photic, is_trigger
from evokelet.recordings.markers import code_label
from evokelet.recordings.settings import Reading
from evokelet.recordings.source import Channel, Source, check_size
from evokelet.recordings.text import MISSING, clean, decode, heading, number
from evokelet.recordings.timestamps import timing
from evokelet.recordings.units import microvolts_in

_TIME = re.compile(r"(t|(lsl_|unix_)?time_?(stamp)?s?|date_?time|seconds|время)(_(?P<unit>\w+))?")
_SECONDS = {"s": 1, "sec": 1, "с": 1, "ms": 1e-3, "msec": 1e-3, "мс": 1e-3, "us": 1e-6, "μs": 1e-6}
_OTHER = re.compile(
    r"(sample|packet|package|row)?_?(index|number|num|counter|no|id)?|marker_?\d+|date|"
    r"(accel|gyro|digital|analog|not_used|other|unnamed|battery).*"
)
_UNIT = re.compile(r"(.+?)\s*[\s_,(\[]\s*([^\s_,()\[\]]+)[)\]]?")


def open_source(path: Path, reading: Reading) -> Source:
    """Open a text table."""
    check_size(path.stat().st_size)
    notes: list[str] = []
    text = decode(path.read_bytes(), reading.encoding, notes)
    layout = find_layout(text)
    table = _read_cells(text, layout)
    numbers = np.array([_numbers(table[column], layout.decimal) for column in table])
    labels, units = _columns(layout, numbers, reading)
    times = [k for k, label in enumerate(labels) if _TIME.fullmatch(heading(label))]
    if reading.marker_channel:
        marker: int | None = find_channel(reading.marker_channel, labels, {})
    else:
        marker = next((k for k, x in enumerate(labels) if is_trigger(x) and not is_photic(x)), None)
    columns = [k for k in range(len(labels)) if k not in times and np.isfinite(numbers[k]).any()]
    signals = [k for k in columns if k != marker and not _OTHER.fullmatch(heading(labels[k]))]
    if not signals:
        raise InputError(
            f"none of its columns ({', '.join(labels)}) is a channel. Check the header."
        )
    kept = np.isfinite(numbers[signals]).any(axis=0)
    lines = table.index[kept] + layout.first_line

    stamps = None
    if times:
        unit = heading(units[times[0]]) or _TIME.sub(r"\g<unit>", heading(labels[times[0]]))
        stamps = _stamps(table[times[0]][kept], numbers[times[0], kept], unit, layout.first_line)
    stated_hz = reading.sfreq_hz or layout.sfreq_hz
    if stamps is not None:
        sfreq_hz, measured_hz, clock = timing(stamps, stated_hz)
    elif stated_hz:
        sfreq_hz, measured_hz, clock = stated_hz, None, None
    else:
        raise InputError("it has neither time stamps nor a stated rate. Set `sfreq_hz`.")
    data = numbers[:, kept]
    words = marker is not None and _words(table[marker], numbers[marker]).any()
    columns = [k for k in columns if not (words and k == marker)]
    if marker is not None:
        data[marker] = np.nan_to_num(data[marker])

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        for k in (columns[position] for position in positions):
            if (bad := _words(table[k], numbers[k])[kept]).any():
                line = lines[bad.argmax()]
                raise InputError(
                    f"line {line} has '{table[k][line - layout.first_line]}' under {labels[k]}, "
                    "which is not a number. Correct it, or empty the cell to mark a gap."
                )
        return data[[columns[position] for position in positions], start:stop]

    def channel(k: int) -> Channel:
        shape = (labels[k], units[k], sfreq_hz, data.shape[1])
        if k in signals:
            return Channel(*shape)
        return Channel(*shape, "trigger" if k == marker else "other")

    source = Source([channel(k) for k in columns], read, measured_sfreq_hz=measured_hz, notes=notes)
    if clock:
        source.set_clock(clock)
    if marker is not None and words:
        cells = table[marker].fillna("").map(code_label)
        is_new = (cells != cells.shift()) & ~cells.str.casefold().isin([*MISSING, "0"])
        samples = np.cumsum(kept) - kept
        source.events = [(cells.iloc[k], samples[k] / sfreq_hz) for k in np.flatnonzero(is_new)]
    if clock is None:
        # With no stamps, a row that has lost its signals but not the rest is a lost sample.
        lost = np.cumsum(kept)[~kept & table.notna().any(axis=1).to_numpy()] / sfreq_hz
        source.holes_s += [(time_s, time_s) for time_s in lost.tolist()]
    return source


def _read_cells(text: str, layout: Layout) -> pd.DataFrame:
    body = text.split("\n", layout.first_line - 1)[-1]
    width = max(layout.width, len(layout.names))
    try:
        table = pd.read_csv(
            io.BytesIO(body.encode()),
            sep=r"\s+" if layout.delimiter == " " else layout.delimiter,
            decimal="." if layout.delimiter == "," else layout.decimal,
            names=range(width + 1),
            index_col=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        raise InputError(
            f"its rows differ in length ({str(error).strip()}, counted from line "
            f"{layout.first_line}). Export it again."
        ) from None
    extra = table.iloc[:, len(layout.names) or width :].notna().any(axis=1)
    if extra.any():
        raise InputError(
            f"line {extra.argmax() + layout.first_line} has more cells than there are columns. If "
            "its numbers have decimal commas, save it with semicolons or tabs between them."
        )
    table = table.iloc[:, : len(layout.names) or width]
    return table if layout.names else table.loc[:, : table.notna().any()[::-1].idxmax()]


def _numbers(cells: "pd.Series[str]", decimal: str) -> Floats:
    if not pd.api.types.is_numeric_dtype(cells):
        values = {cell: number(str(cell), decimal) for cell in cells.dropna().unique()}
        return cells.map(values).to_numpy(float)
    return cells.to_numpy(float)


def _words(cells: "pd.Series[str]", numbers: Floats) -> Floats:
    """Mark the cells that hold something other than a number."""
    marks = np.isnan(numbers) & cells.notna().to_numpy()
    marks[marks] = [clean(str(cell)).casefold() not in MISSING for cell in cells[marks]]
    return np.asarray(marks)


def _columns(layout: Layout, numbers: Floats, reading: Reading) -> tuple[list[str], list[str]]:
    """Return each column's label and unit."""
    count = len(numbers)
    names = layout.names or list(reading.channel_names)
    if not names:
        names = [f"column {k}" for k in range(count)]
        # BrainFlow: a packet counter first, and Unix time and the markers last.
        if count > 3 and 1e9 < np.nanmedian(numbers[-2]) < 1e10:
            names[0], names[-2], names[-1] = "package", "timestamp", "marker"
    if len(names) != count:
        raise InputError(
            f"it has {count} columns, and `reading.channel_names` has {len(names)}. Name each one."
        )
    labels, units = list(names), (layout.units + [""] * count)[:count]
    for k, name in enumerate(names):
        if (parts := _UNIT.fullmatch(name)) and microvolts_in(parts[2]):
            labels[k], units[k] = parts[1], parts[2]
    return labels, units


def _stamps(cells: "pd.Series[str]", values: Floats, unit: str, first_line: int) -> Floats | None:
    """Return the time stamps in seconds; None where they only count the samples."""
    if np.isnan(values).mean() > 0.5:
        text = cells.astype(str).str.strip().str.replace(r"(:\d\d),(\d)", r"\1.\2", regex=True)
        moments = pd.to_datetime(text, format="mixed", errors="coerce", utc=True)
        values, unit = (moments - moments.min()).dt.total_seconds().to_numpy(), "s"
    if not np.isfinite(values).all():
        line = cells.index[int(np.isfinite(values).argmin())] + first_line
        raise InputError(f"line {line} has no readable time stamp. Correct or delete that line.")
    if unit in _SECONDS or values.size < 2:
        return values * _SECONDS.get(unit, 1)
    if values[0] < 1e9 and (np.diff(values) == 1).mean() > 0.99:
        return None
    # Only one of s, ms, µs and ns gives a rate from 8 Hz to 8 kHz; Unix time shows by its size.
    reach = min(values.size - 1, 500)
    step = np.median(values[reach:] - values[:-reach]) / reach
    if values[0] > 1e9:
        power = round(np.log10(values[0] / 1.5e9) / 3)
        if 8 <= 1000.0**power / max(step, 1e-12) < 1e5:
            return np.asarray(values / 1000.0**power)
    power = max(0, int(np.ceil(np.log10(8 * step) / 3))) if step > 0 else 0
    return np.asarray(values / 1000.0**power)
