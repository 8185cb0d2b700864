"""Save a study's norms for later studies."""

from pathlib import Path
from typing import Any

from evokelet.analyses.norms.saved import write_norms
from evokelet.core.result import Result


def run(norms: Result, file: Path, protocol: dict[str, Any]) -> None:
    """Write the file."""
    write_norms(file, norms.rows("entries"), protocol)
