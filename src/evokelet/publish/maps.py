"""Maps of the scalp, nose up, drawn by MNE."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from evokelet.publish.canvas import Material

FEWEST = 16
"""Channels with a position. A map of fewer would be mostly guesswork."""

Values = Mapping[str, float]


def cap_of(m: Material) -> Any | None:
    """Return MNE's `Info` of the study's scalp channels, if they are enough for a map."""
    channels = list(dict.fromkeys(c for s in m.averages for c in s.channels if c not in s.derived))
    if len(channels) < FEWEST:
        return None
    from evokelet.recordings.cap import cap_info

    positions = {name: at for s in reversed(m.averages) for name, at in s.positions_m.items()}
    info = cap_info(channels, positions)
    return info if info and len(info.ch_names) >= FEWEST else None


def draw_maps(
    axes: Sequence[Any],
    cap: Any,
    values: Sequence[Values],
    label: str,
    marked: Sequence[Collection[str]] = (),
) -> None:
    """Draw a map in each of the axes, all on one colour scale, with its bar beside them.

    Channels with no value are left out. `marked` may give each map's channels to set off.
    """
    import mne

    kept = [{c: own[c] for c in cap.ch_names if np.isfinite(own.get(c, np.nan))} for own in values]
    pooled = np.array([value for own in kept for value in own.values()] or [0.0])
    top, is_signed = float(np.abs(pooled).max()) or 1.0, bool(pooled.min() < 0)
    limits, colours = (-top if is_signed else 0.0, top), "RdBu_r" if is_signed else "Reds"
    for k, (ax, own) in enumerate(zip(axes, kept, strict=True)):
        if len(own) < FEWEST:
            ax.set_axis_off()
            ax.text(0.5, 0.5, "too few\nchannels", ha="center", va="center")
            continue
        mne.viz.plot_topomap(
            np.array(list(own.values())),
            mne.pick_info(cap, mne.pick_channels(cap.ch_names, list(own)), verbose="error"),
            axes=ax,
            vlim=limits,
            cmap=colours,
            contours=0,
            res=48,
            mask=np.array([c in marked[k] for c in own]) if marked else None,
            mask_params={"markersize": 3, "markerfacecolor": "k", "markeredgecolor": "w"},
            show=False,
        )
    scale = ScalarMappable(Normalize(*limits), colours)
    axes[0].figure.colorbar(scale, ax=list(axes), label=label, shrink=0.8, aspect=12)
