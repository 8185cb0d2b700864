"""A hash of the source that a job uses, so that editing it reruns that job and no other."""

import ast
import hashlib
from functools import cache
from pathlib import Path

from evokelet.locations import PACKAGE


@cache
def source_hash(module: str, *extras: Path) -> str:
    """Hash a module of this package, all of the package that it imports, and some folders."""
    files, pending = set(), [_file(module)]
    while pending:
        if (file := pending.pop()) and file not in files:
            files.add(file)
            pending += map(_file, _imports(file))
    data = [file for folder in extras for file in sorted(folder.glob("*.*"))]
    digest = hashlib.sha256()
    for file in [*sorted(files), *data]:
        digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:16]


def _file(module: str) -> Path | None:
    package, *parts = module.split(".")
    file = PACKAGE.joinpath(*parts).with_suffix(".py")
    return file if package == "evokelet" and parts and file.is_file() else None


@cache
def _imports(file: Path) -> list[str]:
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return names
