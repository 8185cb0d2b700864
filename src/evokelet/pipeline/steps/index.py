"""Write the run's claims table and front page."""

from collections.abc import Sequence
from pathlib import Path

from evokelet.core.result import Result, rows_of
from evokelet.papers.claims.published import papers
from evokelet.papers.claims.trial import run_claims
from evokelet.pipeline.columns import CLAIMS
from evokelet.report.pages.pages import front_page
from evokelet.report.versions.tsv import write_tsv


def run(summaries: Sequence[Result], page: Path, claims: Path) -> None:
    """Cover all studies of the config."""
    studies = rows_of(summaries, "summary")
    rows = run_claims(studies)
    write_tsv(claims, list(CLAIMS.columns), rows)
    page.write_text(front_page(studies, papers(), rows), encoding="utf-8")
