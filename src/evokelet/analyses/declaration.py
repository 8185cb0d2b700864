"""What an analysis declares, as `ANALYSIS` in the `analysis.py` of its folder.

The workflow imports every declaration as it loads, so one imports no SciPy, pandas or MNE. The
folder's other modules are found by their names, and imported when they are called.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Literal, TypeVar

from evokelet.core.arrays import Frames
from evokelet.core.fields import Section
from evokelet.core.result import Result
from evokelet.core.tables import Table
from evokelet.study.plan import Plan
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure
    from evokelet.stats.design import Design
    from evokelet.stats.families import Statistics

Settings = TypeVar("Settings", bound=Section)

Problem = tuple[str, str]
"""A setting's path within its study, and a sentence on what is wrong with it and what to do."""


@dataclass(frozen=True)
class Step:
    """What a rule writes to `work/NAME/SUBJECT`, or for a whole study to `work/NAME`."""

    name: str
    tables: tuple[Table, ...] = ()
    """Those that it gives rows to."""

    scope: Literal["subject", "study"] = "subject"
    needs: Callable[[Study], object] = lambda study: True
    """Whether a study takes it, if its analysis is on."""

    is_tested: bool = False
    """Whether the statistics read its rows."""

    has_checks: bool = False
    """Whether `quality` waits for it, though it is of the whole study."""

    has_nulls: bool = False
    """Whether it also gives rows that are made without the response, for the papers' claims."""


class Analysis(Generic[Settings]):
    """An analysis. It need only have a `name`, `gives`, `settings`, `steps` and `compute.py`."""

    name: ClassVar[str]
    """That of its folder."""

    gives: ClassVar[str]
    """What it gives, in a few words, for the manual and for a new config's comments."""

    settings: type[Settings]
    steps: ClassVar[tuple[Step, ...]]
    needs_subjects: ClassVar[bool] = True
    needs_measures: ClassVar[bool] = False
    """Whether it works on the measures of the other analyses, which `work/values` holds."""

    is_implied: ClassVar[bool] = False
    """If so, it runs unasked wherever its steps are needed. Its settings are a key of the study."""

    shows: ClassVar[tuple[str, ...]] = ()
    """The tables of other analyses that its figures read."""

    retested: ClassVar[str] = ""
    """A table of its own. If that has a null, the null is summarised too."""

    @property
    def key(self) -> str:
        """The key of its settings in a config."""
        return self.name

    def steps_in(self, study: Study) -> tuple[Step, ...]:
        """Return its steps, with any that only a study's settings name."""
        return self.steps

    def compute(self, *inputs: Any, **options: Any) -> Result:
        """Call `compute.py`, as its rule does: most take a subject's trials and the settings."""
        result: Result = self._call("compute", "compute", None, *inputs, **options)
        return result

    def summarize(self, frames: Frames, design: "Design") -> "Statistics | None":
        """Return the measures to summarise and the tests between subjects, by `statistics.py`."""
        found: Statistics | None = self._call("statistics", "summarize", None, frames, design)
        return found

    def plot(self, inputs: "FigureInputs") -> Iterable["ReportFigure"]:
        """Draw the figures, by `figures.py`."""
        figures: Iterable[ReportFigure] = self._call("figures", "plot", (), inputs)
        return figures

    def describe(self, frames: Frames) -> Iterable[str]:
        """Give the headline results, a sentence or two each, by `findings.py`."""
        sentences: Iterable[str] = self._call("findings", "describe", (), frames)
        return sentences

    def modules(self, *names: str) -> list[str]:
        """Return the full names of those of these modules that its folder has."""
        package = self.__module__.rpartition(".")[0]
        return [f"{package}.{name}" for name in names if find_spec(f"{package}.{name}")]

    def _call(self, module: str, function: str, default: Any, *args: Any, **options: Any) -> Any:
        for name in self.modules(module):
            return getattr(import_module(name), function)(*args, **options)
        return default

    def proposed(self, study: Study, is_complete: bool) -> str | None:
        """Return its settings as YAML, if a new config should switch it on.

        `is_complete` says that every subject has every condition.
        """
        return None

    def completed(self, settings: Settings, study: Study) -> Settings:
        """Fill in the defaults that depend on the study."""
        return settings

    def problems(self, settings: Settings, study: Study) -> Iterable[Problem]:
        """Say where the study does not fit."""
        return ()

    def misfits(self, settings: Settings, plan: Plan) -> Iterable[Problem]:
        """Say where the subjects do not fit, once they are known."""
        return ()

    def warnings(self, settings: Settings, study: Study) -> Iterable[str]:
        """Say what is allowed but probably not meant."""
        return ()

    def was_done(self, frames: Frames) -> bool:
        """Tell whether the data allowed it at all. If not, the methods leave it out."""
        return any(table.name in frames for step in self.steps for table in step.tables)

    def methods(self, settings: Settings, study: Study, frames: Frames) -> Iterable[str]:
        """Give the methods, a paragraph each. The tables tell what the data allowed."""
        return ()
