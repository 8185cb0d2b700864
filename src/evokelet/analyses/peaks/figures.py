"""The figures of the peaks: the study's, and then each subject's."""

from collections.abc import Iterator

from evokelet.analyses.peaks import grand_figures, replicates
from evokelet.analyses.peaks.reading import read_peaks
from evokelet.core.levels import eye_factor
from evokelet.report.figures import traces
from evokelet.report.figures.canvas import FigureInputs, ReportFigure
from evokelet.report.figures.maps import cap_of


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield the grand averages, and each subject's averages with their peaks marked."""
    if "peaks" not in m.frames:
        return
    peaks = read_peaks(m.frames)
    yield from grand_figures.draw(m, cap_of(m))
    yield from traces.draw(m, lambda who, k: m.result_of("peaks", who).array(f"trace/{k}"), peaks)
    if eye_factor(m.study.design.within) and not m.study.reading.columns:
        yield from replicates.draw(m, peaks)
