"""What is known of a file's time."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from evokelet.core.arrays import Segment


@dataclass(frozen=True)
class Timing:
    """What is known of a file's time, beyond its segments.

    Time runs on through a gap between segments, unless one of `breaks` lies in it; with None, it
    never does. `speed` is the true sampling rate over the nominal one. `origin` is the file's first
    sample.
    """

    breaks: Sequence[int] | None = None
    speed: float = 1.0
    origin: int = 0

    def spans(self, segments: Sequence[Segment]) -> list[Segment]:
        """Return the spans through which time runs on."""
        if self.breaks is None or not segments:
            return list(segments)
        return list(pairwise(sorted({self.origin, *self.breaks, segments[-1][1]})))
