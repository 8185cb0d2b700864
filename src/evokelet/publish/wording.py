"""Small pieces of the findings and the methods text."""

from collections.abc import Iterable


def listed(items: Iterable[object]) -> str:
    """Write a, b and c."""
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def span(ends: tuple[float, float], unit: str = "Hz") -> str:
    """Write a range with its unit."""
    return f"{ends[0]:g}–{ends[1]:g} {unit}"
