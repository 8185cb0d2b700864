"""Bars of a mean over subjects."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import seaborn as sns


def subject_bars(
    ax: Any, rows: pd.DataFrame, x: str, y: str, hue: str, palette: Mapping[str, Any]
) -> None:
    """Draw mean ± SEM over subjects. A subject's channels are averaged first."""
    means = rows.groupby(["subject", x, hue], sort=False)[y].mean().reset_index()
    order = [level for level in palette if (means[hue] == level).any()]
    style = {"errorbar": "se", "saturation": 1, "err_kws": {"lw": 1}}
    sns.barplot(means, x=x, y=y, hue=hue, hue_order=order, palette=dict(palette), ax=ax, **style)
    if legend := ax.get_legend():
        legend.remove()
