"""Text exports with a column for each channel: CSV, TSV, Muse, OpenBCI and BrainFlow."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from evokelet.core.arrays import Floats, Ints
from evokelet.core.errors import InputError
from evokelet.core.events.markers import TIME_ZERO, code_label
from evokelet.core.labels import find_channel, is_photic, is_trigger
from evokelet.core.spelling import clean
from evokelet.io.events.spans import spans_of
from evokelet.io.formats.counter import COUNTER, lost_samples, with_lost
from evokelet.io.formats.layout import TIME, Layout, find_layout, is_time, label_and_unit
from evokelet.io.formats.timestamps import timing
from evokelet.io.settings import ReaderOptions
from evokelet.io.source import Channel, Source, check_size
from evokelet.io.text import MISSING, decode, heading, number

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "seconds", "с"), 1.0),
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds", "мс"), 1e-3),
    **dict.fromkeys(("us", "μs", "usec", "microseconds", "мкс"), 1e-6),
}
_OTHER = re.compile(
    r"(sample|packet|package|row)?_?(index|number|num|counter|no|id)?|marker_?\d+|date|"
    r"epoch|event_(date|duration)|"
    r"(accel|gyro|digital|analog|not_used|other|unnamed|battery).*"
)


def open_source(path: Path, reading: ReaderOptions) -> Source:
    """Open a text table."""
    check_size(path.stat().st_size)
    notes: list[str] = []
    text = decode(path.read_bytes(), reading.encoding, notes)
    layout = find_layout(text)
    table = _read_cells(text, layout)
    numbers = np.array([_numbers(table[column], layout.decimal) for column in table])
    labels, units = _columns(layout, numbers, reading)
    times = [k for k, label in enumerate(labels) if is_time(label)]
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
    if times and _is_steady(numbers[times[0]]):
        kept |= np.isfinite(numbers[times[0]])  # a row with only its time is an empty sample
    lines = table.index[kept] + layout.first_line

    stamps, stated_hz = None, reading.sfreq_hz or layout.sfreq_hz
    if times and (title := TIME.fullmatch(heading(labels[times[0]]))):
        unit = heading(units[times[0]]) or title["unit"] or title["bare"]
        values = numbers[times[0], kept]
        stamps = _stamps(table[times[0]][kept], values, unit, layout.first_line)
        if stamps is None and stated_hz and values[0] < 0:
            stamps = values / stated_hz  # it counts from a stimulus
    data = numbers[:, kept]
    counter = next((k for k in columns if COUNTER.fullmatch(heading(labels[k]))), None)
    places, pauses = np.arange(data.shape[1]), np.empty(0, int)
    if counter is not None:
        lost, pauses = lost_samples(data[counter], stamps)
        places += np.cumsum(lost)
    if places[-1] >= places.size:
        stamps = None if stamps is None else with_lost(stamps[None], places)[0]
        held = np.searchsorted(places, np.arange(places[-1] + 1), "right") - 1
        stored, data = data, data[:, held]  # a trigger keeps its value through a loss
        lined = [k for k in signals if not is_trigger(labels[k])]
        data[lined] = with_lost(stored[lined], places)
    if stamps is not None:
        sfreq_hz, measured_hz, clock = timing(stamps, stated_hz)
    elif stated_hz:
        sfreq_hz, measured_hz, clock = stated_hz, None, None
    else:
        raise InputError("it has neither time stamps nor a stated rate. Set `sfreq_hz`.")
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
        samples = np.r_[places, places[-1] + 1][np.cumsum(kept) - kept]
        source.events = [(cells.iloc[k], samples[k] / sfreq_hz) for k in np.flatnonzero(is_new)]
    if clock is None and counter is None:
        # Nothing tells whether a row that has lost its signals, but not the rest, was a sample.
        pauses = np.cumsum(kept)[~kept & table.notna().any(axis=1).to_numpy()]
        source.bad_spans_s += [(at / sfreq_hz, at / sfreq_hz) for at in pauses.tolist()]
    elif counter is not None:
        _mark_losses(source, places, pauses, labels[counter])
    if stamps is not None and not any(map(is_trigger, labels)) and marker is None:
        _mark_average(source, stamps)
    return source


def _is_steady(stamps: Floats) -> bool:
    steps = np.diff(stamps[np.isfinite(stamps)])
    return steps.size > stamps.size * 0.9 and 0 < steps.max() < 1.5 * steps.min()


def _mark_losses(source: Source, places: Ints, pauses: Ints, counter: str) -> None:
    sfreq_hz, is_lost = source.channels[0].sfreq_hz, np.ones(places[-1] + 1, bool)
    is_lost[places] = False
    spans = [*spans_of(is_lost), *((at, at) for at in places[pauses].tolist())]
    source.bad_spans_s += [(start / sfreq_hz, stop / sfreq_hz) for start, stop in spans]
    if is_lost.any():
        source.notes.append(
            f"'{counter}' shows that {is_lost.sum()} samples were lost, in "
            f"{len(spans) - pauses.size} places. Their time is kept, and no epoch crosses them."
        )


def _mark_average(source: Source, stamps: Floats) -> None:
    """Take a short table with no markers for an average, if its time runs from or through 0."""
    first, last = float(stamps[0]), float(stamps[-1])
    if first <= 0 < last and last - first <= (10 if first < 0 else 1.5) and not source.bad_spans_s:
        zero_s = float(np.interp(0, stamps, np.arange(stamps.size))) / source.channels[0].sfreq_hz
        source.form, source.events, source.zeros_s = "averages", [(TIME_ZERO, zero_s)], [zero_s]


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


def _columns(
    layout: Layout, numbers: Floats, reading: ReaderOptions
) -> tuple[list[str], list[str]]:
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
        labels[k], unit = label_and_unit(name)
        units[k] = unit or units[k]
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
    # Only one of s, ms, µs and ns gives a rate from 24 Hz to 24 kHz; Unix time shows by its size.
    reach = min(values.size - 1, 500)
    step = np.median(values[reach:] - values[:-reach]) / reach
    if values[0] > 1e9:
        power = round(np.log10(values[0] / 1.5e9) / 3)
        if 8 <= 1000.0**power / max(step, 1e-12) < 1e5:
            return np.asarray(values / 1000.0**power)
    power = max(0, int(np.ceil(np.log10(24 * step) / 3))) if step > 0 else 0
    return np.asarray(values / 1000.0**power)
