"""Whether the subjects are of two kinds, by their correlations and by their chains."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from evokelet.analyses.declaration import Analysis, Problem
from evokelet.papers.clusters.settings import Clustering
from evokelet.papers.clusters.steps import Cluster
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study

if TYPE_CHECKING:
    from evokelet.report.figures.canvas import FigureInputs, ReportFigure
    from evokelet.report.frames import Frames
    from evokelet.stats.design import Design
    from evokelet.stats.families import Statistics


class ClusterAnalysis(Analysis[Clustering]):
    name = "clustering"
    gives = "Two clusters of subjects, and whether there are two"
    settings = Clustering
    steps = (Cluster,)
    is_implied = True

    def problems(self, settings: Clustering, study: Study) -> Iterable[Problem]:
        return unknown_channels("clustering.channels", settings.channels or (), study)

    def was_done(self, frames: "Frames") -> bool:
        return "clusters" in frames and bool(frames["clusters"]["cluster"].count())

    def methods(self, settings: Clustering, study: Study) -> Iterator[str]:
        yield (
            "Subjects were split by k-means (k = 2) on standardised features, with at least a "
            "sixth of them, and three, in each cluster. Each split was compared with "
            f"{settings.resamples} one-group simulations and as many bootstrap refits, and the "
            "test's power was found by planting two groups."
        )

    def statistics(self, tables: "Frames", design: "Design") -> "Statistics":
        from evokelet.papers.clusters.statistics import statistics

        return statistics(tables)

    def figures(self, material: "FigureInputs") -> Iterable["ReportFigure"]:
        from evokelet.papers.clusters.figures import draw

        return draw(material)

    def findings(self, frames: "Frames") -> Iterable[str]:
        from evokelet.papers.clusters.findings import findings

        return findings(frames)


ANALYSIS = ClusterAnalysis()
