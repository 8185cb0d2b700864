"""The analysis's declaration."""

import math
from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.papers.resolution.settings import MOST_POINTS, Resolution
from evokelet.papers.resolution.tables import (
    RESOLUTION_MAP,
    RESOLUTION_PAIRS,
    RESOLUTION_SUMMARY,
    RESOLUTION_TREES,
)
from evokelet.study.settings import Study
from evokelet.study.sizes import too_large


class ResolutionAnalysis(Analysis[Resolution]):
    name = "resolution"
    gives = "The experiment on pairs of sinusoids"
    settings = Resolution
    steps = (
        Step(
            "resolution",
            (RESOLUTION_SUMMARY, RESOLUTION_MAP, RESOLUTION_PAIRS, RESOLUTION_TREES),
            "study",
            has_nulls=True,
        ),
    )
    needs_subjects = False

    def problems(self, settings: Resolution, study: Study) -> Iterator[Problem]:
        path, frequencies_hz = "analyses.resolution.frequencies_hz", settings.frequencies_hz
        if frequencies_hz and max(frequencies_hz) >= settings.sfreq_hz / 2:
            yield path, "must be below half of `sfreq_hz`."
        if len(set(frequencies_hz)) == 1:
            yield path, "needs two or more frequencies."
        tones = (len(set(frequencies_hz)) or 20) * len(set(settings.amplitudes))
        omega = math.tau * min(frequencies_hz) / settings.sfreq_hz if frequencies_hz else 0.05
        yield from too_large(
            "analyses.resolution",
            1.6 * settings.omega0 / omega * tones * (tones - 1) / 2,
            f"scales × pairs, for {tones:,} sinusoids at {settings.sfreq_hz:g} Hz",
            "Lower `sfreq_hz`, or give fewer or higher `frequencies_hz`, or fewer `amplitudes`.",
            MOST_POINTS,
        )

    def methods(self, settings: Resolution, study: Study, frames: Frames) -> Iterator[str]:
        yield (
            f"Sinusoids of {len(settings.frequencies_hz) or 20} frequencies and "
            f"{len(settings.amplitudes)} amplitudes, sampled at {settings.sfreq_hz:g} Hz, were "
            f"compared in pairs with the Morlet (ω0 = {settings.omega0:g}) and WAVE wavelets. A "
            f"pair is resolved if the {settings.scalogram} of its two scalograms has a minimum "
            "between their peaks."
        )


ANALYSIS = ResolutionAnalysis()
