"""The figures of a study that has run, unsaved, so that a test can read them."""

import matplotlib as mpl

from evokelet.pipeline import catalog
from evokelet.pipeline.steps import draw
from evokelet.report.figures.canvas import STYLE
from evokelet.study.factors import between_of


def figure_inputs(ran, by_group=True):
    work, folders = ran.folder / "work", []
    for step in catalog.steps_of(ran.study):
        stems = ran.plan.subjects if step.scope == "subject" else [""]
        folders += [work / step.name / stem for stem in stems]
    between = between_of(ran.plan) if by_group else {}
    return draw.figure_inputs(ran.study, between, ran.paths.values(), folders)


def figures(ran, by_group=True):
    """Return the figures of all its analyses, by name."""
    with mpl.rc_context(STYLE):
        inputs = figure_inputs(ran, by_group)
        return {f.name: f for one in catalog.analyses_of(ran.study) for f in one.plot(inputs)}
