"""The source and the libraries that a job uses, so that a change reruns that job and no other."""

import ast
import hashlib
import sys
from functools import cache
from pathlib import Path

from evokelet.core.locations import PACKAGE
from evokelet.pipeline.software import versions


@cache
def software_of(modules: tuple[str, ...], folders: tuple[Path, ...] = ()) -> dict[str, str]:
    """Return the versions of the libraries that some modules import, and a hash of their source.

    That is the modules, all of the package that they import, and the files in the `folders`.
    """
    used = [file for folder in folders for file in sorted(folder.rglob("*.*"))]
    files, digest = sources_of(modules), hashlib.sha256()
    for file in sorted({*files, *used}):
        digest.update(file.name.encode() + file.read_bytes())
    imported = {module.partition(".")[0] for file in files for module in _imports(file)}
    libraries = sorted(imported - sys.stdlib_module_names - {"evokelet"})
    return {"source": digest.hexdigest()[:16]} | versions(libraries)


def sources_of(modules: tuple[str, ...]) -> set[Path]:
    """Return the files of some modules, and of all in the package that they import."""
    files, pending = set[Path](), list(map(_file, modules))
    if None in pending:
        raise ModuleNotFoundError(f"evokelet has no module {modules[pending.index(None)]}.")
    while pending:
        if (file := pending.pop()) and file not in files:
            files.add(file)
            pending += map(_file, _imports(file))
    return files


@cache
def _file(module: str) -> Path | None:
    package, *parts = module.split(".")
    file = PACKAGE.joinpath(*parts).with_suffix(".py")
    return file if package == "evokelet" and parts and file.is_file() else None


@cache
def _imports(file: Path) -> list[str]:
    names, pending = list[str](), list[ast.AST](ast.parse(file.read_text("utf-8")).body)
    while pending:
        node = pending.pop()
        # No expression holds an import, and they are most of the tree.
        pending += (
            child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)
        )
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return names
