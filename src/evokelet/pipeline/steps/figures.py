"""Gather the analyses' figures, and add those that belong to none."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from evokelet.core.result import Result, rows_of
from evokelet.io.storage.results import read_result
from evokelet.pipeline import catalog
from evokelet.pipeline.steps.draw import figure_inputs, saved
from evokelet.report.figures import associations, cell_means, cleaning, traces
from evokelet.report.figures.canvas import FigureInputs, ReportFigure
from evokelet.report.groups import Between
from evokelet.study.settings import Study


def run(
    figures: Path,
    study: Study,
    between: Between,
    drawn: Sequence[Path] = (),
    tables: Sequence[Path] = (),
    results: Sequence[Path] = (),
) -> Result:
    """Return the captions of all."""
    captions = rows_of(map(read_result, drawn), "captions")
    has_traces = any(row["name"] == "traces_01" for row in captions)

    def common(inputs: FigureInputs) -> Iterator[ReportFigure]:
        yield from cell_means.draw(inputs, catalog.TABLES)
        yield from associations.draw(inputs, catalog.TABLES)
        if study.has_subjects and not has_traces:
            yield from traces.draw(inputs)
        if study.has_subjects and study.cleaning.is_on:
            yield from cleaning.draw(inputs)

    captions += saved(common, figure_inputs(study, between, tables, results), figures)
    for file in (file for folder in drawn for file in folder.iterdir()):
        if file.suffix in (".png", ".pdf") and not file.name.startswith("."):
            shutil.copyfile(file, figures / file.name)
    return Result({"captions": captions})
