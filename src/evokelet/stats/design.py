"""What the statistics need to know of a study, beyond its tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Design:
    """Each subject's group, the (left, right) channels, and the factors of the `design`.

    `between` has each factor's level by subject, and `within` by cell; the levels come in their
    order. `bases` has each cell's condition. A difference wave is not among the `bases`.
    """

    groups: dict[str, str]
    mirror_pairs: Sequence[tuple[str, str]]
    between: dict[str, dict[str, str]] = field(default_factory=dict)
    within: dict[str, dict[str, str]] = field(default_factory=dict)
    bases: dict[str, str] = field(default_factory=dict)
