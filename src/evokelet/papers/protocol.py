"""Which of a study's conditions can stand for the formation paper's."""

from evokelet.core import ties
from evokelet.study.settings import Study

FORMATION_RATES_HZ = (8, 14)
NEAR = 0.02
"""A count of chains follows the number of cycles, so a rate this near the paper's can stand in."""


def condition_near(study: Study, rate_hz: float) -> str | None:
    """Return the steady-state condition nearest to a rate, if one is within `NEAR` of it."""
    apart = [abs((study.conditions[name].rate_hz or 0) / rate_hz - 1) for name in study.steady]
    return study.steady[ties.argmin(apart)] if apart and ties.at_least(NEAR, min(apart)) else None


def formation_cells(study: Study) -> tuple[str, ...]:
    """Return the conditions on which the formation paper's claims can be tried."""
    return tuple(filter(None, (condition_near(study, hz) for hz in FORMATION_RATES_HZ)))
