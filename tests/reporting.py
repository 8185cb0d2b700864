"""Taking a study from its tables to its pages, in this process."""

from dataclasses import replace
from pathlib import Path

from evokelet.jobs.claims import TryClaims
from evokelet.jobs.figures import Draw
from evokelet.jobs.grand import AverageSubjects
from evokelet.jobs.index import WriteIndex
from evokelet.jobs.page import WritePage
from evokelet.jobs.runner import execute
from evokelet.jobs.version import StoreVersion
from evokelet.parts import Contents, write_part


def report(at, with_figures=False):
    """Write the report and the front page of a study that has run, and return the report's path."""
    if not with_figures:
        write_part(at.part(Draw), Contents())
    first = [AverageSubjects] * at.study.has_subjects + [Draw] * with_figures
    for step in [*first, TryClaims, StoreVersion, WritePage]:
        execute(step.of(at), at.part(step))
    WriteIndex.of(replace(at, name="")).run()
    return Path(WritePage.page_at(at))
