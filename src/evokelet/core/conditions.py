"""Settings of the stimulus conditions and the averaging."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated

from evokelet.core.fields import (
    LONGEST_LIST,
    MILLION,
    Count,
    Marker,
    NonNegative,
    Number,
    Positive,
    Section,
    StimulusRate,
    Text,
    Within,
)

STEADY_ABOVE_HZ = 4.0


@dataclass(frozen=True, kw_only=True)
class Condition(Section):
    """One kind of stimulation, and how to find its stimuli.

    One with `tags_hz` is steady-state at any rate. Its stimuli are those of `rate_hz`, which is
    its fastest tag unless given, and `phase_deg` is their phase at the marker.
    """

    marker: tuple[Marker, ...] = ()
    rate_hz: StimulusRate | None = None
    tags_hz: Annotated[tuple[StimulusRate, ...], LONGEST_LIST] = ()
    phase_deg: Number = 0.0
    train_s: Positive | None = None
    start_s: NonNegative | None = None
    epoch_s: Positive | None = None
    deconvolve: bool = False
    task: Text | None = None
    where: Text | None = None
    factors: dict[Text, Text] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.tags_hz and self.rate_hz is None:
            object.__setattr__(self, "rate_hz", max(self.tags_hz))

    @property
    def all_tags_hz(self) -> tuple[float, ...]:
        """Every rate at which it repeats, the fastest first."""
        rates_hz = {*self.tags_hz, self.rate_hz} if self.rate_hz and not self.deconvolve else ()
        return tuple(sorted(rates_hz, reverse=True))

    @property
    def lead(self) -> float:
        """The share of a cycle from a marker to the next stimulus."""
        return -self.phase_deg / 360 % 1

    def fits(self, visit: tuple[str, ...], task: str | None) -> bool:
        """Tell whether a file of this visit and task may hold it."""
        return not self.task or self.task.casefold() == (task or "").casefold()

    @property
    def is_rest(self) -> bool:
        """Whether it has no stimuli, and stands for a whole recording."""
        return not self.marker and self.rate_hz is None

    @property
    def is_steady(self) -> bool:
        """Whether its average is a steady-state response."""
        return (bool(self.tags_hz) or (self.rate_hz or 0) > STEADY_ABOVE_HZ) and not self.deconvolve

    @property
    def is_transient(self) -> bool:
        """Whether its average is the response to one stimulus."""
        return not self.is_rest and not self.is_steady

    @property
    def length_s(self) -> float:
        """The epoch's length."""
        if self.epoch_s or self.is_steady:
            return self.epoch_s or 2.0
        return (
            1 / self.rate_hz if (self.rate_hz and self.rate_hz > 1 and not self.deconvolve) else 1.0
        )


@dataclass(frozen=True, kw_only=True)
class Cell(Condition):
    """The condition `base` in one visit: at one level of each factor that the files give.

    `trial_levels` has its level of each factor that is a column of the trials.
    """

    base: str
    visit: tuple[str, ...] = ()
    visit_factors: tuple[str, ...] = ()
    trial_levels: dict[str, str] = field(default_factory=dict)

    @property
    def place(self) -> tuple[str, ...]:
        """The levels that its name has."""
        return (*self.visit, *self.trial_levels.values())

    @property
    def name(self) -> str:
        """Its name in the tables, and in MNE's manner: `large/pre`."""
        return "/".join([self.base, *self.place])

    def fits(self, visit: tuple[str, ...], task: str | None) -> bool:
        return visit == self.visit and super().fits(visit, task)


@dataclass(frozen=True, kw_only=True)
class Averaging(Section):
    """Which epochs go into an average."""

    epochs: Count | None = None
    reject_uv: Annotated[float, Within(0, 1000 * MILLION, is_above=True)] | None = 200.0
    settle_s: NonNegative = 0.5
    before_s: Annotated[float, Within(0, 5)] = 0.0
    skip_missing: bool = False


Conditions = Mapping[str, Condition]


def as_cells(conditions: Conditions) -> dict[str, Cell]:
    """Return conditions as cells."""
    return {k: c if isinstance(c, Cell) else Cell(**vars(c), base=k) for k, c in conditions.items()}


def partner(
    conditions: Conditions, name: str, among: Sequence[str], named: str | None
) -> str | None:
    """Return the cell among some that goes with this one: of the same visit, eye and so on.

    `named` is the condition to take where several do, or where none has this one's levels.
    """
    cells = as_cells(conditions)
    own = cells[name]
    in_visit = [other for other in among if cells[other].visit == own.visit]
    fitting = [
        other
        for other in in_visit
        if all(own.factors.get(f, level) == level for f, level in cells[other].factors.items())
    ]
    chosen = [other for other in in_visit if cells[other].base == named]
    if set(chosen) & set(fitting) or len(fitting) != 1 or (named and not chosen):
        return next(iter(chosen), None)
    return fitting[0]


def templates_of(conditions: Conditions, named: str | None = None) -> dict[str, str]:
    """Return the VEP that goes with each steady-state cell that has one."""
    transient = [name for name, c in conditions.items() if c.is_transient]
    steady = (name for name, c in conditions.items() if c.is_steady)
    return {k: vep for k in steady if (vep := partner(conditions, k, transient, named))}
