"""A reader's correction of a peak."""

from dataclasses import dataclass

KEY = ("subject", "channel", "condition", "component")


@dataclass(frozen=True)
class Correction:
    """A reader's latency for one peak, or None where they strike it."""

    subject: str
    channel: str
    condition: str
    component: str
    latency_ms: float | None
    note: str
    where: str
