"""What the findings say of cluster tests, on waveforms or on maps."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from evokelet.core.arrays import Frames
from evokelet.core.wording import listed
from evokelet.report.text.effects import interactions_first, p_text
from evokelet.stats.cluster_columns import RELABELLED
from evokelet.stats.select import only, significant
from evokelet.stats.settings import UNADJUSTED

MOST_CLUSTERS = 3
MOST_CHANNELS = 4
KEY = ("measure", "conditions", "effect")


def cluster_findings(frames: Frames, kind: str, title: str) -> Iterator[str]:
    """Say which effects pass the correction, which do not, and which could not.

    The tables are `KIND_effects` and `KIND_clusters`, and `title` is what was tested.
    """
    if f"{kind}_effects" not in frames:
        return
    effects = frames[f"{kind}_effects"]
    is_one = effects["conditions"].nunique() == 1
    effects = effects.assign(name=[named(row, is_one) for row in effects.to_dict("records")])
    tested = effects.dropna(subset="p")
    found = tested[significant(tested["p_study"])].sort_values("p", kind="stable")
    found = found.sort_values("effect", key=interactions_first, kind="stable")
    for row in found.to_dict("records"):
        own = only(frames[f"{kind}_clusters"], **{k: row[k] for k in KEY if k in row})
        clusters = own[significant(own["p"])].to_dict("records")
        parts = [_cluster(cluster) for cluster in clusters[:MOST_CLUSTERS]]
        parts += [f"and {len(clusters) - MOST_CLUSTERS} more"] * (len(clusters) > MOST_CLUSTERS)
        caution = f" Its {RELABELLED}." * (RELABELLED in row["note"])
        yield (
            f"{title}, {row['name']} (n = {row['n']}, corrected {p_text(row['p_study'])}): "
            f"{'; '.join(parts)}.{caution}"
        )
    rest = tested[~significant(tested["p_study"])]
    could_pass = significant(rest["least_p_study"])
    if len(hopeless := rest[~could_pass]):
        yield (
            f"{title}: with so few subjects or `permutations`, no cluster could pass the "
            f"correction over the study's tests for {listed(hopeless['name'])}."
            f"{_exploratory(hopeless)}"
        )
    if len(rest := rest[could_pass]):
        yield (
            f"{title}: no cluster passes the correction over the study's tests for "
            f"{listed(rest['name'])}.{_exploratory(rest)}"
        )
    for note, rows in effects[effects["p"].isna()].groupby("note", sort=False):
        which = f" for {listed(rows['name'])}" * (len(rows) < len(effects) or len(rows) < 4)
        yield f"{title} were not tested{which}: {note!s}."


def _exploratory(effects: pd.DataFrame) -> str:
    if not (count := int(significant(effects["p"]).sum())):
        return ""
    which = f"{count} of these {'has' if count == 1 else 'have'}" if len(effects) > 1 else "it has"
    return f" Uncorrected, {which} p < 0.05, which is exploratory."


def named(row: dict[Any, Any], is_only_model: bool) -> str:
    """Return an effect's name, with its conditions where they are needed."""
    name = str(row["effect"]) if is_only_model else f"{row['effect']} in {row['conditions']}"
    if row["effect"] == "against zero":
        name = f"{row['conditions']} against zero"
    asides = [row["measure"]] if "measure" in row else []
    asides += [part for part in row.get("note", "").split("; ") if part.startswith(UNADJUSTED)]
    return f"{name} ({', '.join(asides)})" if asides else name


def _cluster(row: dict[Any, Any]) -> str:
    channels = row["channels"].split(", ")
    where = listed(channels)
    if len(channels) > MOST_CHANNELS:
        where = f"{len(channels)} channels, most at {row['peak_channel']}"
    band = ""
    if "low_hz" in row:
        ends = dict.fromkeys(f"{row[end]:g}" for end in ("low_hz", "high_hz"))
        band = f"{'–'.join(ends)} Hz and "
    return (
        (
            f"a cluster over {band}{row['start_ms']:.0f} to {row['end_ms']:.0f} ms at {where} "
            f"(mass {row['mass']:.0f}, {p_text(row['p'])})"
        )
        .replace("over -", "over −")
        .replace("to -", "to −")
    )
