"""Write the run's claims table and front page."""

from pathlib import Path
from typing import Any

from evokelet.parts import read_rows
from evokelet.publish.catalog import catalog
from evokelet.publish.pages import front_page, run_claims
from evokelet.publish.tsv import write_tsv


def main(inputs: Any, outputs: Any) -> None:
    """Cover all studies of the config."""
    studies = read_rows(inputs.summaries, "summary")
    rows = run_claims(studies)
    write_tsv(Path(outputs.claims), list(catalog()["claims"].columns), rows)
    Path(outputs.page).write_text(front_page(studies, rows), encoding="utf-8")
