"""Hold a study's people against its own reference, or against saved norms."""

from collections.abc import Collection, Mapping
from pathlib import Path

from evokelet.analyses.norms.compute import compute as held
from evokelet.analyses.norms.saved import read_norms
from evokelet.core.result import Result
from evokelet.stats.design import Design


def run(
    measured: Result,
    design: Design,
    members: Mapping[str, Collection[str]],
    saved: Path | None = None,
) -> Result:
    """Return the tables."""
    return held(measured, design, members, read_norms(saved)["norms"] if saved else None)
