"""An average and the trials in it, and all of a subject's averages."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core import epochs
from evokelet.core.arrays import Bools, Floats, Ints, Row
from evokelet.core.filters import band_limited
from evokelet.core.signal import Signal


@dataclass(frozen=True)
class Evoked:
    """Channels × samples in µV, and the epochs that they come from, by their first samples.

    A steady-state epoch lasts `length_s` of the stimulus's own time, which is `clock_ratio` times
    as long by the amplifier's. A deconvolved response has `blocks_uv` in place of epochs:
    independent estimates, whose mean `whole_uv` is. A difference has no epochs, and names its two
    `terms`.
    """

    mean_uv: Floats
    length_s: float
    clock_ratio: float
    found: Ints
    is_clean: Bools
    used: Ints
    trials: int
    before_uv: Floats
    blocks_uv: Floats | None = None
    terms: Sequence[str] = ()

    @property
    def before(self) -> int:
        """The samples before the stimulus."""
        return int(self.before_uv.shape[1])

    @property
    def whole_uv(self) -> Floats:
        """The average with its time before the stimulus."""
        return np.hstack([self.before_uv, self.mean_uv])

    def times_s(self, sfreq_hz: float) -> Floats:
        """Return the times of `whole_uv`."""
        return np.arange(-self.before, self.length) / sfreq_hz

    @property
    def length(self) -> int:
        """The samples in an epoch."""
        return int(self.mean_uv.shape[1])

    def halves(self, signal: Signal) -> Floats | None:
        """Return 2 × channels × samples: the means of two independent halves, if there are two."""
        if (
            not self.used.size
            or self.trials > self.used.size
            or not (two := epochs.halves(self.used, self.length))
        ):
            return None
        return np.array([epochs.mean_epoch(signal.data_uv, half, self.length) for half in two])


@dataclass(frozen=True)
class Limits:
    """The band and the sampling rate at which an analysis reads the averages."""

    band_hz: tuple[float, float] = (3.0, 20.0)
    sfreq_hz: float = 5000.0


@dataclass(frozen=True, eq=False)
class Evokeds:
    """A subject's averages by condition, each one's `lengths_s`, and what they all share."""

    subject: str
    sfreq_hz: float
    channels: list[str]
    positions_m: Mapping[str, Sequence[float]]
    derived: list[str]
    reference: str
    highpass_hz: float | None
    is_ready_made: bool
    lengths_s: dict[str, float]
    by_condition: Mapping[str, Evoked]

    @classmethod
    def of(cls, signal: Signal, by_condition: Mapping[str, Evoked]) -> "Evokeds":
        """Return these averages of a signal."""
        return cls(
            signal.subject,
            signal.sfreq_hz,
            signal.channels,
            signal.positions_m,
            list(signal.derived),
            signal.reference,
            signal.filters.highpass_hz,
            all(run.form == "averages" for run in signal.runs),
            {name: evoked.length_s for name, evoked in by_condition.items()},
            by_condition,
        )

    def __getitem__(self, condition: str) -> Evoked:
        return self.by_condition[condition]

    def mean(self, condition: str) -> Floats:
        """Return channels × samples in µV."""
        return self[condition].mean_uv

    def course(self, condition: str) -> tuple[Floats, Floats]:
        """Return the times in seconds and channels × samples, from before the stimulus."""
        evoked = self[condition]
        return evoked.times_s(self.sfreq_hz), evoked.whole_uv

    def is_difference(self, condition: str) -> bool:
        """Tell whether an average is one of `differences`, and so has no epochs of its own."""
        return bool(self[condition].terms)

    def limited(self, condition: str, limits: Limits, clock_ratio: float = 0.0) -> Floats:
        """Return the average in a band and at a rate, in its stimulus's time or in another's.

        In that time the stimuli come at exactly `rate_hz`, whatever the clocks' errors.
        """
        evoked = self[condition]
        sfreq_hz = self.sfreq_hz * (clock_ratio or evoked.clock_ratio)
        return band_limited(
            evoked.mean_uv, sfreq_hz, limits.band_hz, limits.sfreq_hz, evoked.length_s
        )

    def row_ids(self, condition: str) -> Iterator[tuple[int, Row]]:
        """Yield each channel's position, and the columns that start its rows."""
        for k, channel in enumerate(self.channels):
            yield k, {"subject": self.subject, "channel": channel, "condition": condition}
