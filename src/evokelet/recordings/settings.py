"""Settings for reading recordings."""

from dataclasses import dataclass, field

from evokelet.fields import Count, Positive, Section, Text


@dataclass(frozen=True, kw_only=True)
class Reading(Section):
    """What a file cannot say of itself, or says wrongly."""

    unit: Text | None = None
    sfreq_hz: Positive | None = None
    channel_names: tuple[Text, ...] = ()
    marker_channel: Text | None = None
    stream: Text | None = None
    encoding: Text | None = None
    trigger_mask: Count | None = None
    marker_gap_ms: Positive | None = None


@dataclass(frozen=True, kw_only=True)
class Run:
    """One file of a subject. With no `conditions`, it serves any whose marker it holds."""

    file: str
    events: str | None = None
    conditions: tuple[str, ...] = ()
    reading: Reading = Reading()


@dataclass(frozen=True, kw_only=True)
class Derivation:
    """Which channels are taken from a subject's files, and against what."""

    channels: tuple[str, ...]
    excluded: tuple[str, ...] = ()
    rename: dict[str, str] = field(default_factory=dict)
    reference: tuple[str, ...] = ()
    recorded_reference: str | None = None
    montage: str | None = None
