"""Measure each half of a subject's trials, or each replicate, as the whole is measured."""

from collections.abc import Mapping
from typing import Any

from evokelet.analyses.retest.parts import parts_of
from evokelet.analyses.tagging import tag_sums
from evokelet.core.errors import InputError
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.pipeline import catalog
from evokelet.stats.values import PART


def run(
    trials: Trials, over: str, given: Mapping[str, Mapping[str, Any]], sums: Result | None = None
) -> Result:
    """`given` has each analysis's arguments. A tag is summed over the harmonics in `sums`."""
    made, failures = Result(), dict[str, str]()
    for k, part in enumerate(parts_of(trials, over), 1):
        results = []
        for name, arguments in given.items():
            try:
                results.append(catalog.named(name).compute(part, **arguments))
                if name == "tagging" and sums:
                    chosen = tag_sums.as_chosen(arguments["settings"], sums)
                    results.append(tag_sums.compute(results[-1:], chosen))
            except InputError as error:
                failures.setdefault(name, str(error))
        for result in results:
            for table, rows in result.tables.items():
                made.tables[table] += [row | {PART: k} for row in rows]
    for name, why in failures.items():
        text = f"`retest` leaves out `{name}`, which fails on a part of the trials: {why}"
        made.add_checks([warning("retest", text)])
    return made
