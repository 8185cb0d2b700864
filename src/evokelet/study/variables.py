"""What `people` and the sheet's further columns say of each subject, as numbers or words."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from evokelet.core.errors import did_you_mean, first_few
from evokelet.core.levels import in_order, same_level
from evokelet.core.people import Value, Variable, one_of
from evokelet.io.text import MISSING, decimal_mark, heading, number
from evokelet.study.affected import affected_eyes
from evokelet.study.design import serves
from evokelet.study.near_names import split_levels
from evokelet.study.people import MOST_NAMED, Cells, People
from evokelet.study.settings import Study
from evokelet.study.sheet import Entry
from evokelet.study.subjects import Subject

CODES = (-9999, -999, -99, -9, 99, 999, 9999)
"""What is often typed for a number that is not known."""

_NAMES_A_KIND = re.compile(
    r"(?:(?:study|recording|eeg)_)?(?:site|cent(?:re|er)|clinic|hospital|lab|room|country|scanner"
    r"|device|machine|amplifier|system|operator|examiner|technician|batch|sex|gender|race"
    r"|ethnicity|diagnosis|subtype)(?:_?(?:id|no|nr|number|code))?"
)
"""Headings under which 1, 2 and 3 are names, and not amounts."""

Texts = dict[str, dict[str, str]]
"""A column's cells, by subject and by cell of the design."""


def variables(
    study: Study,
    subjects: Sequence[Subject],
    entries: Sequence[Entry],
    people: People,
    problems: list[str],
    notes: list[str],
) -> dict[str, Variable]:
    """Return every column by its `heading`, and check those that the design names.

    `entries` have their visits, and all their columns as `levels`.
    """
    texts: dict[str, Texts] = {column: {} for column in people.columns}
    listed: dict[str, list[Entry]] = {}
    for entry in entries:
        listed.setdefault(entry.subject, []).append(entry)
    for who in subjects:
        for cell, known in _known(study, who, listed.get(who.name, []), people):
            for column, text in known.items():
                texts.setdefault(column, {}).setdefault(who.name, {})[cell] = text
    design = study.design
    kinds = set(filter(_NAMES_A_KIND.fullmatch, map(heading, design.covariates)))
    found = {column: _variable(own, subjects, column in kinds) for column, own in texts.items()}
    for name in design.columns if subjects else ():
        key = "affected" if name == design.affected else "scores"
        key = "covariates" if name in design.covariates else key
        if (column := heading(name)) not in found:
            problems.append(
                f"`design.{key}` names '{name}', which is no column of `people` or of the sheet."
                f"{did_you_mean(name, found)} Add it, and name that table as `people`."
            )
        elif key == "affected":
            is_listed = column in people.columns
            told = [who for who in subjects if not is_listed or who.name in people.rows]
            found[column] = affected_eyes(name, texts[column], told, problems, notes)
        elif fault := _fault(texts[column], found[column], key == "scores", column in kinds):
            problems.append(f"`design.{key}` names '{name}', {fault}")
        else:
            notes += _doubts(name, found[column], subjects, key == "covariates")
    return found


def _known(
    study: Study, who: Subject, entries: Sequence[Entry], people: People
) -> Iterator[tuple[str, Cells]]:
    for name in who.conditions:
        cell, known = study.cells[name], {"group": who.group} if who.group else {}
        levels = next((entry.levels for entry in entries if serves(entry, cell)), {})
        yield name, levels | people.at(who.name, levels | cell.factors) | known


def _variable(texts: Texts, subjects: Sequence[Subject], are_names: bool) -> Variable:
    values = _values([text for own in texts.values() for text in own.values()], are_names)
    by_cell = {
        subject: known
        for subject, own in texts.items()
        if (known := {cell: values[text] for cell, text in own.items() if text in values})
    }
    by_subject = {subject: one_of(list(own.values())) for subject, own in by_cell.items()}
    if all(len(set(own.values())) == 1 for own in by_cell.values()):
        return Variable(by_subject)
    for who in (who for who in subjects if who.name in by_cell):
        own = by_cell[who.name]
        own |= {
            name: one_of([own[term] for term in terms])
            for name, terms in who.differences.items()
            if set(terms) <= set(own)
        }
    return Variable(by_subject, by_cell)


def _values(texts: Sequence[str], are_names: bool) -> Mapping[str, Value]:
    """Return what each text stands for, unless it is missing. Among words, `none` is one."""
    filled = [text for text in dict.fromkeys(texts) if text.casefold() not in MISSING]
    decimal = decimal_mark(filled)
    numbers = {t: n for t in filled if decimal and (n := number(t, decimal)) is not None}
    if len(numbers) == len(filled) and not are_names:
        return numbers
    words = [text for text in dict.fromkeys(texts) if text.casefold() not in MISSING - {"none"}]
    spelled = {same_level(word): word for word in in_order(words)}
    return {word: spelled[same_level(word)] for word in words}


def _fault(texts: Texts, variable: Variable, must_be_numeric: bool, are_names: bool) -> str:
    """Say why a column cannot be a covariate or a score."""
    if not variable.by_subject:
        return "which no subject has a value of. Fill it in."
    if variable.is_numeric or (are_names and not must_be_numeric):
        return ""
    filled = {t: s for s, own in texts.items() for t in own.values() if t.casefold() not in MISSING}
    words = [text for text in filled if number(text) is None and number(text, ",") is None]
    if not words:
        return "whose numbers have both decimal points and decimal commas. Use one kind."
    if must_be_numeric or 2 * len(words) <= len(filled):
        return (
            f"but '{words[0]}' of subject '{filled[words[0]]}' is no number. Write a plain "
            "number, or leave the cell empty."
        )
    count, n = len(set(variable.by_subject.values())), len(variable.by_subject)
    if count > 4 and 2 * count > n:
        return (
            f"which has {count} different words among {n} subjects, such as '{words[0]}'. Write "
            "plain numbers, or a few levels that several subjects share."
        )
    return ""


def _doubts(
    name: str, variable: Variable, subjects: Sequence[Subject], is_covariate: bool
) -> Iterator[str]:
    values = variable.by_subject
    if not is_covariate:  # controls often have no score at all
        groups = {who.group for who in subjects if who.name in values}
        subjects = [who for who in subjects if who.group in groups]
    if lacking := [who.name for who in subjects if who.name not in values]:
        which = "the adjusted effects" if is_covariate else f"the associations with {name}"
        yield (
            f"There is no {name} for {first_few(lacking, MOST_NAMED)}, so "
            f"{which} leave out "
            f"{len(lacking)} of {len(subjects)} subjects. Fill it in, or `exclude` them."
        )
    if not variable.is_numeric:
        yield from split_levels(name, {subject: [str(word)] for subject, word in values.items()})
        return
    rest = [float(value) for value in values.values() if value not in CODES]
    for subject, value in values.items() if len(rest) > 3 else ():
        if value in CODES and abs(float(value) - median(rest)) > 3 * (max(rest) - min(rest)):
            yield (
                f"The {name} of '{subject}' is taken as {value:g}. If that stands for a value "
                "that is not known, leave the cell empty."
            )
            return
    if is_covariate and len(values) >= 10:  # one such value would set the slope by itself
        far = max(values, key=lambda subject: abs(float(values[subject]) - median(rest or [0])))
        others = [float(value) for subject, value in values.items() if subject != far]
        low, high = min(others), max(others)
        if low < high and abs(float(values[far]) - median(others)) > 4 * (high - low):
            yield (
                f"The {name} of '{far}' is {values[far]:g}, and the others' are {low:g} to "
                f"{high:g}, so it alone sets the slope. Correct it, or `exclude` them."
            )
