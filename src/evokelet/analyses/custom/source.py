"""A lab's function: the files that it lies in, which are only read, and its running."""

import ast
import runpy
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from importlib import invalidate_caches
from pathlib import Path
from typing import Any

from evokelet.core.errors import InputError, did_you_mean
from evokelet.study.sheet import expand


def split(function: str) -> tuple[Path, str]:
    """Return the file and the name in `my_lab.py:alpha_peak`."""
    file, _, name = function.rpartition(":")
    return Path(expand(file)), name


def files_of(function: str) -> list[Path]:
    """Return its file, and those of the modules beside it that it imports. No code is run."""
    files = [split(function)[0]]
    for file in files:  # which grows
        for module in _imports(file):
            beside = files[0].parent / module
            own = [beside.with_suffix(".py"), *sorted(beside.rglob("*.py"))]
            files += [path for path in own if path.is_file() and path not in files]
    return files


def _imports(file: Path) -> Iterator[str]:
    with suppress(OSError, SyntaxError, ValueError):  # its job will say so
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]


@contextmanager
def loaded(function: str) -> Iterator[Callable[[Any, str], Any]]:
    """Run its file afresh, and give a call of it on a cell's epochs and name.

    Workers last, so afterwards its modules are forgotten, and the path and folder put back.
    """
    file, name = split(function)
    files = {path.absolute(): path for path in files_of(function)}
    before = sys.path[:], sys.dont_write_bytecode
    sys.path.insert(0, str(file.absolute().parent))
    sys.dont_write_bytecode = True  # it would hide a second edit within the same second
    invalidate_caches()
    try:
        with chdir(Path.cwd()):
            with _blamed(files, f"{file} could not be run"):
                names = runpy.run_path(str(file.absolute()), run_name=file.stem)
            if not callable(names.get(name)):
                hint = did_you_mean(name, [key for key, one in names.items() if callable(one)])
                raise InputError(f"{file} has no function '{name}'.{hint}")

            def call(epochs: Any, cell: str) -> Any:
                with _blamed(files, f"{function} failed on '{cell}'"):
                    return names[name](epochs)

            yield call
    finally:
        sys.path[:], sys.dont_write_bytecode = before
        own = set(map(str, files))
        for key, module in list(sys.modules.items()):
            if getattr(module, "__dict__", {}).get("__file__") in own:
                del sys.modules[key]


@contextmanager
def _blamed(files: dict[Path, Path], what: str) -> Iterator[None]:
    """Turn an error into a message with the lab's last line. The log gets the traceback."""
    try:
        yield
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        lines = [(f.filename, f.lineno, f.line) for f in traceback.extract_tb(error.__traceback__)]
        cause = str(error)
        if isinstance(error, SyntaxError):
            lines, cause = [*lines, (error.filename or "", error.lineno, error.text)], error.msg
        own = [
            f"\n  {files[Path(file)]}, line {number}: {(text or '').strip()}"
            for file, number, text in lines
            if Path(file) in files
        ]
        raise InputError(
            f"{what}.{''.join(own[-1:])}\n  {type(error).__name__}: {cause}\n"
            "Correct it and run again: what is done is kept."
        ) from error
