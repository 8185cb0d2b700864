"""Calling a rule's function, with the rule's files opened and its settings by name."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin

from evokelet.core.evoked import Evokeds
from evokelet.core.result import Result
from evokelet.core.signal import Signal
from evokelet.core.trials import Trials
from evokelet.pipeline.storage.results import read_result, write_result
from evokelet.pipeline.storage.signals import read_signal
from evokelet.pipeline.storage.tables import write_rows
from evokelet.pipeline.storage.trials import read_evokeds, read_trials

Files = Mapping[str, str | list[str]]


@dataclass(frozen=True)
class Call:
    """A module, and its rule's named files and settings. A `Result` goes to the `first_output`."""

    module: str
    inputs: Files
    outputs: Files
    params: Mapping[str, Any]
    first_output: str
    subject: str

    def execute(self) -> None:
        """Call the module's `compute` or `run`.

        An argument that is named as a file gets it in the form of its annotation. One whose rule
        gives no file keeps its default.
        """
        module = import_module(self.module)
        function = getattr(module, "compute", None) or module.run
        wanted = inspect.signature(function).parameters
        files = {
            name: self._opened(paths, wanted[name].annotation)
            for name, paths in (*self.inputs.items(), *self.outputs.items())
            if name in wanted and paths
        }
        if (result := function(**files, **self.params)) is None:
            return
        write_result(Path(self.first_output), result, self.subject)
        for trials in (value for value in files.values() if isinstance(value, Trials)):
            windows = [
                {"start": start, "stop": start + length, "is_clean": is_clean}
                for starts, length, marks in trials.judged
                for start, is_clean in zip(starts.tolist(), marks.tolist(), strict=True)
            ]
            if windows:
                write_rows(Path(self.first_output, "windows.tsv"), windows)

    def _opened(self, paths: str | list[str], kind: Any) -> Any:
        if isinstance(kind, UnionType):  # X | None
            kind = get_args(kind)[0]
        if get_origin(kind) is Sequence:
            return [self._opened(path, get_args(kind)[0]) for path in paths]
        readers: dict[type, Callable[[Path], Any]] = {
            Path: Path,
            Result: read_result,
            Signal: read_signal,
            Evokeds: read_evokeds,
            Trials: lambda path: read_trials(path, read_signal(Path(str(self.inputs["signal"])))),
        }
        return readers[kind](Path(str(paths)))
