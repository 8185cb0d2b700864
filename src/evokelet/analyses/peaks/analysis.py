"""The analysis's declaration."""

from collections.abc import Iterable, Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.peaks.methods import peak_methods
from evokelet.analyses.peaks.tables import ASYMMETRY, INTEROCULAR, PEAK_CORRECTIONS, PEAKS, TRIALS
from evokelet.core.arrays import Frames
from evokelet.core.errors import InputError
from evokelet.signal.peaks.corrections import Correction
from evokelet.signal.peaks.settings import CORNEA, PeakSettings
from evokelet.study.corrections import read_corrections
from evokelet.study.plan import Plan
from evokelet.study.settings import Study


class PeakAnalysis(Analysis[PeakSettings]):
    name = "peaks"
    key = "measures"
    gives = "Peaks of VEPs and harmonics of SSVEPs"
    settings = PeakSettings
    steps = (
        Step(
            "peaks",
            (PEAKS, PEAK_CORRECTIONS, INTEROCULAR, TRIALS, ASYMMETRY),
            needs=lambda study: study.transient or PEAK_CORRECTIONS.needs(study),
            is_tested=True,
        ),
    )

    def proposed(self, study: Study, is_complete: bool) -> str:
        return f"{{preset: {'perg' if study.channels == (CORNEA,) else 'pattern'}}}"

    def problems(self, settings: PeakSettings, study: Study) -> Iterator[Problem]:
        for path, text in settings.problems():
            yield f"analyses.measures.{path}", text
        try:
            read_corrections(settings.corrections)
        except InputError as error:
            yield "analyses.measures.corrections", f"cannot be used: {error}"

    def methods(self, settings: PeakSettings, study: Study, frames: Frames) -> Iterable[str]:
        return peak_methods(settings, frames, bool(study.reading.columns))


ANALYSIS = PeakAnalysis()


def corrections_of(plan: Plan, stem: str) -> list[Correction]:
    """Return a subject's corrections. The first gets those of unknown subjects, to refuse them."""
    known = {who.name for who in plan.subjects.values()} | {e.subject for e in plan.study.exclude}
    is_first, name = stem == next(iter(plan.subjects)), plan.subjects[stem].name
    every = read_corrections(plan.study.uses(PeakSettings).corrections)
    return [c for c in every if c.subject == name or (is_first and c.subject not in known)]
