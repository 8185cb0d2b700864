"""Marker labels: one marker is `Stimulus/S 10`, `S 10` or `10`, depending on the export."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from evokelet.core.arrays import Floats
from evokelet.core.errors import InputError, first_few
from evokelet.core.spelling import are_alike, clean

Event = tuple[str, float]
"""A marker's label, and its time in seconds along the stored samples."""

TIME_ZERO = "stimulus"
"""The marker at time 0 of ready-made epochs or averages that name none."""

_TYPE = re.compile(r"^(stimulus|response|event|comment|optic|toggle|marker)/(?=.)")


def code_label(value: object) -> str:
    """Write a marker's value as a label, so that 2, 2.0 and "2.000" are all `2`."""
    text = clean(str(value))
    whole = re.fullmatch(r"\+?(-?\d+)[.,]0*", text)
    return whole[1] if whole else text


def _spelling(label: str) -> str:
    return code_label(label).casefold().replace(" ", "")


def meaning(label: str) -> str:
    """Return what is left of a label without its type, spaces, case and leading zeros."""
    return re.sub(r"^s?0*(\d+)$", r"\1", _TYPE.sub("", _spelling(label)))


def by_label(events: Iterable[Event], sfreq_hz: float) -> dict[str, Floats]:
    """Return each label's positions in samples. One label twice at one time counts once."""
    times: dict[str, list[float]] = {}
    for label, time_s in events:
        times.setdefault(label, []).append(time_s)
    return {label: np.unique(np.round(np.array(t) * sfreq_hz, 4)) for label, t in times.items()}


def keep_apart(columns: Mapping[str, list[Event]], notes: list[str]) -> list[list[Event]]:
    """Return the labels that several columns give to markers, without mixing the columns.

    A label that an earlier column gives to other markers takes its column's name: `value/1`.
    """
    earlier: dict[str, tuple[str, set[float]]] = {}
    result = []
    for column, events in columns.items():
        times: dict[str, set[float]] = {}
        for label, time_s in events:
            times.setdefault(label, set()).add(time_s)
        taken = [x for x in times if x in earlier and earlier[x][1] != times[x]]
        meanings = {meaning(label): label for label in earlier}
        alike = [
            (x, other)
            for x in times
            if x not in earlier and (other := meanings.get(meaning(x)))
            if earlier[other][1] != times[x]
        ]
        if taken:
            notes.append(
                f"'{taken[0]}' means one thing under `{earlier[taken[0]][0]}` and another under "
                f"`{column}`. For the second, use `marker: {column}/{taken[0]}`."
            )
        elif alike:
            label, other = alike[0]
            notes.append(
                f"`marker: {label}` means '{label}' under `{column}`, which is not the marker "
                f"'{other}'. For that one, give its whole label."
            )
        result.append([(f"{column}/{x}" if x in taken else x, time_s) for x, time_s in events])
        earlier = {label: (column, each) for label, each in times.items()} | earlier
    return result


def case_pairs(named: Iterable[str]) -> tuple[str, ...]:
    """Return the labels that are named in two spellings, and so are meant as different markers."""
    labels = sorted(set(named))
    spellings = [_spelling(label) for label in labels]
    return tuple(x for x, own in zip(labels, spellings, strict=True) if spellings.count(own) > 1)


def join_spellings(
    markers: Mapping[str, Floats], apart: Collection[str] = ()
) -> tuple[dict[str, Floats], list[str]]:
    """Make one marker of labels that differ only in case or spaces, and say so where it repeats.

    Those `apart` stay, as do single letters: `a` and `A` may well be two stimuli.
    """
    alike: dict[str, list[str]] = {}
    for label in markers:
        is_own = label in apart or sum(map(str.isalpha, re.split("[/=]", label)[-1])) == 1
        alike.setdefault(f" {label}" if is_own else _spelling(label), []).append(label)
    joined, notes = {}, []
    for labels in alike.values():
        most = max(labels, key=lambda label: markers[label].size)
        joined[most] = markers[most]
        if len(labels) > 1:
            joined[most] = np.unique(np.concatenate([markers[label] for label in labels]))
        if joined[most].size > max(markers[most].size, 2):
            notes.append(
                f"The markers {listing({x: markers[x] for x in labels})} are taken as one. If they "
                "are different stimuli, give each spelling a condition."
            )
    return joined, notes


def passed_over(
    markers: Mapping[str, Floats], wanted: Sequence[str], named: Iterable[str]
) -> dict[str, Floats]:
    """Return the markers that look like slips for those `wanted`, and that none `named` takes."""
    near = [
        label
        for label in markers
        for name in wanted
        if _TYPE.match(_spelling(label)) is None or _spelling(label).startswith("stimulus/")
        if meaning(label) == meaning(name) or are_alike(label, name)
    ]
    taken = [markers[label] for name in named for label in fitting(markers, name)] if near else []
    spare = {x: np.setdiff1d(markers[x], np.concatenate([np.empty(0), *taken])) for x in near}
    return {label: at for label, at in spare.items() if at.size}


def fitting(markers: Collection[str], name: str) -> list[str]:
    """Return the labels that a name stands for."""
    return (
        [label for label in markers if label == name]
        or [label for label in markers if _spelling(label) == _spelling(name)]
        or [label for label in markers if meaning(label) == meaning(name)]
        or _in_range(markers, name)
    )


def code_range(name: str) -> range | None:
    """Return the codes of a name such as `101..199`, which is how a range is kept."""
    ends = re.fullmatch(r"(\d+)\.\.(\d+)", name)
    return range(int(ends[1]), int(ends[2]) + 1) if ends else None


def _in_range(markers: Collection[str], name: str) -> list[str]:
    if not (codes := code_range(name)):
        return []
    return [x for x in markers if (code := meaning(x)).isdecimal() and int(code) in codes]


def positions(markers: Mapping[str, Floats], wanted: Sequence[str]) -> Floats:
    """Return the positions of any of the wanted markers; coinciding ones count once."""
    found: list[Floats] = [np.empty(0)]
    for name in wanted:
        labels = fitting(markers, name)
        kinds = {kind[1] for label in labels if (kind := _TYPE.match(_spelling(label)))}
        if len(kinds) > 1:
            both = " and ".join(f"'{label}'" for label in labels)
            raise InputError(f"marker '{name}' could be {both}. Give the whole label as `marker`.")
        found += [markers[label] for label in labels]
    merged = np.sort(np.concatenate(found))
    return merged[np.diff(merged, prepend=-np.inf) > 0.75]


def listing(markers: Mapping[str, Floats]) -> str:
    """Name the commonest markers with their counts, for a message."""
    labels = sorted(markers, key=lambda label: -markers[label].size)
    counted = [f"'{label[:40]}' ×{markers[label].size}" for label in labels]
    return first_few(counted, 12) or "no markers"
