"""Rules for the entropy paper's claims."""

import math
import re
from typing import Any

import pandas as pd
from scipy.special import bdtrc

from evokelet.core import ties
from evokelet.core.labels import channel_name
from evokelet.papers.claims.rules import (
    NEARLY_ALL,
    ClaimResult,
    Evidence,
    NotFitting,
    NoVerdict,
    Rule,
    all_of,
    between,
    mostly_higher,
    mostly_significant,
    share_of,
    within,
)
from evokelet.stats.select import significant

BANDS = ["gamma", "beta", "alpha", "theta", "delta"]
FRONT, BACK = ("F", "AF", "C"), ("O", "PO")
CHANCE = 0.3
"""The share of the searched second that 300–600 ms takes."""

FEWEST_PEOPLE = 5
"""Fewer agree by the toss of a coin in over 5% of studies."""


def _model(e: Evidence, quantity: str) -> float:
    return float(e.rows("entropy_models", quantity=quantity)["value"].iloc[0])


def _recorded(e: Evidence, table: str, **fixed: Any) -> pd.DataFrame:
    """Return rows of real recordings: a simulated cohort would only give back what was planted."""
    if e.study.simulate:
        raise NotFitting
    return e.rows(table, **fixed)


def _sited(rows: pd.DataFrame, sites: tuple[str, ...]) -> pd.DataFrame:
    if (chosen := rows[rows["channel"].map(channel_name).str.startswith(sites)]).empty:
        raise NotFitting
    return chosen


def _enough(by_person: "pd.Series[Any]") -> "pd.Series[Any]":
    if len(by_person) < FEWEST_PEOPLE:
        raise NoVerdict
    return by_person


def _largest(shares: pd.DataFrame) -> "pd.Series[Any]":
    """Name each row's largest column."""
    return pd.Series(shares.columns[ties.argmax(shares) if len(shares) else []], shares.index)


def _leads(rows: pd.DataFrame, band: str) -> ClaimResult:
    shares = rows.groupby(["subject", "band"])["share"].mean().unstack().dropna()
    leaders = _enough(_largest(shares))
    outcome = share_of(leaders == band, f"subjects have {band} largest")
    usual = "" if outcome.holds else f"; the commonest leader is {leaders.mode().iloc[0]}"
    return ClaimResult(outcome.holds, outcome.observed + usual)


def _alpha_at_rest(e: Evidence, eyes: str) -> ClaimResult:
    pattern = rf"(?i){eyes}|(?<![a-z])e{eyes[0]}(?![a-z])"
    names = [name for name in e.study.rests if re.search(pattern, name)]
    rows = _recorded(e, "energy_spectra", condition=names, levels=5, period="whole")
    return _leads(_sited(rows, BACK), "alpha")


def _slow_task(e: Evidence) -> ClaimResult:
    rows = _recorded(e, "energy_spectra", levels=7, condition=e.study.transient)
    return _leads(rows, "0.6–1.25 Hz")


def _first_piece(e: Evidence, sites: tuple[str, ...], band: str) -> ClaimResult:
    return _leads(_sited(_recorded(e, "energy_spectra", period="first 500 ms"), sites), band)


def _shift(e: Evidence) -> ClaimResult:
    shares = _recorded(e, "energy_spectra", period=["before", "after"])
    means = shares.groupby(["band", "period"])["share"].mean().unstack()
    family = "energy: after against before"
    moves = ", ".join(f"{b} {means['before'][b]:.2f} → {means['after'][b]:.2f}" for b in BANDS[2:])
    return all_of(
        alpha_before=mostly_higher(e.between(family, "before", "after", "band=alpha")),
        theta_after=mostly_higher(e.between(family, "after", "before", "band=theta")),
    ).saying(f"shares: {moves}")


def _theta_lasts(e: Evidence) -> ClaimResult:
    rows = _sited(_recorded(e, "energy_course"), FRONT)
    course = rows[rows["time_ms"] > 0].groupby(["subject", "time_ms"])[BANDS].mean().dropna()
    seconds = 0.5 * (_largest(course) == "theta").groupby("subject").sum()
    return within(_enough(seconds).median(), 2, 4, "theta leads for a median of {:.1f} s")


def _times(e: Evidence, column: str) -> ClaimResult:
    """Count people, since one person's channels go together."""
    rows = _recorded(e, "reaction_times", form="sliding").dropna(subset=column)
    inside = rows.assign(is_inside=between(rows[column], 300, 600)).groupby("subject")["is_inside"]
    people = _enough(inside.mean() > 0.5)
    low, middle, high = rows[column].quantile([0.25, 0.5, 0.75])
    p = bdtrc(people.sum() - 1, len(people), CHANCE)
    outcome = share_of(people, f"subjects have most curves in range (p = {p:.2g} against chance)")
    outcome = outcome.saying(f"median {middle:.0f} ms, quartiles {low:.0f} and {high:.0f}")
    if outcome.holds and not significant(p):
        raise NoVerdict(f"inconclusive: {outcome.observed}")
    return outcome


def _times_agree(e: Evidence) -> ClaimResult:
    rows = _recorded(e, "reaction_times", form="sliding")
    _enough(rows["subject"].drop_duplicates())
    gaps = (rows["t_we_ms"] - rows["t_rwe_ms"]).abs().dropna()
    return share_of(between(gaps, 0, 200), "are within 200 ms", NEARLY_ALL).saying(
        f"median gap {gaps.median():.0f} ms"
    )


def _tied(e: Evidence, name: str) -> ClaimResult:
    _recorded(e, "sham_control")
    return mostly_significant(e.tests(f"{name}: stimulus against sham")).named(
        "against shams, by channel"
    )


def _over_lengths(e: Evidence, what: str) -> ClaimResult:
    share = _model(e, f"share of lengths with the {what}")
    return ClaimResult(bool(ties.exceeds(share, NEARLY_ALL)), f"at {share:.1%} of the lengths")


RULES: dict[str, Rule] = {
    "ordered": lambda e: _over_lengths(e, "lower WE at 13 Hz"),
    "join": lambda e: _over_lengths(e, "highest WE at the join"),
    "tenfold": lambda e: within(
        [_model(e, f"RWE ratio, base AR({k})") for k in (1, 2)],
        math.sqrt(10),
        math.sqrt(1000),
        "{:.1f}",
    ).named("median ratio"),
    "alpha-closed": lambda e: _alpha_at_rest(e, "closed"),
    "alpha-open": lambda e: _alpha_at_rest(e, "open"),
    "slow-task": _slow_task,
    "shift": _shift,
    "theta-lasts": _theta_lasts,
    "theta-front": lambda e: _first_piece(e, FRONT, "theta"),
    "alpha-back": lambda e: _first_piece(e, BACK, "alpha"),
    "we-falls": lambda e: _tied(e, "WE"),
    "rwe-rises": lambda e: _tied(e, "RWE"),
    "t-we": lambda e: _times(e, "t_we_ms"),
    "t-rwe": lambda e: _times(e, "t_rwe_ms"),
    "times-agree": _times_agree,
}
