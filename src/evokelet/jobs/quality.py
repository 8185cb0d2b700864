"""Gather a study's quality findings, and look for one recording under two subjects."""

from pathlib import Path
from typing import Any

from evokelet.arrays import Row
from evokelet.parts import read_rows, write_part


def main(inputs: Any, outputs: Any, warnings: tuple[str, ...], exclusions: list[Row]) -> None:
    """Write the quality table, and the inputs' hashes for the data package."""
    rows = [{"check": "settings", "warning": text} for text in warnings]
    rows += [
        exclusion | {"check": "excluded", "warning": f"Excluded: {exclusion['reason']}"}
        for exclusion in exclusions
    ]
    rows += read_rows(inputs, "findings")
    owners: dict[str, Row] = {}
    for run in read_rows(inputs, "fingerprints"):
        first = owners.setdefault(run["fingerprint"], run)
        if first["subject"] != run["subject"]:
            text = f"The same recording as subject {first['subject']}'s {Path(first['file']).name}."
            place = {"subject": run["subject"], "file": Path(run["file"]).name}
            rows.append(place | {"check": "duplicate", "warning": f"{text} Correct the sheet."})
    write_part(outputs.part, {"quality": rows, "inputs": read_rows(inputs, "inputs")})
