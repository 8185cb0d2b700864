"""Drawing a plane of wavelet energy against time and frequency."""

from typing import Any

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.report.figures.canvas import plain_log

DECADES = 4


def show_plane(ax: Any, energy: Floats, times_ms: Floats, hz: Floats) -> Any:
    """Draw energy in grey on a logarithmic frequency axis, and return the mesh for a colour bar."""
    rows = np.unique(np.abs(hz[:, None] - np.geomspace(hz.max(), hz.min(), 250)).argmin(axis=0))
    columns = slice(None, None, max(1, times_ms.size // 700))
    shown = energy[rows, columns]
    decibels = 10 * np.log10(np.maximum(shown / (shown.max() or 1.0), 10.0**-DECADES))
    mesh = ax.pcolormesh(
        times_ms[columns],
        hz[rows],
        decibels,
        cmap="Greys",
        vmin=-10 * DECADES,
        vmax=15,
        rasterized=True,
    )
    ax.set(yscale="log", ylabel="Frequency (Hz)")
    plain_log(ax.yaxis, (1, 2, 3, 5, 7) if hz.max() < 15 * hz.min() else (1, 2, 5))
    return mesh


def energy_bar(figure: Any, mesh: Any, axes: Any) -> None:
    """Add the colour bar of `show_plane`."""
    bar = figure.colorbar(mesh, ax=axes, label="Energy (dB from the peak)", aspect=30, pad=0.015)
    bar.ax.set_ylim(-10 * DECADES, 0)
