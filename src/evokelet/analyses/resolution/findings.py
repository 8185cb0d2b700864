"""The headline results."""

from collections.abc import Iterator

from evokelet.publish.frames import Frames


def findings(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "resolution_summary" in frames:
        yield from _resolution(frames)


def _resolution(frames: Frames) -> Iterator[str]:
    for row in frames["resolution_summary"].to_dict("records"):
        yield (
            f"With {row['wavelet']}, the transform resolves {row['resolved']:,} of "
            f"{row['pairs']:,} pairs of sinusoids."
        )
