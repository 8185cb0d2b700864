"""What every listed analysis must do, through its real steps.

Each has a `contract.py` in its folder here. Those that share a study share its runs.

    STUDY       a small study with the analysis on, and planted truth
    planted     asserts that truth, on the study's tables
    SILENT      changes that take the truth away
    silent      asserts that nothing is found then, beyond the stated error rate
    NOT_NULL    if needed, a pattern for the families of `tests` that rightly find something then
    TOLERANCES  by `table` or `table: query`, and column, how far the faults may move a value
    STEPWISE    if needed, columns in TOLERANCES whose least step is over 2% of their size
    FULLER      if needed, changes that fill the columns which the study leaves empty
    EMPTY       if needed, each `table.column` that no simulation can fill, and so another test must
    MISFIT      changes with which the study does not fit it, and words of the message
"""

import re
from collections import Counter, defaultdict
from importlib import import_module
from inspect import signature
from pathlib import Path

import pytest
import yaml
from driving import ROOT
from pandas.api.types import is_numeric_dtype
from running import F8, VEP, Ran

from evokelet import InputError
from evokelet.core.result import rows_of
from evokelet.core.tables import Table
from evokelet.io.storage.results import read_result, write_result
from evokelet.pipeline import columns
from evokelet.pipeline.catalog import ANALYSES, FOLDERS, TABLES, analyses_of
from evokelet.preprocess.epoching import make_trials

FAULTS = {
    "offset and ramp": {"offset_uv": 12_000, "drift_uv_per_s": 20},
    "settling": {"settling_uv": 2000},
    "clock": {"clock_error": 0.001},
}
WITHOUT_METHODS = ("analyses.reliability", "papers.formation")  # their tables' descriptions suffice
BY_MODULE = dict(zip(FOLDERS, ANALYSES, strict=True))


def contract(module):
    file = Path(__file__).parents[1].joinpath(*module.split("."), "contract.py")
    assert file.exists(), f"write {file}, as this module's docstring describes"
    return import_module(f"{module}.contract")


def each(modules):
    def group(module):
        return next(one for one in FOLDERS if contract(one).STUDY is contract(module).STUDY)

    return pytest.mark.parametrize(
        "module", [pytest.param(m, marks=pytest.mark.xdist_group(group(m))) for m in modules]
    )


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """Run a study once for each `attempt`. `calls` has a call of each analysis."""
    done = {}

    def once(study, *changes, attempt=1):
        if (key := repr((study, [*filter(None, changes)], attempt))) not in done:
            calls = {}
            after = {"compute": lambda call: calls.setdefault(call.module, call)}
            done[key] = Ran(tmp_path_factory.mktemp("study"), study, *changes, after=after)
            done[key].calls = calls
        return done[key]

    return once


@pytest.fixture(scope="session")
def plain(run):
    return lambda module: run(contract(module).STUDY)


def folders(ran, step):
    stems = ran.plan.subjects if step.scope == "subject" else [""]
    return [ran.folder / "work" / step.name / stem for stem in stems if step.needs(ran.study)]


def means(column):
    """Return a column's numbers, or the means of its `mean ± spread`."""
    return column if is_numeric_dtype(column) else column.str.split(" ± ").str[0].astype(float)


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
        assert "fingerprint(" in rules[name], f"give the rule {name} its `code`"
        is_placed = "localrule: True" in rules[name] or name in profile["set-resources"]
        assert is_placed, f"give {name} its resources in workflow/profiles/slurm/profile.yaml"


@each(FOLDERS)
def test_it_recovers_planted_truth(module, plain):
    contract(module).planted(plain(module))


@each(FOLDERS)
def test_it_finds_nothing_where_there_is_nothing(module, run):
    terms = contract(module)
    terms.silent(ran := run(terms.STUDY, terms.SILENT))
    if "tests" in ran.frames:
        least = ran.tests.groupby("family")["p_adjusted"].min().dropna()
        least = least[~least.index.str.contains(getattr(terms, "NOT_NULL", "^$"))]
        assert least[least * len(least) < 0.05].to_dict() == {}


@pytest.mark.parametrize("fault", FAULTS)
@each(name for name, analysis in BY_MODULE.items() if analysis.needs_subjects)
def test_it_ignores_an_amplifiers_faults(module, fault, plain, run):
    terms = contract(module)
    faulty = run(terms.STUDY, {"simulate": FAULTS[fault]})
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
            moved = (means(one[column]) - means(other[column])).abs()
            moved = (moved + 180) % 360 - 180 if column.endswith("_deg") else moved
            assert moved.abs().max() <= tolerance, (name, column)
    # A column with no tolerance of its own must at least keep its median.
    for name in own_tables(module, faulty.study) * (fault == "offset and ramp"):
        one, other = (ran.frames[name].select_dtypes("number") for ran in (plain(module), faulty))
        moved = (one.median() - other.median()).abs() > 0.02 * one.abs().max()
        excused = getattr(terms, "STEPWISE", set()) & terms.TOLERANCES.get(name, {}).keys()
        emptied = other.count() < 0.9 * one.count()
        assert set(one.columns[moved | emptied]) <= excused, name


@each(FOLDERS)
def test_it_gives_the_same_bytes_twice(module, plain, run):
    ran, again = plain(module), run(contract(module).STUDY, attempt=2)
    steps = BY_MODULE[module].steps_in(ran.study)
    files = [file for step in steps for one in folders(ran, step) for file in one.glob("[!.]*")]
    assert files
    for file in [*ran.paths.values(), *files]:
        assert file.read_bytes() == (again.folder / file.relative_to(ran.folder)).read_bytes(), file


@each(name for name, one in BY_MODULE.items() if one.steps and one.steps[0].scope == "subject")
def test_it_gives_the_same_rows_in_memory(module, plain, tmp_path, monkeypatch):
    ran, analysis = plain(module), BY_MODULE[module]
    name = f"evokelet.{module}.compute"
    call, wanted = ran.calls[name], signature(import_module(name).compute).parameters
    required = {key for key, one in wanted.items() if one.default is one.empty}
    assert required <= {"trials", "truth" if module == "papers.model" else "settings"}
    stem = Path(call.first_output).name
    who, study = ran.plan.subjects[stem], ran.study
    trials, _ = make_trials(ran.signal(stem), who.conditions, study.averaging, who.differences)
    others = {k: v for k, v in call.inputs.items() if v and k in wanted and k != "trials"}
    earlier = {key: read_result(Path(folder)) for key, folder in others.items()}
    monkeypatch.chdir(tmp_path)
    made = analysis.compute(trials, **earlier, **call.params)
    assert not list(tmp_path.iterdir())
    assert any(made.rows(table) for table in own_tables(module, study))

    write_result(tmp_path, made, who.name)
    for file in Path(call.first_output).glob("[!.]*"):
        if file.name != "windows.tsv":
            assert (tmp_path / file.name).read_bytes() == file.read_bytes(), file.name


@each(FOLDERS)
def test_it_fills_its_declared_columns_and_no_others(module, plain, run):
    terms, filled = contract(module), defaultdict(set)
    changes = [{}, terms.SILENT, getattr(terms, "FULLER", {})]
    for ran in (run(terms.STUDY, change) for change in changes):
        for step in BY_MODULE[module].steps:
            results = [read_result(folder) for folder in folders(ran, step)]
            for table in (table for table in step.tables if results and table.needs(ran.study)):
                given = {column for row in rows_of(results, table.name) for column in row}
                assert not given - {*table.columns, "by_level"}, (
                    f"{table.name} does not declare these"
                )
                frame = getattr(ran, table.name)
                filled[table.name] |= set(frame.columns[(frame.notna() & (frame != "")).any()])
                assert not frame.duplicated(list(table.key_names)).any(), f"{table.name} repeats"
    declared = [table for step in BY_MODULE[module].steps for table in step.tables]
    empty = [f"{t.name}.{c}" for t in declared for c in t.columns if c not in filled[t.name]]
    assert empty == getattr(terms, "EMPTY", []), "give FULLER, to fill these"
    for name in own_tables(module, plain(module).study):
        numbers = [one.name for one in TABLES[name].columns.values() if one.type in NUMBERS]
        found = plain(module).frames[name].select_dtypes("number")
        assert list(found) == numbers, f"{name} has text for a number"


@each(name for name, one in BY_MODULE.items() if one.modules("statistics"))
def test_its_statistics_get_its_rows_and_fill_declared_columns(module, plain):
    steps = BY_MODULE[module].steps_in(plain(module).study)
    assert any(step.is_tested for step in steps), "set a step's `is_tested`"
    for name in ("tests", "summary"):
        given = {column for row in plain(module).result("tests").rows(name) for column in row}
        assert not given - TABLES[name].columns.keys() - {"by_level"}, f"{name} lacks these"


@each(FOLDERS)
def test_it_draws_and_says_what_it_did(module, plain):
    ran, analysis = plain(module), BY_MODULE[module]
    folder = ran.make(f"work/draw/{analysis.name}")
    captions = read_result(folder).rows("captions")
    assert bool(captions) == bool(analysis.modules("figures"))
    for caption in captions:
        assert list(folder.glob(f"{caption['name']}.*"))
    methods = list(analysis.methods(ran.study.analyses[analysis.key], ran.study, ran.frames))
    assert methods or module in WITHOUT_METHODS
    for text in [*methods, *analysis.describe(ran.frames)]:
        assert not re.search(r"\b(nan|None)\b", text), text


@each(FOLDERS)
def test_it_says_when_a_study_does_not_fit(module, tmp_path):
    changes, words = contract(module).MISFIT
    with pytest.raises(InputError, match=words):
        Ran(tmp_path, contract(module).STUDY | changes)


ONE_KIND = {"vep": VEP, "f8": F8}
REFUSED = {
    **{(key, name): "Add `measures" for key in ("norms", "retest") for name in ONE_KIND},
    ("model", "f8"): "needs `simulate` and a VEP",
    ("prediction", "vep"): "needs a condition of irregular",
    ("prediction", "f8"): "needs a condition of irregular",
    ("synthesis", "vep"): "needs a condition with `rate_hz` above 4",
    ("synthesis", "f8"): "must name a single-flash condition",
    ("waveforms", "f8"): "needs responses to single stimuli",
    ("time_frequency", "f8"): "needs single stimuli",
    ("custom", "vep"): "names no function",
    ("custom", "f8"): "names no function",
    ("entropy", "f8"): "needs a condition of single stimuli",
}
"""The words with which an analysis refuses a study of one condition. All others run."""


@pytest.mark.parametrize("name", ONE_KIND)
@pytest.mark.parametrize(
    "key", dict.fromkeys(one.key for one in ANALYSES if one.needs_subjects and not one.is_implied)
)
def test_a_study_with_one_kind_of_response_runs_or_is_refused(key, name, tmp_path):
    study = {"simulate": {"subjects": 1, "sfreq_hz": 200, "flashes": 20}, "channels": ["Oz"]}
    study |= {"conditions": {name: ONE_KIND[name]}, "analyses": {key: {}}}
    if words := REFUSED.get((key, name)):
        with pytest.raises(InputError, match=words):
            Ran(tmp_path, study)
        return
    ran = Ran(tmp_path, study)
    running = [one for one in analyses_of(ran.study) if one.key == key]
    assert running
    for one in running:
        assert any(table.name in ran.frames for step in one.steps for table in step.tables)
