"""Rules for the elements paper's claims."""

from functools import partial

from evokelet.papers.rules import (
    Evidence,
    Outcome,
    Rule,
    all_of,
    mostly_significant,
    share_of,
    within,
)
from evokelet.stats.select import significant

PAPER_SHARE = 0.9


def _several(e: Evidence, wavelet: str) -> Outcome:
    counts = e.rows("components", wavelet=wavelet)["elements"]
    control = e.rows("bump_control", wavelet=wavelet)["elements"]
    outcome = share_of(counts >= 2, "components have two or more", PAPER_SHARE)
    bump = within(control, 0, 0, "{:.0f}").observed
    return Outcome(
        outcome.holds, f"{outcome.observed}, median {counts.median():g}; a single bump has {bump}"
    )


def _three_maxima(e: Evidence) -> Outcome:
    medians, modes = [], []
    for _, rows in e.rows("maxima_histogram").groupby("subject"):
        samples = rows.groupby("maxima")["samples"].sum()
        medians.append(samples.index[(samples.cumsum() >= samples.sum() / 2).to_numpy()][0])
        modes.append(samples.index[int(samples.argmax())])
    return all_of(median=within(medians, 3, 3, "{:.0f}"), mode=within(modes, 3, 3, "{:.0f}"))


def _channels_differ(e: Evidence, test: str) -> Outcome:
    tests = e.tests(f"maxima: across channels in each subject ({test})")
    return share_of(significant(tests.groupby("within")["p_adjusted"].min()), "subjects", 1)


def _off_harmonic(e: Evidence) -> Outcome:
    rows = e.rows("chain_classes", **{"class": "off-harmonic"})
    passing = (rows["chains"] > 0) & (rows["longest_share"] < 1)
    outcome = share_of(passing.groupby(rows["subject"]).mean() > 0.5, "subjects", 1)
    return outcome.saying(
        f"the longest lasts {rows['longest_share'].median():.0%} of the epoch (median)"
    )


RULES: dict[str, Rule] = {
    "several-morlet": partial(_several, wavelet="morlet"),
    "several-wave": partial(_several, wavelet="wave"),
    "wavelets-agree": lambda e: within(
        e.rows("wavelet_agreement")["r"].median(), 0.7, 1, "median r = {:.2f}"
    ),
    "three-maxima": _three_maxima,
    "channels": partial(_channels_differ, test="kruskal-wallis"),
    "channels-blocks": partial(_channels_differ, test="by independent stretches"),
    "asymmetry": lambda e: mostly_significant(e.tests("maxima: left against right")),
    "off-harmonic": _off_harmonic,
}
