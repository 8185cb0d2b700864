"""Taking a study from its tables to its pages, in this process."""

from dataclasses import replace
from pathlib import Path

from evokelet.jobs.catalog import analyses_of
from evokelet.jobs.claims import TryClaims
from evokelet.jobs.figures import Draw, DrawAnalysis
from evokelet.jobs.grand import AverageSubjects
from evokelet.jobs.index import WriteIndex
from evokelet.jobs.page import WritePage
from evokelet.jobs.runner import execute
from evokelet.jobs.version import StoreVersion
from evokelet.parts import Contents, write_part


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
        write_part(at.part(Draw), Contents())
    first = [AverageSubjects] * at.study.has_subjects
    for step in [*first, TryClaims, StoreVersion, WritePage]:
        execute(step.of(at), at.part(step))
    WriteIndex.of(replace(at, name="")).run()
    return Path(WritePage.page_at(at))
