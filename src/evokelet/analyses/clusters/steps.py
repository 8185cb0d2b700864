"""The step that clusters a study's subjects."""

from dataclasses import dataclass
from typing import Self

from evokelet.analyses.chains.steps import CountChains
from evokelet.analyses.clusters.settings import Clustering
from evokelet.analyses.clusters.tables import CLUSTER_QUALITY, CLUSTERS
from evokelet.analyses.nulls import formation_cells
from evokelet.analyses.synthesis.steps import Regress
from evokelet.parts import Contents, Part
from evokelet.steps import Place, Step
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
        from evokelet.analyses.clusters.group import cluster

        return cluster(self)
