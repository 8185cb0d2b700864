"""Describe a study's results, and keep a copy of them if they are new."""

from pathlib import Path
from typing import Any

from evokelet.parts import read_rows
from evokelet.publish.catalog import catalog
from evokelet.publish.package import describe
from evokelet.publish.versions import publish
from evokelet.study.settings import Study


def main(inputs: Any, outputs: Any, name: str, study: Study, versions: dict[str, str]) -> None:
    """Also clear away the tables of an analysis that is now off; the last version has them."""
    folder, tables = Path(outputs[0]).parent, [Path(inputs.claims), *map(Path, inputs.tables)]
    publish(folder, describe(name, study, tables, read_rows(inputs.quality, "inputs"), versions))
    for stale in set(catalog()) - {path.stem for path in tables}:
        (folder / "tables" / f"{stale}.tsv").unlink(missing_ok=True)
