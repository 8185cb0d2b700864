"""Rules for the resolution paper's claims. They are about its own grid of sinusoids."""

from typing import Any

import pandas as pd

from evokelet.core import ties
from evokelet.papers.claims.rules import (
    ClaimResult,
    Evidence,
    NotFitting,
    NoVerdict,
    Rule,
    all_of,
    share_of,
    within,
)
from evokelet.papers.resolution.settings import COARSE, Resolution


def _rows(e: Evidence, table: str, **fixed: Any) -> pd.DataFrame:
    if e.study.has(Resolution) != Resolution():
        raise NotFitting
    return e.rows(f"resolution_{table}", **fixed)


def _summary(
    e: Evidence, wavelet: str, column: str, low: float, high: float, style: str
) -> ClaimResult:
    return within(_rows(e, "summary", wavelet=wavelet)[column], low, high, style)


def _slowest_resolved(e: Evidence, wavelet: str) -> ClaimResult:
    rows = _rows(e, "map", wavelet=wavelet)
    shares = rows.loc[rows["frequency_1_hz"] == rows["frequency_1_hz"].min(), "resolved_share"]
    return share_of(shares == 1, "other frequencies are resolved at every amplitude", 1)


def _wave_is_coarser(e: Evidence) -> ClaimResult:
    slowest = _slowest_resolved(e, "wave")
    return ClaimResult(not slowest.holds, slowest.observed)


def _tree(e: Evidence, wavelet: str, subset: str, predictor: str, perfect: bool) -> ClaimResult:
    row = _rows(e, "trees", wavelet=wavelet, subset=subset, predictor=predictor).iloc[0]
    observed = f"cross-validated {row['cv_accuracy']:.1%}"
    if pd.notna(row["training_accuracy"]):
        observed += f", training {row['training_accuracy']:.1%}"
    return ClaimResult(bool(ties.at_least(row["cv_accuracy"], 1)) == perfect, observed)


def _peak_scales(e: Evidence) -> ClaimResult:
    scales = _rows(e, "summary").set_index("wavelet")["lowest_peak_scale"]
    raise NoVerdict(f"a calibration: {scales['morlet']:.0f} and {scales['wave']:.0f}")


RULES: dict[str, Rule] = {
    "peak-scales": _peak_scales,
    "gap": lambda e: _summary(
        e, "morlet", "largest_unresolved_scale_gap", 0, 20, "largest unresolved |Δa| is {:.0f}"
    ),
    "morlet-8": lambda e: _slowest_resolved(e, "morlet"),
    "wave-8": _wave_is_coarser,
    "morlet-trees": lambda e: all_of(
        above_scale_12=_tree(e, "morlet", COARSE, "scale", True),
        all_scales=_tree(e, "morlet", "all", "scale", False),
    ),
    "wave-trees": lambda e: all_of(
        by_scale=_tree(e, "wave", "all", "scale", False),
        by_frequency=_tree(e, "wave", "all", "frequency", True),
    ),
    "crossing-morlet": lambda e: _summary(e, "morlet", "crossing_r", 0.66, 0.86, "r = {:.2f}"),
    "crossing-wave": lambda e: _summary(e, "wave", "crossing_r", 0.28, 0.48, "r = {:.2f}"),
}
