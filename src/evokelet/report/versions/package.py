"""A study's Frictionless data package: its tables, and what they were made from."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from evokelet.core.tables import Table
from evokelet.study.settings import Study

FORMAT_VERSION = 1
"""The version of the results format. `versions.open_version` reads every one up to this."""


def sha256(path: Path) -> str:
    """Return a file's hash, as Frictionless writes it."""
    return f"sha256:{hashlib.sha256(path.read_bytes()).hexdigest()}"


def describe(
    name: str, study: Study, tables: Mapping[Path, Table], about: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the contents of datapackage.json. `about` has the settings, inputs and software."""
    return {
        "name": re.sub(r"[^a-z0-9._-]+", "-", name.casefold()).strip("-") or "study",
        "title": name,
        "description": study.description,
        "resources": [_resource(path, table) for path, table in tables.items()],
        "evokelet": {
            "format_version": FORMAT_VERSION,
            "evidence": study.evidence,
            **about,
        },
    }


def _resource(path: Path, table: Table) -> dict[str, Any]:
    fields = [
        {"name": name, "type": column.type, "description": column.description}
        | ({"unit": column.unit} if column.unit else {})
        for name, column in table.columns.items()
    ]
    return {
        "name": path.stem,
        "title": table.title,
        "type": "table",
        "path": f"tables/{path.name}",
        "format": "tsv",
        "mediatype": "text/tsv",
        "encoding": "utf-8",
        "dialect": {"delimiter": "\t", "doubleQuote": True, "lineTerminator": "\n"},
        "bytes": path.stat().st_size,
        "hash": sha256(path),
        "schema": {"fields": fields, "missingValues": [""]},
        "row_key": list(table.key_names),
    }
