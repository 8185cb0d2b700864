"""What a study's tables say, in a few plain sentences, and its quality warnings."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.publish.frames import Frames
from evokelet.stats.select import only, reliable_peaks, significant
from evokelet.stats.settings import PLANTED_SD


def findings(frames: Frames) -> list[str]:
    """Return the headline results of each analysis."""
    writers = {
        "peaks": _peaks,
        "steady_state": _steady_state,
        "regression": _regression,
        "cluster_quality": _clusters,
        "decompositions": _elements,
        "reaction_times": _reaction_times,
        "resolution_summary": _resolution,
        "tests": _tests,
    }
    return [text for name, write in writers.items() if name in frames for text in write(frames)]


def warnings(frames: Frames) -> list[dict[str, str]]:
    """Return each distinct warning, with the places where it arose."""
    if "quality" not in frames:
        return []
    found = []
    rows = frames["quality"]
    for text, some in rows[rows["warning"] != ""].groupby("warning", sort=False):
        places = [
            ", ".join(filter(None, [f"subject {subject}" if subject else "", *rest]))
            for subject, *rest in some[["subject", "file", "condition", "channel"]].to_numpy()
        ]
        more = f"; and {len(places) - 6} more" if len(places) > 6 else ""
        found.append({"text": str(text), "where": "; ".join(places[:6]) + more})
    return found


def _at_one_channel(rows: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    channel = "Oz" if (rows["channel"] == "Oz").any() else rows["channel"].iloc[0]
    return channel, only(rows, channel=channel)


def _typical(values: "pd.Series[Any]", style: str) -> str:
    spread = f" ± {values.std():{style}}" if values.count() > 1 else ""
    return f"{values.mean():{style}}{spread}".replace("-", "−")


def _peaks(frames: Frames) -> Iterator[str]:
    channel, rows = _at_one_channel(reliable_peaks(frames["peaks"]))
    for condition, some in rows.groupby("condition", sort=False):
        waves = [_wave(str(name), peak) for name, peak in some.groupby("component", sort=False)]
        spread = " (mean ± SD)" if some["subject"].nunique() > 1 else ""
        text = f"Peaks of {condition} at {channel}{spread}: {'; '.join(waves)}."
        if some["absent"].any():
            text += " A peak is absent if there is none, or if noise could give it (p_peak ≥ 0.05)."
        if untested := some["untested"].sum():
            text += (
                f" Untested against noise, for want of single epochs: {untested} of "
                f"{(~some['absent']).sum()} peaks."
            )
        yield text


def _wave(name: str, peaks: pd.DataFrame) -> str:
    absent = peaks["absent"].sum()
    count = f" (absent in {absent} of {len(peaks)})" if absent and len(peaks) > 1 else ""
    if absent == len(peaks):
        return f"no {name}{count or ' (absent)'}"
    return (
        f"{name} at {_typical(peaks['latency_ms'], '.0f')} ms, "
        f"{_typical(peaks['amplitude_uv'], '.1f')} µV{count}"
    )


def _steady_state(frames: Frames) -> Iterator[str]:
    channel, rows = _at_one_channel(only(frames["steady_state"], harmonic=1))
    for condition, some in rows.groupby("condition", sort=False):
        by_snr, by_phase = (significant(some[column]).sum() for column in ("p_snr", "p_t2circ"))
        yield (
            f"The response to {condition} at {channel} is detected in {by_snr} of {len(some)} by "
            f"SNR (median {some['snr'].median():.1f}) and in {by_phase} by T²circ, each at p < "
            "0.05."
        )


def _regression(frames: Frames) -> Iterator[str]:
    rows = only(frames["regression"], weights="equal", fill="cyclic", timing="exact")
    names = {"own": "the subject's own VEP", "other": "another subject's", "noise": "noise"}
    for condition, some in rows.groupby("condition", sort=False):
        means = some.groupby("template")["adj_r2"].mean().dropna()
        parts = ", ".join(
            f"{means[key]:z.2f} with {text}" for key, text in names.items() if key in means
        )
        test = only(frames["tests"], family="R²: own VEP against another's", condition=condition)[
            "p_adjusted"
        ]
        verdict = f" Own against another's: p = {test.iloc[0]:.2g}." if test.count() else ""
        yield (
            f"An equal-weight sum of VEPs explains {condition} with a mean R² of "
            f"{parts or 'nothing'}.{verdict}"
        )


def _clusters(frames: Frames) -> Iterator[str]:
    rows = frames["cluster_quality"].dropna(subset="p_one_group")
    for outcome, some in rows.groupby("outcome", sort=False):
        names = ", ".join(some["clustering"])
        if outcome == "two kinds":
            yield f"The subjects split more tightly than one group would, by: {names}."
            continue
        powers = " to ".join(dict.fromkeys(f"{p:.0%}" for p in some["power"].agg(["min", "max"])))
        verdict = "finds one group" if outcome == "one group" else "is inconclusive"
        yield (
            f"Clustering ({names}) {verdict}: no split is tighter than one group's, and the test "
            f"would find two groups {PLANTED_SD:g} SD apart in {powers} of such studies."
        )


def _elements(frames: Frames) -> Iterator[str]:
    for wavelet, rows in frames["decompositions"].groupby("wavelet", sort=False):
        yield (
            f"With the {wavelet} wavelet, an average splits into a median of "
            f"{rows['elements'].median():.0f} elements, whose sum is within "
            f"{rows['error'].max():.1%} of it at worst."
        )


def _reaction_times(frames: Frames) -> Iterator[str]:
    rows = only(frames["reaction_times"], form="sliding")
    for name in ("WE", "RWE"):
        tests = only(frames["tests"], family=f"{name}: stimulus against sham")[
            "p_adjusted"
        ].dropna()
        tied = (
            "With no rest recording, there are no shams to show whether it is tied to the stimulus."
        )
        if len(tests):
            tied = (
                f"It stands out from sham stimuli in {significant(tests).sum()} of {len(tests)} "
                "channels."
            )
        extreme = "lowest" if name == "WE" else "highest"
        yield (
            f"{name} is {extreme} at a median of {rows[f't_{name.lower()}_ms'].median():.0f} ms. "
            f"{tied}"
        )
    without = rows.loc[rows["background"] == "before stimulus", "subject"].unique()
    if 0 < len(without) < rows["subject"].nunique():
        yield (
            f"{', '.join(without)} have no rest recording; their background is the time before "
            "each stimulus."
        )


def _resolution(frames: Frames) -> Iterator[str]:
    for row in frames["resolution_summary"].to_dict("records"):
        yield (
            f"With {row['wavelet']}, the transform resolves {row['resolved']:,} of "
            f"{row['pairs']:,} pairs of sinusoids."
        )


def _tests(frames: Frames) -> Iterator[str]:
    tests = frames["tests"]
    if lacking := int(tests["note"].str.startswith("too few").sum()):
        yield f"{lacking} of the {len(tests)} group tests have too few subjects, and say so."
    groups = tests[tests["family"].str.endswith("between groups")].dropna(subset="p_adjusted")
    if len(groups):
        count = significant(groups["p_adjusted"]).sum()
        yield f"The groups differ in {count} of {len(groups)} tests."
