"""Lists, ranges and counts, as a sentence has them."""

from collections.abc import Iterable

BAND_PASS = (
    "second-order high-pass and fourth-order low-pass Butterworth responses, each applied forwards "
    "and backwards"
)
"""What `fourier.band_pass` does."""


def listed(items: Iterable[object], joined_by: str = "and") -> str:
    """Write a, b and c."""
    *most, last = map(str, items)
    return f"{', '.join(most)} {joined_by} {last}" if most else last


def span(ends: tuple[float, float], unit: str = "Hz") -> str:
    """Write a range with its unit."""
    return f"{ends[0]:g}–{ends[1]:g} {unit}"


def counted(count: int, noun: str) -> str:
    """Write 1 subject, or 2 subjects."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spread(values: Iterable[float], style: str = ".4g") -> str:
    """Write the lowest and the highest, or one number if they read the same."""
    ordered = sorted(values)
    ends = dict.fromkeys(f"{value:{style}}" for value in (ordered[0], ordered[-1]))
    return (" to " if ordered[0] < 0 else "–").join(ends)
