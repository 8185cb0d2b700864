"""What is asked of the preprocessing of one subject."""

from dataclasses import dataclass, field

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
