"""The analysis's declaration."""

from collections.abc import Iterator

from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.analyses.prediction.settings import Prediction
from evokelet.analyses.prediction.tables import PREDICTION
from evokelet.core.arrays import Frames
from evokelet.core.wording import listed, span
from evokelet.study.checks import unusable_band
from evokelet.study.settings import Study


def irregular(study: Study) -> list[str]:
    """Return the conditions whose stimuli come in irregular sequences."""
    return [name for name, condition in study.conditions.items() if condition.deconvolve]


class PredictionAnalysis(Analysis[Prediction]):
    name = "prediction"
    gives = "Irregular sequences, predicted from single-stimulus responses"
    settings = Prediction
    steps = (Step("prediction", (PREDICTION,), is_tested=True),)

    def proposed(self, study: Study, is_complete: bool) -> str | None:
        return "{}" if irregular(study) else None

    def problems(self, settings: Prediction, study: Study) -> Iterator[Problem]:
        if not irregular(study):
            yield (
                "analyses.prediction",
                "needs a condition of irregular stimuli. Add one, such as "
                "`codes: {marker: [short, long], deconvolve: true, epoch_s: 0.4}`.",
            )
        yield from unusable_band(study)

    def methods(self, settings: Prediction, study: Study, frames: Frames) -> Iterator[str]:
        lengths_s = sorted({study.conditions[name].length_s for name in irregular(study)})
        yield (
            f"Responses to irregular sequences, in {span(study.band_hz)}, were averaged over each "
            f"sequence's repeats, less the first {study.averaging.settle_s:g} s of each showing or "
            "one response's length if that was longer. Single-stimulus responses of "
            f"{listed(f'{s:g}' for s in lengths_s)} s were fitted by ridge regression (penalty "
            f"{100 * settings.ridge:g}% of the mean diagonal) on the stimuli, filtered alike, and "
            "each sequence, or each of up to 20 groups of sequences or of their spans, was "
            "predicted from the others. There was one response, one for each marker, or one for "
            "each marker and each of up to three classes of the interval since the last stimulus. "
            "The control gave each average another sequence's stimuli."
        )
        if "prediction" in frames and frames["prediction"]["ceiling"].count():
            yield (
                "The ceiling of a prediction is the share of the averages' variance that the "
                "variance between repeats does not account for."
            )


ANALYSIS = PredictionAnalysis()
