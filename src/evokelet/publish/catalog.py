"""The result tables and their columns, as `schema/` declares them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from evokelet.study.settings import Study
from evokelet.study.steps import steps

SCHEMA = Path(__file__).with_name("schema")


@dataclass(frozen=True)
class Column:
    """A Frictionless type, a unit (which may be empty) and a description."""

    type: str
    unit: str
    description: str


@dataclass(frozen=True)
class Table:
    """A table. `key` names a row; `steps` give the rows; `needs` is a kind of condition."""

    title: str
    steps: tuple[str, ...]
    key: tuple[str, ...]
    columns: dict[str, Column]
    needs: tuple[str, ...]
    is_summary: bool


def _load(name: str) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load((SCHEMA / name).read_bytes(), loader)


@cache
def catalog() -> dict[str, Table]:
    """Return every table that a study can have."""
    glossary = _load("columns.yaml")
    tables = {}
    for name, entry in _load("tables.yaml").items():
        key = entry.get("key", "").split()
        columns = {
            column: Column(*(glossary.get(f"{name}.{column}") or glossary[column]))
            for column in key + entry["values"].split()
        }
        tables[name] = Table(
            entry["title"],
            tuple(entry["steps"].split()),
            tuple(key),
            columns,
            tuple(entry.get("needs", "").split()),
            entry.get("summary", False),
        )
    return tables


def tables_of(study: Study) -> dict[str, Table]:
    """Return the tables that the `tables` rule writes for this study."""
    taken = steps(study)
    has = {
        "steady": study.steady,
        "transient": study.transient,
        "rest": study.rests,
        "sweep": study.analyses.chains and study.analyses.chains.sweep_channels,
        "split": study.analyses.elements and study.analyses.elements.split_channels != (),
        "chains": study.analyses.chains,
    }
    return {
        name: table
        for name, table in catalog().items()
        if table.steps[0] in taken and all(has[need] for need in table.needs)
    }
