"""The settings of a study. config/README.md explains every key."""

from dataclasses import dataclass, field
from typing import Annotated, TypeVar

from annotated_types import MinLen

from evokelet.core.conditions import Averaging, Cell, Condition, as_cells, templates_of
from evokelet.core.evoked import Limits
from evokelet.core.fields import LONGEST_LIST, MILLION, Band, Count, Number, Section, Text, Within
from evokelet.io.settings import CHANNEL, ReaderOptions
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.settings import Responses
from evokelet.simulate.settings import Simulate

DAY_MS = 86_400_000

Kind = TypeVar("Kind", bound=Section)


@dataclass(frozen=True, kw_only=True)
class Exclusion(Section):
    """A subject, or a channel or condition of one subject or of all, that is left out."""

    reason: Text
    subject: Text | None = None
    channel: Text | None = None
    condition: Text | None = None


@dataclass(frozen=True, kw_only=True)
class Eegmmidb(Section):
    """Subjects of PhysioNet's EEG Motor Movement/Imagery set."""

    subjects: Annotated[tuple[Annotated[int, Within(1, 109)], ...], MinLen(1), LONGEST_LIST]
    local_copy: Text | None = None
    url: Text = "https://physionet.org/files/eegmmidb/1.0.0/"


@dataclass(frozen=True, kw_only=True)
class Cvep(Section):
    """Five people's responses to flash sequences, from Thielen and colleagues."""

    local_copy: Text | None = None


@dataclass(frozen=True, kw_only=True)
class Primary(Section):
    """The planned outcome: the tests that fit every key that is given."""

    table: Text | None = None
    measures: tuple[Text, ...] = ()
    channel: Text | None = None
    condition: Text | None = None
    component: Text | None = None
    harmonic: Count | None = None
    effect: Text | None = None


@dataclass(frozen=True, kw_only=True)
class DesignSettings(Section):
    """The study's factors, within and between subjects, and the columns of `people` in use."""

    within: tuple[Text, ...] = ()
    between: tuple[Text, ...] = ()
    covariates: tuple[Text, ...] = ()
    scores: tuple[Text, ...] = ()
    affected: Text | None = None
    primary: Primary | None = None

    @property
    def in_tables(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The factors within and between subjects that tables get a column for."""
        has_sides = bool(self.affected)
        return (*self.within, *["status"] * has_sides), (*self.between, *["affected"] * has_sides)

    @property
    def columns(self) -> tuple[str, ...]:
        """The covariates, the scores, and the column that names the affected eye."""
        return (*self.covariates, *self.scores, *filter(None, [self.affected]))


@dataclass(frozen=True, kw_only=True)
class Study(Section):
    """One set of recordings, and what is done with them.

    Once it is planned, its `conditions` are its cells, and its `differences` are between cells.
    """

    description: str = ""
    credit: str = ""
    is_simulated: bool = False
    recordings: Text | None = None
    people: Text | None = None
    simulate: Simulate | None = None
    eegmmidb: Eegmmidb | None = None
    cvep: Cvep | None = None
    channels: tuple[Text, ...] = ()
    rename: dict[Text, Text] = field(default_factory=dict)
    reading: ReaderOptions = field(default_factory=ReaderOptions)
    marker_delay_ms: Annotated[float, Within(-DAY_MS, DAY_MS)] = 0.0
    reference: tuple[Text, ...] = ()
    recorded_reference: Text | None = None
    montage: Text | None = None
    highpass_hz: Annotated[float, Within(0, 5, is_above=True)] | None = 0.1
    notch_hz: Annotated[float, Within(1, MILLION)] | None = None
    cleaning: Cleaning = field(default_factory=Cleaning)
    exclude: tuple[Exclusion, ...] = ()
    responses: Responses | None = None
    conditions: dict[Text, Condition] = field(default_factory=dict)
    design: DesignSettings = field(default_factory=DesignSettings)
    derived: dict[Text, tuple[Text, ...] | dict[Text, Number]] = field(default_factory=dict)
    differences: dict[Text, tuple[Text, ...]] = field(default_factory=dict)
    averaging: Averaging = field(default_factory=Averaging)
    band_hz: Band = (3.0, 20.0)
    resample_hz: Annotated[float, Within(1, 100_000)] = 5000.0
    analyses: dict[str, Section] = field(default_factory=dict)

    def has(self, kind: type[Kind]) -> Kind | None:
        """Return an analysis's settings, if it is on."""
        return next((s for s in self.analyses.values() if isinstance(s, kind)), None)

    def uses(self, kind: type[Kind]) -> Kind:
        """Return the settings of an analysis that is on."""
        return next(s for s in self.analyses.values() if isinstance(s, kind))

    @property
    def has_one_unnamed_channel(self) -> bool:
        """Whether its files are wide exports of one channel, which `channels` gives a name."""
        return bool(self.reading.columns) and CHANNEL not in self.reading.in_columns

    @property
    def has_subjects(self) -> bool:
        """Whether it has recordings, real or simulated."""
        return bool(self.recordings or self.simulate or self.eegmmidb or self.cvep)

    @property
    def cells(self) -> dict[str, Cell]:
        """Its conditions as cells."""
        return as_cells(self.conditions)

    @property
    def all_channels(self) -> tuple[str, ...]:
        """Its channels, and then the derived ones."""
        return (*(name for name in self.channels if name not in self.derived), *self.derived)

    @property
    def limits(self) -> Limits:
        """The band and the rate at which the papers' analyses read the averages."""
        return Limits(self.band_hz, self.resample_hz)

    @property
    def templates(self) -> dict[str, str]:
        """The VEP of the same visit and eye, for each steady-state cell that has one."""
        return templates_of(
            self.conditions, getattr(self.analyses.get("synthesis"), "template", None)
        )

    @property
    def steady(self) -> list[str]:
        """The names of its steady-state conditions."""
        return [name for name, condition in self.conditions.items() if condition.is_steady]

    @property
    def transient(self) -> list[str]:
        """The names of its conditions that give the response to one stimulus."""
        return [name for name, condition in self.conditions.items() if condition.is_transient]

    @property
    def rests(self) -> list[str]:
        """The names of its conditions that have no stimuli."""
        return [name for name, condition in self.conditions.items() if condition.is_rest]

    @property
    def evidence(self) -> str:
        """What kind of evidence its subjects give."""
        if self.is_simulated:
            return "simulated"
        if self.eegmmidb or self.cvep:
            return "public recordings"
        if self.recordings:
            return "public recordings" if self.credit else "own recordings"
        return "simulated" if self.simulate else "paper's model"

    def condition_at(self, rate_hz: float) -> str | None:
        """Return the first steady-state condition at this rate."""
        return next((n for n in self.steady if self.conditions[n].rate_hz == rate_hz), None)
