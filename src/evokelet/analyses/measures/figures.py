"""The figures of the standard measures: the study's, and then each subject's."""

from collections.abc import Iterator

from evokelet.analyses.measures import glance_figures, grand_figures, replicates, steady_figures
from evokelet.analyses.measures.reading import read_peaks
from evokelet.analyses.measures.settings import eye_factor
from evokelet.analyses.measures.steps import MeasureResponses
from evokelet.report.figures import traces
from evokelet.report.figures.canvas import FigureInputs, ReportFigure
from evokelet.report.figures.maps import cap_of


def draw(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the figures for which the study has conditions."""
    cap, peaks = cap_of(m), read_peaks(m.frames) if "peaks" in m.frames else None
    if peaks is not None:
        yield from grand_figures.draw(m, cap)
    if "steady_state" in m.frames:
        yield from steady_figures.draw(m, cap)
    yield from traces.draw(
        m, lambda subject, name: m.part_of(MeasureResponses, subject).array(f"trace/{name}"), peaks
    )
    if peaks is not None and eye_factor(m.study.design.within):
        yield from replicates.draw(m, peaks)
    yield from glance_figures.draw(m)
