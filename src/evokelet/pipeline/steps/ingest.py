"""Read one subject's recordings, check them, take their drift off, and put them end to end."""

from collections.abc import Sequence
from pathlib import Path

from evokelet.io.checksums import sha256
from evokelet.io.storage.results import write_result
from evokelet.io.storage.signals import write_signal
from evokelet.preprocess.ingest import ingest
from evokelet.preprocess.settings import Ingest


def run(signal: Path, settings: Ingest, files: Sequence[str]) -> None:
    """Also keep the checksums of the `files` that were read, for the data package."""
    made, result = ingest(settings)
    result.tables["inputs"] = [
        {"subject": settings.subject, "path": file, "sha256": sha256(Path(file))} for file in files
    ]
    write_signal(signal, made)
    write_result(signal, result, settings.subject)
