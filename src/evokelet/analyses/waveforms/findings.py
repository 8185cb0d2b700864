"""The headline results."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames
from evokelet.report.text.clusters import cluster_findings


def describe(frames: Frames) -> Iterator[str]:
    """Say which effects pass the correction, which do not, and which could not."""
    return cluster_findings(frames, "wave", "Waveforms")
