"""Try each paper's claims on one study's tables."""

from pathlib import Path
from typing import Any

from evokelet.publish.catalog import catalog
from evokelet.publish.claims.trial import try_claims
from evokelet.publish.frames import read_frames
from evokelet.publish.tsv import write_tsv
from evokelet.study.settings import Study


def main(inputs: Any, outputs: Any, name: str, study: Study) -> None:
    """Write a row for each claim that the study's protocol fits."""
    rows = try_claims(name, study, read_frames(inputs))
    write_tsv(Path(outputs[0]), list(catalog()["claims"].columns), rows)
