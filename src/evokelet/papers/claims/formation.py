"""Rules for the formation paper's claims.

Claims about R² are tried with both timings, since the paper does not say which its program used.
"""

import math
from functools import partial

from evokelet.core import ties
from evokelet.papers import nulls
from evokelet.papers.claims.published import published
from evokelet.papers.claims.rules import (
    ClaimResult,
    Evidence,
    NoVerdict,
    Rule,
    all_of,
    mostly_higher,
    mostly_together,
    no_difference,
    reaches,
    share_of,
    within,
)
from evokelet.stats.select import only
from evokelet.stats.settings import ALPHA

R2_GAP = 0.01
"""The adjustment alone makes two R² differ, so a difference must also be this large."""

LEAP = 0.25
"""Half of the least gain in R² that the paper finds at 14 Hz."""

R_MARGIN = 0.03
"""The channels' mean correlations span this much in the paper, which finds them alike."""

COUNT_MARGIN = 0.06
"""The least excess of falling chains that the paper reports as a difference, as a share."""

OCCIPITAL = list(nulls.OCCIPITAL)


def _mean_r2(e: Evidence, hz: float, weights: str, fill: str, timing: str) -> float:
    rows = e.rows(
        "regression", condition=e.at(hz), weights=weights, fill=fill, timing=timing, template="own"
    )
    return float(rows["adj_r2"].mean())


def _fitted_beats_equal(
    e: Evidence, hz: float, fill: str, timing: str, gap: float = R2_GAP
) -> ClaimResult:
    tests = e.tests(f"R²: fitted against equal, {timing}", f"fill={fill}", condition=e.at(hz))
    means = (_mean_r2(e, hz, weights, fill, timing) for weights in ("fitted", "equal"))
    return mostly_higher(tests, gap).saying("R² {:.2f} against {:.2f}".format(*means))


def _weights_add_nothing(e: Evidence) -> ClaimResult:
    tests = e.tests("R²: fitted against equal, truncated", "fill=cyclic", condition=e.at(8))
    rows = e.rows(
        "regression", condition=e.at(8), fill="cyclic", timing="truncated", template="own"
    )
    means = (_mean_r2(e, 8, weights, "cyclic", "truncated") for weights in ("fitted", "equal"))
    outcome = no_difference(
        tests, reaches(rows, "adj_r2", "weights", ["channel"]), R2_GAP, gap=R2_GAP
    )
    return outcome.saying("R² {:.2f} against {:.2f}".format(*means))


def _fill_matters(e: Evidence, timing: str) -> ClaimResult:
    def higher(hz: float, *fills: str) -> ClaimResult:
        family = f"R²: cyclic against zero, {timing}"
        tests = e.between(family, fills[0], fills[1], "weights=fitted", condition=e.at(hz))
        means = (f"{fill} {_mean_r2(e, hz, 'fitted', fill, timing):.2f}" for fill in fills)
        return mostly_higher(tests, R2_GAP).saying(" against ".join(means))

    return all_of(at_8_Hz=higher(8, "zero", "cyclic"), at_14_Hz=higher(14, "cyclic", "zero"))


def _better_at_14(e: Evidence, timing: str) -> ClaimResult:
    tests = e.between(
        f"R²: between rates, {timing}", e.at(14), e.at(8), "weights=fitted", "fill=cyclic"
    )
    means = (_mean_r2(e, hz, "fitted", "cyclic", timing) for hz in (14, 8))
    return mostly_higher(tests, R2_GAP).saying("R² {:.2f} against {:.2f}".format(*means))


def _unexplained(e: Evidence) -> ClaimResult:
    means = [_mean_r2(e, hz, "equal", "cyclic", "exact") for hz in (8, 14)]
    if math.isnan(sum(means)):
        raise NoVerdict("a rate has no R²")
    observed = "R² {:.3f} at 8 Hz and {:.3f} at 14 Hz".format(*means)
    if "without_delay" in e.frames:
        prompt = (e.rows("without_delay", condition=e.at(hz))["adj_r2"].mean() for hz in (8, 14))
        observed += "; {:.2f} and {:.2f} without the planted delay".format(*prompt)
    return ClaimResult(bool(ties.at_least(0.5, max(means))), observed)


def _near_table2(
    e: Evidence, value: str, below: float, above: float, cells: list[str]
) -> ClaimResult:
    paper = only(published("formation_table2"), measure=value)["mean"]
    rows = e.rows("correlation", condition=[e.at(8), e.at(14)])
    if rows["subject"].nunique() < 2:
        raise NoVerdict
    return within(rows.groupby(cells)[value].mean(), paper.min() - below, paper.max() + above)


def _channels_alike(e: Evidence) -> ClaimResult:
    rates = [e.at(8), e.at(14)]
    rows = e.rows("correlation", condition=rates)
    if rows["channel"].nunique() == 2:
        raise NoVerdict("Friedman's test needs three channels")
    # A person's channels are paired, which Kruskal–Wallis ignores.
    tests = e.tests("max_r: across channels (Friedman)", condition=rates)
    return no_difference(tests, reaches(rows, "max_r", "channel", ["condition"]), R_MARGIN)


def _channels_correlate(e: Evidence, value: str) -> ClaimResult:
    family = f"{value}: correlation among channels"
    return mostly_together(e.tests(family, condition=[e.at(8), e.at(14)]))


def _two_kinds(e: Evidence, clustering: str) -> ClaimResult:
    e.at(8), e.at(14)
    row = e.rows("cluster_quality", clustering=clustering).iloc[0]
    outcome = within(row["p_one_group"], 0, ALPHA, "p = {:.3f} against one group")
    outcome = outcome.saying(
        f"{row['size_1']:.0f} and {row['size_2']:.0f} people, silhouette {row['silhouette']:.2f}"
    )
    if row["outcome"] == "inconclusive":
        raise NoVerdict(f"inconclusive, with a power of {row['power']:.0%}: {outcome.observed}")
    return outcome


def _same_people(e: Evidence) -> ClaimResult:
    e.at(8), e.at(14)
    agreement = e.rows("cluster_quality", clustering="residuals")["agreement"]
    return within(agreement, 0.8, 1, "adjusted Rand index {:.2f}")


def _more_at_8(e: Evidence, signal: str) -> ClaimResult:
    where = f"signal={signal}", "type=[1-4]"
    tests = e.between("chains: between rates", e.at(8), e.at(14), *where, channel=OCCIPITAL)
    return mostly_higher(tests).named("8 against 14 Hz")


def _more_falling(e: Evidence) -> ClaimResult:
    where = {"condition": list(e.near(8)), "channel": OCCIPITAL}
    tests = e.tests("chains: type 2 against 1", "signal=native", **where)
    return mostly_higher(tests).named("type 2 against 1")


def _as_many_falling(e: Evidence, hz: int, signal: str) -> ClaimResult:
    where = {"condition": list(e.near(hz)), "channel": OCCIPITAL}
    tests = e.tests("chains: type 2 against 1", f"signal={signal}", **where)
    rows = e.rows("chain_counts", signal=signal, type=[1, 2], **where)
    reached = reaches(rows, "count", "type", ["channel"], is_relative=True)
    return no_difference(tests, reached, COUNT_MARGIN, "{:.0%}")


def _native_as_constructed(e: Evidence) -> ClaimResult:
    where = {"condition": list(e.near(8, 14)), "channel": OCCIPITAL}
    tests = e.tests("chains: native against constructed", "type=[1-4]", **where)
    rows = e.rows("chain_counts", signal=["native", "constructed"], type=[1, 2, 3, 4], **where)
    reached = reaches(rows, "count", "signal", ["channel", "condition", "type"], is_relative=True)
    return no_difference(tests, reached, COUNT_MARGIN, "{:.0%}", share=0.25)


def _more_arched(e: Evidence) -> ClaimResult:
    where = {"condition": list(e.near(8, 14)), "channel": OCCIPITAL}
    return all_of(
        all_chains=mostly_higher(e.tests("chains: type 4 against 3", **where)),
        without_fragments=mostly_higher(
            e.tests("chains without fragments: type 4 against 3", **where)
        ),
    )


def _counts(e: Evidence, kinds: list[int]) -> ClaimResult:
    rates, keys = e.near(8, 14), ["signal", "channel", "type", "rate_hz"]
    rows = e.rows("chain_counts", condition=list(rates), channel=OCCIPITAL, type=kinds)
    rows = rows.assign(
        rate_hz=rows["condition"].map(rates), chains=rows["count"] - rows["fragments"]
    )
    means = rows.groupby(keys)[["chains", "fragments"]].mean()
    both = means.reset_index().merge(published("formation_table3"), on=keys)
    near = share_of(
        ties.at_least(both["spread"], (both["chains"] - both["mean"]).abs()),
        "means are within the published ±",
    )
    chains, fragments = (within(both[k], 0, 0, "{:.0f}").observed for k in ("chains", "fragments"))
    apart = f", besides {fragments} single points" if both["fragments"].any() else ""
    at = " and ".join(f"{e.study.conditions[name].rate_hz:g}" for name in rates)
    return near.saying(f"at {at} Hz: {chains}{apart}")


RULES: dict[str, Rule] = {
    "weights-zero": lambda e: all_of(
        at_8_Hz=_fitted_beats_equal(e, 8, "zero", "exact"),
        at_14_Hz=_fitted_beats_equal(e, 14, "zero", "exact"),
    ),
    "weights-8": _weights_add_nothing,
    "leap-truncated": partial(
        _fitted_beats_equal, hz=14, fill="cyclic", timing="truncated", gap=LEAP
    ),
    "leap-exact": partial(_fitted_beats_equal, hz=14, fill="cyclic", timing="exact", gap=LEAP),
    "rates-truncated": partial(_better_at_14, timing="truncated"),
    "rates-exact": partial(_better_at_14, timing="exact"),
    "fill-truncated": partial(_fill_matters, timing="truncated"),
    "fill-exact": partial(_fill_matters, timing="exact"),
    "unexplained": _unexplained,
    "correlation": lambda e: _near_table2(e, "max_r", math.inf, 0.05, ["channel", "condition"]),
    "lag": lambda e: _near_table2(e, "lag_s", 0.1, 0.1, ["condition"]),
    "channels-alike": _channels_alike,
    "channels-correlate": partial(_channels_correlate, value="max_r"),
    "lags-correlate": partial(_channels_correlate, value="lag_s"),
    "kinds-correlation": partial(_two_kinds, clustering="correlation"),
    "counts-sweeps": partial(_counts, kinds=[1, 2]),
    "counts-steady": partial(_counts, kinds=[3]),
    "counts-arched": partial(_counts, kinds=[4]),
    "more-native": partial(_more_at_8, signal="native"),
    "more-constructed": partial(_more_at_8, signal="constructed"),
    "falling-8": _more_falling,
    "falling-14": partial(_as_many_falling, hz=14, signal="native"),
    "falling-constructed": partial(_as_many_falling, hz=8, signal="constructed"),
    "arched-steady": _more_arched,
    "native-constructed": _native_as_constructed,
    "kinds-chains": partial(_two_kinds, clustering="chains"),
    "same-people": _same_people,
}
