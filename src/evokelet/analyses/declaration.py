"""What an analysis declares. Its folder exports one of these as `ANALYSIS`.

The workflow imports every declaration as it loads, so their methods import what is heavy.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar, Generic, TypeVar

from evokelet.analyses.steps import Step
from evokelet.core.fields import Section
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure
    from evokelet.report.frames import Frames
    from evokelet.stats.design import Design
    from evokelet.stats.families import Statistics

Settings = TypeVar("Settings", bound=Section)

Problem = tuple[str, str]
"""A setting's path within its study, and a sentence on what is wrong with it and what to do."""


class Analysis(Generic[Settings]):
    """An analysis. Each method but `was_done` does nothing until it is overridden."""

    name: ClassVar[str]
    gives: ClassVar[str]
    """What it gives, in a few words, for the manual and for a new config's comments."""

    settings: type[Settings]
    steps: ClassVar[tuple[type[Step], ...]]
    needs_subjects: ClassVar[bool] = True
    is_implied: ClassVar[bool] = False
    """If so, it runs unasked wherever its steps are wanted. Its settings are a key of the study."""

    retested: ClassVar[str] = ""
    """A table of its own. If that has a null, the null gets `statistics` too."""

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

    def warnings(self, settings: Settings, study: Study) -> Iterable[str]:
        """Say what is allowed but probably not meant."""
        return ()

    def statistics(self, tables: "Frames", design: "Design") -> "Statistics | None":
        """Return the measures to summarise and the tests between subjects."""
        return None

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        """Draw the figures."""
        return ()

    def findings(self, frames: "Frames") -> Iterable[str]:
        """Give the headline results, a sentence or two each."""
        return ()

    def was_done(self, frames: "Frames") -> bool:
        """Tell whether the data allowed it at all. If not, the methods leave it out."""
        return any(table.name in frames for step in self.steps for table in step.tables)

    def methods(self, settings: Settings, study: Study) -> Iterable[str]:
        """Give the methods, a paragraph each."""
        return ()

    def methods_from(self, settings: Settings, study: Study, frames: "Frames") -> Iterable[str]:
        """Give further paragraphs, on what was done only where the data allowed it."""
        return ()
