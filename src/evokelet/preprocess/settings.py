"""What is asked of the preprocessing of one subject."""

from dataclasses import dataclass, field
from typing import Annotated

from annotated_types import MinLen

from evokelet.core.fields import Marker, Range, Section
from evokelet.core.filters import Filters
from evokelet.io.settings import Derivation, Run
from evokelet.preprocess.derived import Derived


@dataclass(frozen=True, kw_only=True)
class Ingest:
    """A subject's files, and how they become one signal.

    `in_use` are the study's channels. `markers_apart` differ only in case, and stay two.
    """

    subject: str
    runs: tuple[Run, ...]
    derivation: Derivation
    filters: Filters
    in_use: tuple[str, ...]
    marker_delay_ms: float = 0.0
    derived: Derived = field(default_factory=dict)
    skip_missing: bool = False
    is_simulated: bool = False
    markers_apart: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Responses(Section):
    """The markers of the subject's responses, and how long after a stimulus one counts."""

    marker: Annotated[tuple[Marker, ...], MinLen(1)]
    within_s: Range = (0.1, 1.5)


@dataclass(frozen=True, kw_only=True)
class Behaviour:
    """What is known of the trials beside the recordings.

    `stimuli` are the markers of all conditions, and `logs` each recording's logs, in order.
    """

    stimuli: tuple[str, ...] = ()
    responses: Responses | None = None
    logs: dict[str, tuple[str, ...]] = field(default_factory=dict)
    encoding: str | None = None
