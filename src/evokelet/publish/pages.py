"""The HTML pages: a self-contained report for each study, and the front page of the run."""

import base64
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from evokelet.arrays import Row
from evokelet.publish import effects, findings
from evokelet.publish.frames import Frames
from evokelet.publish.versions import Version
from evokelet.study.settings import Study

VERDICTS = ("holds", "does not hold", "not run")
SHOWN_ROWS = 60


def _render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(**values)


def _embedded(folder: Path, caption: Row) -> Row:
    data = base64.b64encode((folder / "figures" / f"{caption['name']}.png").read_bytes()).decode()
    return caption | {"source": f"data:image/png;base64,{data}"}


def _by_paper(papers: Mapping[str, Row], rows: Sequence[Row]) -> list[Row]:
    found = []
    for name, paper in papers.items():
        if own := [row for row in rows if row["paper"] == name]:
            tally = Counter(row["verdict"] for row in own)
            evidence = dict.fromkeys(row["evidence"] for row in own if row["verdict"] != "not run")
            counts = {verdict: tally[verdict] for verdict in VERDICTS}
            found.append(
                paper | {"name": name, "rows": own, "tally": counts, "evidence": list(evidence)}
            )
    return found


def _shown(text: str, kind: str) -> str:
    if kind != "number" or not text:
        return text
    value = float(text)
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _preview(version: Version, name: str) -> Row:
    resource, rows = version.resources[name], version.rows(name)
    fields, order = resource["schema"]["fields"], ""
    if name == "tests":
        rows.sort(key=lambda row: float(row["p_adjusted"] or "inf"))
        fields, order = fields[:8] + [f for f in fields if f["name"] == "note"], ", by adjusted p"
    cells = [[_shown(row[f["name"]], f["type"]) for f in fields] for row in rows[:SHOWN_ROWS]]
    return resource | {"fields": fields, "cells": cells, "count": len(rows), "order": order}


@dataclass(frozen=True)
class Words:
    """What the analyses and the papers add to a report."""

    findings: list[str]
    methods: list[str]
    captions: list[Row]
    papers: dict[str, Row]


def study_page(version: Version, study: Study, frames: Frames, words: Words) -> tuple[str, Row]:
    """Return a study's report, and its summary for the front page."""
    folder, about = version.folder, version.package["evokelet"]
    figures = [_embedded(folder, caption) for caption in words.captions]
    subjects = len({row["subject"] for row in about["inputs"]})
    summary = {
        "name": version.package["title"],
        "description": study.description,
        "evidence": about["evidence"],
        "subjects": subjects,
        "findings": [*words.findings, *effects.findings(frames), *findings.of_tests(frames)],
        "warnings": findings.warnings(frames),
        "claims": version.rows("claims"),
        "featured": next((figure for figure in figures if figure["is_featured"]), None),
    }
    page = _render(
        "study.html",
        study=summary,
        credit=study.credit,
        papers=_by_paper(words.papers, summary["claims"]),
        figures=[figure for figure in figures if not figure["name"].startswith("traces")],
        traces=[figure for figure in figures if figure["name"].startswith("traces")],
        tables=[
            _preview(version, name)
            for name in version.resources
            if name in frames and name != "claims"
        ],
        methods=words.methods,
        package=version.package,
        settings=yaml.safe_dump(
            about["settings"], allow_unicode=True, sort_keys=False, default_flow_style=None
        ),
    )
    return page, summary


def front_page(studies: Sequence[Row], papers: Mapping[str, Row], rows: Sequence[Row]) -> str:
    """Return index.html."""
    found = _by_paper(papers, rows)
    return _render(
        "index.html",
        studies=studies,
        papers=[paper for paper in found if any(row["study"] for row in paper["rows"])],
        untried=[paper for paper in found if not any(row["study"] for row in paper["rows"])],
        featuring=next((study for study in studies if study["featured"]), None),
    )
