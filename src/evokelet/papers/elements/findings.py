"""The headline results."""

from collections.abc import Iterator

from evokelet.core.arrays import Frames
from evokelet.report.groups import pooled


def describe(frames: Frames) -> Iterator[str]:
    """Say what the tables show."""
    if "decompositions" in frames:
        yield from _elements(frames)
    if "maxima" in frames:
        means = frames["maxima"]["mean_maxima"]
        yield (
            f"An SSVEP has a mean of {means.mean():.1f} wavelet maxima at a sample, "
            f"from {means.min():.1f} to {means.max():.1f} over the averages"
            f"{pooled(frames['maxima'])}. Noise has maxima too."
        )


def _elements(frames: Frames) -> Iterator[str]:
    for wavelet, rows in frames["decompositions"].groupby("wavelet", sort=False):
        yield (
            f"With the {wavelet} wavelet, an average splits into a median of "
            f"{rows['elements'].median():.0f} elements, whose sum is within "
            f"{rows['error'].max():.1%} of it at worst{pooled(rows)}."
        )
