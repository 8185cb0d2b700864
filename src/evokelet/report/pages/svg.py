"""Small plots of traces as inline SVG, which cost a thousandth of what a figure does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evokelet.core.arrays import Floats, Row

LEFT, RIGHT, TOP, BOTTOM = 30, 10, 6, 17
MOST_POINTS = 600


@dataclass(frozen=True)
class Mark:
    """A peak, with its name above a crest or under a trough."""

    name: str
    ms: float
    uv: float
    is_positive: bool


@dataclass(frozen=True)
class Panel:
    """An average, and its replicates × samples."""

    title: str
    times_ms: Floats
    average_uv: Floats
    replicates_uv: Floats
    marks: Sequence[Mark] = ()


def shared_range(panels: Sequence[Panel]) -> tuple[float, float]:
    """Return one vertical range for all, with room for the names of the peaks."""
    values = np.concatenate([[0], *(np.r_[p.average_uv, p.replicates_uv.ravel()] for p in panels)])
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = max(0.14 * (high - low), (2 - (high - low)) / 2)  # a flat trace must look flat
    return low - margin, high + margin


def drawn(panel: Panel, range_uv: tuple[float, float], width: int, height: int) -> Row:
    """Return the coordinates that the template needs."""
    span_ms = panel.times_ms[0], panel.times_ms[-1]
    step = math.ceil(panel.times_ms.size / MOST_POINTS)

    def x(ms: Floats | float) -> Floats:
        return np.round(np.interp(ms, span_ms, [LEFT, width - RIGHT]), 1)

    def y(uv: Floats | float) -> Floats:
        return np.round(np.interp(uv, range_uv, [height - BOTTOM, TOP]), 1)

    def points(trace: Floats) -> str:
        pairs = zip(x(panel.times_ms[::step]).tolist(), y(trace[::step]).tolist(), strict=True)
        return " ".join(f"{across:g},{down:g}" for across, down in pairs)

    return {
        "title": panel.title,
        "width": width,
        "height": height,
        "box": {"left": LEFT, "right": width - RIGHT, "top": TOP, "bottom": height - BOTTOM},
        "average": points(panel.average_uv),
        "replicates": [points(trace) for trace in panel.replicates_uv],
        "x_ticks": [(x(ms), _label(ms)) for ms in _ticks(*span_ms, width // 45)],
        "y_ticks": [(y(uv), _label(uv)) for uv in _ticks(*range_uv, height // 22)],
        "marks": [
            {"name": m.name, "x": x(m.ms), "y": y(m.uv), "lift": -7 if m.is_positive else 14}
            for m in panel.marks
        ],
    }


def _ticks(low: float, high: float, most: int) -> list[float]:
    least = (high - low) / max(most, 2)
    power = 10 ** math.floor(math.log10(least))
    step = next(k * power for k in (1, 2, 5, 10) if k * power >= least)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step + 0.02) + 1)]


def _label(value: float) -> str:
    return f"{value:g}".replace("-", "−")
