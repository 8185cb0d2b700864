"""Averages split into wavelet elements, and the count of a steady-state response's maxima."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from evokelet.analyses.declaration import Analysis, Problem
from evokelet.analyses.elements.settings import Elements
from evokelet.analyses.elements.steps import Bump, Split
from evokelet.publish.wording import listed, span
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.publish.canvas import Drawing, Material
    from evokelet.publish.frames import Frames
    from evokelet.stats.design import Design
    from evokelet.stats.families import Statistics


class ElementAnalysis(Analysis[Elements]):
    name = "elements"
    gives = "Averages split into wavelet elements"
    settings = Elements
    steps = (Split, Bump)

    def problems(self, settings: Elements, study: Study) -> Iterable[Problem]:
        named = settings.split_channels or ()
        return unknown_channels("analyses.elements.split_channels", named, study)

    def methods(self, settings: Elements, study: Study) -> Iterator[str]:
        yield (
            f"For the elements, averages were limited to {span(settings.band_hz)} at "
            f"{settings.sfreq_hz:g} Hz. The plane ({listed(settings.wavelets)}) was cut at its "
            "minima into a region for each chain of maxima, and each region's inverse is one "
            f"element. Steady-state maxima were counted in {span(settings.count_band_hz)}."
        )

    def statistics(self, tables: "Frames", design: "Design") -> "Statistics":
        from evokelet.analyses.elements.statistics import statistics

        return statistics(tables, design)

    def figures(self, material: "Material") -> Iterable["Drawing"]:
        from evokelet.analyses.elements.figures import draw

        return draw(material)

    def findings(self, frames: "Frames") -> Iterable[str]:
        from evokelet.analyses.elements.findings import findings

        return findings(frames)


ANALYSIS = ElementAnalysis()
