"""Made-up tables of peaks, taken through the steps that serve norms and retest."""

import numpy as np
import pandas as pd

from evokelet.analyses.norms.compute import compute
from evokelet.core.people import Variable
from evokelet.core.result import Result
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.values import values_of

KEY = ("channel", "condition", "component")


def design_for(cells, **covariates):
    """`cells` are named `vep`, `vep/OD` or `vep/OD/1`. Covariates are by subject."""
    levels = {cell: cell.split("/")[1:] for cell in cells}
    factors = ("eye", "visit")[: len(levels[next(iter(cells))])]
    return Design(
        {},
        (),
        within={f: {cell: own[k] for cell, own in levels.items()} for k, f in enumerate(factors)},
        bases=dict.fromkeys(cells, "vep"),
        given=factors,
        covariates={name: Variable(dict(own)) for name, own in covariates.items()},
    )


def measured(rows, design, measures=("latency_ms",)):
    table = pd.DataFrame(rows).assign(component="P100")
    table = table.assign(
        **{k: v for k, v in {"channel": "Oz", "condition": "vep"}.items() if k not in table}
    )
    found = values_of([Measure(table, name, KEY, "peaks") for name in measures], design)
    return Result({"values": found.to_dict("records")})


def held(rows, reference, measures=("latency_ms",), saved=None, **covariates):
    """Return `norms`, `against_norms` and the entries to save."""
    cells = pd.DataFrame(rows).get("condition", pd.Series(["vep"])).unique().tolist()
    design = design_for(cells, **covariates)
    made = compute(measured(rows, design, measures), design, dict.fromkeys(reference, cells), saved)
    return *(pd.DataFrame(made.rows(k)) for k in ("norms", "against_norms")), made.rows("entries")


def healthy(rng, people, studies):
    """Return peaks and ages. Each study stands as a channel.

    Amplitudes are log-normal with an SD of 0.45, and fall by 1% a year. Latencies are normal with
    an SD of 5 ms, and rise by 0.2 ms a year. The eyes correlate at 0.8 in both.
    """
    ages = rng.uniform(20, 80, people)
    shape = (2, studies, people, 2)
    noise = np.sqrt(0.8) * rng.normal(size=(*shape[:3], 1)) + np.sqrt(0.2) * rng.normal(size=shape)
    rows = pd.MultiIndex.from_product(
        [map(str, range(studies)), map(str, range(people)), ["vep/OD", "vep/OS"]],
        names=["channel", "subject", "condition"],
    ).to_frame(index=False)
    rows["latency_ms"] = (92 + 0.2 * ages[:, None] + 5 * noise[0]).ravel()
    rows["peak_to_peak_uv"] = np.exp(2.8 - 0.01 * ages[:, None] + 0.45 * noise[1]).ravel()
    return rows, {str(k): age for k, age in enumerate(ages.tolist())}


def outside_rates(n, studies, new=40, seed=0):
    """Return the shares of new healthy people below and above the limits, by measure."""
    rng, found = np.random.default_rng([seed, n]), []
    for _ in range(studies // 10):
        rows, ages = healthy(rng, n + new, 10)
        _, each, _ = held(rows, [*ages][:n], ("latency_ms", "peak_to_peak_uv"), age=ages)
        found.append(each[each["subject"].astype(int) >= n])
    rows = pd.concat(found)
    rows = rows.assign(below=rows["position"] == "below", above=rows["position"] == "above")
    return rows.groupby("measure")[["below", "above", "outside"]].mean().astype(float)
