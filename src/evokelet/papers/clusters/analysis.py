"""The analysis's declaration."""

from collections.abc import Iterable, Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.papers.clusters.settings import Clustering
from evokelet.papers.clusters.tables import CLUSTER_QUALITY, CLUSTERS
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study


class ClusterAnalysis(Analysis[Clustering]):
    name = "clusters"
    key = "clustering"
    gives = "Two clusters of subjects, and whether there are two"
    settings = Clustering
    steps = (
        Step(
            "clusters",
            (CLUSTERS, CLUSTER_QUALITY),
            "study",
            lambda study: {"synthesis", "chains"} & study.analyses.keys(),
            is_tested=True,
            has_nulls=True,
        ),
    )
    is_implied = True

    def problems(self, settings: Clustering, study: Study) -> Iterable[Problem]:
        return unknown_channels("clustering.channels", settings.channels or (), study)

    def was_done(self, frames: Frames) -> bool:
        return "clusters" in frames and bool(frames["clusters"]["cluster"].count())

    def methods(self, settings: Clustering, study: Study, frames: Frames) -> Iterator[str]:
        yield (
            "Subjects were split by k-means (k = 2) on standardised features, with at least a "
            "sixth of them, and three, in each cluster. Each split was compared with "
            f"{settings.resamples} one-group simulations and as many bootstrap refits, and the "
            "test's power was found by planting two groups."
        )


ANALYSIS = ClusterAnalysis()
