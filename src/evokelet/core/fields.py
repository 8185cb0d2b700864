"""The building blocks of settings.

Settings are plain frozen dataclasses, so that a job can receive them without importing pydantic.
The workflow validates them once, by these annotations, before any job starts.
"""

from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Annotated, Any, ClassVar, get_args

from annotated_types import MaxLen, MinLen

from evokelet.core.errors import InputError

MILLION = 1_000_000


@dataclass(frozen=True)
class Within:
    """The range of a number. Every numeric setting has one, wide enough for any real use."""

    low: float
    high: float
    is_above: bool = False
    """Whether `low` itself is left out."""

    def __str__(self) -> str:
        low, high = map(_plain, (self.low, self.high))
        return f"above {low}, up to {high}" if self.is_above else f"from {low} to {high}"

    def holds(self, value: Any) -> bool:
        """Tell whether a number lies in it. NaN does not."""
        return bool(self.low <= value <= self.high and not (self.is_above and value == self.low))

    def check(self, name: str, value: Any) -> None:
        """Refuse a value that comes from a caller, and so was never validated."""
        try:
            is_fine = self.holds(value)
        except (TypeError, ValueError):
            is_fine = False
        if not is_fine:
            raise InputError(f"`{name}` is {value}, but it should be a number {self}.")

    def _validated(self, value: Any) -> Any:
        try:
            number = int(value) if str(value).lstrip("-").isdecimal() else float(value)
        except (TypeError, ValueError):  # no number at all, which its type reports
            return value
        if not self.holds(number):
            raise ValueError(f"it should be a number {self}")
        return value

    def __get_pydantic_core_schema__(self, kind: Any, handler: Any) -> dict[str, Any]:
        function = {"type": "no-info", "function": self._validated}
        bounds = {"gt" if self.is_above else "ge": self.low, "le": self.high}
        return {"type": "function-before", "function": function, "schema": handler(kind) | bounds}


def _plain(number: float) -> str:
    text = f"{number:.2g}" if abs(number) > 1e12 else f"{Decimal(str(number)):,f}"
    return text.replace("-", "−")


def range_of(kind: Any) -> Within | None:
    """Return the first range that a type holds."""
    found = (one if isinstance(one, Within) else range_of(one) for one in get_args(kind))
    return next(filter(None, found), None)


def check_ranges(section: Any) -> None:
    """Refuse any number out of range in a block of single values that a caller may have made."""
    for field in fields(section):
        value = getattr(section, field.name)
        if value is not None and (within := range_of(field.type)):
            within.check(field.name, value)


class _OrRange:
    """Has pydantic take `{from: 101, to: 199}` for the marker `101..199`."""

    @staticmethod
    def _named(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        ends = [str(value.get(key)) for key in ("from", "to")]
        if len(value) != 2 or not all(end.isdecimal() and len(end) < 19 for end in ends):
            raise ValueError("a range of codes has two whole numbers, as {from: 101, to: 199}")
        if int(ends[0]) > int(ends[1]):
            raise ValueError("`from` should be the smaller code")
        return "..".join(ends)

    def __get_pydantic_core_schema__(self, kind: Any, handler: Any) -> dict[str, Any]:
        function = {"type": "no-info", "function": self._named}
        return {"type": "function-before", "function": function, "schema": handler(kind)}

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        ends = {key: {"type": "integer", "minimum": 0} for key in ("from", "to")}
        codes = {"type": "object", "properties": ends, "required": list(ends)}
        return {"anyOf": [handler(schema), codes | {"additionalProperties": False}]}


FREQUENCY = Within(0.00001, MILLION)
SAMPLING_RATE = Within(1, MILLION)

Number = Annotated[float, Within(-MILLION, MILLION)]
Positive = Annotated[float, Within(0, MILLION, is_above=True)]
NonNegative = Annotated[float, Within(0, MILLION)]
Share = Annotated[float, Within(0, 1)]
Count = Annotated[int, Within(1, MILLION)]
Bootstrap = Annotated[int, Within(20, 100_000)]
Seed = Annotated[int, Within(0, 2**128)]
Frequency = Annotated[float, FREQUENCY]
StimulusRate = Annotated[float, Within(0.001, 10_000)]
SamplingRate = Annotated[float, SAMPLING_RATE]
Text = Annotated[str, MinLen(1)]
Marker = Annotated[Text, _OrRange()]
Range = tuple[NonNegative, NonNegative]
Band = tuple[Frequency, Frequency]

LONGEST_LIST = MaxLen(1000)
"""For every list of numbers."""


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
