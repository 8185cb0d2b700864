"""The HTML pages: a self-contained report for each study, and the front page of the run."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.utils import htmlsafe_json_dumps

from evokelet.core.arrays import Frames, Row
from evokelet.core.locations import TEMPLATES
from evokelet.core.wording import counted
from evokelet.report.pages import explorer, quality
from evokelet.report.pages.claims import by_paper
from evokelet.report.pages.counts import counts
from evokelet.report.pages.tables import PageTable, tables_data
from evokelet.report.text import findings
from evokelet.report.text.methods import Methods, People
from evokelet.report.versions.versions import Version
from evokelet.study.settings import Study

PAGE_BYTES = 14_800_000
FIGURE_BYTES = 9_500_000
"""Figures past this are linked, so that the tables and the explorer keep some room."""

LEAST_DATA_BYTES = 1_000_000
TABLE_SHARE = 0.35
_DATA = '<script id="data" type="application/json">'


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def render(template: str, **values: Any) -> str:
    """Fill in one of the templates."""
    return _environment().get_template(template).render(counted=counted, **values)


def _embedded(folder: Path, captions: Sequence[Row]) -> list[Row]:
    """Return the figures with their pictures, or with no `source` once the room is used up."""
    figures, room = [], FIGURE_BYTES
    for caption in sorted(captions, key=lambda caption: caption["name"].startswith("traces")):
        data = base64.b64encode((folder / "figures" / f"{caption['name']}.png").read_bytes())
        room -= len(data)
        source = f"data:image/png;base64,{data.decode()}" if room >= 0 else ""
        figures.append(caption | {"source": source})
    return figures


@dataclass(frozen=True)
class Words:
    """What the analyses and the papers add to a report."""

    findings: list[str]
    methods: Methods
    captions: list[Row]
    papers: dict[str, Row]
    pages: Mapping[str, str] = field(default_factory=dict)
    """The file stem of each subject who has a page of their own."""


def study_page(
    version: Version, study: Study, frames: Frames, people: People, words: Words
) -> tuple[str, Row]:
    """Return a study's report, and its summary in plain text for the front page and terminal."""
    about, figures = version.package["evokelet"], _embedded(version.folder, words.captions)
    warnings = findings.warnings(frames)
    checks = quality.by_check(frames, warnings)
    summary = {
        "name": version.package["title"],
        "description": study.description,
        "evidence": about["evidence"],
        "is_own": bool(study.recordings),
        "subjects": len(people.averages),
        "findings": words.findings,
        "warnings": warnings,
        "checks": [one["check"] for one in checks],
        "claims": version.rows("claims"),
        "featured": next((figure for figure in figures if figure["is_featured"]), None),
    }
    names = [name for name in version.resources if name in frames and name != "claims"]
    tables = [PageTable.of(version, name, frames[name]) for name in names]
    papers = by_paper(words.papers, summary["claims"])
    has_averages = any(subject.lengths_s for subject in people.averages)
    scripts = ["unpack", "tables", *["spectrum", "averages", "explorer"] * has_averages]
    page = render(
        "study.html",
        study=summary,
        credit=study.credit,
        pages=words.pages,
        checks=checks,
        counts=counts(study, frames, people.averages),
        grid=quality.grid(frames, people.averages),
        papers=[paper for paper in papers if paper["evidence"] or not summary["is_own"]],
        figures=[figure for figure in figures if not figure["name"].startswith("traces")],
        traces=[figure for figure in figures if figure["name"].startswith("traces")],
        tables=[table.plain() for table in tables],
        methods=words.methods,
        package=version.package,
        settings=yaml.safe_dump(
            about["settings"], allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
        bokeh=explorer.bokeh_script() if has_averages else "",
        scripts={name: (TEMPLATES / f"{name}.js").read_text("utf-8") for name in scripts},
    )
    room = max(PAGE_BYTES - len(page.encode()), LEAST_DATA_BYTES)
    channels = explorer.by_interest(people.averages)
    data: Row = {"tables": tables_data(tables, int(TABLE_SHARE * room), channels)}
    if has_averages:
        room -= len(str(data))
        data["explorer"] = explorer.explorer_data(study, people.averages, people.between, room)
    text = str(htmlsafe_json_dumps(data, separators=(",", ":"), allow_nan=False))
    return page.replace(_DATA, _DATA + text, 1), summary


def front_page(studies: Sequence[Row], papers: Mapping[str, Row], rows: Sequence[Row]) -> str:
    """Return index.html. In a run of a lab's own studies, the papers' claims come last."""
    found, is_own = by_paper(papers, rows), all(study["is_own"] for study in studies)
    tried = [paper for paper in found if any(row["study"] for row in paper["rows"])]
    return render(
        "index.html",
        studies=studies,
        is_own=is_own,
        papers=[paper for paper in tried if paper["evidence"] or not is_own],
        untried=[paper for paper in found if paper not in tried],
        featuring=next((study for study in studies if study["featured"]), None),
    )
