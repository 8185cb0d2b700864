"""Settings for reading recordings."""

from dataclasses import dataclass

from evokelet.fields import Positive, Section, Text


@dataclass(frozen=True, kw_only=True)
class Reading(Section):
    """What a file cannot say of itself, or says wrongly."""

    unit: Text | None = None
    sfreq_hz: Positive | None = None
    channel_names: tuple[Text, ...] = ()
    marker_channel: Text | None = None
    stream: Text | None = None
    encoding: Text | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    """One file of a subject. With no `conditions`, it serves any whose marker it holds."""

    file: str
    events: str | None = None
    conditions: tuple[str, ...] = ()
    reading: Reading = Reading()
