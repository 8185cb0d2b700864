"""Which tests a study gets. Holm's correction applies within each named family."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from statsmodels.stats.multitest import multipletests

from evokelet.arrays import Row
from evokelet.stats.contrasts import Measure
from evokelet.stats.select import reliable_peaks

Tables = Mapping[str, pd.DataFrame]

CELLS = {
    "regression": ("weights", "fill", "timing", "template"),
    "chain_counts": ("signal", "type"),
    "chain_sweep": ("linking", "signal", "type"),
    "peaks": ("component",),
    "steady_state": ("harmonic",),
    "superposition": ("harmonic",),
    "reaction_times": ("form",),
    "sham_control": ("form",),
    "energy_spectra": ("levels", "period", "band"),
}
MEASURES = {
    "regression": ("adj_r2", "noise_ceiling"),
    "correlation": ("max_r", "lag_s"),
    "chain_counts": ("count",),
    "chain_sweep": ("count",),
    "peaks": ("latency_ms", "amplitude_uv"),
    "steady_state": ("amplitude_uv", "snr", "coherence"),
    "superposition": ("gain",),
    "maxima": ("mean_maxima",),
    "reaction_times": ("t_we_ms", "t_rwe_ms"),
}


@dataclass(frozen=True)
class Design:
    """What the tests need to know of a study, beyond its tables."""

    groups: dict[str, str]
    mirror_pairs: Sequence[tuple[str, str]]


def measure(tables: Tables, name: str, value: str) -> Measure:
    """Return one column of a table, ready for testing."""
    table = reliable_peaks(tables[name]) if name == "peaks" else tables[name]
    return Measure(table, value, ("channel", "condition", *CELLS.get(name, ())))


def summaries(tables: Tables) -> list[Row]:
    """Return the mean, SD, SEM and n of every measure."""
    wanted = [(name, value) for name in MEASURES if name in tables for value in MEASURES[name]]
    return [row for name, value in wanted for row in measure(tables, name, value).summary(name)]


def all_tests(tables: Tables, design: Design) -> list[Row]:
    """Run the families of each table that the study has."""
    families = {
        "regression": _regression,
        "correlation": _correlation,
        "chain_counts": _chains,
        "clusters": _clusters,
        "peaks": _peaks,
        "steady_state": _steady_state,
        "maxima": _maxima,
        "reaction_times": _reaction_times,
        "energy_spectra": _energy,
    }
    rows = [
        row for name, tests in families.items() if name in tables for row in tests(tables, design)
    ]
    return with_holm(rows)


def with_holm(rows: list[Row]) -> list[Row]:
    """Add `p_adjusted`, and put each family's rows together."""
    families: dict[str, list[Row]] = {}
    for row in rows:
        families.setdefault(row["family"], []).append(row)
    for family in families.values():
        if tested := [row for row in family if pd.notna(row.get("p"))]:
            adjusted = multipletests([row["p"] for row in tested], method="holm")[1]
            for row, p in zip(tested, adjusted, strict=True):
                row["p_adjusted"] = p
    return [row for family in families.values() for row in family]


def _regression(tables: Tables, design: Design) -> Iterator[Row]:
    r2 = measure(tables, "regression", "adj_r2")
    for timing in ("exact", "truncated"):
        own = r2.only(template="own", timing=timing)
        yield from own.paired(
            f"R²: fitted against equal, {timing}", "weights", [("fitted", "equal")]
        )
        yield from own.paired(f"R²: cyclic against zero, {timing}", "fill", [("cyclic", "zero")])
        yield from own.paired(f"R²: between rates, {timing}", "condition")
    plain = r2.only(weights="equal", fill="cyclic", timing="exact")
    yield from plain.only(template="own").across("R²: across channels", "channel")
    yield from plain.only(template="own").between("R²: between groups", "group", design.groups)
    # One test for each rate: a subject's channels are averaged, since they are not independent.
    means = plain.table.groupby(["subject", "condition", "template"], sort=False)["adj_r2"].mean()
    overall = Measure(means.reset_index(), "adj_r2", ("condition", "template"))
    yield from overall.paired("R²: own VEP against another's", "template", [("own", "other")])
    yield from overall.paired("R²: own VEP against noise", "template", [("own", "noise")])


def _correlation(tables: Tables, design: Design) -> Iterator[Row]:
    for value in MEASURES["correlation"]:
        values = measure(tables, "correlation", value)
        yield from values.paired(f"{value}: between rates", "condition")
        yield from values.across(f"{value}: across channels", "channel")
        yield from values.correlated(f"{value}: correlation among channels", "channel")
        yield from values.between(f"{value}: between groups", "group", design.groups)


def _chain_contrasts(counts: Measure, name: str) -> Iterator[Row]:
    yield from counts.paired(f"{name}: between rates", "condition")
    yield from counts.paired(f"{name}: type 2 against 1", "type", [(2, 1)])
    yield from counts.paired(f"{name}: type 4 against 3", "type", [(4, 3)])
    yield from counts.paired(
        f"{name}: native against constructed", "signal", [("native", "constructed")]
    )


def _chains(tables: Tables, design: Design) -> Iterator[Row]:
    counts = measure(tables, "chain_counts", "count")
    yield from _chain_contrasts(counts, "chains")
    yield from counts.across("chains: across channels", "channel")
    yield from counts.between("chains: between groups", "group", design.groups)
    if "chain_sweep" in tables:
        sweep = measure(tables, "chain_sweep", "count")
        for linking in sweep.table["linking"].unique():
            yield from _chain_contrasts(sweep.only(linking=linking), f"sweep {linking}")


def _clusters(tables: Tables, design: Design) -> Iterator[Row]:
    features = tables["cluster_features"] if "cluster_features" in tables else pd.DataFrame()
    for name, rows in tables["clusters"].dropna(subset="cluster").groupby("clustering", sort=False):
        members = dict(zip(rows["subject"], rows["cluster"].astype(int), strict=True))
        values = Measure(
            features[features["clustering"] == name], "value", ("channel", "condition", "feature")
        )
        for row in values.between(f"clusters by {name}", "cluster", members):
            yield {"note": "circular: the clusters were made from these values"} | row


def _everyday(values: Measure, name: str, design: Design) -> Iterator[Row]:
    yield from values.paired(f"{name}: between conditions", "condition")
    yield from values.paired(f"{name}: left against right", "channel", design.mirror_pairs)
    yield from values.between(f"{name}: between groups", "group", design.groups)


def _peaks(tables: Tables, design: Design) -> Iterator[Row]:
    for value in MEASURES["peaks"]:
        peaks = measure(tables, "peaks", value)
        absent = peaks.table[peaks.table["absent"]].to_dict("records")
        for row in _everyday(peaks, f"peak {value}", design):
            if count := sum(_is_compared(peak, row, design) for peak in absent):
                notes = [row.get("note"), f"absent peaks left out: {count}"]
                row["note"] = "; ".join(filter(None, notes))
            yield row


def _is_compared(peak: Mapping[Any, Any], test: Row, design: Design) -> bool:
    """Tell whether a row of `peaks` is among those that a test compares."""
    sides = (test["first"], test["second"])
    return (
        test["within"] == f"component={peak['component']}"
        and all(
            peak[key] in ([test[key]] if test[key] else sides) for key in ("channel", "condition")
        )
        and (not test["family"].endswith("groups") or design.groups.get(peak["subject"]) in sides)
    )


def _steady_state(tables: Tables, design: Design) -> Iterator[Row]:
    for value in MEASURES["steady_state"]:
        yield from _everyday(
            measure(tables, "steady_state", value), f"steady-state {value}", design
        )


def _maxima(tables: Tables, design: Design) -> Iterator[Row]:
    yield from _everyday(measure(tables, "maxima", "mean_maxima"), "maxima", design)
    for row in tables["maxima_tests"].to_dict("records") if "maxima_tests" in tables else ():
        yield {str(key): value for key, value in row.items()}


def _energy(tables: Tables, design: Design) -> Iterator[Row]:
    shares = measure(tables, "energy_spectra", "share").only(band=["alpha", "theta", "delta"])
    yield from shares.paired("energy: after against before", "period", [("after", "before")])


def _reaction_times(tables: Tables, design: Design) -> Iterator[Row]:
    for name in ("we", "rwe"):
        times = measure(tables, "reaction_times", f"t_{name}_ms").only(form="sliding")
        yield from times.paired(f"t_{name}: between conditions", "condition")
        yield from times.between(f"t_{name}: between groups", "group", design.groups)
        if "sham_control" in tables:
            shams = measure(tables, "sham_control", f"p_{name}").only(form="sliding")
            yield from shams.combined(f"{name.upper()}: stimulus against sham")
