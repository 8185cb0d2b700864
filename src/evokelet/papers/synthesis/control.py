"""Regress one subject's steady-state responses on another subject's VEP.

It is a job of its own, so that a new subject does not rerun their neighbour's chains.
"""

from collections.abc import Mapping, Sequence

from evokelet.core.arrays import Floats, Row
from evokelet.core.evoked import Evokeds, Limits
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.signal.sums.regression import all_variants


def compute(
    trials: Trials,
    fits: Result,
    limits: Limits,
    templates: Mapping[str, str],
    lenders: Mapping[str, str],
    others: Sequence[Evokeds] = (),
) -> Result:
    """Fit every variant. `lenders` names, for each VEP, whose among the `others` is taken."""
    own, rows, by_subject = trials.evokeds, [], {other.subject: other for other in others}
    own_rows = fits.rows("regression")
    for name in dict.fromkeys(row["condition"] for row in own_rows):
        other = by_subject.get(lenders.get(template := templates[name], ""))
        if other and template in other.lengths_s:
            veps = other.limited(template, limits, own[name].clock_ratio)
            rows += control_rows(
                own,
                name,
                own.limited(name, limits),
                "other",
                dict(zip(other.channels, veps, strict=True)),
                limits.sfreq_hz / (trials.conditions[name].rate_hz or 0.0),
                {r["channel"]: r["noise_ceiling"] for r in own_rows if r["condition"] == name},
            )
    return Result({"regression": rows})


def control_rows(
    own: Evokeds,
    name: str,
    ssveps: Floats,
    label: str,
    by_channel: Mapping[str, Floats],
    period: float,
    ceilings: Mapping[str, float],
) -> list[Row]:
    """Return every variant's R² for a control template, beside its channel's noise ceiling."""
    return [
        ids | fit | {"template": label, "noise_ceiling": ceilings.get(ids["channel"])}
        for k, ids in own.row_ids(name)
        if ids["channel"] in by_channel
        for fit in all_variants(ssveps[k], by_channel[ids["channel"]], period)
    ]
