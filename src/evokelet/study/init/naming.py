"""Who is in each file, and doing what, by the pattern in the files' names and folders.

Pooling two people is the worst fault, so files are one person's only where a code, or a name that
recurs with the same conditions as others do, says so. Each guess is put into words.
"""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from evokelet.core.errors import first_few
from evokelet.core.levels import factor_of, levels_in_name, without_levels
from evokelet.core.spelling import clean, plain
from evokelet.study.init.name_words import GROUP, RUN, TASK, Words, is_task, varying, words_of
from evokelet.study.near_names import same_person

NO_GROUPS = "No groups are assumed."
UNNAMED = "unnamed"

_CODE = re.compile(
    r"^sub-[a-z0-9]+|(?<![^\W_])(?![p][1-3]00(?!\d))"  # P100 and P300 are waves, not people
    r"((?:sub|subj|subject|participant|patient|pat)[-_ ]?\d+|[sp]\d+)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Named:
    """A file's subject, and the group and task that its name suggests, if any."""

    subject: str
    group: str = ""
    task: str = ""


@dataclass(frozen=True)
class _Parsed:
    """A file's person, and the other words of its folders and name on each side of that."""

    file: Path
    before: Words
    person: str
    after: Words


def name_files(files: Sequence[Path], guesses: list[str]) -> list[Named]:
    """Return who and what each file holds. `guesses` gains a sentence for each guess."""
    if not files:
        return []
    root = _root(files)
    parsed = [_by_code(file, root) for file in files]
    rest = iter(_by_pattern([p.file for p in parsed if not p.person], root, guesses))
    parsed = _respelled([p if p.person else next(rest) for p in parsed], guesses)
    parsed, groups = _grouped(parsed, guesses)
    tasks = _tasks(parsed, guesses)
    return [Named(p.person, *more) for p, *more in zip(parsed, groups, tasks, strict=True)]


def _root(files: Sequence[Path]) -> Path:
    try:
        return Path(os.path.commonpath([file.parent for file in files]))
    except ValueError:  # on several drives
        return Path()


def _stem(file: Path) -> str:
    return file.name.removesuffix(".gz").rpartition(".")[0]


def _folders(file: Path, root: Path) -> Words:
    return file.parent.relative_to(root).parts if file.is_relative_to(root) else file.parts[1:-1]


def _by_code(file: Path, root: Path) -> _Parsed:
    """Find a code such as S01: in the outermost folder that is one, or else in the name."""
    folders, stem = _folders(file, root), _stem(file)
    found = _CODE.search(stem)
    for k, folder in enumerate(folders):
        if _CODE.fullmatch(folder):
            is_again = found and same_person(found[0]) == same_person(folder)
            rest = words_of(*folders[k + 1 :], _CODE.sub("0", stem, 1) if is_again else stem)
            rest = tuple(word for word in rest if not (is_again and word == "0"))
            return _Parsed(file, words_of(*folders[:k]), folder.removeprefix("sub-"), rest)
    if found:
        before = words_of(*folders, stem[: found.start()])
        after = words_of(RUN.sub("_", stem[found.end() - 1 :])[1:])
        return _Parsed(file, before, found[0].removeprefix("sub-"), after)
    own = next((p.name for p in (root, *root.parents) if not factor_of(p.name)), "")
    person = own.removeprefix("sub-") if _CODE.fullmatch(own) else ""
    return _Parsed(file, (), person, words_of(*folders, stem))


def _by_pattern(files: list[Path], root: Path, guesses: list[str]) -> list[_Parsed]:
    """Name the people in files that have no code."""
    stems = [words_of(_stem(file)) for file in files]
    folders = [words_of(*_folders(file, root)) for file in files]
    if cut := _crossing(stems):
        return [_Parsed(*own) for own in zip(files, folders, *cut, strict=True)]
    is_generic = [all(map(TASK.fullmatch, stem)) for stem in stems]
    if len(files) > 1 and (all(is_generic) or _are_peoples(folders, stems)):
        # The names say nothing of people, so the folders do, or else there is one person.
        owners = [[word for word in own if not is_task(word)] for own in folders]
        whole = next((p.name for p in (root, *root.parents) if words_of(p.name)), "subject")
        if not any(owners) and not any(map(levels_in_name, files)):
            guesses.append(
                f"No name tells one person from another, so all {len(files)} files are taken as "
                f"one person's, '{whole}'. If they are not, change `subject` in the sheet."
            )
        people = ["-".join(own) or whole for own in owners]
        tasks = [(*filter(is_task, own), *stem) for own, stem in zip(folders, stems, strict=True)]
        return [_Parsed(f, (), who, t) for f, who, t in zip(files, people, tasks, strict=True)]
    names = [_plain_name(file) for file in files]
    twins = Counter((f.parent, _plain_name(f).casefold(), str(levels_in_name(f))) for f in files)
    for k, file in enumerate(files):
        is_twin = twins[file.parent, names[k].casefold(), str(levels_in_name(file))] > 1
        if is_twin and sum(_stem(other) == _stem(file) for other in files) > 1:
            names[k] = file.name
    if _may_be_one(names, stems):
        guesses.append(
            f"Each of {first_few(list(dict.fromkeys(names)), 4)} is taken as another person. If "
            "some are one person's, give them one `subject` in the sheet."
        )
    return [_Parsed(f, own, name, ()) for f, own, name in zip(files, folders, names, strict=True)]


def _may_be_one(names: list[str], stems: list[Words]) -> bool:
    """Tell whether some names differ only by a date, or before a number that they share.

    Or else by a number too large to count the people, as a check size or a contrast is.
    """
    numbered = {s for s in stems if len(s) > 1 and s[-1].isdecimal() and int(s[-1]) > len(stems)}
    starts = Counter(s[:-1] for s in numbered if not (GROUP.fullmatch(s[0]) or is_task(s[0])))
    if max(starts.values(), default=0) > 1:
        return True
    keys = {
        (name, stem[-1:] if stem[-1].isdigit() and not GROUP.fullmatch(stem[0]) else stem)
        for name, stem in zip(names, stems, strict=True)
        if stem
    }
    return len({key for _, key in keys}) < len(keys)


def _are_peoples(folders: list[Words], stems: list[Words]) -> bool:
    """Tell whether the folders are people: each holds the same names, and none is a number."""
    has_numbers = any(re.search(r"\d", word) for stem in stems for word in stem)
    is_group = any(GROUP.fullmatch(word) or is_task(word) for own in folders for word in own)
    is_coded = all(own and own[-1][-1].isdigit() for own in folders)
    is_many = len(set(folders)) > 1 and (is_coded or len(set(folders)) >= len(set(stems)))
    return is_many and not has_numbers and not is_group and min(Counter(stems).values()) > 1


def _plain_name(file: Path) -> str:
    stem = without_levels(RUN.sub("", _stem(file)))
    stem = re.sub(r"(?i)(?<=.)([-_](raw|epo|ave|eeg))+$", "", stem.strip("-_ "))
    folder = next((p.name for p in file.parents if not factor_of(p.name)), "")
    return clean(stem or folder).lstrip("# ") or "subject"


def _crossing(stems: list[Words]) -> tuple[list[str], list[Words]] | None:
    """Cut the names into people and tasks, at the first place where the two cross."""
    for k in range(1, max(map(len, stems), default=0)):
        people, tasks = ["_".join(s[:k]) for s in stems], [s[k:] for s in stems]
        cells = {(plain(who), plain(" ".join(t))) for who, t in zip(people, tasks, strict=True)}
        of_person, of_task = (Counter(cell[side] for cell in cells) for side in (0, 1))
        is_coded = all(re.fullmatch(r"(?i)(\w+_)?[^\W\d_]{0,4}\d+", who) for who in people)
        if not all(people) or any(t and t[-1].isdigit() for t in tasks):
            continue
        if any(GROUP.fullmatch(who) or TASK.fullmatch(who) for who in people):
            continue
        is_shared = 2 * sum(of_task[task] > 1 for _, task in cells if task) > len(cells)
        is_one = len(of_person) == 1 and re.fullmatch(r"[^\W\d_]?\d{1,3}", people[0])
        is_crossed = len(cells) > len(of_person) and (is_coded or len(of_person) >= len(of_task))
        if (is_shared and (is_crossed or (is_coded and len(of_task) == 1))) or is_one:
            return people, tasks
    return None


def _respelled(parsed: list[_Parsed], guesses: list[str]) -> list[_Parsed]:
    """Give `S1` and `S01` one name, unless both have a file of the same kind."""
    alike: dict[str, list[_Parsed]] = {}
    for p in parsed:
        alike.setdefault(same_person(p.person), []).append(p)
    names: dict[str, str] = {}
    for own in alike.values():
        cells = {(p.person.casefold(), p.before, p.after, str(levels_in_name(p.file))) for p in own}
        spelled = {p.person.casefold(): p.person for p in own[::-1]}
        if len(spelled) > 1 and len({cell[1:] for cell in cells}) == len(cells):
            guesses.append(f"{' and '.join(sorted(spelled.values()))} are taken as one person.")
            spelled = dict.fromkeys(spelled, max(sorted(spelled.values()), key=len))
        names |= spelled
    return [replace(p, person=names[p.person.casefold()]) for p in parsed]


def _grouped(parsed: list[_Parsed], guesses: list[str]) -> tuple[list[_Parsed], list[str]]:
    """Find the groups. A code that recurs under several folders or prefixes is several people."""
    befores = varying([p.before for p in parsed])
    parsed = [
        replace(p, after=(*filter(is_task, own), *p.after))
        for p, own in zip(parsed, befores, strict=True)
    ]
    places = ["-".join(word for word in own if not is_task(word)) for own in befores]
    held = {(p.person, plain(place)) for p, place in zip(parsed, places, strict=True)}
    counts = Counter(person for person, _ in held)
    if again := sorted(person for person in counts if counts[person] > 1):
        shown = first_few([f"'{x}'" for x in dict.fromkeys(places) if x], 6)
        guesses.append(
            f"The code {again[0]} recurs under {shown}. These are taken as groups of different "
            "people. If they are conditions of the same people, give each person one `subject` in "
            "the sheet, empty `group`, and add a column for a factor in `design.within`."
        )
        people = [
            f"{place}-{p.person}".lstrip("-") for p, place in zip(parsed, places, strict=True)
        ]
        return [replace(p, person=x) for p, x in zip(parsed, people, strict=True)], places
    words = [
        next(filter(GROUP.fullmatch, (*own, *p.after, *words_of(p.person))), "")
        for p, own in zip(parsed, befores, strict=True)
    ]
    for groups in (places, words):
        own = {(p.person, plain(group)) for p, group in zip(parsed, groups, strict=True)}
        is_known = any(GROUP.fullmatch(word) for group in groups for word in group.split("-"))
        if (
            all(groups)
            and len(own) == len(counts)
            and len(set(map(plain, groups))) > 1
            and is_known
        ):
            guesses.append(f"{first_few(list(dict.fromkeys(groups)), 6)} are taken as groups.")
            return parsed, groups
    guesses += _sets_of_people(parsed, places)
    return parsed, [""] * len(parsed)


def _sets_of_people(parsed: list[_Parsed], places: list[str]) -> Iterator[str]:
    """Point to folders, or to parts of the names, that divide the people as groups would."""
    letters = [re.sub(r"[-_ ]?\d+$", "", p.person) for p in parsed]
    for marks in (places, letters, ["-".join(own) for own in varying([p.after for p in parsed])]):
        held = dict.fromkeys(zip((p.person for p in parsed), marks, strict=True))
        sizes = Counter(mark for _, mark in held)
        is_between = len(held) == len({p.person for p in parsed})
        if is_between and 1 < len(sizes) <= 4 and min(sizes.values()) > 1 and all(sizes):
            shown = ", ".join(f"{mark} ({size})" for mark, size in sizes.items())
            yield f"{NO_GROUPS} If {shown} are groups, fill in `group` in the sheet."
            return


def _tasks(parsed: list[_Parsed], guesses: list[str]) -> list[str]:
    """Take the words in which one person's files differ as tasks. Small numbers count runs."""
    files = Counter(p.person for p in parsed)
    afters: dict[str, list[Words]] = {}
    for p in parsed:
        afters.setdefault(p.person, []).append(p.after)
    telling = {
        word.casefold()
        for own in afters.values()
        for differing in varying(own)
        for word in differing
        if not (word.isdecimal() and int(word) <= max(files.values()) + 1)
        if not re.fullmatch(r"(?i)part\d*", word)
    }
    words = [[word for word in p.after if word.casefold() in telling] for p in parsed]
    spelled: dict[str, str] = {}
    tasks = [spelled.setdefault(plain("-".join(own)), "-".join(own)) for own in words]
    held = {(p.person, task) for p, task in zip(parsed, tasks, strict=True)}
    if len(held) == len(files):
        return [""] * len(parsed)
    # CarsERP and FacesERP are Cars and Faces.
    ending = os.path.commonprefix([task[::-1] for task in tasks])[::-1]  # noqa: RUF071
    ending = re.sub(r"^[^A-Z]*", "", ending)
    if all(re.search(r"[a-z]$", task.removesuffix(ending)) for task in tasks):
        tasks = [task.removesuffix(ending) for task in tasks]
    tasks = [task or UNNAMED for task in tasks]
    guesses.append(
        f"One person's files differ by {first_few(list(dict.fromkeys(tasks)), 8)}. These are taken "
        "as tasks, in the sheet's `task` column, and each gets conditions of its own."
    )
    return tasks
