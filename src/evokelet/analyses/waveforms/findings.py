"""The headline results."""

from collections.abc import Iterator
from typing import Any

from evokelet.analyses.waveforms.tables import UNEVEN
from evokelet.publish.effects import interactions_first, p_text
from evokelet.publish.frames import Frames
from evokelet.publish.wording import listed
from evokelet.stats.select import only, significant

MOST_CLUSTERS = 3
MOST_CHANNELS = 4


def findings(frames: Frames) -> Iterator[str]:
    """Say which effects have a cluster, which have none, and which could not be tested."""
    if "wave_effects" not in frames:
        return
    effects = frames["wave_effects"]
    is_one = effects["conditions"].nunique() == 1
    effects = effects.assign(name=[named(row, is_one) for row in effects.to_dict("records")])
    tested = effects.dropna(subset="p")
    found = tested[significant(tested["p"])].sort_values("p", kind="stable")
    found = found.sort_values("effect", key=interactions_first, kind="stable")
    for row in found.to_dict("records"):
        own = only(frames["wave_clusters"], conditions=row["conditions"], effect=row["effect"])
        clusters = own[significant(own["p"])].to_dict("records")
        parts = [_cluster(cluster) for cluster in clusters[:MOST_CLUSTERS]]
        parts += [f"and {len(clusters) - MOST_CLUSTERS} more"] * (len(clusters) > MOST_CLUSTERS)
        caution = f" It does not pass Holm's correction over the {len(tested)} effects."
        caution *= not significant(row["p_adjusted"])
        caution += f" {UNEVEN.capitalize()}." * (UNEVEN in row["note"])
        yield f"Waveforms, {row['name']} (n = {row['n']}): {'; '.join(parts)}.{caution}"
    if len(rest := tested[~significant(tested["p"])]):
        yield f"Waveforms: no cluster has p < 0.05 for {listed(rest['name'])}."
    for note, rows in effects[effects["p"].isna()].groupby("note", sort=False):
        yield f"Waveforms were not tested for {listed(rows['name'])}: {note!s}."


def named(row: dict[Any, Any], is_only_model: bool) -> str:
    """Return an effect's name, with its conditions where they are needed."""
    if row["effect"] == "against zero":
        return f"{row['conditions']} against zero"
    return str(row["effect"]) if is_only_model else f"{row['effect']} in {row['conditions']}"


def _cluster(row: dict[Any, Any]) -> str:
    channels = row["channels"].split(", ")
    where = listed(channels)
    if len(channels) > MOST_CHANNELS:
        where = f"{len(channels)} channels, most at {row['peak_channel']}"
    return (
        (
            f"a cluster over {row['start_ms']:.0f} to {row['end_ms']:.0f} ms at {where} "
            f"(mass {row['mass']:.0f}, {p_text(row['p'])})"
        )
        .replace("over -", "over −")
        .replace("to -", "to −")
    )
