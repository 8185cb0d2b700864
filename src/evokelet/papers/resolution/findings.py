"""The headline results."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "resolution_summary" not in frames:
        return
    for row in frames["resolution_summary"].to_dict("records"):
        yield (
            f"With {row['wavelet']}, the transform resolves {row['resolved']:,} of "
            f"{row['pairs']:,} pairs of sinusoids."
        )
