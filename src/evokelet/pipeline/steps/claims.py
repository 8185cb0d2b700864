"""Try each paper's claims on one study's tables."""

from collections.abc import Sequence
from pathlib import Path

from evokelet.core.result import Result
from evokelet.papers.claims import nulls
from evokelet.papers.claims.trial import try_claims
from evokelet.pipeline import catalog
from evokelet.pipeline.columns import CLAIMS
from evokelet.report.frames import read_frames
from evokelet.report.versions.tsv import write_tsv
from evokelet.study.settings import Study


def run(
    claims: Path,
    name: str,
    study: Study,
    tables: Sequence[Path] = (),
    with_nulls: Sequence[Result] = (),
) -> None:
    """Write a row for each claim that the study's protocol fits."""
    frames = read_frames(tables, catalog.TABLES)
    rows = try_claims(
        name,
        study,
        frames,
        nulls.read_nulls(with_nulls, catalog.analyses_of(study), catalog.TABLES),
    )
    write_tsv(claims, list(CLAIMS.columns), rows)
