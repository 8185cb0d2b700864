"""The formation paper's Tables 1–3, with this run's rows beside the published ones."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import pandas as pd

from evokelet.core.arrays import Frames, Row
from evokelet.core.result import Result, frames_of
from evokelet.papers.claims.published import published
from evokelet.stats.select import only


def compute(
    fits: Sequence[Result], rates_hz: Mapping[str, int], chains: Sequence[Result] = ()
) -> Result:
    """Lay out the results of `synthesis` and `chains`. `rates_hz` has the paper's two rates."""
    return Result(paper_tables(frames_of([*fits, *chains]), rates_hz))


def paper_tables(frames: Frames, rates: Mapping[str, int]) -> dict[str, list[Row]]:
    """Return the three tables. `rates` gives the 8 Hz and 14 Hz conditions their rates."""
    ours = {
        name: frames[name].assign(rate_hz=frames[name]["condition"].map(rates))
        for name in ("regression", "correlation", "chain_counts")
        if name in frames
    }
    makers = {"regression": _table1, "correlation": _table2, "chain_counts": _table3}
    return {
        f"formation_table{k}": makers[name](ours[name])
        for k, name in enumerate(makers, 1)
        if name in ours
    }


def _spread(mean: float, spread: float, digits: int) -> str:
    return " ± ".join(f"{x:z.{digits}f}" for x in (mean, spread) if pd.notna(x))


def _ours(values: "pd.Series[Any]", spread: str = "sem", digits: int = 2) -> str:
    values = values.astype(float)
    return _spread(values.mean(), getattr(values, spread)(), digits)


def _theirs(table: pd.DataFrame, digits: int = 2, **fixed: Any) -> str:
    rows = only(table, **fixed)
    return _spread(rows["mean"].iloc[0], rows["spread"].iloc[0], digits) if len(rows) else ""


def _table1(regression: pd.DataFrame) -> list[Row]:
    paper, own, rows = published("formation_table1"), only(regression, template="own"), []
    for weights, channel in product(("equal", "fitted"), own["channel"].unique()):
        ids = {"weights": weights, "channel": channel}
        here = only(own, **ids)
        for source in ("published", "truncated", "exact"):
            row = ids | {"source": source}
            for hz, fill in product((8, 14), ("zero", "cyclic")):
                row[f"{fill}_{hz}hz"] = (
                    _theirs(paper, rate_hz=hz, fill=fill, **ids)
                    if source == "published"
                    else _ours(only(here, rate_hz=hz, fill=fill, timing=source)["adj_r2"])
                )
            rows.append(row)
    return rows


def _table2(correlation: pd.DataFrame) -> list[Row]:
    paper, rows = published("formation_table2"), []
    for channel in correlation["channel"].unique():
        theirs, ours = ({"channel": channel, "source": s} for s in ("published", "this run"))
        for value, hz in product(("max_r", "lag_s"), (8, 14)):
            theirs[f"{value}_{hz}hz"] = _theirs(paper, channel=channel, rate_hz=hz, measure=value)
            ours[f"{value}_{hz}hz"] = _ours(only(correlation, channel=channel, rate_hz=hz)[value])
        rows += [theirs, ours]
    return rows


def _table3(counts: pd.DataFrame) -> list[Row]:
    paper, rows = published("formation_table3"), []
    channels = [c for c in paper["channel"].unique() if (counts["channel"] == c).any()]
    for signal, channel, kind in product(
        paper["signal"].unique(), channels or counts["channel"].unique(), (3, 1, 2, 4, 5)
    ):
        ids = {"signal": signal, "channel": channel, "type": kind}
        row, here = dict(ids), only(counts, **ids)
        for hz in (8, 14):
            row[f"count_{hz}hz"] = _ours(only(here, rate_hz=hz)["count"], "std", 1)
            if kind == 3:
                row[f"fragments_{hz}hz"] = _ours(only(here, rate_hz=hz)["fragments"], "std", 1)
            row[f"published_{hz}hz"] = _theirs(paper, 1, rate_hz=hz, **ids)
        rows.append(row)
    return rows
