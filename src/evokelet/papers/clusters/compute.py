"""Cluster a study's subjects by their correlations, their chains and their residuals' chains."""

from collections.abc import Iterator, Sequence

import pandas as pd
from sklearn.metrics import adjusted_rand_score

from evokelet.core.arrays import Row
from evokelet.core.result import Result, frames_of
from evokelet.core.seeds import stream
from evokelet.papers.clusters.clustering import MIN_SUBJECTS, least_size, two_clusters
from evokelet.papers.clusters.settings import Clustering
from evokelet.papers.nulls import OCCIPITAL, PREFIX


def compute(
    settings: Clustering,
    fits: Sequence[Result] = (),
    chains: Sequence[Result] = (),
    is_claimed: bool = False,
) -> Result:
    """Cluster the null too, where it has all the features that the real clustering has."""
    tables = frames_of([*fits, *chains])
    real = dict(_features(tables, settings))
    made = _cluster(real, settings, is_null=False)
    flipped = {k.removeprefix(PREFIX): rows for k, rows in tables.items() if k.startswith(PREFIX)}
    null = {
        name: rows
        for name, rows in _features(flipped, settings)
        if is_claimed and _columns(rows) == _columns(real[name])
    }
    quality = _cluster(null, settings, is_null=True)["cluster_quality"]
    return Result(made | {f"{PREFIX}cluster_quality": quality})


def _columns(long: pd.DataFrame) -> set[tuple[str, ...]]:
    return set(map(tuple, long[["channel", "condition", "feature"]].to_numpy()))


def _cluster(
    sets: dict[str, pd.DataFrame], clustering: Clustering, is_null: bool
) -> dict[str, list[Row]]:
    """A subject who lacks a feature is left out of that clustering. A null needs no power."""
    members: list[Row] = []
    quality: list[Row] = []
    features: list[Row] = []
    found: dict[str, dict[str, int]] = {}
    for name, long in sets.items():
        wide = long.pivot(
            index="subject", columns=["channel", "condition", "feature"], values="value"
        )
        wide = wide.loc[long["subject"].unique()].dropna()
        result = two_clusters(
            wide.to_numpy(float), clustering.resamples, stream(clustering.seed, name), is_null
        )
        found[name] = dict(zip(wide.index, result.labels.tolist(), strict=True)) if result else {}
        members += [
            {"clustering": name, "subject": subject, "cluster": found[name].get(subject)}
            for subject in long["subject"].unique()
        ]
        columns = ["subject", "channel", "condition", "feature", "value"]
        features += [
            dict(zip(columns, row, strict=True), clustering=name)
            for row in long[columns].to_numpy()
        ]
        row: Row = {"clustering": name, "n": len(wide)}
        if result is None:
            row["note"] = (
                f"too few subjects: {len(wide)}, where {MIN_SUBJECTS} that differ are needed"
            )
        else:
            row |= {f"size_{k}": int((result.labels == k).sum()) for k in (1, 2)}
            row |= {"silhouette": result.silhouette, "stability": result.stability}
            row |= {"p_one_group": result.p_one_group, "power": result.power}
            row["outcome"] = "" if is_null else result.outcome
            if row["size_2"] == least_size(len(wide)):
                row["note"] = "cluster 2 has the least size allowed, and may hold mere outliers"
        both = [subject for subject in found[name] if subject in found.get("chains", {})]
        if name == "residuals" and both:
            labels = ([found[key][subject] for subject in both] for key in ("chains", name))
            row["agreement"] = adjusted_rand_score(*labels)
        quality.append(row)
    return {"clusters": members, "cluster_quality": quality, "cluster_features": features}


def _features(
    tables: dict[str, pd.DataFrame], settings: Clustering
) -> Iterator[tuple[str, pd.DataFrame]]:
    if "correlation" in tables:
        yield (
            "correlation",
            tables["correlation"].assign(feature="max_r", value=lambda t: t["max_r"]),
        )
    if "chain_counts" in tables:
        counts = tables["chain_counts"]
        occipital = [channel for channel in OCCIPITAL if (counts["channel"] == channel).any()]
        channels = settings.channels or occipital or counts["channel"].unique()
        counts = counts[counts["channel"].isin(channels) & (counts["type"] <= 2)]
        counts = counts.assign(
            feature=counts["signal"] + " type " + counts["type"].astype(str), value=counts["count"]
        )
        is_residual = counts["signal"] == "residual"
        yield "chains", counts[~is_residual]
        if is_residual.any():
            yield "residuals", counts[is_residual]
