"""Maps of the scalp, nose up, drawn by MNE."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from evokelet.core.arrays import Floats
from evokelet.report.figures.canvas import WIDTH, FigureInputs

FEWEST = 16
"""Channels with a position. A map of fewer would be mostly guesswork."""

GAP = 0.55
"""Head radii. If any of the scalp is this far from a channel, only the cap's own area is filled."""

SHADES = 21
"""A smooth scale would fall into uneven bands in a PNG's palette."""

Values = Mapping[str, float]


def cap_of(m: FigureInputs) -> Any | None:
    """Return MNE's `Info` of the study's scalp channels, if they are enough for a map."""
    if len(m.recorded) < FEWEST:
        return None
    from evokelet.io.channels.cap import cap_info

    positions = {name: at for s in reversed(m.averages) for name, at in s.positions_m.items()}
    info = cap_info(m.recorded, positions)
    return info if info and len(info.ch_names) >= FEWEST else None


def from_above(cap: Any) -> dict[str, Floats]:
    """Return each channel's place on a map: to the right and to the nose, in head radii.

    Angles are from the top of the sphere that fits the cap. MNE's default centre, between the
    ears, would put Oz a third of the way to the vertex and Fpz beyond the nose.
    """
    at = np.array([channel["loc"][:3] for channel in cap["chs"]])
    centre = np.linalg.lstsq(np.c_[2 * at, np.ones(len(at))], (at**2).sum(axis=1))[0][:3]
    x, y, z = (at - centre).T
    flat = np.arctan2(np.hypot(x, y), z) / (math.pi / 2) * np.exp(1j * np.arctan2(y, x))
    return dict(zip(cap.ch_names, np.c_[flat.real, flat.imag], strict=True))


def draw_maps(
    axes: Sequence[Any],
    cap: Any,
    values: Sequence[Values],
    label: str,
    marked: Sequence[Collection[str]] = (),
    least_top: float = 0.0,
) -> None:
    """Draw a map in each of the axes, all on one colour scale, with its bar beside them.

    Channels with no value are left out. `marked` may give each map's channels to set off. The
    scale reaches at least `least_top`, so that a map of noise alone can stay pale.
    """
    from mne.viz import plot_topomap

    places = from_above(cap)
    kept = [{c: own[c] for c in places if np.isfinite(own.get(c, np.nan))} for own in values]
    pooled = np.array([value for own in kept for value in own.values()] or [0.0])
    top, is_signed = max(float(np.abs(pooled).max()), least_top) or 1.0, bool(pooled.min() < 0)
    limits = (-top if is_signed else 0.0, top)
    colours = colormaps["RdBu_r" if is_signed else "Reds"].resampled(SHADES)
    for k, (ax, own) in enumerate(zip(axes, kept, strict=True)):
        if len(own) < FEWEST:
            words = "too few\nchannels" if own else "none"
            ax.text(0.5, 0.5, words, ha="center", va="center", transform=ax.transAxes)
        else:
            xy = np.array([places[c] for c in own])
            plot_topomap(
                np.array(list(own.values())),
                xy,
                axes=ax,
                sphere=1.0,
                vlim=limits,
                cmap=colours,
                contours=0,
                res=48,
                image_interp="linear",  # cubic overshoots, and so shows extremes that nobody has
                extrapolate="head" if _covers_head(xy) else "local",
                mask=np.array([c in marked[k] for c in own]) if len(marked) else None,
                mask_params={"markersize": 4, "markerfacecolor": "k", "markeredgecolor": "w"},
                show=False,
            )
        ax.set_axis_off()
    scale = ScalarMappable(Normalize(*limits), colours)
    place = {"shrink": 0.8, "aspect": 20, "pad": 0.02, "panchor": (0.7, 0.5)}
    axes[0].figure.colorbar(scale, ax=list(axes), label=label, **place)


def _covers_head(xy: Floats) -> bool:
    probes = np.outer([0, 0.45, 0.9], np.exp(1j * np.linspace(0, math.tau, 24))).reshape(-1, 1)
    return bool(np.abs(probes - xy @ [1, 1j]).min(axis=1).max() < GAP)


def map_groups(groups: int, each: int) -> tuple[Figure, list[list[Any]]]:
    """Return a figure with axes for groups of maps. Each group has room for its own colour bar."""
    rows, down = math.ceil(each / 6), math.ceil(groups / max(1, 4 // each))
    columns, across = math.ceil(each / rows), math.ceil(groups / down)
    size = min(2.3, (WIDTH / across - 0.9) / columns)
    layout = ConstrainedLayoutEngine(h_pad=0.07)
    figure = Figure(figsize=(WIDTH, down * rows * (size + 0.6) + 0.15 * down), layout=layout)
    parts = figure.subfigures(down, across, squeeze=False).ravel()[:groups]
    return figure, [[part.add_subplot(rows, columns, k + 1) for k in range(each)] for part in parts]


def across(count: int) -> int:
    """Return the panels in a row, so that the cells of two eyes and two visits line up."""
    return 2 if count == 4 else 4 if count % 4 == 0 else 3
