"""Settings for reading recordings."""

import re
from dataclasses import dataclass, field
from typing import Annotated, Any

from evokelet.core.fields import Positive, SamplingRate, Section, Text, Within, check_ranges

ALL = "all"
"""In `channels`, it stands for every scalp channel."""

CHANNEL, REPLICATE = "channel", "replicate"
FIELD = re.compile(r"\{([^\W\d]\w*)\}")
"""A name in `reading.columns`."""


def bits_from(value: Any) -> Any:
    """Return the number that text such as 0xFF or 0b1111 means, and anything else as it is."""
    is_coded = isinstance(value, str) and re.fullmatch(r"0x[\da-f]+|0b[01]+", value.strip().lower())
    return int(value, 0) if is_coded else value


class _InAnyBase:
    """Has pydantic call `bits_from` first, without this module importing it."""

    def __get_pydantic_core_schema__(self, kind: Any, handler: Any) -> dict[str, Any]:
        function = {"type": "no-info", "function": bits_from}
        return {"type": "function-before", "function": function, "schema": handler(kind)}


@dataclass(frozen=True, kw_only=True)
class ReaderOptions(Section):
    """What a file cannot say of itself, or says wrongly."""

    unit: Text | None = None
    sfreq_hz: SamplingRate | None = None
    channel_names: tuple[Text, ...] = ()
    marker_channel: Text | None = None
    stream: Text | None = None
    encoding: Text | None = None
    trigger_mask: Annotated[int, Within(1, 2**63 - 1), _InAnyBase()] | None = None
    marker_gap_ms: Positive | None = None
    columns: Text | None = None

    def __post_init__(self) -> None:
        check_ranges(self)

    @property
    def in_columns(self) -> list[str]:
        """What a wide export's column names tell, such as `eye` and `replicate`."""
        return FIELD.findall(self.columns or "")

    @property
    def columns_fault(self) -> str:
        """What is wrong with `columns`, if anything."""
        names, rest = self.in_columns, FIELD.sub("", self.columns or "")
        is_wrong = not names or len(set(names)) < len(names) or set(rest) & set("{}")
        text = 'must hold names in curly brackets, each once, as "{eye}_{replicate}" does.'
        return text * bool(self.columns and is_wrong)


@dataclass(frozen=True, kw_only=True)
class Run:
    """One file of a subject. With no `conditions`, it serves any whose marker it holds.

    `visit` is its level of each of the design's factors within subjects. `levels` are its session,
    eye, task and the like, whether or not they are in the design.
    """

    file: str
    events: str | None = None
    conditions: tuple[str, ...] = ()
    reading: ReaderOptions = ReaderOptions()
    visit: tuple[str, ...] = ()
    levels: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class ToClean:
    """What the cleaning needs read. `eye_channels` are found by label if empty; None for none."""

    interpolates: bool
    eye_channels: tuple[str, ...] | None


@dataclass(frozen=True, kw_only=True)
class Derivation:
    """Which channels are taken from a subject's files, and against what.

    With `all_channels`, every scalp channel is taken, and `channels` besides. With `to_clean` it is
    too, and the new reference is read but not yet taken off.
    """

    channels: tuple[str, ...]
    all_channels: bool = False
    to_clean: ToClean | None = None
    excluded: tuple[str, ...] = ()
    rename: dict[str, str] = field(default_factory=dict)
    reference: tuple[str, ...] = ()
    recorded_reference: str | None = None
    montage: str | None = None
