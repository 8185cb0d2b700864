"""From a study's factors to its cells: a condition, at one level of each factor of the files."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from evokelet.core.conditions import Cell, Condition
from evokelet.core.errors import did_you_mean
from evokelet.core.levels import TELLING, in_order, same_level
from evokelet.io.text import heading
from evokelet.study.settings import DesignSettings, Study
from evokelet.study.sheet import Entry

Splits = Mapping[str, Sequence[dict[str, str]]]


def of_files(study: Study) -> list[str]:
    """Return the factors within subjects that the files give, and not the conditions."""
    given = {f for c in study.cells.values() for f in c.factors if f not in c.visit_factors}
    return [factor for factor in study.design.within if factor not in given]


def of_trials(study: Study, entries: Sequence[Entry]) -> list[str]:
    """Return the factors within subjects that no condition or file gives: the trials may."""
    if not (study.recordings and entries):
        return []
    return [factor for factor in of_files(study) if not any(_level(e, factor) for e in entries)]


def without(study: Study, factors: Sequence[str]) -> Study:
    """Return the study without some factors within subjects."""
    within = tuple(factor for factor in study.design.within if factor not in factors)
    return replace(study, design=replace(study.design, within=within))


def suggested(entries: Sequence[Entry]) -> DesignSettings:
    """Return the factors in which one subject's files differ, and `group` if subjects do."""
    within = []
    for factor in (factor for factor in TELLING if factor != "task"):
        held = {(entry.subject, same_level(_level(entry, factor))) for entry in entries}
        if len(held) > len({entry.subject for entry in entries}):
            within.append(factor)
    groups = {same_level(entry.group) for entry in entries if entry.group}
    return DesignSettings(within=tuple(within), between=("group",) * (len(groups) > 1))


def with_visits(study: Study, entries: list[Entry], problems: list[str]) -> list[Entry]:
    """Give each file its levels, spelled one way. Its *visit* is its levels within subjects."""
    within, faults = of_files(study), list[str]()
    spelled = {}
    for factor in (*within, *study.design.between):
        levels = [_level(entry, factor) for entry in entries]
        spelled[factor] = {same_level(level): level for level in in_order(filter(None, levels))}
        if entries and not spelled[factor]:
            known = {key for entry in entries for key in entry.levels}
            faults.append(
                f"`design` names the factor '{factor}', which no file has a level of."
                f"{did_you_mean(factor, known)} Add a column of that name to the sheet, or give "
                "it in the conditions' `factors`."
            )
    found, between = [], dict[str, dict[str, str]]()
    for entry in entries:
        own = {f: spelled[f].get(same_level(_level(entry, f)), "") for f in spelled}
        for factor in (f for f in within if spelled[f] and not own[f]):
            faults.append(f"{entry.run.file} has no level of '{factor}'. Give it in the sheet.")
        kept = between.setdefault(entry.subject, {})
        for factor in (f for f in study.design.between if own[f]):
            if kept.setdefault(factor, own[factor]) != own[factor]:
                faults.append(
                    f"subject '{entry.subject}' has both '{kept[factor]}' and '{own[factor]}' as "
                    f"{factor}. Correct the sheet, or move the factor to `design.within`."
                )
        told = tuple((key, entry.levels[key]) for key in TELLING if entry.levels.get(key))
        run = replace(entry.run, visit=tuple(own[factor] for factor in within), levels=told)
        found.append(replace(entry, run=run, levels=kept))
    problems += dict.fromkeys(faults)
    return found


def _level(entry: Entry, factor: str) -> str:
    level = entry.group if heading(factor) == "group" else entry.levels.get(heading(factor), "")
    return "" if level.casefold() in ("n/a", "#n/a") else level


def in_cells(
    study: Study, entries: list[Entry], problems: list[str], splits: Splits | None = None
) -> Study:
    """Return the study with a cell for each condition and visit, and its differences likewise.

    `splits` has, for some of those cells, each set of levels that their trials have.
    """
    within = of_files(study)
    visits = list(dict.fromkeys(entry.run.visit for entry in entries)) or [()]
    orders = [in_order(visit[k] for visit in visits) for k in range(len(visits[0]))]
    visits.sort(key=lambda visit: [o.index(level) for o, level in zip(orders, visit, strict=True)])
    spelled: dict[tuple[str, str], str] = {}
    cells: dict[str, Condition] = {}
    for name, condition in study.conditions.items():
        given = {
            factor: spelled.setdefault((factor, same_level(level)), level)
            for factor, level in condition.factors.items()
        }
        tasks = (dict(entry.run.levels).get("task") for entry in entries)
        if entries and not any(condition.fits((), task) for task in tasks):
            problems.append(f"no file has the task '{condition.task}' of '{name}'. Correct `task`.")
        for visit in visits:
            levels = given | dict(zip(within, visit, strict=False))
            cell = Cell(**vars(replace(condition, factors=levels)), base=name, visit=visit)
            cell = replace(cell, visit_factors=tuple(within[: len(visit)]))
            if entries and visit and not any(serves(entry, cell) for entry in entries):
                continue
            for own in (splits or {}).get(cell.name) or [{}]:
                part = replace(cell, factors=levels | own, trial_levels=own)
                if part.name in cells:
                    problems.append(f"two cells are both named '{part.name}'. Rename a level.")
                cells[part.name] = part
    celled = replace(study, conditions=cells)
    places = list(dict.fromkeys([*visits, *(cell.place for cell in celled.cells.values())]))
    return replace(celled, differences=dict(_differences(celled, places, problems)))


def serves(entry: Entry, cell: Cell) -> bool:
    """Tell whether a file is to be searched for a cell."""
    run = entry.run
    is_named = cell.base in run.conditions or (not run.conditions and not cell.is_rest)
    return is_named and cell.fits(run.visit, dict(run.levels).get("task"))


def _differences(
    study: Study, visits: list[tuple[str, ...]], problems: list[str]
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yield a difference of two cells as it is, and one of two conditions for each visit."""
    cells, bases = study.conditions, {cell.base for cell in study.cells.values()}
    for name, terms in study.differences.items():
        pairs = {}
        for visit in [()] if set(terms) <= set(cells) else visits:
            own = tuple("/".join([term, *visit]) for term in terms)
            if set(own) <= set(cells):
                pairs["/".join([name, *visit])] = own
        fault = ""
        if name in bases or set(pairs) & set(cells):
            fault = "is a condition's name too. Rename it."
        elif len(set(terms)) != 2 or len(terms) != 2 or not pairs:
            hint = "".join(did_you_mean(t, {*cells, *bases}) for t in terms if t not in bases)
            fault = f"must list two conditions, or two cells, of: {', '.join(cells)}.{hint}"
        elif any(not _are_alike(cells[a], cells[b]) for a, b in pairs.values()):
            fault = "needs two responses to single stimuli, or two at one `rate_hz` and `tags_hz`."
        if fault:
            problems.append(f"`differences.{name}` {fault}")
        else:
            yield from pairs.items()


def _are_alike(one: Condition, other: Condition) -> bool:
    if one.is_steady and other.is_steady:
        return (one.rate_hz, one.all_tags_hz) == (other.rate_hz, other.all_tags_hz)
    return one.is_transient and other.is_transient
