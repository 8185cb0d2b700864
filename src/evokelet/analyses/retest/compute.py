"""How well each measure repeats, over a factor's levels or over parts of the trials."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from evokelet.analyses.retest.agreement import agreement
from evokelet.analyses.retest.settings import FEWEST, HALVES, Retest
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.stats.design import Design
from evokelet.stats.notes import joined
from evokelet.stats.values import (
    COLUMNS,
    PLACE,
    SERIES,
    among,
    in_series,
    shared_levels,
    visit_factors,
)


def compute(
    measured: Result, settings: Retest, design: Design, members: Mapping[str, Collection[str]]
) -> Result:
    """Also return each person's first two values as `pairs`, for the figures."""
    over, made = settings.over, Result()
    factors = [over] if over in design.within else visit_factors(design)
    whole, repeats = (
        in_series(pd.DataFrame(measured.rows(name), columns=COLUMNS), design, factors)
        for name in ("values", "values" if over in design.within else "part_values")
    )
    repeats = repeats[among(repeats, design, members) & repeats["value"].notna()]
    if over not in design.within:  # a person counts once: at their first visit with two values
        repeats = repeats[repeats.duplicated(["subject", *PLACE], keep=False)]
        first = repeats.groupby(["subject", *SERIES])["condition"].transform("first")
        repeats = repeats[repeats["condition"] == first]
    by_place = dict(iter(repeats.groupby(SERIES)))
    firsts = whole.sort_index().drop_duplicates(SERIES)[["cell", *SERIES]]
    for cell, *key in firsts.itertuples(index=False, name=None):
        place = dict(zip(PLACE, key, strict=True))
        people = _by_person(by_place.get(tuple(key), repeats[:0]))
        levels = shared_levels(design, cell, place["measure"], factors)
        row = place | {"over": over, "n": len(people), "by_level": levels}
        if len(people) < FEWEST:
            note = f"n is too small: {FEWEST} people with two values are needed"
            made.tables["retest"].append(row | {"note": note})
            continue
        wide = np.array(list(people.values()))
        found = agreement(wide, over == HALVES)
        mixed = [f for f, own in design.all_between.items() if len({*map(own.get, people)}) > 1]
        note = joined(
            "every value is the same" * (not found),
            f"pooled over {', '.join(mixed)}" * bool(mixed),
            *(f"{name} {value} only" for name, value in settings.reference.items()),
        )
        made.tables["retest"].append(row | found | {"occasions": wide.shape[1], "note": note})
        made.tables["pairs"] += [
            place | {"subject": name, "first": own[0], "second": own[1]}
            for name, own in people.items()
        ]
    if not made.rows("pairs"):
        text = (
            f"`retest` has no result, since fewer than {FEWEST} people have two values of any "
            f"measure over {over}. Add recordings, or change `analyses.retest.over`."
        )
        made.add_checks([warning("retest", text)])
    return made


def _by_person(rows: pd.DataFrame) -> dict[str, list[float]]:
    """Return people's first values: as many as leave the most repeats among those who have all."""
    found: dict[str, list[float]] = {}
    for subject, value in zip(rows["subject"], rows["value"], strict=True):
        found.setdefault(subject, []).append(value)
    counts = np.array([len(own) for own in found.values()], int)
    people = {k: int(np.sum(counts >= k)) for k in range(2, counts.max(initial=2) + 1)}
    most = max(people, key=lambda k: (k - 1) * people[k] * (people[k] >= FEWEST))
    return {subject: own[:most] for subject, own in found.items() if len(own) >= most}
