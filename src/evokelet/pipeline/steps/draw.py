"""Draw one analysis's figures. It waits for no other analysis."""

import gc
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import matplotlib as mpl

from evokelet.core.arrays import Row
from evokelet.core.result import Result
from evokelet.io.storage.results import read_result
from evokelet.io.storage.trials import read_evokeds
from evokelet.pipeline import catalog
from evokelet.report.figures.canvas import STYLE, FigureInputs, ReportFigure, save
from evokelet.report.frames import read_frames
from evokelet.report.groups import Between, with_groups
from evokelet.study.settings import Study


def run(
    folder: Path,
    results: Sequence[Path],
    analysis: str,
    study: Study,
    between: Between,
    tables: Sequence[Path] = (),
) -> Result:
    """Write the figures, and return their captions."""
    inputs = figure_inputs(study, between, tables, results)
    return Result({"captions": saved(catalog.named(analysis).plot, inputs, folder)})


def figure_inputs(
    study: Study, between: Between, tables: Iterable[Path], results: Iterable[Path]
) -> FigureInputs:
    """Open tables, and the folders under `work/`."""
    subjects = {step.name for step in catalog.steps_of(study) if step.scope == "subject"}
    folders: dict[str, list[Path]] = {}
    for folder in results:
        step = folder.parent.name if folder.parent.name in subjects else folder.name
        folders.setdefault(step, []).append(folder)
    by_step: Mapping[str, list[Result]] = {k: [*map(read_result, v)] for k, v in folders.items()}
    frames = with_groups(read_frames(tables, catalog.TABLES), between)
    averages = [read_evokeds(folder) for folder in folders.get("trials", ())]
    return FigureInputs(study, frames, averages, by_step, between)


def saved(
    plot: Callable[[FigureInputs], Iterable[ReportFigure]], inputs: FigureInputs, folder: Path
) -> list[Row]:
    """Write each figure's files, and return their captions."""
    folder.mkdir(parents=True, exist_ok=True)
    captions = []
    with mpl.rc_context(STYLE):
        for figure in plot(inputs):
            save(figure, folder)
            captions.append({k: value for k, value in vars(figure).items() if k != "figure"})
            if len(captions) % 10 == 0:
                gc.collect()  # a figure is full of cycles, and a large study has hundreds
    return captions
