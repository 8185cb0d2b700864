"""The model paper's checks have no settings."""

from dataclasses import dataclass

from evokelet.core.fields import Section


@dataclass(frozen=True, kw_only=True)
class ModelChecks(Section):
    """The model paper's figures and checks. They have no settings."""
