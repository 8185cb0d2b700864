"""The analysis's declaration. Its settings are each function's `file.py:name`, by a name."""

import re
from collections.abc import Iterator, Mapping
from pathlib import PureWindowsPath
from typing import Any, cast

from evokelet.analyses.custom.source import split
from evokelet.analyses.custom.tables import PREFIX, table_of
from evokelet.analyses.declaration import Analysis, Problem, Step
from evokelet.core.arrays import Frames
from evokelet.core.errors import InputError
from evokelet.core.fields import Text
from evokelet.study.settings import Study

FORM = "as in `alpha: my_lab.py:alpha_peak`"


class CustomAnalysis(Analysis[Any]):
    name = "custom"
    gives = "Your own functions of the epochs, with statistics; this runs their code"
    settings = dict[Text, Text]
    steps = ()

    def steps_in(self, study: Study) -> tuple[Step, ...]:
        names = (PREFIX + name for name in functions_of(study))
        return tuple(Step(name, (table_of(name),), is_tested=True) for name in names)

    def problems(self, settings: Mapping[str, str], study: Study) -> Iterator[Problem]:
        if not settings:
            yield "analyses.custom", f"names no function. Give one, {FORM}."
        for name, function in settings.items():
            path = f"analyses.custom.{name}"
            if not re.fullmatch(r"[a-z0-9_]{1,40}", name):
                yield path, "cannot name a table. Use up to 40 small letters, digits and _."
            if not re.fullmatch(r"[^{}]+\.py:\w+", function):
                yield path, f"is '{function}', but it should be a file and a function, {FORM}."
                continue
            try:
                if not (file := split(function)[0]).is_file():
                    yield path, f"needs {file}, which is not there. Paths start where you run."
            except InputError as error:
                yield path, f"cannot be found: {error}"

    def was_done(self, frames: Frames) -> bool:
        return any(name.startswith(PREFIX) for name in frames)

    def methods(self, settings: Mapping[str, str], study: Study, frames: Frames) -> Iterator[str]:
        for name in (name for name in settings if PREFIX + name in frames):
            file, _, function = settings[name].rpartition(":")
            yield (
                f"The epochs of each subject's averages were passed to our own function "
                f"{function} in {PureWindowsPath(file).name}, which gave the table {PREFIX}{name}."
            )


ANALYSIS = CustomAnalysis()


def functions_of(study: Study) -> Mapping[str, str]:
    """Return a study's functions by name."""
    return cast(Mapping[str, str], study.analyses.get("custom", {}))
