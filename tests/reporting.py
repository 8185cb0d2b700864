"""Taking a study from its tables to its pages, in this process."""

from dataclasses import replace
from pathlib import Path

from evokelet.core.parts import write_part

from evokelet.core.result import Result
from evokelet.pipeline.catalog import analyses_of
from evokelet.pipeline.runner import execute
from evokelet.pipeline.steps.claims import TryClaims
from evokelet.pipeline.steps.figures import Draw, DrawAnalysis
from evokelet.pipeline.steps.grand import AverageSubjects
from evokelet.pipeline.steps.index import WriteIndex
from evokelet.pipeline.steps.page import WritePage
from evokelet.pipeline.steps.version import StoreVersion


def draw(at):
    """Draw all the figures of a study that has run, and return their captions."""
    for analysis in analyses_of(at.study):
        own = replace(at, item=analysis.name)
        execute(DrawAnalysis.of(own), own.part(DrawAnalysis))
    execute(Draw.of(at), at.part(Draw))
    return at.part(Draw).rows("captions")


def report(at, with_figures=False):
    """Write the report and the front page of a study that has run, and return the report's path."""
    if with_figures:
        draw(at)
    else:
        write_part(at.part(Draw), Result())
    first = [AverageSubjects] * at.study.has_subjects
    for step in [*first, TryClaims, StoreVersion, WritePage]:
        execute(step.of(at), at.part(step))
    WriteIndex.of(replace(at, name="")).run()
    return Path(WritePage.page_at(at))
