"""A call of a rule's function, as plain values that a worker can be sent."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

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
        """Make the call. Only a worker needs what opens the files, and pandas with it."""
        from evokelet.pipeline.arguments import call_with_files

        call_with_files(**vars(self))
