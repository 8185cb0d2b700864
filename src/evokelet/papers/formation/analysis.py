"""The analysis's declaration."""

from evokelet.analyses.declaration import Analysis, Step
from evokelet.core.fields import Section
from evokelet.papers.formation.tables import FORMATION_TABLE1, FORMATION_TABLE2, FORMATION_TABLE3
from evokelet.papers.protocol import FORMATION_RATES_HZ
from evokelet.study.settings import Study


def paper_rates(study: Study) -> dict[str, int]:
    """Return the study's conditions at the paper's rates, if it has both."""
    found = {study.condition_at(hz) or "": hz for hz in FORMATION_RATES_HZ}
    return {} if "" in found else found


class PublishedShape(Analysis[Section]):
    name = "formation"
    gives = "The formation paper's tables"
    settings = Section
    steps = (
        Step(
            "formation",
            (FORMATION_TABLE1, FORMATION_TABLE2, FORMATION_TABLE3),
            "study",
            lambda study: "synthesis" in study.analyses and paper_rates(study),
        ),
    )
    is_implied = True
    shows = ("regression",)


ANALYSIS = PublishedShape()
