"""From plain data to typed settings, with every problem collected and none guessed away."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from evokelet.core.errors import did_you_mean
from evokelet.core.fields import Switches

Settings = TypeVar("Settings")
_ADVICE = {
    "float_parsing": "it should be a number, with a decimal point and no unit",
    "int_parsing": "it should be a whole number",
    "dataclass_type": "it should be a block of `key: value` settings",
    "dict_type": "it should be a block of `key: value` settings",
    "tuple_type": "it should be a list, in square brackets",
}


def parse(kind: type[Settings], raw: Any, where: str, problems: list[str]) -> Settings | None:
    """Return the settings, with any faulty value left out so that later checks can still run."""
    data = _tidy(kind, raw, where, problems)
    for attempt in range(6):
        try:
            return _adapter(kind).validate_python(data)  # type: ignore[arg-type,no-any-return]
        except ValidationError as error:
            for fault in reversed(error.errors()):
                if attempt == 0 and not _is_echo(fault):
                    problems.append(_sentence(where, fault))
                _remove(data, fault["loc"])
    return None


@cache
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def bare_type(kind: Any) -> Any:
    """Strip the constraints and the `| None` from a type."""
    if get_origin(kind) is Annotated:
        return bare_type(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return bare_type(next(option for option in get_args(kind) if option is not NoneType))
    return kind


def _tidy(kind: Any, value: Any, where: str, problems: list[str]) -> Any:
    """Drop unknown keys, and allow one item for a list and nothing for an empty block."""
    if get_origin(kind) in (Union, UnionType) and isinstance(value, Mapping):
        kind = next((option for option in get_args(kind) if get_origin(option) is dict), kind)
    is_optional, kind = NoneType in get_args(kind), bare_type(kind)
    if value is None and not is_optional:
        value = {} if is_dataclass(kind) or get_origin(kind) is dict else value
        value = "" if kind is str else value
        value = [] if get_args(kind)[-1:] == (...,) else value
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, Mapping):
        known, block = {field.name: field.type for field in fields(kind)}, dict[str, Any]()
        for key, item in value.items():
            path = f"{where}.{key}".lstrip(".")
            if key not in known:
                hint = did_you_mean(str(key), known) or f" The keys here are: {', '.join(known)}."
                problems.append(f"`{path}` is not a setting.{hint}")
            elif issubclass(kind, Switches) and str(item).casefold() in ("none", "true", "false"):
                block[key] = None if str(item).casefold() == "false" else {}
            else:
                block[key] = _tidy(known[key], item, path, problems)
        return block
    if get_origin(kind) is dict and isinstance(value, Mapping):
        inner = get_args(kind)[1]
        return {k: _tidy(inner, item, f"{where}.{k}", problems) for k, item in value.items()}
    if get_origin(kind) is tuple and value is not None:
        inner, second = get_args(kind)
        if second is ...:
            items = value if isinstance(value, list | tuple) else [value]
            return [_tidy(inner, item, f"{where}.{k}", problems) for k, item in enumerate(items)]
        with suppress(TypeError, ValueError, OverflowError):
            low, high = map(float, value)
            if low > high:
                problems.append(f"`{where}` is [{low:g}, {high:g}]. Put the smaller number first.")
    if kind in (int, float) and isinstance(value, bool):
        return str(value)
    return value


def _is_echo(fault: Mapping[str, Any]) -> bool:
    """Tell whether a fault only follows from another, of an item in the same list or block."""
    given, last = fault["input"], str(fault["loc"][-1:])
    if fault["type"] == "too_short":
        return bool(given)
    # Of a setting that takes several forms, only the form that was meant is reported.
    if isinstance(given, list | tuple):
        return "dict[" in last or "literal[" in last
    return "tuple[" in last and isinstance(given, dict | str | int | float)


def _sentence(where: str, fault: Mapping[str, Any]) -> str:
    keys = (
        key for key in map(str, fault["loc"]) if not key.startswith(("tuple[", "dict[", "literal["))
    )
    path = ".".join([where, *keys]).lstrip(".")
    if fault["type"] == "missing" and isinstance(fault["loc"][-1], int):
        return f"`{path.rpartition('.')[0]}` needs two numbers, as [low, high]."
    if "literal[" in str(fault["loc"][-1:]):
        return f"`{path}` is '{fault['input']}'. Give [low, high], or {fault['ctx']['expected']}."
    if fault["type"] == "missing":
        return f"`{path}` is missing. Add it."
    if fault["type"] == "too_long":
        most = fault["ctx"]["max_length"]
        return f"`{path}` has {len(fault['input']):,} items, but it takes at most {most:,}."
    text = fault["msg"].removeprefix("Value error, ").replace("Input", "it", 1)
    advice = _ADVICE.get(fault["type"], text)
    shown = "empty" if fault["input"] in (None, "", [], {}) else f"'{fault['input']}'"
    return f"`{path}` is {shown}, but {advice[0].lower()}{advice[1:]}."


def _remove(data: Any, path: tuple[int | str, ...]) -> None:
    """Delete the innermost setting that a fault's path reaches."""
    last = None
    for key in path:
        try:
            inner = data[key]
        except (KeyError, IndexError, TypeError):
            break
        last, data = ((data, key) if isinstance(data, dict) else last), inner
    if last:
        del last[0][last[1]]
