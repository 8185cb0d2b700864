"""Settings of the chains."""

from dataclasses import dataclass
from typing import Literal

from evokelet.core.fields import Text
from evokelet.signal.wavelets.settings import Linking

SWEEP = (
    Linking(),
    Linking(v=0.002),
    Linking(v=0.01),
    Linking(v=0.1),
    Linking(u=10.0),
    Linking(priority="scale"),
    Linking(window="parabola"),
    Linking(min_points=10),
)


@dataclass(frozen=True, kw_only=True)
class ChainSettings(Linking):
    """Chains of extrema in the steady-state averages."""

    wavelet: Literal["morlet", "morlet-complex", "wave"] = "morlet"
    extrema: Literal["maxima", "minima"] = "maxima"
    edges: Literal["keep", "drop"] = "keep"
    sweep_channels: tuple[Text, ...] = ()
    sweep: tuple[Linking, ...] = SWEEP
