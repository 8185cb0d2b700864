"""Snakemake's view of a job, as plain values: its named files, and its state."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from evokelet.pipeline.calling import Files
from evokelet.pipeline.provenance import Provenance


class Code(dict[str, str]):
    """A rule's parameter `code`: the checksum of its source, and its libraries' versions.

    It marks a job as evokelet's. It is a dict, since Snakemake shows only plain kinds.
    """

    def __init__(self, software: Mapping[str, str], module: str, results: Path) -> None:
        super().__init__(software)
        self.module, self.results = module, results


def named(files: Any) -> Files:
    """Return a rule's named inputs or outputs."""
    return {k: str(v) if isinstance(v, str) else list(map(str, v)) for k, v in files.items()}


def provenance_of(params: Any, log: Any) -> Provenance | None:
    """Return a job's record, if it is one of evokelet's that keeps one."""
    code = params.get("code")
    return Provenance.beside(code.results, Path(log[0])) if isinstance(code, Code) else None


def state_of(params: Any) -> str:
    """Return all of a job's settings and software."""
    return repr(dict(params.items()))


def reads_of(inputs: Iterable[str], params: Any) -> list[str]:
    """Return a job's inputs, and the `files` among its settings that a rule could not name."""
    return list(dict.fromkeys(map(str, [*inputs, *params.get("files", ())])))
