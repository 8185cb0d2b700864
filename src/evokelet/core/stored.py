"""The two parts that many jobs read: a subject's pooled recordings, and their averages."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.events.trains import Timing
from evokelet.core.evoked import Evoked
from evokelet.core.parts import Contents, read_array, read_rows
from evokelet.core.signal import RunSpan, Signal
from evokelet.preprocess.filters import Filters
from evokelet.signal.fourier import band_limited

_ARRAYS = ("mean_uv", "found", "is_clean", "used", "pieces", "before_uv")
FEW = 8
"""Up to so many recorded channels, each has a panel, a colour and warnings of its own."""


@dataclass(frozen=True)
class Limits:
    """The band and the sampling rate at which an analysis reads the averages."""

    band_hz: tuple[float, float]
    sfreq_hz: float


def shown_channel(channels: Iterable[str]) -> str:
    """Return the channel to show where there is room for one: Oz, one near it, or the first."""
    names = list(channels)
    near = ("oz", "occipital", "poz", "o1", "o2")
    return next((name for site in near for name in names if name.casefold() == site), names[0])


def singled_out(channels: Iterable[str], derived: Container[str]) -> list[str]:
    """Return all of a few channels; of many, the one that is shown and the derived ones."""
    names = list(dict.fromkeys(channels))
    made = [name for name in names if name in derived]
    if len(names) - len(made) <= FEW:
        return names
    return list(dict.fromkeys([shown_channel(names), *made]))[:FEW]


def signal_contents(signal: Signal) -> Contents:
    """Return what `read_signal` needs."""
    keys = ("sfreq_hz", "channels", "positions_m", "reference", "derived", "is_cleaned", "rejected")
    head = {key: getattr(signal, key) for key in keys}
    runs = [
        asdict(run) | {"markers": {label: at.tolist() for label, at in run.markers.items()}}
        for run in signal.runs
    ]
    tables = {"head": [head | {"filters": asdict(signal.filters)}], "runs": runs}
    return Contents(tables, {"data": signal.data_uv})


def read_signal(path: str) -> Signal:
    """Read a subject's runs, as ingest wrote them."""
    head = read_rows([path], "head")[0]
    runs = []
    for row in read_rows([path], "runs"):
        row["segments"] = [(start, stop) for start, stop in row["segments"]]
        row["markers"] = {label: np.array(at) for label, at in row["markers"].items()}
        row["timing"] = Timing(**row["timing"])
        runs.append(RunSpan(**row))
    head["filters"] = Filters(**head["filters"])
    return Signal(read_array(path, "data"), runs=runs, **head)


def average_contents(subject: str, signal: Signal, averages: Mapping[str, Evoked]) -> Contents:
    """Return what `Evokeds` needs."""
    facts = {
        name: {
            "length_s": a.length_s,
            "clock_ratio": a.clock_ratio,
            "trials": int(a.trials),
            "terms": a.terms,
        }
        for name, a in averages.items()
    }
    head: Row = {"subject": subject, "sfreq_hz": signal.sfreq_hz, "channels": signal.channels}
    head |= {key: getattr(signal, key) for key in ("positions_m", "derived", "reference")}
    head["highpass_hz"] = signal.filters.highpass_hz
    head["is_ready_made"] = all(run.form == "averages" for run in signal.runs)
    arrays = {
        f"{key}/{name}": array
        for name, average in averages.items()
        for key in _ARRAYS
        if (array := getattr(average, key)) is not None
    }
    return Contents({"head": [head | {"facts": facts}]}, arrays)


class Evokeds:
    """A subject's averages, as the average step wrote them."""

    def __init__(self, path: str) -> None:
        self.path = path
        head = read_rows([path], "head")[0]
        self.subject: str = head["subject"]
        self.sfreq_hz: float = head["sfreq_hz"]
        self.channels: list[str] = head["channels"]
        self.positions_m: dict[str, list[float]] = head["positions_m"]
        self.derived: list[str] = list(head["derived"])
        self.reference: str = head["reference"]
        self.highpass_hz: float | None = head["highpass_hz"]
        self.is_ready_made: bool = head["is_ready_made"]
        self._facts: dict[str, Row] = head["facts"]
        self.lengths_s: dict[str, float] = {k: v["length_s"] for k, v in self._facts.items()}

    def __getitem__(self, condition: str) -> Evoked:
        arrays = {key: read_array(self.path, f"{key}/{condition}") for key in _ARRAYS}
        return Evoked(**arrays, **self._facts[condition])

    def mean(self, condition: str) -> Floats:
        """Return channels × samples in µV."""
        return np.asarray(read_array(self.path, f"mean_uv/{condition}"))

    def course(self, condition: str) -> tuple[Floats, Floats]:
        """Return the times in seconds and channels × samples, from before the stimulus."""
        average = self[condition]
        return average.times_s(self.sfreq_hz), average.whole_uv

    def is_difference(self, condition: str) -> bool:
        """Tell whether an average is one of `differences`, and so has no epochs of its own."""
        return bool(self._facts[condition]["terms"])

    def clock_ratio(self, condition: str) -> float:
        """Return a condition's true period over its nominal one."""
        return float(self._facts[condition]["clock_ratio"])

    def limited(self, condition: str, limits: Limits, clock_ratio: float = 0.0) -> Floats:
        """Return the average in a band and at a rate, in its stimulus's time or in another's.

        In that time the flashes come at exactly `rate_hz`, whatever the clocks' errors.
        """
        sfreq_hz = self.sfreq_hz * (clock_ratio or self.clock_ratio(condition))
        seconds = self.lengths_s[condition]
        return band_limited(
            self.mean(condition), sfreq_hz, limits.band_hz, limits.sfreq_hz, seconds
        )

    def places(self, condition: str) -> Iterator[tuple[int, Row]]:
        """Yield each channel's position, and the columns that start its rows."""
        for k, channel in enumerate(self.channels):
            yield k, {"subject": self.subject, "channel": channel, "condition": condition}
