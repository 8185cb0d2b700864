"""Draw a study's figures: each analysis's as soon as it is done, and then the rest."""

import gc
import shutil
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.arrays import Row
from evokelet.core.parts import Contents, Needed, Part, read_rows
from evokelet.papers.claims.published import PUBLISHED
from evokelet.pipeline import catalog
from evokelet.study.factors import between_of
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure


@dataclass(frozen=True)
class _Drawn(Step):
    study: Study
    written: tuple[Needed, ...]
    parts: dict[str, tuple[Part, ...]]
    between: dict[str, dict[str, str]]
    folder: str

    def _save(self, drawings: Callable[["FigureInputs"], Iterable["ReportFigure"]]) -> list[Row]:
        """Write each figure's files, and return their captions."""
        import matplotlib as mpl

        from evokelet.report.figures.canvas import STYLE, FigureInputs, save
        from evokelet.report.frames import read_frames
        from evokelet.report.groups import with_groups

        Path(self.folder).mkdir(parents=True, exist_ok=True)
        frames, captions = with_groups(read_frames(self.written, catalog.TABLES), self.between), []
        with mpl.rc_context(STYLE):
            for drawing in drawings(FigureInputs(self.study, frames, self.parts, self.between)):
                save(drawing, Path(self.folder))
                captions.append({k: value for k, value in vars(drawing).items() if k != "figure"})
                if len(captions) % 10 == 0:
                    gc.collect()  # a figure is full of cycles, and a large study has hundreds
        return captions


@dataclass(frozen=True)
class DrawAnalysis(_Drawn):
    """One analysis's figures, from its own steps and the subjects'. It waits for no other."""

    name = "draw"
    scope = "item"
    uses = (*catalog.SOURCES, PUBLISHED)

    analysis: str

    @classmethod
    def of(cls, at: Place) -> Self:
        own = catalog.named(at.item).steps
        steps = [step for step in at.steps if step in own or step.scope == "subject"]
        tables = dict.fromkeys(t.name for step in steps for t in step.tables if t.name in at.tables)
        parts = {step.name: at.parts(step) for step in steps}
        written, folder = tuple(map(at.table, tables)), str(cls.folder_at(at))
        return cls(at.study, written, parts, between_of(at.plan), folder, at.item)

    @classmethod
    def folder_at(cls, at: Place) -> Needed:
        """Return the working folder of the analysis's figures."""
        return Needed(at.part(cls).removesuffix(".zip"))

    def run(self) -> Contents:
        return Contents({"captions": self._save(catalog.named(self.analysis).figures)})


@dataclass(frozen=True)
class Draw(_Drawn):
    """`drawn` has each analysis's folder of figures, and its captions."""

    name = "figures"
    scope = "study"

    drawn: tuple[tuple[Needed, Part], ...]

    @classmethod
    def of(cls, at: Place) -> Self:
        parts = {step.name: at.parts(step) for step in at.steps}
        places = (replace(at, item=analysis.name) for analysis in catalog.analyses_of(at.study))
        drawn = tuple((DrawAnalysis.folder_at(one), one.part(DrawAnalysis)) for one in places)
        written, folder = tuple(map(at.table, at.tables)), str(cls.folder_at(at))
        return cls(at.study, written, parts, between_of(at.plan), folder, drawn)

    @staticmethod
    def folder_at(at: Place) -> Needed:
        """Return the figures' folder."""
        return Needed(f"{at.folder}/figures")

    def run(self) -> Contents:
        """Gather the analyses' figures, and add those that belong to none."""
        captions = read_rows((part for _, part in self.drawn), "captions")
        has_traces = any(row["name"].startswith("traces") for row in captions)
        captions += self._save(lambda material: self._common(material, has_traces))
        for folder, _ in self.drawn:
            for file in Path(folder).glob("[!.]*"):
                shutil.copyfile(file, Path(self.folder, file.name))
        return Contents({"captions": captions})

    def _common(self, material: "FigureInputs", has_traces: bool) -> Iterator["ReportFigure"]:
        from evokelet.report.figures import cell_means, cleaning, traces

        yield from cell_means.draw(material, catalog.TABLES)
        if self.study.has_subjects and not has_traces:
            yield from traces.draw(material)
        if "clean" in self.parts:
            yield from cleaning.draw(material)
