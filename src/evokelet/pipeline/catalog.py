"""Every analysis, step and table that a study can have."""

from importlib import import_module
from typing import Any

from evokelet.analyses.custom.tables import PREFIX, table_of
from evokelet.analyses.declaration import Analysis, Step
from evokelet.core.tables import Table
from evokelet.pipeline import columns
from evokelet.study.settings import Study

FOLDERS = (
    "analyses.superposition",
    "analyses.prediction",
    "papers.model",
    "papers.synthesis",
    "papers.chains",
    "papers.clusters",
    "analyses.peaks",
    "analyses.steady_state",
    "analyses.reliability",
    "analyses.waveforms",
    "analyses.time_frequency",
    "analyses.tagging",
    "analyses.custom",
    "analyses.norms",
    "analyses.retest",
    "papers.elements",
    "papers.resolution",
    "papers.entropy",
    "papers.entropy_models",
    "papers.formation",
)
"""The analyses, in the order of their tables and of their sections of the report."""

ANALYSES: tuple[Analysis[Any], ...] = tuple(
    import_module(f"evokelet.{folder}.analysis").ANALYSIS for folder in FOLDERS
)
OF_RECORDINGS = (
    Step("simulate", (columns.TRUTH, columns.TRUTH_GAINS), needs=lambda study: study.simulate),
    Step("uncleaned", needs=lambda study: study.cleaning.is_on),
    Step("signal", (columns.CLEANING,)),
    Step("trials", (columns.EPOCHS, columns.EVENTS)),
    Step("quality", (columns.QUALITY,), "study"),
)
TESTS = Step(
    "tests",
    (columns.SUMMARY, columns.EFFECTS, columns.ADJUSTED_MEANS, columns.ASSOCIATIONS, columns.TESTS),
    "study",
)


class _Tables(dict[str, Table]):
    """Lists the declared tables, and also gives a lab's own by its name."""

    def __missing__(self, name: str) -> Table:
        if not name.startswith(PREFIX):
            raise KeyError(name)
        return table_of(name)


TABLES = _Tables(
    {
        **{table.name: table for table in vars(columns).values() if isinstance(table, Table)},
        **{table.name: table for one in ANALYSES for step in one.steps for table in step.tables},
    }
)


def analyses_of(study: Study) -> list[Analysis[Any]]:
    """Return the analyses that run in a study."""
    on = (analysis for analysis in ANALYSES if analysis.key in study.analyses)
    return [one for one in on if any(step.needs(study) for step in one.steps_in(study))]


def measuring(study: Study) -> list[Analysis[Any]]:
    """Return those of them that give measures of each subject."""
    on = analyses_of(study)
    return [one for one in on if any(s.is_tested and s.needs(study) for s in one.steps_in(study))]


def steps_of(study: Study) -> list[Step]:
    """Return the steps that give a study's tables."""
    own = (step for analysis in analyses_of(study) for step in analysis.steps_in(study))
    steps = [step for step in (*OF_RECORDINGS * study.has_subjects, *own) if step.needs(study)]
    return [*steps, *[TESTS] * any(step.is_tested for step in steps)]


def tables_of(study: Study) -> dict[str, Table]:
    """Return the tables that a study's steps give rows to."""
    return {t.name: t for step in steps_of(study) for t in step.tables if t.needs(study)}


def named(name: str) -> Analysis[Any]:
    """Return an analysis."""
    return next(analysis for analysis in ANALYSES if analysis.name == name)
