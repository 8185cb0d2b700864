"""The analysis's declaration."""

from collections.abc import Iterable, Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.core.wording import span
from evokelet.papers.chains.settings import ChainSettings
from evokelet.papers.chains.tables import CHAIN_COUNTS, CHAIN_SWEEP, SWEEP_CONCLUSIONS
from evokelet.signal.wavelets.settings import MAX_PLANE
from evokelet.study.checks import outside_band, unknown_channels, unusable_band
from evokelet.study.settings import Study


class ChainAnalysis(Analysis[ChainSettings]):
    name = "chains"
    gives = "Chains of wavelet extrema in the SSVEPs"
    settings = ChainSettings
    steps = (
        Step("chains", (CHAIN_COUNTS, CHAIN_SWEEP), is_tested=True, has_nulls=True),
        Step("sweep", (SWEEP_CONCLUSIONS,), "study", SWEEP_CONCLUSIONS.needs),
    )
    retested = "chain_counts"

    def problems(self, settings: ChainSettings, study: Study) -> Iterator[Problem]:
        yield from unusable_band(study)
        low, high = study.band_hz
        longest_s = max((condition.length_s for condition in study.conditions.values()), default=0)
        if (1 / low - 1 / high) * longest_s * study.resample_hz**2 > MAX_PLANE:
            text = f"gives over {MAX_PLANE:,} scales × samples. Narrow it, or lower `resample_hz`."
            yield "band_hz", text
        yield from unknown_channels(
            "analyses.chains.sweep_channels", settings.sweep_channels, study
        )

    def warnings(self, settings: ChainSettings, study: Study) -> Iterable[str]:
        return outside_band(study)

    def methods(self, settings: ChainSettings, study: Study, frames: Frames) -> Iterator[str]:
        yield (
            f"In averages limited to {span(study.band_hz)} at {study.resample_hz:g} Hz, the "
            f"{settings.extrema} of the squared {settings.wavelet} transform were linked into "
            f"chains (u = {settings.u:g}, v = {settings.v:g}, {settings.priority} first, in a "
            f"{settings.window}, at least {settings.min_points} points) and typed with a "
            f"tolerance of {100 * settings.tolerance:g}% in frequency."
        )


ANALYSIS = ChainAnalysis()
