"""Lay a study's results out as the formation paper's Tables 1–3, beside the published rows."""

from typing import Any

from evokelet.parts import read_tables, write_part
from evokelet.publish.formation_tables import paper_tables


def main(inputs: Any, outputs: Any, formation_conditions: dict[str, int]) -> None:
    """Write the three tables."""
    write_part(outputs.part, paper_tables(read_tables(inputs), formation_conditions))
