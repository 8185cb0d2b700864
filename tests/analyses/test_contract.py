"""What every listed analysis must do, through its real steps.

Each has a `contract.py` in its folder here, named after the analysis if the folder holds two:

    STUDY       a small study with the analysis on, and planted truth
    planted     asserts that truth, on the study's tables
    SILENT      changes that take the truth away
    silent      asserts that nothing is found then, beyond the stated error rate
    TOLERANCES  by `table` or `table: query`, and column, how far the faults may move a value
    MISFIT      changes with which the study does not fit it, and words of the message
"""

from functools import cache
from importlib import import_module

import pytest
from running import Ran

from evokelet import InputError
from evokelet.analyses.listed import ANALYSES, MODULES
from evokelet.jobs.catalog import TABLES

FAULTS = {
    "offset and ramp": {"offset_uv": 12_000, "drift_uv_per_s": 20},
    "settling": {"settling_uv": 2000},
    "clock": {"clock_error": 0.001},
}
BY_MODULE = dict(zip(MODULES, ANALYSES, strict=True))


def each(modules):
    return pytest.mark.parametrize(
        "module", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in modules]
    )


def contract(module):
    folder, _, second = module.partition(".")
    return import_module(f"analyses.{folder}.{second + '_' * bool(second)}contract")


@pytest.fixture(scope="session")
def plain(tmp_path_factory):
    return cache(lambda module: Ran(tmp_path_factory.mktemp(module), contract(module).STUDY))


def own_tables(module, study):
    return [
        table.name
        for step in BY_MODULE[module].steps
        for table in step.tables
        if table.needs(study)
    ]


@each(MODULES)
def test_it_recovers_planted_truth(module, plain):
    contract(module).planted(plain(module))


@each(MODULES)
def test_it_finds_nothing_where_there_is_nothing(module, tmp_path):
    terms = contract(module)
    terms.silent(Ran(tmp_path, terms.STUDY, terms.SILENT))


@pytest.mark.parametrize("fault", FAULTS)
@each(name for name, analysis in BY_MODULE.items() if analysis.needs_subjects)
def test_it_ignores_an_amplifiers_faults(module, fault, plain, tmp_path):
    terms = contract(module)
    faulty = Ran(tmp_path, terms.STUDY, {"simulate": FAULTS[fault]})
    assert terms.TOLERANCES
    assert faulty.warned <= plain(module).warned
    for rows, columns in terms.TOLERANCES.items():
        name, _, query = rows.partition(": ")
        key = list(TABLES[name].key_names)
        one, other = (
            ran.frames[name].query(query or "index >= 0").set_index(key)
            for ran in (plain(module), faulty)
        )
        assert one.index.equals(other.index)
        for column, tolerance in columns.items():
            moved = (one[column] - other[column]).abs()
            moved = (moved + 180) % 360 - 180 if column.endswith("_deg") else moved
            assert moved.abs().max() <= tolerance, (name, column)


@each(MODULES)
def test_it_gives_the_same_bytes_twice(module, plain, tmp_path):
    again = Ran(tmp_path, contract(module).STUDY)
    for name, path in plain(module).paths.items():
        assert again.paths[name].read_bytes() == path.read_bytes(), name


@each(MODULES)
def test_it_fills_its_declared_columns_and_no_others(module, plain):
    ran = plain(module)
    filled = {name: set() for name in own_tables(module, ran.at.study)}
    for step in BY_MODULE[module].steps:
        for table in (table for table in step.tables if table.name in filled):
            rows = [row for part in ran.at.parts(step) for row in part.rows(table.name)]
            filled[table.name] |= {column for row in rows for column in row}
    for name, columns in filled.items():
        declared = set(TABLES[name].columns)
        assert declared - {"note", "agreement"} <= columns <= declared, name
        assert not ran.frames[name].duplicated(list(TABLES[name].key_names)).any(), name


@each(MODULES)
def test_it_says_when_a_study_does_not_fit(module, tmp_path):
    changes, words = contract(module).MISFIT
    with pytest.raises(InputError, match=words):
        Ran(tmp_path, contract(module).STUDY | changes)
