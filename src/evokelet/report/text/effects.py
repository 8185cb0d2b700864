"""What the methods say of the design's effects and of the corrections, and how a p is written."""

from collections.abc import Iterator

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.wording import counted, listed
from evokelet.study.settings import DesignSettings


def methods(tested: pd.DataFrame) -> str:
    """Describe the models that gave these rows."""
    kinds = set(tested["method"])
    within = " Within subjects, this includes Greenhouse and Geisser's correction."
    mixed = (
        " Where cells were missing, the means came from a linear mixed model with random effects "
        "for the subject and for the subject by each effect within subjects (REML), and their "
        "covariance from each group's residuals, by Bell and McCaffrey's sandwich estimator with "
        "Kenward and Roger's enlargement."
    )
    pooled = (
        " Variances were pooled where a group had one value in a cell or where groups were "
        "compared on values of 0 and 1 alone; and, if that gave a larger p, where a group had "
        "under four values in a cell or mostly equal ones."
    )
    is_pooled = "note" in tested and tested["note"].str.contains("variances", na=False).any()
    is_between = kinds <= {"ANOVA", "ANCOVA"}
    return (
        "Main effects and interactions were tested for each measure and channel by ANOVA of "
        "unweighted means (statsmodels), without assuming equal variances: Brunner, Dette and "
        f"Munk's statistic, which for two groups is Welch's test.{within * (not is_between)}"
        f"{mixed * ('mixed model' in kinds)}{pooled * bool(is_pooled)} Effect sizes are partial "
        "η², with 95% intervals from the noncentral F distribution."
    )


def of_people(design: DesignSettings, frames: Frames) -> Iterator[str]:
    """Describe what was done with affected eyes, covariates and scores."""
    if design.affected and "effects" in frames:
        yield (
            "Eyes were classed as affected, fellow or control, and each two classes were compared "
            "in a model of their own. Each person counted once: two control eyes or two affected "
            "eyes were averaged, and so were the two eyes for all other effects."
        )
    if "adjusted_means" in frames:
        yield (
            f"Effects with a factor between subjects were adjusted for {listed(design.covariates)}"
            ", with a slope for each cell that all groups shared, and with Bell and McCaffrey's "
            "sandwich estimator. Adjusted means are at the covariates' means. No other comparison "
            "was adjusted."
        )
    if "associations" in frames:
        is_held = frames["associations"]["adjusted_for"].ne("").any()
        held = ", ranked within groups and partial on any covariates" * bool(is_held)
        yield (
            f"Associations with {listed(design.scores)} were Spearman's correlations{held}, with "
            "one value from each person, and with Bonett and Wright's standard error."
        )


def corrections(frames: Frames) -> str:
    """Say over which tests the findings' p-values were corrected."""
    tables = [frames[name] for name in ("effects", "tests", "associations") if name in frames]
    quotable = [table[table["p_study"].notna()] for table in tables if "p_study" in table]
    if not (count := sum(map(len, quotable))):
        return ""
    is_both = any("test" in rows and rows["test"].eq("mann-whitney").any() for rows in quotable)
    both = " Between groups, the larger p of the rank test and Welch's counted." * is_both
    if planned := sum(int(rows["primary"].sum()) for rows in quotable):
        return (
            f"The primary outcome had {counted(planned, 'test')}, to which alone Holm's correction "
            f"applied. All other tests were exploratory.{both}"
        )
    has_clusters = "wave_effects" in frames or "tf_effects" in frames
    kinds = "factors, groups" + (
        ", conditions and scores" if "associations" in frames else " and conditions"
    )
    share = ", with half of α left for the cluster tests" * has_clusters
    return (
        "No primary outcome was declared. A result was reported if it passed Holm's correction "
        f"over all {counted(count, 'test')} of {kinds}{share}.{both}"
    )


def p_text(p: float) -> str:
    """Write a p-value, with the digits that tell it from 0.05."""
    return "p < 0.0001" if p < 1e-4 else f"p = {p:.{3 if 0.045 < p < 0.055 else 2}g}"


def interactions_first(effects: "pd.Series[str]") -> "pd.Series[int]":
    """Return a key to sort by: an interaction can be the whole cause of its factors' effects."""
    return -effects.str.count(" × ")
