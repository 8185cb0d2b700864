"""Settings of the wavelet analyses, apart from the compiled code that they steer."""

from dataclasses import dataclass, fields
from typing import Annotated, Literal

from annotated_types import Ge, Le, MinLen

from evokelet.fields import Band, Count, NonNegative, Positive, Section, Seed, Text

MAX_PLANE = 250_000_000
"""The most scales × samples that a transform takes."""

RealWavelet = Literal["morlet", "wave"]


@dataclass(frozen=True, kw_only=True)
class Linking(Section):
    """How extrema are joined into chains, and how chains are typed."""

    u: NonNegative = 3.0
    v: NonNegative = 0.05
    priority: Literal["time", "scale"] = "time"
    window: Literal["rectangle", "parabola"] = "rectangle"
    min_points: Count = 1
    tolerance: NonNegative = 0.01

    @property
    def label(self) -> str:
        """Name the rule by how it differs from the default one."""
        values = {
            field.name: (getattr(self, field.name), field.default) for field in fields(Linking)
        }
        changes = [f"{key}={value}" for key, (value, usual) in values.items() if value != usual]
        return " ".join(changes) or "default"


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


@dataclass(frozen=True, kw_only=True)
class Elements(Section):
    """Splitting averages into elements, and counting a steady-state response's maxima."""

    band_hz: Band = (2.0, 60.0)
    sfreq_hz: Positive = 1000.0
    wavelets: Annotated[tuple[RealWavelet, ...], MinLen(1)] = ("morlet", "wave")
    split_channels: tuple[Text, ...] | None = None
    count_band_hz: Band = (8.0, 48.0)
    linking: Linking = Linking()
    seed: Seed = 0


@dataclass(frozen=True, kw_only=True)
class Resolution(Section):
    """Which pairs of sinusoids to try. With no frequencies, the paper's twenty."""

    sfreq_hz: Positive = 1000.0
    frequencies_hz: tuple[Positive, ...] = ()
    amplitudes: Annotated[tuple[Positive, ...], MinLen(1)] = tuple(map(float, range(1, 11)))
    omega0: Annotated[float, Ge(4), Le(50)] = 6.0
    scalogram: Literal["envelope", "sum"] = "envelope"


@dataclass(frozen=True, kw_only=True)
class Entropy(Section):
    """Wavelet entropy round single stimuli."""

    rest: Text | None = None
    before_s: Annotated[float, Ge(0.5)] = 2.0
    after_s: Annotated[float, Ge(0.5)] = 2.0
    search_s: Annotated[float, Ge(0.25)] = 1.0
    bootstrap: Annotated[int, Ge(20)] = 500
    seed: Seed = 0


@dataclass(frozen=True, kw_only=True)
class EntropyModels(Section):
    """The entropy paper's two model experiments."""

    repeats: Count = 200
    seed: Seed = 0
