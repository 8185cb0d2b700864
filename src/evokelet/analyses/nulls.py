"""What the papers' claims read when there is no response.

A job that a claim depends on repeats its work on the same recordings with the response cancelled.
Those rows go into its part under `null_` and the table's name, and are never published.
"""

from collections.abc import Mapping

import numpy as np

from evokelet import ties
from evokelet.arrays import Floats, Row
from evokelet.evoked import epochs
from evokelet.evoked.averaging import Average
from evokelet.evoked.pooled import Pooled
from evokelet.fourier import band_limited
from evokelet.stored import Limits
from evokelet.study.settings import Study

PREFIX = "null_"
FORMATION_RATES_HZ = (8, 14)
OCCIPITAL = ("O1", "O2", "Oz")
NEAR = 0.02
"""A count of chains follows the number of cycles, so a rate this near the paper's can stand in."""


def as_null(tables: Mapping[str, list[Row]]) -> dict[str, list[Row]]:
    """Return tables under their names as nulls."""
    return {PREFIX + name: rows for name, rows in tables.items()}


def condition_near(study: Study, rate_hz: float) -> str | None:
    """Return the steady-state condition nearest to a rate, if one is within `NEAR` of it."""
    apart = [abs((study.conditions[name].rate_hz or 0) / rate_hz - 1) for name in study.steady]
    return study.steady[ties.argmin(apart)] if apart and ties.at_least(NEAR, min(apart)) else None


def formation_cells(study: Study) -> tuple[str, ...]:
    """Return the conditions on which the formation paper's claims can be tried."""
    return tuple(filter(None, (condition_near(study, hz) for hz in FORMATION_RATES_HZ)))


def flipped_mean(pooled: Pooled, average: Average) -> Floats | None:
    """Return channels × samples: an average with alternate independent blocks flipped in sign.

    The two signs weigh the same, so the response cancels even where the blocks differ in size.
    Cutting a train loses the epochs that straddle the cut, and spare ones make up for them. A
    ready-made average, a difference and a single short train have no blocks, and give None.
    """
    if average.pieces is not None and len(average.pieces) > 1:
        one, other = (average.pieces[k::2].mean(axis=0)[:, average.before :] for k in (0, 1))
        return np.asarray((one - other) / 2)
    used, length, clean = average.used, average.length, average.found[average.is_clean]
    if not used.size or average.trials > used.size:
        return None
    end = max(used[-1] + length, used[0] + 5 * length // 2)
    if not (halves := epochs.halves(clean[clean < end], length)):
        return None
    one, other = (epochs.mean_epoch(pooled.data_uv, half, length) for half in halves)
    return np.asarray((one - other) / 2)


def flipped(
    pooled: Pooled, average: Average, limits: Limits, stretch: float = 0.0
) -> Floats | None:
    """Return `flipped_mean` as `Averages.limited` returns an average."""
    if (mean := flipped_mean(pooled, average)) is None:
        return None
    sfreq_hz = pooled.sfreq_hz * (stretch or average.stretch)
    return band_limited(mean, sfreq_hz, limits.band_hz, limits.sfreq_hz, average.length_s)
