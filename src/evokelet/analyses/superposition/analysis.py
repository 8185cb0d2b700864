"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Step
from evokelet.analyses.superposition import terms
from evokelet.analyses.superposition.tables import SUPERPOSITION_TEST
from evokelet.core.arrays import Frames
from evokelet.core.fields import Section
from evokelet.study.settings import Study


class SuperpositionAnalysis(Analysis[Section]):
    name = "superposition"
    gives = "Whether the SSVEP is a sum of VEPs"
    settings = Section
    steps = (
        Step(
            "superposition",
            (SUPERPOSITION_TEST,),
            needs=lambda study: "synthesis" in study.analyses,
        ),
    )
    is_implied = True

    def was_done(self, frames: Frames) -> bool:
        return "superposition_test" in frames and bool(
            frames["superposition_test"]["p_sum"].count()
        )

    def methods(self, settings: Section, study: Study, frames: Frames) -> Iterator[str]:
        yield (
            f"Superposition was tested on the complex amplitudes of up to {terms.HARMONICS} "
            "harmonics, less any at the mains frequency or near a filter's edge. Those of the "
            f"SSVEP, from all clean disjoint segments of about {terms.SEGMENT_S:g} s at the true "
            "rate, were held against those that the Fourier transform of the same visit's VEP "
            "predicts. The squared differences over their variances between segments and between "
            "epochs were corrected for the number of trials and summed to a χ² statistic, for the "
            "plain sum and for the sum at its best gain and delay. A response counted as a sum if "
            "neither was rejected at α = 0.05 and the 95% profile-likelihood intervals kept the "
            f"gain within {1 / terms.GAIN_WITHIN:.2f}–{terms.GAIN_WITHIN:g} and the delay within "
            f"{terms.DELAY_WITHIN:.0%} of a period. It counted as a sum with another gain or delay "
            "if only the plain sum was rejected, and the best sum fitted better than one sinusoid "
            "by a χ² of 5.99. These tests were not corrected for the number of channels or "
            "conditions, and presume that the same stimulus evoked both responses."
        )


ANALYSIS = SuperpositionAnalysis()
