"""Settings of the steady-state measures."""

from dataclasses import dataclass

from evokelet.core.fields import Count, Positive, Section


@dataclass(frozen=True, kw_only=True)
class SteadySettings(Section):
    """Harmonics of steady-state responses."""

    harmonics: Count = 3
    segment_s: Positive = 2.0
    snr_window_s: Positive = 10.0
    neighbours: Count = 5
