"""The people whom a setting such as `reference: {group: control}` selects."""

from collections.abc import Iterator, Mapping

from evokelet.core.errors import did_you_mean, first_few
from evokelet.core.levels import same_level
from evokelet.core.people import Value
from evokelet.core.wording import listed
from evokelet.io.text import heading
from evokelet.study.plan import Plan


def members(plan: Plan, wanted: Mapping[str, str]) -> dict[str, list[str]]:
    """Return the subjects who have these values, each with the cells in which they do."""
    known, found = plan.known(tuple(wanted)), {}
    for who in plan.subjects.values():
        cells = [
            cell
            for cell in ("", *who.conditions, *who.differences)
            if all(_word(known[k].at(who.name, cell)) == same_level(v) for k, v in wanted.items())
        ]
        if cells:
            found[who.name] = cells
    return found


def faults(plan: Plan, wanted: Mapping[str, str]) -> Iterator[str]:
    """Say why they select nobody."""
    if unknown := [name for name in wanted if heading(name) not in plan.people]:
        yield (
            f"names '{unknown[0]}', which is no column of `people` or of the sheet."
            f"{did_you_mean(unknown[0], plan.people)} Add that column, or name another."
        )
    elif not members(plan, wanted):
        held = (
            f"{name} is {first_few(list(dict.fromkeys(map(_word, own.by_subject.values()))), 6)}"
            for name, own in plan.known(tuple(wanted)).items()
        )
        yield f"selects nobody: {'; '.join(held)}. Give values that some subjects have."


def described(wanted: Mapping[str, str]) -> str:
    """Write whom they select."""
    own = [f"{name} {value}" for name, value in wanted.items()]
    return f"the subjects with {listed(own)}" if own else "all subjects"


def _word(value: Value | None) -> str:
    """Only the side of someone with no affected eye is empty. Tables call it `neither`."""
    return "" if value is None else same_level(str(value)) or "neither"
