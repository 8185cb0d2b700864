"""Every measure of every subject as one tidy table, and the cells that repeat each other."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping

import numpy as np
import pandas as pd

from evokelet.core.arrays import Bools
from evokelet.core.levels import eye_of
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.factorial import written

PLACE = ["table", "measure", "channel", "condition", "within"]
COLUMNS = ["subject", *PLACE, "value", "absent", "cell"]
"""`absent` marks no response. `cell` is the condition, or of a difference the first eye's."""

INTEROCULAR = "interocular_"
"""How the name of an unsigned difference between the eyes begins."""

SERIES = ["table", "measure", "channel", "series", "within"]
"""A measure's place on any occasion; see `in_series`."""

PART = "part_of_trials"
"""The column that numbers a half or a replicate."""


def values_of(measures: Iterable[Measure], design: Design) -> pd.DataFrame:
    """Return a row for each subject, measure and cell, and for its difference between the eyes."""
    found = [_tidy(one) for one in measures if one.table[one.value].dtype != bool]
    if not found:
        return pd.DataFrame(columns=COLUMNS)
    own = pd.concat(found, ignore_index=True).drop_duplicates(["subject", *PLACE])
    return pd.concat([own, *_between_eyes(own, design)], ignore_index=True)[COLUMNS]


def _tidy(measure: Measure) -> pd.DataFrame:
    rows = measure.table.dropna(subset=list(measure.cells)).reset_index(drop=True)
    rest = [column for column in measure.cells if column not in ("channel", "condition")]
    place = {key: rows[key] if key in measure.cells else "" for key in ("channel", "condition")}
    values = rows[measure.value].astype(float)
    columns = {
        "subject": rows["subject"],
        "table": measure.source,
        "measure": measure.value,
        "within": [written(dict(zip(rest, k, strict=True))) for k in rows[rest].to_numpy(object)],
        "value": values.where(np.isfinite(values)),
        "absent": rows["absent"].astype(bool) if "absent" in rows else False,
        "cell": place["condition"],
    }
    return pd.DataFrame(columns | place)


def _between_eyes(values: pd.DataFrame, design: Design) -> Iterator[pd.DataFrame]:
    """Yield the unsigned differences; that of peak-to-peak amplitudes also in % of the larger."""
    for eye in _named(design, ("eye", "eyes")):
        levels = design.within[eye]
        eyes = [level for level in dict.fromkeys(levels.values()) if eye_of(level) != "both"]
        if len(eyes) != 2:
            continue
        rows = values.assign(condition=values["cell"].map(merged(design, [eye]))).dropna(
            subset="condition"
        )
        one, other = (rows[rows["cell"].map(levels) == level] for level in eyes)
        both = one.merge(other, on=["subject", *PLACE], suffixes=("", "_other"))
        larger = both[["value", "value_other"]].max(axis=1)
        both = both.assign(
            measure=INTEROCULAR + both["measure"],
            value=(both["value"] - both["value_other"]).abs(),
            absent=both["absent"] | both["absent_other"],
        )
        yield both
        sizes = both[both["measure"] == f"{INTEROCULAR}peak_to_peak_uv"]
        percent = 100 * sizes["value"] / larger[sizes.index].where(larger > 0)
        yield sizes.assign(measure=f"{INTEROCULAR}peak_to_peak_percent", value=percent)


def among(values: pd.DataFrame, design: Design, members: Mapping[str, Collection[str]]) -> Bools:
    """Mark the rows of some subjects, in their listed cells. "" stands for a row of no cell."""
    cells = {*design.bases, *design.differences}
    rows = zip(values["subject"], values["cell"], strict=True)
    return np.array([(c if c in cells else "") in members.get(s, ()) for s, c in rows], bool)


def visit_factors(design: Design) -> list[str]:
    """Return the factors whose levels are the same test on other days."""
    return _named(design, ("visit", "session", "timepoint"))


def _named(design: Design, names: Collection[str]) -> list[str]:
    return [factor for factor in design.within if factor.casefold() in names]


def merged(design: Design, factors: Collection[str]) -> dict[str, str]:
    """Give one name to the cells that differ in these factors alone: `vep/OD` for `vep/pre/OD`.

    Where the conditions give such a factor, the name joins theirs: `right + left`.
    """
    sets: dict[tuple[object, ...], list[str]] = {}
    bases = {name: name.partition("/")[0] for name in design.differences} | design.bases
    in_names = [
        factor
        for factor, levels in design.within.items()
        if all(f"/{k}/" in f"{cell.removeprefix(bases[cell])}/" for cell, k in levels.items())
    ]
    for cell, base in bases.items():
        levels = design.levels_of(cell)
        is_told = any(factor not in in_names and factor in levels for factor in factors)
        rest = tuple((factor, level) for factor, level in levels.items() if factor not in factors)
        kind = (cell in design.differences, design.rates_hz.get(cell)) if is_told else base
        sets.setdefault((kind, rest), []).append(cell)
    names = {}
    for cells in sets.values():
        is_clear = len({written(design.levels_of(cell)) for cell in cells}) == len(cells)
        for cell in cells:
            joint = " + ".join(dict.fromkeys(bases[c] for c in (cells if is_clear else [cell])))
            levels = design.levels_of(cell)
            kept = (levels[f] for f in levels if f not in factors and f in in_names)
            names[cell] = "/".join([joint, *kept])
    return names


def in_series(values: pd.DataFrame, design: Design, factors: Collection[str]) -> pd.DataFrame:
    """Add `series`, the condition without these factors, and put the earlier levels first."""
    eyes = _named(design, ("eye", "eyes"))
    series = values["cell"].map(merged(design, factors))
    of_both = values["cell"].map(merged(design, [*factors, *eyes]))
    series = series.mask(values["measure"].astype(str).str.startswith(INTEROCULAR), of_both)
    order = pd.DataFrame({f: values["cell"].map(_order(design.within[f])) for f in factors})
    index = order.sort_values(list(factors), kind="stable").index if factors else values.index
    return values.assign(series=series.fillna(values["condition"])).loc[index]


def shared_levels(
    design: Design, cell: str, measure: str, factors: Collection[str]
) -> dict[str, str]:
    """Return the levels that a cell has in common with its `series`."""
    eyes = _named(design, ("eye", "eyes")) if measure.startswith(INTEROCULAR) else ()
    return {f: k for f, k in design.levels_of(cell).items() if f not in (*factors, *eyes)}


def _order(levels: dict[str, str]) -> dict[str, int]:
    """Give each cell its level's place: by number if the levels are numbered, or else as met."""
    names = list(dict.fromkeys(levels.values()))
    if len({re.sub(r"\d+", "0", name) for name in names}) == 1:
        names.sort(key=lambda name: [*map(int, re.findall(r"\d+", name))])
    return {cell: names.index(level) for cell, level in levels.items()}
