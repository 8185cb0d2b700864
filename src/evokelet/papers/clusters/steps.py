"""The step that clusters a study's subjects."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.steps import Place, Step
from evokelet.core.parts import Contents, Part
from evokelet.papers.chains.steps import CountChains
from evokelet.papers.clusters.settings import Clustering
from evokelet.papers.clusters.tables import CLUSTER_QUALITY, CLUSTERS
from evokelet.papers.nulls import formation_cells
from evokelet.papers.synthesis.steps import Regress
from evokelet.study.settings import Study


@dataclass(frozen=True)
class Cluster(Step):
    name = "clusters"
    has_nulls = True
    scope = "study"
    tables = (CLUSTERS, CLUSTER_QUALITY)
    is_tested = True

    settings: Clustering
    features: tuple[Part, ...]
    is_claimed: bool

    @classmethod
    def is_wanted(cls, study: Study) -> bool:
        return "synthesis" in study.analyses or "chains" in study.analyses

    @classmethod
    def of(cls, at: Place) -> Self:
        is_claimed = len(formation_cells(at.study)) == 2
        return cls(at.study.uses(Clustering), at.parts(Regress, CountChains), is_claimed)

    def run(self) -> Contents:
        from evokelet.papers.clusters.group import cluster

        return cluster(self)
