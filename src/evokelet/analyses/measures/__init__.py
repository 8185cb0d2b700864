"""What VEP and SSVEP labs publish: peaks, harmonics, and how far to trust them."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from evokelet.analyses.declaration import Analysis, Problem
from evokelet.analyses.measures.corrections import read_corrections
from evokelet.analyses.measures.methods import peak_methods
from evokelet.analyses.measures.settings import Measures
from evokelet.analyses.measures.steady_methods import steady_methods
from evokelet.analyses.measures.steps import MeasureResponses
from evokelet.core.errors import InputError
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure
    from evokelet.report.frames import Frames
    from evokelet.stats.design import Design
    from evokelet.stats.families import Statistics


class MeasureAnalysis(Analysis[Measures]):
    name = "measures"
    gives = "Peaks of VEPs and harmonics of SSVEPs"
    settings = Measures
    steps = (MeasureResponses,)

    def proposed(self, study: Study, is_complete: bool) -> str:
        return "{preset: pattern}"

    def problems(self, settings: Measures, study: Study) -> Iterator[Problem]:
        for component in settings.windows_ms:
            if settings.is_positive(component) is None:
                path = f"analyses.measures.windows_ms.{component}"
                yield path, "must start with P or N, for its sign, or have one in `signs`."
        for component in settings.signs.keys() - settings.windows.keys():
            yield f"analyses.measures.signs.{component}", "is not one of the windows. Remove it."
        try:
            read_corrections(settings.corrections)
        except InputError as error:
            yield "analyses.measures.corrections", f"cannot be used: {error}"

    def methods_from(self, settings: Measures, study: Study, frames: "Frames") -> Iterator[str]:
        yield from peak_methods(settings, frames)
        yield from steady_methods(settings, study, frames)

    def statistics(self, tables: "Frames", design: "Design") -> "Statistics":
        from evokelet.analyses.measures.statistics import statistics

        return statistics(tables, design)

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        from evokelet.analyses.measures.figures import draw

        return draw(material)

    def findings(self, frames: "Frames") -> Iterable[str]:
        from evokelet.analyses.measures.findings import findings

        return findings(frames)


ANALYSIS = MeasureAnalysis()
