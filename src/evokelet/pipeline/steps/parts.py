"""Measure each half of a subject's trials, or each replicate, as the whole is measured."""

from collections.abc import Iterator, Mapping
from typing import Any

from evokelet.analyses.custom.tables import PREFIX
from evokelet.analyses.retest.parts import parts_of
from evokelet.analyses.tagging import tag_sums
from evokelet.core.errors import InputError
from evokelet.core.quality import warning
from evokelet.core.result import Result
from evokelet.core.trials import Trials
from evokelet.pipeline import catalog
from evokelet.pipeline.steps import custom
from evokelet.stats.values import PART

Arguments = Mapping[str, Any]


def run(
    trials: Trials,
    over: str,
    given: Mapping[str, Arguments],
    functions: Mapping[str, str],
    sums: Result | None = None,
) -> Result:
    """`given` has each analysis's arguments, and `functions` are the lab's own."""
    made, failures = Result(), dict[str, str]()
    own = {PREFIX + name: {"function": function} for name, function in functions.items()}
    for k, part in enumerate(parts_of(trials, over), 1):
        for name, arguments in {**given, **own}.items():
            try:
                for result in _measured(part, name, arguments, sums):
                    for table, rows in result.tables.items():
                        made.tables[table] += [row | {PART: k} for row in rows]
            except InputError as error:
                failures.setdefault(name, str(error))
    for name, why in failures.items():
        text = f"`retest` leaves out `{name}`, which fails on a part of the trials: {why}"
        made.add_checks([warning("retest", text)])
    return made


def _measured(part: Trials, name: str, given: Arguments, sums: Result | None) -> Iterator[Result]:
    """Run an analysis. A tag is summed over the harmonics of the whole study's `sums`."""
    if name.startswith(PREFIX):
        yield custom.run(part, name, **given)
        return
    yield (result := catalog.named(name).compute(part, **given))
    if name == "tagging" and sums:
        yield tag_sums.compute([result], tag_sums.as_chosen(given["settings"], sums))
