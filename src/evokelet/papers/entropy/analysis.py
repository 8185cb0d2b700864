"""The analysis's declaration."""

from collections.abc import Iterator
from dataclasses import replace

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.papers.entropy.settings import Entropy
from evokelet.papers.entropy.tables import (
    ENERGY_COURSE,
    ENERGY_SPECTRA,
    REACTION_TIMES,
    SHAM_CONTROL,
    TRIAL_TIMES,
)
from evokelet.study.settings import Study


class EntropyAnalysis(Analysis[Entropy]):
    name = "entropy"
    gives = "Wavelet entropy round single stimuli"
    settings = Entropy
    steps = (
        Step(
            "entropy",
            (REACTION_TIMES, TRIAL_TIMES, SHAM_CONTROL, ENERGY_SPECTRA, ENERGY_COURSE),
            is_tested=True,
            has_nulls=True,
        ),
    )
    retested = "reaction_times"

    def completed(self, settings: Entropy, study: Study) -> Entropy:
        return replace(settings, rest=settings.rest or next(iter(study.rests), None))

    def problems(self, settings: Entropy, study: Study) -> Iterator[Problem]:
        if not study.transient:
            yield "analyses.entropy", "needs a condition of single stimuli. Add one."
        if settings.rest and settings.rest not in study.rests:
            text = "must name a condition with no marker, such as `rest: {}`."
            yield "analyses.entropy.rest", text
        if settings.search_s > settings.after_s - 0.25:
            yield "analyses.entropy.search_s", "must end at least 0.25 s before `after_s`."

    def methods(self, settings: Entropy, study: Study, frames: Frames) -> Iterator[str]:
        background = f"{settings.rest}, where a subject had it, or else " if settings.rest else ""
        yield (
            "Wavelet entropy (WE) and relative wavelet entropy (RWE) came from five levels of db5 "
            "(with periodic ends, in place of PyWavelets' symmetric ones) "
            f"at 160 Hz, in separate and in sliding 500 ms windows from {settings.before_s:g} s "
            f"before each stimulus to {settings.after_s:g} s after it. The background was "
            f"{background}the time before the stimuli. Reaction times are the lowest WE and "
            f"highest RWE within {settings.search_s:g} s."
        )


ANALYSIS = EntropyAnalysis()
