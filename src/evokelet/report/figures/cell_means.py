"""The figure of a design's cell means."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from textwrap import fill
from typing import Any

import numpy as np

from evokelet.core.arrays import Floats, Row
from evokelet.core.labels import shown_channel
from evokelet.report.figures.canvas import COLOURS, FigureInputs, ReportFigure, wrapped
from evokelet.report.text.measure_words import Tables, measure_name, place_text, unit_of
from evokelet.stats.settings import MATCHED, STATUS

PANELS = 6
KEY = ("table", "measure", "channel", "within")
ADJUSTED = ("at matched noise", "less what noise adds", MATCHED)
FIRST_TABLES = ("peaks", "steady_state")


def draw(m: FigureInputs, tables: Tables) -> Iterator[ReportFigure]:
    """Yield the means behind the findings, and then others at one channel."""
    if "effects" not in m.frames:
        return
    (result,) = m.results["tests"]
    means = {_key(row): row for row in result.rows("cell_means") if np.any(row["counts"])}
    if not means:
        return
    best = result.rows("quoted")
    channel = shown_channel(key[2] for key in means)
    keys = [*map(_key, best), *_varied([k for k in means if k[2] == channel])]
    shown = [means[key] for key in dict.fromkeys(keys) if key in means][:PANELS]
    figure, axes = wrapped(len(shown), 2, 2.5)
    for ax, row in zip(axes, shown, strict=True):
        _panel(ax, row, tables)
    caption = (
        "Each cell's mean over the subjects who have it, with its 95% interval. These intervals "
        "include the spread between subjects, so cells can overlap and yet differ within subjects."
    )
    if any(row["measure"] == "present" and not row.get("adjusted_for") for row in shown):
        caption += " A detection rate has Wilson's interval."
    if any(words in row.get("note", "") for row in shown for words in ADJUSTED):
        caption += (
            " Amplitudes and detection rates are as tested, with allowance for noise, so they "
            "differ from those in the table summary."
        )
    if held := next((row["adjusted_for"] for row in shown if row.get("adjusted_for")), ""):
        caption += f" Where an axis says so, the means are adjusted for {held}."
    if best:
        caption += " The first panels are those that the findings quote."
    yield ReportFigure("cell_means", "Means of the design's cells", caption, figure)


def _varied(keys: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """Put one of each measure before a second of any, and the standard measures and P100 first."""
    seen, turns = Counter[tuple[str, ...]](), {}
    for key in sorted(keys, key=lambda key: (key[0] not in FIRST_TABLES, "=P100" not in key[3])):
        seen[key[:2]] += 1
        turns[key] = seen[key[:2]]
    return sorted(turns, key=turns.__getitem__)


def _key(row: dict[Any, Any]) -> tuple[str, ...]:
    return tuple(" ".join(row[name].split()) for name in KEY)


def _wilson(shares: Floats, counts: Floats) -> Floats:
    """Return the ends of shares' 95% intervals, which stay within 0–1 and never have no width."""
    k = 1.959964**2 / np.maximum(counts, 1)
    half = np.sqrt(k * shares * (1 - shares) + k**2 / 4)
    return np.array([shares + k / 2 - half, shares + k / 2 + half]) / (1 + k)


def _last_first(row: Row) -> Row:
    """Make the last factor the one whose levels get a line each."""
    count = len(row["levels"][-1])
    turned = {k: np.reshape(row[k], (-1, count)).T for k in ("means", "halves", "counts")}
    return row | turned | {k: [row[k][-1], *row[k][:-1]] for k in ("factors", "levels")}


def _panel(ax: Any, row: Row, tables: Tables) -> None:
    """Draw a line for each level of the first factor, across the levels of the others."""
    if row["factors"][-1] == STATUS:
        row = _last_first(row)
    factors, levels = row["factors"], row["levels"]
    split = int(len(factors) > 1)
    lines, places = (list(product(*own)) for own in (levels[:split], levels[split:]))
    means, halves = (np.array(row[k], float).reshape(len(lines), -1) for k in ("means", "halves"))
    bars = np.array([halves, halves])
    if row["measure"] == "present" and not row.get("adjusted_for"):
        bars = np.abs(_wilson(means, np.reshape(row["counts"], means.shape)) - means)
    run = len(levels[-1])  # a line joins only the levels of the last factor
    for k in range(len(lines)):
        x = np.arange(len(places)) + 0.3 * (k - (len(lines) - 1) / 2) / len(lines)
        style = {"color": COLOURS[k % len(COLOURS)], "marker": "osD^v"[k % 5], "ms": 4}
        for at in np.arange(len(places)).reshape(-1, run):
            ax.errorbar(x[at], means[k, at], bars[:, k, at], capsize=2, **style)
    if split:
        options = {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 8}
        handles = ax.containers[:: len(places) // run]
        ax.legend(handles, levels[0], title=factors[0], title_fontsize=8, **options)
    is_crowded = sum(max(map(len, place)) + 1 for place in places) > 44
    ax.set_xticks(
        range(len(places)),
        [(", " if is_crowded else "\n").join(place) for place in places],
        fontsize=8,
        **({"rotation": 40, "ha": "right"} if is_crowded else {}),
    )
    label = unit_of(row) or fill(measure_name(row, tables), 24)
    label += ", adjusted" * bool(row.get("adjusted_for"))
    ax.set(xlabel=", ".join(factors[split:]), ylabel=label, xlim=(-0.5, len(places) - 0.5))
    ax.set_title(fill(place_text(row, tables), 48))
