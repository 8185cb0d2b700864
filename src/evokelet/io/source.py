"""An opened file: its channels, markers and gaps, with the samples read on demand."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.errors import InputError
from evokelet.core.events.markers import Event, code_label
from evokelet.core.signal import Form

MAX_CHANNELS = 1024
MAX_HOURS = 48
MAX_VALUES = 500_000_000
MAX_WHOLE_FILE_BYTES = 2**30
BLOCK_VALUES = 2**23

Reader = Callable[[Sequence[int], int, int], Floats]


@dataclass(frozen=True)
class Channel:
    """One signal. `unit` is as the file states it; the rest is given where the file says.

    `reference` is the electrode that it was recorded against. `position_m` has the axes of MNE's
    head frame, as far as the file can be believed: `scalp.on_scalp` checks it.
    """

    label: str
    unit: str
    sfreq_hz: float
    samples: int
    role: Literal["eeg", "trigger", "other"] | None = None
    bad: bool = False
    reference: str = ""
    position_m: tuple[float, float, float] | None = None
    is_eog: bool = False


class EventRow(NamedTuple):
    """One event's columns, at the time of its markers. `labels` tell simultaneous events apart.

    A marker finds its row by its time, so code that drops or renames markers need not know of it.
    """

    time_s: float
    labels: Collection[str]
    columns: Row


@dataclass(frozen=True)
class Clock:
    """For each gapless segment, its start and stop on the wall clock and in the stored samples.

    Both arrays are segments × 2, in seconds from the first sample, whose own stamp is `origin_s`.
    """

    wall_s: Floats
    stored_s: Floats
    origin_s: float = 0.0

    def place(self, events: Sequence[Event], notes: list[str]) -> list[Event]:
        """Move events from the wall clock onto the samples. Those inside a gap are left out."""
        times = np.array([time for _, time in events], dtype=float)
        k = np.maximum(np.searchsorted(self.wall_s[:, 0], times + 1e-6) - 1, 0)
        along = (times - self.wall_s[k, 0]) / np.diff(self.wall_s)[k, 0]
        stored = self.stored_s[k, 0] + along * np.diff(self.stored_s)[k, 0]
        in_gap = (along >= 1) & (k < len(self.wall_s) - 1)
        if in_gap.any():
            notes.append(f"{in_gap.sum()} markers fall in gaps and were left out.")
        return [(events[i][0], float(stored[i])) for i in np.flatnonzero(~in_gap).tolist()]

    def span(self, start_s: float, stop_s: float) -> tuple[float, float] | None:
        """Return the stored part of a span of the wall clock, or None if it has none."""
        wall = np.maximum.accumulate(self.wall_s.ravel())
        start, stop = np.interp([start_s, max(stop_s, start_s + 1e-6)], wall, self.stored_s.ravel())
        return (float(start), float(stop)) if stop > start else None


@dataclass
class Source:
    """What a format's reader finds.

    `read(positions, start, stop)` returns those channels, which share one rate, in their stated
    units. `bad_spans_s` are the stored samples that no epoch may touch. A gap is one of no
    length, after which the time since earlier samples is unknown. `channel_bad_spans_s` are those
    of single channels, by position. `aliases` are other names for markers that `events`
    already holds. `event_rows` have whatever else the file says of its events.

    Ready-made epochs or averages lie end to end, with a gap between each two and a marker at each
    one's time 0. `trials` says how many went into each average, by its marker, where that is known.
    `zeros_s` are those times 0, where the file gives them, and `zero_doubt` says why they may be
    a little out. `position_notes` matter only if no `montage` is set.
    """

    channels: list[Channel]
    read: Reader
    events: list[Event] = field(default_factory=list)
    aliases: list[Event] = field(default_factory=list)
    event_rows: list[EventRow] = field(default_factory=list)
    bad_spans_s: list[tuple[float, float]] = field(default_factory=list)
    channel_bad_spans_s: dict[int, list[tuple[float, float]]] = field(default_factory=dict)
    form: Form = "continuous"
    trials: dict[str, int] = field(default_factory=dict)
    zeros_s: list[float] = field(default_factory=list)
    zero_doubt: str = ""
    clock: Clock | None = None
    first_sample: int = 0
    measured_sfreq_hz: float | None = None
    notes: list[str] = field(default_factory=list)
    position_notes: list[str] = field(default_factory=list)

    @property
    def epoch_zero_s(self) -> float | None:
        """How far into the first ready-made epoch its time 0 lies."""
        return min(self.zeros_s, default=None)

    @property
    def labels(self) -> list[str]:
        """The channels' labels, as stored."""
        return [channel.label for channel in self.channels]

    @property
    def gaps_s(self) -> list[float]:
        """The times of the gaps, ascending."""
        return sorted(start for start, stop in self.bad_spans_s if start == stop)

    def set_clock(self, clock: Clock) -> None:
        """Take a clock, and the gaps between its segments."""
        self.clock = clock
        self.bad_spans_s += [(start, start) for start in clock.stored_s[1:, 0].tolist()]

    def blocks(self, positions: Sequence[int]) -> Iterator[tuple[slice, Floats]]:
        """Yield the channels' samples a block at a time, so that memory stays bounded."""
        samples, step = self.channels[positions[0]].samples, BLOCK_VALUES // len(self.channels)
        for start in range(0, samples, step):
            stop = min(start + step, samples)
            yield slice(start, stop), self.read(positions, start, stop)

    def whole(self, positions: Sequence[int], factors: Floats | float = 1.0) -> Floats:
        """Return the channels' samples, each times its factor, in single precision."""
        samples = self.channels[positions[0]].samples
        if len(positions) * samples > MAX_VALUES:
            raise InputError(
                f"{len(positions)} channels × {samples:,} samples is past the limit of "
                f"{MAX_VALUES:,} values. Use fewer channels, or split the recording."
            )
        data = np.empty((len(positions), samples), np.float32)
        for columns, block in self.blocks(positions):
            data[:, columns] = block * np.reshape(factors, (-1, 1))
        return data


def keyed(label: str, key: str, value: object) -> str:
    """Return the other name of a marker that carries a key, such as `stm+/cel#=2`."""
    return f"{label}/{key}={code_label(value)}"


def array_reader(data: Floats) -> Reader:
    """Return `Source.read` for channels × samples that are already in memory."""
    return lambda positions, start, stop: np.asarray(data[list(positions), start:stop], float)


def binary_reader(path: Path, dtype: str, count: int, block: int = 1, offset: int = 0) -> Reader:
    """Return `Source.read` for a file in which `count` channels take turns, `block` samples each.

    Multiplexed samples are blocks of 1. Whole channels one after another are a single block.
    """
    width = np.dtype(dtype).itemsize

    def values(first: int, length: int) -> Floats:
        return np.fromfile(path, dtype, length, offset=offset + width * first)

    def read(positions: Sequence[int], start: int, stop: int) -> Floats:
        first, last = start // block, -(-stop // block)
        skip = start - first * block
        if last == first + 1:
            starts = ((first * count + k) * block + skip for k in positions)
            return np.array([values(at, stop - start) for at in starts], float)
        blocks = values(first * count * block, (last - first) * count * block)
        rows = blocks.reshape(-1, count, block).transpose(1, 0, 2)[list(positions)]
        return rows.reshape(len(positions), -1)[:, skip : skip + stop - start].astype(float)

    return read


def check_extent(channels: int, duration_s: float) -> None:
    """Refuse a recording that is empty or past the limits, before any sample is read."""
    if channels < 1 or not duration_s > 0:
        raise InputError("it holds no samples. Export the recording again.")
    if channels > MAX_CHANNELS or duration_s > MAX_HOURS * 3600:
        raise InputError(
            f"it has {channels:,} channels and lasts {duration_s / 3600:,.1f} h, past the limit of "
            f"{MAX_CHANNELS:,} channels or {MAX_HOURS} h. Export the part that you need."
        )


def check_size(size: int) -> None:
    """Refuse a large file of a format that has to be read whole."""
    if size > MAX_WHOLE_FILE_BYTES:
        raise InputError(
            f"this format is read whole, and {size / 2**30:.1f} GB is past the limit of 1 GB. "
            "Export it as EDF, BDF, BrainVision or FIF."
        )


def truncated(what: str, claimed: float, held: float) -> InputError:
    """Return the error for a header that claims more than its file holds."""
    return InputError(
        f"the header claims {claimed:,.0f} {what} but the data hold {held:,.0f}. "
        "The file is cut short: copy or export it again."
    )
