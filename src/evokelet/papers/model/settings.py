"""The model paper's checks have no settings."""

import math
from dataclasses import dataclass

from evokelet.core.fields import Section

HALF_THE_VARIANCE = math.sqrt(0.5)


@dataclass(frozen=True, kw_only=True)
class ModelChecks(Section):
    """The model paper's figures and checks. They have no settings."""
