"""The methods text of the steady-state measures, as far as the data allowed them."""

from collections.abc import Iterator

from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.core.arrays import Frames
from evokelet.core.wording import spread
from evokelet.study.settings import Study


def steady_methods(settings: SteadySettings, study: Study, frames: Frames) -> Iterator[str]:
    """Yield its paragraph, if any harmonic was measured."""
    if "steady_state" not in frames:
        return
    rows = frames["steady_state"]
    rows = rows[rows["condition"].isin(study.conditions)]
    first = f", and not only the first {study.averaging.epochs} epochs"
    text = (
        f"Up to {settings.harmonics} harmonics were measured at the rate that the markers or time "
        "stamps gave, in non-overlapping, unwindowed segments of about "
        f"{settings.segment_s:g} s, or of a whole train if that was shorter. Every clean segment "
        f"was used ({spread(rows['segments'].astype(int), 'd')} for a subject and condition)"
        f"{first * bool(study.averaging.epochs)}."
    )
    if rows["p_t2circ"].count():
        text += " Each subject's harmonics were tested by T²circ."
    if rows["snr"].count():
        text += (
            f" Their SNR is the power in windows of up to {settings.snr_window_s:g} s over that in "
            f"up to {settings.neighbours} bins on each side."
        )
    yield text
