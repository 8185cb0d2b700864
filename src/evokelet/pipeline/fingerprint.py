"""The source and the libraries that a job uses, so that a change reruns that job and no other."""

import ast
import hashlib
import inspect
import re
import sys
from functools import cache
from pathlib import Path

from evokelet.analyses.steps import Step
from evokelet.core.locations import PACKAGE
from evokelet.pipeline.software import versions


@cache
def software_of(step: type[Step]) -> dict[str, str]:
    """Return the versions of the libraries that a step imports, and a hash of its source.

    That is its module, all of the package that it imports, and the folders that it uses.
    """
    used = [
        file
        for folder in step.uses
        for file in sorted(folder.rglob("*.*"))
        if file.suffix != ".pyc"
    ]
    files: set[Path] = set()
    pending: list[Path | None] = [
        Path(inspect.getfile(step)),
        *(f for f in used if f.suffix == ".py"),
    ]
    while pending:
        if (file := pending.pop()) and file not in files:
            files.add(file)
            pending += map(_file, _imports(file))
    digest = hashlib.sha256()
    for file in sorted({*files, *used}):
        digest.update(file.name.encode() + file.read_bytes())
    imported = {module.partition(".")[0] for file in files for module in _imports(file)}
    libraries = sorted(imported - sys.stdlib_module_names - {"evokelet"})
    return {"source": digest.hexdigest()[:16]} | versions(libraries)


@cache
def _file(module: str) -> Path | None:
    package, *parts = module.split(".")
    file = PACKAGE.joinpath(*parts).with_suffix(".py")
    return file if package == "evokelet" and parts and file.is_file() else None


@cache
def _imports(file: Path) -> list[str]:
    source = file.read_text("utf-8")
    names = re.findall(r'find_spec\("(\w+)"', source)  # a library whose files are read, as Bokeh's
    pending = list[ast.AST](ast.parse(source).body)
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
