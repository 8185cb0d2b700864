"""Checking `design.primary` against what a study is going to measure."""

from collections.abc import Iterator

from evokelet.analyses.custom.tables import PREFIX
from evokelet.analyses.steady_state.settings import SteadySettings
from evokelet.core.labels import same_channel
from evokelet.core.levels import eye_factor
from evokelet.core.tables import Table
from evokelet.pipeline.catalog import tables_of
from evokelet.signal.peaks.settings import PeakSettings
from evokelet.study.checks import unknown_channels
from evokelet.study.primary import factors_of, unknown
from evokelet.study.settings import Primary, Study


def problems(study: Study) -> Iterator[tuple[str, str]]:
    """Yield a setting's path and a sentence for each name that fits nothing."""
    if (primary := study.design.primary) is None:
        return
    path = "design.primary"
    if primary == Primary():
        yield path, "names nothing. Give it, say, a `channel`, a `component` and `measures`."
    if primary.channel and not any(same_channel(primary.channel, c) for c in study.all_channels):
        yield from unknown_channels(f"{path}.channel", [primary.channel], study)
    tables = {
        name: table
        for name, table in tables_of(study).items()
        if table.words or name.startswith(PREFIX)
    }
    if not tables:
        yield path, "needs an analysis that measures something. Add `analyses: {measures: {}}`."
        return
    for key, texts in _unknown(primary, study, tables).items():
        yield from ((f"{path}.{key}", text) for text in texts)


def _unknown(primary: Primary, study: Study, tables: dict[str, Table]) -> dict[str, Iterator[str]]:
    fitting = [tables[primary.table]] if primary.table in tables else list(tables.values())
    components, harmonics = list[str](), list[str]()
    if any("component" in table.key_names for table in fitting):
        components = list(study.uses(PeakSettings).windows)
    for key, value in (("component", primary.component), ("harmonic", primary.harmonic)):
        if value:
            fitting = [table for table in fitting if key in table.key_names] or fitting
    names = {table.name for table in fitting if "harmonic" in table.key_names}
    if names - {"steady_state", "superposition"}:  # which are tested there depends on the data
        harmonics = [str(primary.harmonic)]
    elif names:
        harmonics = [str(k + 1) for k in range(study.uses(SteadySettings).harmonics)]
    measures = dict.fromkeys(name for table in fitting for name in table.words)
    if any(table.name.startswith(PREFIX) for table in fitting):  # only its run will tell
        measures |= dict.fromkeys(primary.measures)
    factors = [*study.design.within, *study.design.between, "group", "condition"]
    factors += [*study.design.scores, *["status"] * bool(study.design.affected)]
    factors = [f for f in factors if not (study.design.affected and eye_factor([f]))]
    spelled = {factor.casefold(): factor for factor in reversed(factors)}
    named = factors_of(primary.effect) if primary.effect else []
    return {
        "table": unknown("table", [primary.table], tables),
        "measures": unknown("measure", primary.measures, measures),
        "component": unknown("component", [primary.component], components),
        "harmonic": unknown("harmonic", [str(k) for k in [primary.harmonic] if k], harmonics),
        "condition": unknown("condition", [primary.condition], _conditions(primary, study)),
        "effect": unknown(
            "factor", [spelled.get(f.casefold(), f) for f in named], sorted(spelled.values())
        ),
    }


def _conditions(primary: Primary, study: Study) -> list[str]:
    """Return the conditions and differences that can have the component or harmonic."""
    kinds = [*study.transient * (not primary.harmonic), *study.steady * (not primary.component)]
    return [*kinds, *study.differences]
