"""Checking a config and its sheets as a whole, before any job starts."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from evokelet.core.errors import InputError
from evokelet.pipeline import primary, trial_factors
from evokelet.pipeline.catalog import ANALYSES, measuring
from evokelet.pipeline.config import Config, WrittenStudy, as_study, as_written
from evokelet.pipeline.unreadable import without_unreadable
from evokelet.study import checks, datasets, design, estimable, overlap
from evokelet.study.bids import bids_entries
from evokelet.study.file_names import shared_folders
from evokelet.study.parsing import parse
from evokelet.study.people import read_people, with_people
from evokelet.study.plan import Plan, Project
from evokelet.study.settings import Study
from evokelet.study.sheet import Entry, expand, read_sheet
from evokelet.study.subjects import gather
from evokelet.study.variables import variables
from evokelet.study.wide import by_columns


def load_project(raw: Mapping[str, Any], origin: str) -> Project:
    """Check a config and its sheets. Raise one error that lists every problem in them."""
    in_config: list[str] = []
    elsewhere: list[str] = []
    studies = raw.get("studies")
    # The frame is parsed with empty studies, so that a fault in one study hides none in another.
    frame = {**raw, "studies": dict.fromkeys(studies, {})} if isinstance(studies, Mapping) else raw  # noqa: RUF024
    config = parse(Config, frame, "", in_config)
    for key in ("results", "data"):
        if config and set(getattr(config, key)) & set("{}"):
            in_config.append(f"`{key}` holds a curly bracket. Choose a folder without one.")
    for one, other in shared_folders(map(str, studies) if isinstance(studies, Mapping) else ()):
        in_config.append(f"the studies '{one}' and '{other}' differ only in case. Rename one.")
    data = config.data if config else Config.data
    plans = {}
    for name, settings in studies.items() if isinstance(studies, Mapping) else ():
        if plan := _plan(str(name), settings, data, in_config, elsewhere):
            plans[str(name)] = plan
    problems = list(dict.fromkeys([f"{origin}: {text}" for text in in_config] + elsewhere))
    if problems or config is None:
        lines = "".join(f"\n  - {problem}" for problem in problems)
        raise InputError(f"Nothing was run. Please correct:{lines}")
    results, data = (str(Path(expand(folder))) for folder in (config.results, data))
    return Project(results, data, plans)


def _plan(
    name: str, raw: Any, data: str, in_config: list[str], elsewhere: list[str]
) -> Plan | None:
    where, faults = f"studies.{name}", list[str]()
    written = parse(WrittenStudy, raw, where, faults)
    in_config += faults
    if written is None:
        return None
    study = checks.completed(as_study(written))
    on = [(one, study.analyses[one.key]) for one in ANALYSES if one.key in study.analyses]
    asked = [one for one, _ in on if not one.is_implied]
    problems = [*checks.problems(study, not asked or any(one.needs_subjects for one in asked))]
    problems += [problem for one, settings in on for problem in one.problems(settings, study)]
    problems += primary.problems(study)
    for one in (one for one in asked if one.needs_measures and not measuring(study)):
        problems.append((f"analyses.{one.key}", "has no measure to work on. Add `measures: {}`."))
    if not checks.is_study_name(name):
        text = "cannot name a results folder. Use another name, of letters and digits."
        in_config.append(f"`{where}` {text}")
    # A setting that was left out for its own fault is not reported again as missing.
    blamed = [fault.split("`")[1] for fault in faults]
    for path, text in problems:
        is_echo = any(other.startswith(f"{where}.{path}") for other in blamed)
        if not is_echo and not (path == "recordings" and faults):
            in_config.append(f"`{where}.{path}` {text}")
    notes: list[str] = []
    entries: list[Entry] = []
    try:
        entries = _entries(study, data, elsewhere, notes)
        entries = entries if study.reading.columns_fault else by_columns(entries, notes)
    except InputError as error:
        elsewhere.append(str(error))
    faults, written = [], as_written(study)
    notes = [f"{study.recordings}: {note}" for note in notes]
    people = read_people(study, entries, elsewhere, notes)
    listed = with_people(study, entries, people, elsewhere, notes)
    by_trial, splits = design.of_trials(study, listed), None
    entries = design.with_visits(design.without(study, by_trial), listed, faults)
    if not (in_config or elsewhere or faults):
        sheet = {column for entry in listed for column in entry.levels}
        splits = trial_factors.splits(study, entries, by_trial, sheet, faults)
    is_unread = bool(by_trial) and splits is None
    if faults or elsewhere or is_unread:  # the cells are unknown, so nothing is checked by them
        study = replace(study, exclude=(), differences={})
    celled = design.in_cells(design.without(study, by_trial), entries, faults, splits)
    study = replace(celled, design=study.design)
    subjects = gather(study, entries, faults)
    known = {}
    if not (faults or elsewhere or is_unread):
        notes += estimable.check(study, subjects.values(), faults)
        whole = [replace(e, levels=own.levels) for e, own in zip(entries, listed, strict=True)]
        known = variables(study, list(subjects.values()), whole, people, faults, notes)
    in_config += [f"in `{where}`, {fault}" for fault in faults]
    notes += [text for one, settings in on for text in one.warnings(settings, study)]
    plan = Plan(name, study, subjects, tuple(dict.fromkeys(notes)), written, people=known)
    for one, settings in () if faults or elsewhere or is_unread or not subjects else on:
        in_config += [f"`{where}.{path}` {text}" for path, text in one.misfits(settings, plan)]
    if known and not faults:
        plan = replace(plan, warnings=(*plan.warnings, *overlap.warnings(plan)))
    if study.recordings and study.averaging.skip_missing and not (in_config or elsewhere):
        return without_unreadable(plan, entries, elsewhere)
    return plan


def _entries(study: Study, data: str, problems: list[str], notes: list[str]) -> list[Entry]:
    if study.eegmmidb:
        return datasets.eegmmidb_entries(
            study.eegmmidb, study.conditions, expand(data), study.exclude
        )
    if study.cvep:
        return datasets.cvep_entries(study.cvep, expand(data))
    if not study.recordings:
        return []
    path, reading = Path(expand(study.recordings)), study.reading
    factors = (*study.design.within, *study.design.between)
    if path.is_dir():
        people = Path(expand(study.people)) if study.people else None
        return bids_entries(path, study.conditions, reading, notes, factors, study.exclude, people)
    if not path.is_file():
        raise InputError(
            f"{path}: there is no such sample sheet. Paths are relative to the folder that you "
            "run in; `evokelet init` writes a sheet."
        )
    return read_sheet(path, study.conditions, reading, problems, notes, factors, study.exclude)
