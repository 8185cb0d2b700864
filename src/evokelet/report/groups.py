"""Keeping groups of subjects apart in findings and figures."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

from evokelet.core.wording import listed

if TYPE_CHECKING:
    import pandas as pd

    from evokelet.core.arrays import Frames

Between = Mapping[str, Mapping[str, str]]
"""Each factor's level by subject."""

GROUP = "subject group"
"""The column that `with_groups` adds. It is in no stored table."""

MOST_GROUPS = 8


def varying(between: Between) -> dict[str, Mapping[str, str]]:
    """Return the factors that have two or more levels. `group` and `Group` are one."""
    names = {factor.casefold(): factor for factor in between}.values()
    return {name: between[name] for name in names if len(set(between[name].values())) > 1}


def group_names(between: Between, subjects: Iterable[str]) -> dict[str, str]:
    """Name each subject's combination of levels, such as `patient` or `patient, sex F`.

    With one group, nobody gets a name. With too many to show, all get one that says so.
    """
    if not (factors := varying(between)):
        return {}
    names = {s: ", ".join(_level(f, own.get(s)) for f, own in factors.items()) for s in subjects}
    if (count := len(set(names.values()))) > MOST_GROUPS:
        return dict.fromkeys(names, f"{count} groups pooled")
    return names


def _level(factor: str, level: str | None) -> str:
    if level is None:
        return f"no {factor}"
    return level if factor.casefold() == "group" and len(level) > 2 else f"{factor} {level}"


@dataclass(frozen=True)
class Members:
    """The subjects who have some levels, and the factors whose levels they mix."""

    levels: dict[str, str]
    subjects: list[str]
    pooled: list[str]


def sets_of(between: Between, subjects: Iterable[str]) -> Iterator[Members]:
    """Yield everyone, each combination of the factors' levels, and each level by itself."""
    subjects, varied = list(subjects), tuple(varying(between))
    for factors in dict.fromkeys([(), varied, *((factor,) for factor in between)]):
        for own in product(*(dict.fromkeys(between[f].values()) for f in factors)):
            levels = dict(zip(factors, own, strict=True))
            found = [s for s in subjects if all(between[f].get(s) == k for f, k in levels.items())]
            if found:
                yield Members(levels, found, [f for f in varied if f not in levels])


def pooled(rows: "pd.DataFrame") -> str:
    """Return ` (groups and channels pooled)`, naming what a figure over these rows mixes."""
    kinds = {GROUP: "groups", "condition": "conditions", "channel": "channels"}
    mixed = [name for key, name in kinds.items() if key in rows and rows[key].nunique() > 1]
    return f" ({listed(mixed)} pooled)" if mixed else ""


def with_groups(frames: "Frames", between: Between) -> "Frames":
    """Give each table of subjects the column that `by_group` reads."""
    having = {name: frame for name, frame in frames.items() if "subject" in frame}
    everyone = dict.fromkeys(s for frame in having.values() for s in frame["subject"].unique() if s)
    names = group_names(between, everyone)
    return frames | {
        name: frame.assign(**{GROUP: frame["subject"].map(names).fillna("")})
        for name, frame in having.items()
        if names
    }


def by_group(rows: "pd.DataFrame") -> Iterator[tuple[str, "pd.DataFrame"]]:
    """Yield each group's name and rows. A study of one group gives all rows, with an empty name."""
    if GROUP not in rows:
        yield "", rows
        return
    for name, own in rows.groupby(GROUP):
        yield str(name), own


def in_group(name: str) -> str:
    """Return ` (patient)`, to follow what a finding or a label is about; or nothing."""
    return f" ({name})" if name else ""
