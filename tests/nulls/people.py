"""Cohorts in which the groups differ in age, as tables of one measure."""

import numpy as np
import pandas as pd

from evokelet.core.people import Variable
from evokelet.stats.contrasts import Measure
from evokelet.stats.design import Design
from evokelet.stats.effects import samples


def aged(rng, sizes=(15, 15), sd=1.0, missing=0.0, skewed=False, shift=0.0):
    """Patients are 12 years older, and latency rises 0.4 ms a year. The eyes correlate at 0.8."""
    is_patient = np.repeat([True, False], sizes)
    n = is_patient.size
    age = rng.normal(40 + 12 * is_patient, 10)
    noise = np.sqrt(0.8) * rng.normal(size=(n, 1)) + np.sqrt(0.2) * rng.normal(size=(n, 2))
    if skewed:
        noise = (np.exp(0.5 * noise) - np.exp(0.125)) / 0.604
    values = (85 + 0.4 * age + shift * is_patient)[:, None]
    values = values + 4 * noise * np.where(is_patient, sd, 1)[:, None]
    values[rng.random(values.shape) < missing] = np.nan
    table = pd.DataFrame(
        {
            "subject": np.repeat([f"s{k}" for k in range(n)], 2),
            "condition": ["vep/OD", "vep/OS"] * n,
            "latency_ms": values.ravel(),
            "age": np.repeat(age, 2),
            "sex": np.repeat(rng.choice(["f", "m"], n), 2),
            "group": np.repeat(np.where(is_patient, "patient", "control"), 2),
        }
    )
    return table


def design_of(table, covariates=(), scores=()):
    people = table.drop_duplicates("subject").set_index("subject")
    groups, cells = people["group"].to_dict(), table["condition"].unique()
    known = {name: Variable(people[name].dropna().to_dict()) for name in (*covariates, *scores)}
    return Design(
        groups,
        (),
        between={"group": groups},
        within={"eye": {cell: cell[-2:] for cell in cells}} if len(cells) > 1 else {},
        bases=dict.fromkeys(cells, "vep"),
        covariates={name: known[name] for name in covariates},
        scores={name: known[name] for name in scores},
    )


def sample_of(table, *covariates):
    measure = Measure(table, "latency_ms", ("condition",), "peaks")
    (sample,) = samples(measure, design_of(table, covariates))
    return sample


def effects_of(table, *covariates):
    return {row["effect"]: row for row in sample_of(table, *covariates).effects()}
