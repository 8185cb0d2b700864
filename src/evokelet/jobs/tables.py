"""Write one of a study's tables from the parts that hold its rows."""

from pathlib import Path
from typing import Any

from evokelet.parts import read_rows
from evokelet.publish.tsv import write_tsv


def main(inputs: Any, outputs: Any, table: str, columns: list[str]) -> None:
    """Write the rows in the order of the parts, which is that of the subjects."""
    write_tsv(Path(outputs[0]), columns, read_rows(inputs, table))
