"""Rules for the formation paper's claims.

Claims about R² are tried with both timings, since the paper does not say which its program used.
"""

from functools import partial

import pandas as pd

from evokelet import ties
from evokelet.papers.published import published
from evokelet.papers.rules import (
    Evidence,
    NotFitting,
    Outcome,
    Rule,
    TooFew,
    all_of,
    mostly_higher,
    mostly_significant,
    rarely_significant,
    share_of,
    within,
)
from evokelet.stats.select import only
from evokelet.stats.settings import ALPHA

R2_GAP = 0.01
"""The adjustment alone makes two R² differ, so a difference must also be this large."""

OCCIPITAL = ["O1", "O2", "Oz"]


def _mean_r2(e: Evidence, hz: float, weights: str, fill: str, timing: str) -> float:
    rows = e.rows(
        "regression", condition=e.at(hz), weights=weights, fill=fill, timing=timing, template="own"
    )
    return float(rows["adj_r2"].mean())


def _fitted_beats_equal(
    e: Evidence, hz: float, fill: str, timing: str, holds: bool = True
) -> Outcome:
    tests = e.tests(f"R²: fitted against equal, {timing}", f"fill={fill}", condition=e.at(hz))
    means = (_mean_r2(e, hz, weights, fill, timing) for weights in ("fitted", "equal"))
    outcome = mostly_higher(tests, R2_GAP) if holds else rarely_significant(tests, R2_GAP)
    return outcome.saying("R² {:.2f} against {:.2f}".format(*means))


def _better_at_14(e: Evidence, timing: str) -> Outcome:
    tests = e.between(
        f"R²: between rates, {timing}", e.at(14), e.at(8), "weights=fitted", "fill=cyclic"
    )
    means = (_mean_r2(e, hz, "fitted", "cyclic", timing) for hz in (14, 8))
    return mostly_higher(tests, R2_GAP).saying("R² {:.2f} against {:.2f}".format(*means))


def _unexplained(e: Evidence) -> Outcome:
    means = [_mean_r2(e, hz, "equal", "cyclic", "exact") for hz in (8, 14)]
    return Outcome(
        ties.at_least(0.5, max(means)), "R² {:.3f} at 8 Hz and {:.3f} at 14 Hz".format(*means)
    )


def _near_table2(e: Evidence, value: str, slack: float) -> Outcome:
    paper = only(published("formation_table2"), measure=value)["mean"]
    rows = e.rows("correlation", condition=[e.at(8), e.at(14)])
    if rows["subject"].nunique() < 2:
        raise TooFew
    means = rows.groupby(["channel", "condition"])[value].mean()
    return within(means, paper.min() - slack, paper.max() + slack)


def _both_rates(e: Evidence, family: str) -> pd.DataFrame:
    return e.tests(family, condition=[e.at(8), e.at(14)])


def _two_kinds(e: Evidence, clustering: str) -> Outcome:
    e.at(8), e.at(14)
    row = e.rows("cluster_quality", clustering=clustering).iloc[0]
    outcome = within(row["p_one_group"], 0, ALPHA, "p = {:.3f} against one group")
    outcome = outcome.saying(
        f"{row['size_1']:.0f} and {row['size_2']:.0f} people, silhouette {row['silhouette']:.2f}"
    )
    if row["outcome"] == "inconclusive":
        raise TooFew(f"inconclusive, with a power of {row['power']:.0%}: {outcome.observed}")
    return outcome


def _same_people(e: Evidence) -> Outcome:
    e.at(8), e.at(14)
    agreement = e.rows("cluster_quality", clustering="residuals")["agreement"]
    return within(agreement, 0.8, 1, "adjusted Rand index {:.2f}")


def _occipital(tests: pd.DataFrame) -> pd.DataFrame:
    if (rows := only(tests, channel=OCCIPITAL)).empty:
        raise NotFitting
    return rows


def _more_at_8(e: Evidence, signal: str) -> Outcome:
    tests = e.between("chains: between rates", e.at(8), e.at(14), f"signal={signal}", "type=[1-4]")
    return mostly_higher(_occipital(tests)).named("8 against 14 Hz")


def _falling(e: Evidence, hz: float, signal: str) -> pd.DataFrame:
    return _occipital(e.tests("chains: type 2 against 1", f"signal={signal}", condition=e.at(hz)))


def _counts(e: Evidence, kinds: list[int]) -> Outcome:
    rates = {e.at(8): 8, e.at(14): 14}
    rows = e.rows("chain_counts", condition=list(rates), channel=OCCIPITAL, type=kinds)
    keys = ["signal", "channel", "type", "rate_hz"]
    means = rows.assign(rate_hz=rows["condition"].map(rates)).groupby(keys)["count"].mean()
    both = means.reset_index().merge(published("formation_table3"), on=keys)
    near = share_of(
        ties.at_least(both["spread"], (both["count"] - both["mean"]).abs()),
        "means are within the published ±",
    )
    return near.saying(f"{both['count'].min():.0f} to {both['count'].max():.0f} chains")


RULES: dict[str, Rule] = {
    "weights-zero": lambda e: all_of(
        at_8_Hz=_fitted_beats_equal(e, 8, "zero", "exact"),
        at_14_Hz=_fitted_beats_equal(e, 14, "zero", "exact"),
    ),
    "weights-8": partial(_fitted_beats_equal, hz=8, fill="cyclic", timing="truncated", holds=False),
    "leap-truncated": partial(_fitted_beats_equal, hz=14, fill="cyclic", timing="truncated"),
    "leap-exact": partial(_fitted_beats_equal, hz=14, fill="cyclic", timing="exact"),
    "rates-truncated": partial(_better_at_14, timing="truncated"),
    "rates-exact": partial(_better_at_14, timing="exact"),
    "unexplained": _unexplained,
    "correlation": partial(_near_table2, value="max_r", slack=0.05),
    "lag": partial(_near_table2, value="lag_s", slack=0.1),
    "channels-alike": lambda e: rarely_significant(
        _both_rates(e, "max_r: across channels (Kruskal–Wallis)")
    ),
    "channels-correlate": lambda e: mostly_significant(
        _both_rates(e, "max_r: correlation among channels")
    ),
    "kinds-correlation": partial(_two_kinds, clustering="correlation"),
    "counts-sweeps": partial(_counts, kinds=[1, 2]),
    "counts-steady": partial(_counts, kinds=[3]),
    "more-native": partial(_more_at_8, signal="native"),
    "more-constructed": partial(_more_at_8, signal="constructed"),
    "falling-8": lambda e: mostly_higher(_falling(e, 8, "native")).named("type 2 against 1"),
    "falling-14": lambda e: rarely_significant(_falling(e, 14, "native")),
    "falling-constructed": lambda e: rarely_significant(_falling(e, 8, "constructed")),
    "native-constructed": lambda e: rarely_significant(
        _occipital(
            e.tests(
                "chains: native against constructed", "type=[1-4]", condition=[e.at(8), e.at(14)]
            )
        ),
        share=0.25,
    ),
    "kinds-chains": partial(_two_kinds, clustering="chains"),
    "same-people": _same_people,
}
