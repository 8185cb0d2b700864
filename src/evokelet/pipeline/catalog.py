"""Every analysis and every table that a study can have."""

from typing import Any

from evokelet.analyses.declaration import Analysis
from evokelet.core.locations import PACKAGE
from evokelet.core.tables import Table
from evokelet.papers import formation
from evokelet.pipeline import columns
from evokelet.pipeline.listed import ANALYSES
from evokelet.study.settings import Study

DECLARED: tuple[Analysis[Any], ...] = (*ANALYSES, formation.ANALYSIS)
SOURCES = (PACKAGE / "analyses", PACKAGE / "papers")
"""What a step depends on if it calls on the declarations, which are imported by name."""

TABLES: dict[str, Table] = {
    **{table.name: table for table in vars(columns).values() if isinstance(table, Table)},
    **{table.name: table for one in DECLARED for step in one.steps for table in step.tables},
}


def analyses_of(study: Study) -> list[Analysis[Any]]:
    """Return the analyses that run in a study."""
    return [
        analysis
        for analysis in DECLARED
        if analysis.name in study.analyses and any(step.is_wanted(study) for step in analysis.steps)
    ]


def named(name: str) -> Analysis[Any]:
    """Return an analysis."""
    return next(analysis for analysis in DECLARED if analysis.name == name)
