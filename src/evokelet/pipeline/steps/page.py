"""Write a study's report."""

from collections.abc import Sequence
from pathlib import Path

from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result, rows_of
from evokelet.papers.claims.published import papers
from evokelet.pipeline import catalog
from evokelet.report.frames import read_frames
from evokelet.report.groups import with_groups
from evokelet.report.pages.pages import Words, study_page
from evokelet.report.text.cleaning import cleaning_methods
from evokelet.report.text.findings import showing
from evokelet.report.text.methods import People, methods
from evokelet.report.versions.versions import open_version
from evokelet.study.settings import Study


def run(
    package: Path,
    captions: Result,
    report: Path,
    study: Study,
    between: dict[str, dict[str, str]],
    evokeds: Sequence[Evokeds] = (),
    tests: Sequence[Result] = (),
    stems: dict[str, str] | None = None,
) -> Result:
    """Also keep the study's summary, for the front page and the terminal."""
    version = open_version(package)
    paths = (version.folder / resource["path"] for resource in version.resources.values())
    frames, analyses = read_frames(paths, catalog.TABLES), catalog.analyses_of(study)
    everyone = [one for one in evokeds if one.lengths_s]
    names = {one.subject for one in everyone}
    levels = {f: {s: own[s] for s in own if s in names} for f, own in between.items()}
    people = People(everyone, levels)
    software = version.package["evokelet"]["software"]
    texts: list[str] = []
    for one in (one for one in analyses if one.was_done(frames)):
        texts += one.methods(study.analyses[one.key], study, frames)
    # A lab looks for its peaks and harmonics first, and the terminal shows only the start.
    leading = sorted(analyses, key=lambda a: not (study.recordings and a.key == "measures"))
    grouped = with_groups(frames, between)
    if (primary := study.design.primary) and primary.channel:
        grouped = showing(grouped, primary.channel)
    words = Words(
        [row["text"] for row in rows_of(tests, "first_findings")]
        + [text for analysis in leading for text in analysis.describe(grouped)]
        + [row["text"] for row in rows_of(tests, "last_findings")],
        methods(study, people, frames, software, texts, cleaning_methods(study, frames)),
        captions.rows("captions"),
        papers(),
        stems or {},
    )
    page, summary = study_page(version, study, frames, people, words)
    report.write_text(page, encoding="utf-8")
    return Result({"summary": [summary]})
