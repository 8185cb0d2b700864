"""The study's own outcomes, and those of planted cases."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from evokelet.analyses.superposition import planted
from evokelet.analyses.superposition.terms import DELAY_WITHIN, GAIN_WITHIN, OUTCOMES
from evokelet.report.figures.canvas import (
    BLUE,
    GREEN,
    GREY,
    RED,
    FigureInputs,
    ReportFigure,
    legend_above,
    panels,
    plain_log,
)
from evokelet.report.group_labels import labelled
from evokelet.report.text.findings import at_one_channel
from evokelet.stats.select import only

COLOURS = dict(zip(OUTCOMES, (GREEN, BLUE, RED, "#BBBBBB"), strict=True))
MARKERS = dict(zip(OUTCOMES, "osXD", strict=True))
PEOPLE = 30
RATES_HZ = (8, 14)
MOST_CONDITIONS = 12


def plot(m: FigureInputs) -> Iterator[ReportFigure]:
    """Yield both figures."""
    if "superposition_test" in m.frames:
        yield _own(m)
        yield _planted()


def _own(m: FigureInputs) -> ReportFigure:
    channel, rows = at_one_channel(m.frames["superposition_test"])
    rows = labelled(rows)
    names = list(rows["label"].unique())
    shown = names[:MOST_CONDITIONS]
    down = -(-len(shown) // 3)
    across, bars = -(-len(shown) // down), 0.9 + 0.25 * len(names)
    figure, ((spare,),) = panels(1, 1, 0.5 + bars + 2.9 * down)
    spare.remove()
    halves = figure.add_gridspec(2, 1, height_ratios=(bars - 0.7, 2.5 * down))
    counts, grid = figure.add_subplot(halves[0]), halves[1].subgridspec(down, across)
    _outcome_bars(counts, rows, "label", names)
    counts.set_xlabel(f"Subjects, at {channel}")
    for k, name in enumerate(shown):
        own = only(rows, label=name)
        period_ms = 1000 / (m.study.conditions[own["condition"].iloc[0]].rate_hz or 1)
        ax = figure.add_subplot(grid[divmod(k, across)])
        _gains_and_delays(ax, own, period_ms)
        ax.set(title=name, xlabel="Delay (ms)", ylabel="Gain")
    legend_above(figure, [counts])
    caption = (
        f"Each subject's outcome at {channel}, and the gain and delay of their SSVEP against the "
        "sum of their VEPs, with 95% intervals. A plain sum lies at the cross, and is called one "
        "only if its intervals stay in the shaded box. The delay is known only up to a period. A "
        "subject whose SSVEP or VEP is lost in noise has no point. Either kind of sum means only "
        "that the data do not contradict one."
    )
    if names != shown:
        caption += f" The points are of the first {len(shown)} rows."
    return ReportFigure("superposition_test", "Is the SSVEP a sum of VEPs?", caption, figure)


def _outcome_bars(ax: Any, rows: pd.DataFrame, by: str, names: list[str]) -> None:
    counts = pd.crosstab(rows[by], rows["outcome"]).reindex(names, columns=OUTCOMES, fill_value=0)
    lefts = counts.cumsum(axis=1) - counts
    for outcome, colour in COLOURS.items():
        ax.barh(names, counts[outcome], left=lefts[outcome], color=colour, label=outcome)
    ax.set(ylim=(len(names) - 0.5, -0.5), xlim=(0, counts.sum(axis=1).max()))
    ax.locator_params(axis="x", integer=True)


def _gains_and_delays(ax: Any, rows: pd.DataFrame, period_ms: float) -> None:
    rows, reach_ms = rows.dropna(subset="gain"), DELAY_WITHIN * period_ms
    low, high = min([0.25, *rows["gain"] / 1.5]), max([4, *rows["gain"] * 1.5])
    ax.fill_between([-reach_ms, reach_ms], 1 / GAIN_WITHIN, GAIN_WITHIN, color="#EEEEEE")
    ax.axhline(1, color=GREY, lw=0.6)
    ax.axvline(0, color=GREY, lw=0.6)
    for outcome, colour in COLOURS.items():
        some = only(rows, outcome=outcome)
        ends = some["gain_low"].clip(lower=low), some["gain_high"].fillna(high)
        ax.vlines(some["delay_ms"], *ends, color=colour, lw=0.7)
        ax.hlines(some["gain"], some["delay_low_ms"], some["delay_high_ms"], color=colour, lw=0.7)
        ax.plot(some["delay_ms"], some["gain"], MARKERS[outcome], color=colour, ms=4.5, zorder=3)
    ax.set(yscale="log", ylim=(low, high), xlim=(-0.53 * period_ms, 0.53 * period_ms))
    plain_log(ax.yaxis)


def _planted() -> ReportFigure:
    noise = planted.pink_noise(PEOPLE, planted.EPOCHS + planted.TRAIN_S + 1)
    for_vep, for_train = np.split(noise, [planted.EPOCHS * planted.SFREQ_HZ], axis=1)
    names = list(planted.CASES)
    figure, axes = panels(len(RATES_HZ), 2, 5.4, sharey=True)
    for (left, right), rate_hz in zip(axes, RATES_HZ, strict=True):
        rows = pd.DataFrame(planted.planted_rows(for_vep, for_train, rate_hz))
        _outcome_bars(left, rows, "case", names)
        left.set(title=f"The test, at {rate_hz} Hz", xlabel="Simulated people")
        r2 = np.array([only(rows, case=name)["adj_r2"] for name in names])
        heights = np.arange(len(names))[:, None] + np.linspace(-0.28, 0.28, PEOPLE)
        right.plot(r2.ravel(), heights.ravel(), ".", color=GREY, ms=4)
        right.plot(np.median(r2, axis=1), range(len(names)), "|", color="k", ms=16, mew=2)
        right.set(title=f"The paper's R², at {rate_hz} Hz", xlabel="Adjusted R²", xlim=(-0.1, 1.02))
    legend_above(figure, axes[0])
    caption = (
        f"A simulation, the same in every study: {PEOPLE} people with {planted.EPOCHS} VEP epochs "
        f"and a {planted.TRAIN_S} s train in {planted.PINK_UV:g} µV of 1/f noise (RMS in 1–40 "
        "Hz). The first three cases are sums and the others are not. R² has fitted weights, cyclic "
        "fill and exact flash times; a bar marks its median. A delay alone lowers it, and a "
        "response that is no sum can keep it high. The test too can take such a response for a "
        "sum, where the higher harmonics are weak."
    )
    title = "What the test and R² say of planted cases"
    return ReportFigure("superposition_planted", title, caption, figure)
