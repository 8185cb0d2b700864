"""The building blocks of settings.

Settings are plain frozen dataclasses, so that a job can receive them without importing pydantic.
The workflow validates them once, by these annotations, before any job starts.
"""

from typing import Annotated, Any, ClassVar

from annotated_types import Ge, Gt, Le, MinLen

Positive = Annotated[float, Gt(0)]
NonNegative = Annotated[float, Ge(0)]
Share = Annotated[float, Ge(0), Le(1)]
Count = Annotated[int, Ge(1)]
Seed = Annotated[int, Ge(0)]
Text = Annotated[str, MinLen(1)]
Range = tuple[NonNegative, NonNegative]
Band = tuple[Positive, Positive]


class Section:
    """A block of settings, in which an unknown key is an error."""

    __pydantic_config__: ClassVar[dict[str, Any]] = {
        "extra": "forbid",
        "allow_inf_nan": False,
        "coerce_numbers_to_str": True,
        "str_strip_whitespace": True,
    }

    def __repr__(self) -> str:
        """Give no address, or Snakemake would find a job's settings changed at every run."""
        return f"{type(self).__name__}()"


class Switches(Section):
    """A block whose keys are switched on by being there."""
