"""Rules for the elements paper's claims."""

from contextlib import suppress
from functools import partial

from evokelet.core import ties
from evokelet.papers.claims.rules import (
    NEARLY_ALL,
    ClaimResult,
    Evidence,
    NoVerdict,
    Rule,
    all_of,
    share_of,
    within,
)
from evokelet.stats.select import significant

BY_SAMPLES, BY_STRETCHES = "kruskal-wallis", "by independent stretches"
LEAST_SHARE = 0.1
"""Off-harmonic chains must hold this share of the energy. Even a pure tone has weaker ones."""


def _several(e: Evidence, wavelet: str) -> ClaimResult:
    counts = e.rows("components", wavelet=wavelet)["elements"]
    outcome = share_of(counts >= 2, "components have two or more", NEARLY_ALL)
    observed = f"{outcome.observed}, median {counts.median():g}"
    if "bump_control" in e.frames:
        control = e.rows("bump_control", wavelet=wavelet)["elements"]
        observed += f"; a single bump has {within(control, 0, 0, '{:.0f}').observed}"
    return ClaimResult(outcome.holds, observed)


def _three_maxima(e: Evidence) -> ClaimResult:
    medians, modes = [], []
    for _, rows in e.rows("maxima_histogram").groupby("subject"):
        samples = rows.groupby("maxima")["samples"].sum()
        medians.append(samples.index[(samples.cumsum() >= samples.sum() / 2).to_numpy()][0])
        modes.append(samples.index[int(samples.argmax())])
    return all_of(median=within(medians, 3, 3, "{:.0f}"), mode=within(modes, 3, 3, "{:.0f}"))


def _in_each_subject(e: Evidence, contrast: str, test: str) -> ClaimResult:
    """Correct within each person, whose result then does not depend on who else took part."""
    family, found = f"maxima: {contrast} in each subject ({test})", []
    people = e.rows("tests", family=family)["within"].unique()
    for person in people:
        with suppress(NoVerdict):
            found.append(significant(e.tests(family, within=person)["p_adjusted"].min()))
    if 2 * len(found) <= len(people):
        raise NoVerdict("most subjects have too few stretches to tell")
    outcome, untold = share_of(found, "subjects", 1), len(people) - len(found)
    return outcome.saying(f"{untold} have too few stretches to tell") if untold else outcome


def _off_harmonic(e: Evidence) -> ClaimResult:
    rows = e.rows("chain_classes", **{"class": "off-harmonic"})
    passing = ties.at_least(rows["energy_share"], LEAST_SHARE) & (rows["longest_share"] < 1)
    outcome = share_of(passing.groupby(rows["subject"]).mean() > 0.5, "subjects", 1)
    return outcome.saying(
        f"they hold {rows['energy_share'].median():.0%} of the energy, and the longest lasts "
        f"{rows['longest_share'].median():.0%} of the epoch (medians)"
    )


RULES: dict[str, Rule] = {
    "several-morlet": partial(_several, wavelet="morlet"),
    "several-wave": partial(_several, wavelet="wave"),
    "wavelets-agree": lambda e: within(
        e.rows("wavelet_agreement")["r"].median(), 0.7, 1, "median r = {:.2f}"
    ),
    "three-maxima": _three_maxima,
    "channels": partial(_in_each_subject, contrast="across channels", test=BY_SAMPLES),
    "channels-blocks": partial(_in_each_subject, contrast="across channels", test=BY_STRETCHES),
    "asymmetry": partial(_in_each_subject, contrast="left against right", test=BY_SAMPLES),
    "asymmetry-blocks": partial(_in_each_subject, contrast="left against right", test=BY_STRETCHES),
    "off-harmonic": _off_harmonic,
}
