"""The inputs and settings of the pipeline's own rules that take more than a line to work out."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from evokelet.analyses.norms.analysis import saved_file, saves
from evokelet.core.events.markers import case_pairs
from evokelet.core.filters import Filters
from evokelet.core.levels import eye_factor, same_level
from evokelet.io.channels.montages import montage_files
from evokelet.io.formats.wide import UNNAMED
from evokelet.io.settings import ALL, Derivation, Run, ToClean
from evokelet.pipeline import catalog
from evokelet.pipeline.leftovers import Kept
from evokelet.preprocess.cleaning.settings import Cleaning
from evokelet.preprocess.derived import Derived
from evokelet.preprocess.loading import input_files
from evokelet.preprocess.settings import Behaviour, Ingest
from evokelet.study.datasets import CVEP_ARRAYS, CVEP_RELEASE, cvep_copy
from evokelet.study.design import of_files
from evokelet.study.plan import Plan, Project
from evokelet.study.settings import Study
from evokelet.study.subjects import Subject, simulated_files

SAME_SESSION = ("eye", "task", "acq", "run")
"""The cap stays on while these change. Any other factor may mean another day."""


def ingest(project: Project, plan: Plan, stem: str) -> Ingest:
    """Return how a subject's files become one signal."""
    study, who, cleaning = plan.study, plan.subjects[stem], plan.study.cleaning
    eye_channels = cleaning.eye_channels if cleaning.eyes else None
    derivation = Derivation(
        channels=who.channels,
        all_channels=ALL in study.channels,
        to_clean=ToClean(bool(cleaning.bad_channels), eye_channels) if cleaning.is_on else None,
        excluded=tuple(c for c in who.excluded_channels if c not in study.derived),
        rename={UNNAMED: study.channels[0]} if study.has_one_unnamed_channel else study.rename,
        reference=study.reference,
        recorded_reference=study.recorded_reference,
        montage=study.montage,
    )
    return Ingest(
        subject=who.name,
        runs=runs(project, plan, stem),
        derivation=derivation,
        filters=Filters(study.highpass_hz, study.notch_hz),
        in_use=study.channels,
        marker_delay_ms=study.marker_delay_ms,
        derived=derived(study, who),
        skip_missing=study.averaging.skip_missing,
        is_simulated=bool(study.simulate),
        markers_apart=case_pairs(label for c in study.conditions.values() for label in c.marker),
    )


def behaviour(study: Study, who: Subject) -> Behaviour:
    """Return what gives a subject's stimuli their further columns."""
    stimuli = dict.fromkeys(label for c in study.conditions.values() for label in c.marker)
    return Behaviour(
        stimuli=tuple(stimuli),
        responses=study.responses,
        logs=who.logs,
        encoding=study.reading.encoding,
    )


def logs(who: Subject) -> list[str]:
    """Return a subject's trial logs."""
    return list(dict.fromkeys(log for own in who.logs.values() for log in own))


def logs_as_inputs(who: Subject) -> list[str]:
    """Return those that a rule can name: Snakemake would take a curly bracket for a wildcard."""
    return [log for log in logs(who) if "{" not in log]


def runs(project: Project, plan: Plan, stem: str) -> tuple[Run, ...]:
    """Return a subject's files, real or simulated."""
    if not plan.study.simulate:
        return plan.subjects[stem].runs
    files = simulated_files(plan.subjects[stem].conditions).items()
    folder = f"{project.data}/simulated/{plan.name}/{stem}"
    return tuple(Run(file=f"{folder}/{file}", conditions=(name,)) for name, file in files)


def files_read(project: Project, plan: Plan, stem: str) -> list[str]:
    """Return every file that reading a subject depends on."""
    own = (file for run in runs(project, plan, stem) for file in input_files(run))
    return list(map(str, dict.fromkeys([*own, *montage_files(plan.study.montage)])))


def recordings(project: Project, plan: Plan, stem: str) -> list[str]:
    """Return those as a rule's inputs. Snakemake would take a curly bracket for a wildcard."""
    if plan.study.simulate:
        return [f"{project.data}/simulated/{plan.name}/{stem}"]
    files = (_as_output(Path(file), project) or file for file in files_read(project, plan, stem))
    return [file for file in dict.fromkeys(files) if "{" not in file]


def _as_output(file: Path, project: Project) -> str | None:
    """Spell an average of one of the config's studies as the rules do, so that it is made first."""
    whole, results = file.resolve(), Path(project.results).resolve()
    parts = whole.relative_to(results).parts[:3] if whole.is_relative_to(results) else ()
    if len(parts) < 3 or parts[1] != "averages" or not (plan := project.plans.get(parts[0])):
        return None
    is_made = parts[2] == "grand" or parts[2].removesuffix("-ave.fif") in plan.subjects
    return "/".join([project.results, *parts]) if is_made else None


def derived(study: Study, who: Subject) -> Derived:
    """Return the derived channels that a subject is to have."""
    return {name: own for name, own in study.derived.items() if name not in who.excluded_channels}


def cleaning(study: Study, who: Subject) -> Cleaning:
    """Return the cleaning's settings, with nobody else's overruling."""
    own = tuple(said for said in study.cleaning.overrule if said.subject == who.name)
    return replace(study.cleaning, overrule=own)


def sessions(project: Project, plan: Plan, stem: str) -> tuple[tuple[str, ...], ...]:
    """Return a subject's files for each placing of the cap."""
    found: dict[frozenset[tuple[str, str]], list[str]] = {}
    for run in runs(project, plan, stem):
        levels = dict(run.levels) | dict(zip(of_files(plan.study), run.visit, strict=False))
        key = frozenset((f, same_level(v)) for f, v in levels.items() if f not in SAME_SESSION)
        found.setdefault(key, []).append(run.file)
    return tuple(map(tuple, found.values()))


def cvep_source(project: Project) -> tuple[str, list[str]]:
    """Return the folder of the authors' arrays, and what must be there first."""
    sources = (plan.study.cvep for plan in project.plans.values())
    if copy := next(filter(None, (cvep_copy(source) for source in sources if source)), None):
        return str(copy), [f"{copy}/{name}" for name in CVEP_ARRAYS.values()]
    return (fetched := f"{project.data}/raw/{CVEP_RELEASE}"), [fetched]


def eegmmidb_url(project: Project) -> str:
    """Return where PhysioNet's recordings are fetched from."""
    sources = (plan.study.eegmmidb for plan in project.plans.values())
    return next((source.url for source in sources if source), "")


def columns(study: Study, table: str) -> tuple[str, ...]:
    """Return the names of a table's columns, with one for each factor."""
    return tuple(catalog.TABLES[table].with_factors(*study.design.in_tables).columns)


def levels(plan: Plan, table: str) -> dict[str, tuple[str, str, dict[str, str]]]:
    """Return, for each factor's column: the factor, the column that gives it, and its levels."""
    known = {factor: ("condition", own) for factor, own in plan.within.items()}
    known |= {factor: ("subject", own) for factor, own in plan.between.items()}
    if plan.study.design.affected:
        known["affected"] = "subject", {s: side or "neither" for s, side in plan.affected.items()}
        known["status"] = "subject/condition", plan.statuses
    names = catalog.TABLES[table].factor_columns(*plan.study.design.in_tables)
    return {name: (factor, *known[factor]) for factor, name in names.items()}


def tables(project: Project, plan: Plan, analysis: str = "") -> list[str]:
    """Return a study's tables, or those that one analysis's figures read."""
    names: Iterable[str] = catalog.tables_of(plan.study)
    if analysis:
        one = catalog.named(analysis)
        own = {*one.shows, *(t.name for step in one.steps_in(plan.study) for t in step.tables)}
        names = (name for name in names if name in own)
    return [f"{project.results}/{plan.name}/tables/{name}.tsv" for name in names]


def cluster_tests(study: Study) -> int:
    """Count the kinds of cluster test in a study: on waveforms, and on time–frequency maps."""
    return sum(step.name in ("waveforms", "tf_clusters") for step in catalog.steps_of(study))


def cluster_shares(study: Study) -> int:
    """Return k, where each of those kinds gets α / k. The measures, if tested, keep half."""
    return cluster_tests(study) * (1 + (catalog.TESTS in catalog.steps_of(study)))


def person_pages(plan: Plan) -> dict[str, str]:
    """Return the file stem of each subject's page. Only eyes, norms or retest call for those."""
    study = plan.study
    is_clinical = eye_factor(study.design.within) or {"norms", "retest"} & set(study.analyses)
    return {who.name: stem for stem, who in plan.subjects.items() if is_clinical}


def modules(study: Study, *names: str) -> list[str]:
    """Return those modules of each of a study's analyses, and their declarations."""
    return [name for one in catalog.analyses_of(study) for name in one.modules("analysis", *names)]


def kept(project: Project, plan: Plan) -> Kept:
    """Return a study's results, and the averages and norms that any study reads."""
    folder = f"{project.results}/{plan.name}"
    averages = (f"{folder}/averages/{stem}-ave.fif" for stem in plan.subjects)
    everyone = (who for other in project.plans.values() for who in other.subjects.values())
    reused = (run.file for who in everyone for run in who.runs if run.file.endswith("-ave.fif"))
    read = (file for other in project.plans.values() for file in saved_file(other.study))
    is_made = {
        "tables/claims.tsv": True,
        "norms.json": saves(plan.study),
        "people": bool(person_pages(plan)),
        "time_frequency": "time_frequency" in plan.study.analyses,
    }
    others = (f"{folder}/{name}" for name, is_own in is_made.items() if is_own)
    return Kept(folder, (*others, *tables(project, plan), *averages, *reused, *read))
