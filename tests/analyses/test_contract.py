"""What every listed analysis must do, through its real steps.

Each has a `contract.py` in its folder here, named after the analysis if the folder holds two:

    STUDY       a small study with the analysis on, and planted truth
    planted     asserts that truth, on the study's tables
    SILENT      changes that take the truth away
    silent      asserts that nothing is found then, beyond the stated error rate
    NOT_NULL    if needed, a pattern for the families of `tests` that rightly find something then
    TOLERANCES  by `table` or `table: query`, and column, how far the faults may move a value
    MISFIT      changes with which the study does not fit it, and words of the message
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from driving import ROOT
from running import F8, VEP, Ran

from evokelet import InputError
from evokelet.analyses.declaration import Analysis
from evokelet.core.tables import Table
from evokelet.pipeline import columns
from evokelet.pipeline.catalog import ANALYSES, FOLDERS, TABLES
from evokelet.pipeline.steps.figures import DrawAnalysis

FAULTS = {
    "offset and ramp": {"offset_uv": 12_000, "drift_uv_per_s": 20},
    "settling": {"settling_uv": 2000},
    "clock": {"clock_error": 0.001},
}
BY_MODULE = dict(zip(FOLDERS, ANALYSES, strict=True))


def each(modules):
    return pytest.mark.parametrize(
        "module", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in modules]
    )


def contract(module):
    kind, folder, second = f"{module}.".split(".")[:3]
    file = Path(__file__).parents[1] / kind / folder / f"{second + '_' * bool(second)}contract.py"
    assert file.exists(), f"write {file}, as this module's docstring describes"
    return import_module(f"{kind}.{folder}.{file.stem}")


@pytest.fixture(scope="session")
def plain(tmp_path_factory):
    return cache(lambda module: Ran(tmp_path_factory.mktemp(module), contract(module).STUDY))


NUMBERS = ("number", "integer")


def own_tables(module, study):
    return [
        table.name
        for step in BY_MODULE[module].steps
        for table in step.tables
        if table.needs(study)
    ]


def test_no_two_tables_or_steps_share_a_name():
    steps = {step for analysis in ANALYSES for step in analysis.steps}
    tables = {table for table in vars(columns).values() if isinstance(table, Table)}
    for named in (steps, tables.union(*(step.tables for step in steps))):
        assert [name for name, n in Counter(one.name for one in named).items() if n > 1] == []


@each(FOLDERS)
def test_its_steps_have_rules_and_a_place_on_a_cluster(module):
    workflow = ROOT / "workflow"
    included = re.findall(r'include: "(.+)"', (workflow / "Snakefile").read_text("utf-8"))
    text = "".join((workflow / file).read_text("utf-8") for file in included)
    rules = dict(re.findall(r"^rule (\w+):\n((?:    .*\n)+)", text, re.MULTILINE))
    profile = yaml.safe_load((workflow / "profiles/slurm/profile.yaml").read_bytes())
    for name in (step.name for step in BY_MODULE[module].steps):
        assert name in rules, f"workflow/Snakefile includes no rule {name}"
        assert "reads(" in rules[name], f"give the rule {name} its `input`"
        is_placed = "localrule: True" in rules[name] or name in profile["set-resources"]
        assert is_placed, f"give {name} its resources in workflow/profiles/slurm/profile.yaml"


@each(FOLDERS)
def test_it_recovers_planted_truth(module, plain):
    contract(module).planted(plain(module))


@each(FOLDERS)
def test_it_finds_nothing_where_there_is_nothing(module, tmp_path):
    terms = contract(module)
    terms.silent(ran := Ran(tmp_path, terms.STUDY, terms.SILENT))
    if "tests" in ran.frames:
        least = ran.tests.groupby("family")["p_adjusted"].min().dropna()
        least = least[~least.index.str.contains(getattr(terms, "NOT_NULL", "^$"))]
        assert least[least * len(least) < 0.05].to_dict() == {}


@pytest.mark.parametrize("fault", FAULTS)
@each(name for name, analysis in BY_MODULE.items() if analysis.needs_subjects)
def test_it_ignores_an_amplifiers_faults(module, fault, plain, tmp_path):
    terms = contract(module)
    faulty = Ran(tmp_path, terms.STUDY, {"simulate": FAULTS[fault]})
    assert terms.TOLERANCES and all(terms.TOLERANCES.values())
    assert faulty.warned <= plain(module).warned
    for rows, limits in terms.TOLERANCES.items():
        name, _, query = rows.partition(": ")
        key = list(TABLES[name].key_names)
        one, other = (
            ran.frames[name].query(query or "index >= 0").set_index(key)
            for ran in (plain(module), faulty)
        )
        assert one.index.equals(other.index)
        for column, tolerance in limits.items():
            assert one[column].isna().equals(other[column].isna()), (name, column)
            moved = (one[column] - other[column]).abs()
            moved = (moved + 180) % 360 - 180 if column.endswith("_deg") else moved
            assert moved.abs().max() <= tolerance, (name, column)
    # A column with no tolerance of its own must at least keep its median.
    for name in own_tables(module, faulty.study) * (fault == "offset and ramp"):
        one, other = (ran.frames[name].select_dtypes("number") for ran in (plain(module), faulty))
        moved = (one.median() - other.median()).abs() > 0.02 * one.abs().max()
        emptied = other.count() < 0.9 * one.count()
        assert set(one.columns[moved | emptied]) <= {"power"}, name  # which is itself simulated


@each(FOLDERS)
def test_it_gives_the_same_bytes_twice(module, plain, tmp_path):
    again = Ran(tmp_path, contract(module).STUDY)
    for name, path in plain(module).paths.items():
        assert again.paths[name].read_bytes() == path.read_bytes(), f"{name} differs"
    steps = BY_MODULE[module].steps
    for one, other in zip(plain(module).at.parts(*steps), again.at.parts(*steps), strict=True):
        assert Path(one).read_bytes() == Path(other).read_bytes(), f"{one} differs"


@each(FOLDERS)
def test_it_fills_its_declared_columns_and_no_others(module, plain):
    ran = plain(module)
    filled = {name: set() for name in own_tables(module, ran.study)}
    for step in BY_MODULE[module].steps:
        for table in (table for table in step.tables if table.name in filled):
            rows = [row for part in ran.at.parts(step) for row in part.rows(table.name)]
            filled[table.name] |= {column for row in rows for column in row}
    for name, given in filled.items():
        table, frame = TABLES[name], ran.frames[name]
        assert not given - table.columns.keys(), f"{name} does not declare these"
        assert not table.columns.keys() - given - {"note", "agreement"}, f"{name} lacks these"
        numbers = [column.name for column in table.columns.values() if column.type in NUMBERS]
        assert list(frame.select_dtypes("number")) == numbers, f"{name} has text for a number"
        assert not frame.duplicated(list(table.key_names)).any(), f"{name} repeats a key"


@each(name for name, one in BY_MODULE.items() if type(one).statistics is not Analysis.statistics)
def test_its_statistics_get_its_rows_and_fill_declared_columns(module, plain):
    assert any(step.is_tested for step in BY_MODULE[module].steps), "set a step's `is_tested`"
    for name in ("tests", "summary"):
        given = {column for row in plain(module).at.tests.rows(name) for column in row}
        assert not given - TABLES[name].columns.keys() - {"by_level"}, f"{name} lacks these"


@each(FOLDERS)
def test_it_draws_and_says_what_it_did(module, plain):
    ran, analysis = plain(module), BY_MODULE[module]
    job = DrawAnalysis.of(replace(ran.at, item=analysis.name))
    for caption in job.run().tables["captions"]:
        assert list(Path(job.folder).glob(f"{caption['name']}.*"))
    given = ran.study.analyses[analysis.name], ran.study
    methods = [*analysis.methods(*given), *analysis.methods_from(*given, ran.frames)]
    assert methods
    for text in [*methods, *analysis.findings(ran.frames)]:
        assert not re.search(r"\b(nan|None)\b", text), text


@each(FOLDERS)
def test_it_says_when_a_study_does_not_fit(module, tmp_path):
    changes, words = contract(module).MISFIT
    with pytest.raises(InputError, match=words):
        Ran(tmp_path, contract(module).STUDY | changes)


@pytest.mark.parametrize("conditions", [{"vep": VEP}, {"f8": F8}], ids=["vep", "ssvep"])
@each(name for name, one in BY_MODULE.items() if one.needs_subjects and not one.is_implied)
def test_a_study_with_one_kind_of_response_runs_or_is_refused(module, conditions, tmp_path):
    study = {"simulate": {"subjects": 1, "sfreq_hz": 200, "flashes": 20}, "channels": ["Oz"]}
    study |= {"conditions": conditions, "analyses": {BY_MODULE[module].name: {}}}
    with suppress(InputError):
        assert own_tables(module, Ran(tmp_path, study).study)
