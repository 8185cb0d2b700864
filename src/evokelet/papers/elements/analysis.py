"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.core.wording import listed, span
from evokelet.papers.elements.settings import Elements
from evokelet.papers.elements.tables import (
    BUMP_CONTROL,
    CHAIN_CLASSES,
    COMPONENTS,
    DECOMPOSITIONS,
    ELEMENTS,
    MAXIMA,
    MAXIMA_HISTOGRAM,
    WAVELET_AGREEMENT,
)
from evokelet.signal.wavelets.settings import MAX_SPLIT_PLANE
from evokelet.study import sizes
from evokelet.study.checks import unknown_channels
from evokelet.study.settings import Study


class ElementAnalysis(Analysis[Elements]):
    name = "elements"
    gives = "Averages split into wavelet elements"
    settings = Elements
    steps = (
        Step(
            "elements",
            (
                ELEMENTS,
                DECOMPOSITIONS,
                COMPONENTS,
                WAVELET_AGREEMENT,
                MAXIMA,
                MAXIMA_HISTOGRAM,
                CHAIN_CLASSES,
            ),
            is_tested=True,
            has_nulls=True,
        ),
        Step("bump", (BUMP_CONTROL,), "study", lambda study: study.transient),
    )

    def problems(self, settings: Elements, study: Study) -> Iterator[Problem]:
        named = settings.split_channels or ()
        path, sfreq_hz = "analyses.elements", settings.sfreq_hz
        yield from unknown_channels(f"{path}.split_channels", named, study)
        yield from sizes.of_resampling(f"{path}.sfreq_hz", sfreq_hz, settings.band_hz, study)
        if settings.split_channels != ():
            yield from _of_split(settings)
        low, high = settings.count_band_hz
        if study.steady and low == high:
            yield f"{path}.count_band_hz", "must be a range, such as [8, 48]."
        yield from sizes.too_large(
            f"{path}.count_band_hz",
            (1 / low - 1 / high) * sizes.longest_epoch_s(study) * sfreq_hz**2 * bool(study.steady),
            f"scales × samples, from {low:g} Hz at a rate of {sfreq_hz:g} Hz",
            "Narrow it, or lower `sfreq_hz`.",
        )

    def methods(self, settings: Elements, study: Study, frames: Frames) -> Iterator[str]:
        split = (
            f" The plane ({listed(settings.wavelets)}) was cut at its minima into a region for "
            "each chain of maxima, and each region's inverse is one element."
        )
        counted = f" Steady-state maxima were counted in {span(settings.count_band_hz)}."
        yield (
            f"For the elements, averages were limited to {span(settings.band_hz)} at "
            f"{settings.sfreq_hz:g} Hz.{split * (settings.split_channels != ())}"
            f"{counted * bool(study.steady)}"
        )


def _of_split(settings: Elements) -> Iterator[Problem]:
    path, (low, high) = "analyses.elements.band_hz", settings.band_hz
    if not low < high <= settings.sfreq_hz / 2:
        yield path, "must be a range up to half of `sfreq_hz`."
    # The scales reach an octave below the band, and the margins hold three of the largest.
    largest = (
        min(settings.sfreq_hz, 16 * high) / low * (2 if "morlet" in settings.wavelets else 0.3)
    )
    what = f"scales × samples or more, from {low:g} Hz"
    yield from sizes.too_large(path, 3 * largest**2, what, "Raise its lower end.", MAX_SPLIT_PLANE)


ANALYSIS = ElementAnalysis()
