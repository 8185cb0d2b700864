"""Calling a rule's function, with the rule's files opened and its settings by name."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.io.storage.results import read_result, write_result
from evokelet.io.storage.signals import read_signal
from evokelet.io.storage.tables import write_rows
from evokelet.io.storage.trials import read_evokeds, read_trials


def call_with_files(
    module: str,
    inputs: Mapping[str, str | list[str]],
    outputs: Mapping[str, str | list[str]],
    params: Mapping[str, Any],
    first_output: str,
    subject: str,
) -> None:
    """Call the module's `compute` or `run`.

    An argument that is named as a file gets it in the form of its annotation. One whose rule
    gives no file keeps its default.
    """
    imported = import_module(module)
    function = getattr(imported, "compute", None) or imported.run
    wanted = inspect.signature(function).parameters
    files = {
        name: _opened(paths, wanted[name].annotation, inputs)
        for name, paths in (*inputs.items(), *outputs.items())
        if name in wanted and paths
    }
    if (result := function(**files, **params)) is None:
        return
    write_result(Path(first_output), result, subject)
    for trials in (value for value in files.values() if isinstance(value, Trials)):
        windows = [
            {"start": start, "stop": start + length, "is_clean": is_clean}
            for starts, length, marks in trials.judged
            for start, is_clean in zip(starts.tolist(), marks.tolist(), strict=True)
        ]
        if windows:
            write_rows(Path(first_output, "windows.tsv"), windows)


def _opened(paths: str | list[str], kind: Any, inputs: Mapping[str, Any]) -> Any:
    if isinstance(kind, UnionType):  # X | None
        kind = get_args(kind)[0]
    if get_origin(kind) is Sequence:
        return [_opened(path, get_args(kind)[0], inputs) for path in paths]
    readers: dict[type, Callable[[Path], Any]] = {
        Path: Path,
        Result: read_result,
        Signal: read_signal,
        Evokeds: read_evokeds,
        Trials: lambda path: read_trials(path, read_signal(Path(inputs["signal"]))),
    }
    return readers[kind](Path(str(paths)))
