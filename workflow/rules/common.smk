import os
import sys
import time
from dataclasses import asdict, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

from evokelet.errors import InputError
from evokelet.jobs.runner import COLLECTED, failures
from evokelet.locations import BUNDLE, PACKAGE
from evokelet.publish.catalog import tables_of
from evokelet.recordings.companions import companions
from evokelet.recordings.settings import Derivation, Run
from evokelet.study.config_file import merged, read_config
from evokelet.study.datasets import download_folder
from evokelet.study.project import load_project
from evokelet.study.sources import source_hash
from evokelet.study.steps import FORMATION_RATES_HZ, GROUP_STEPS, TESTED, steps
from evokelet.study.subjects import file_stem


def load():
    """Read the config. There is no `configfile:`, since Snakemake would merge a user's into it."""
    given, notes = workflow.config_settings, []
    if config and not workflow.modifier.is_main_snakefile():
        return load_project(config, "the module's config"), notes
    files = [Path(file) for file in given.configfiles]
    if not files and "studies" not in config:
        files = [
            next(
                f for f in (Path("config/config.yaml"), BUNDLE / "config/config.yaml") if f.exists()
            )
        ]
    settings = {}
    for file in files:
        settings = merged(settings, read_config(file, notes))
    settings = merged(settings, dict(given.config) if files else config)
    return load_project(settings, ", ".join(map(os.path.relpath, files)) or "--config"), notes


try:
    PROJECT, NOTES = load()
except InputError as error:
    sys.exit(f"evokelet stopped: {error}")

STARTED = time.time()
RESULTS, PLANS = PROJECT.results, PROJECT.plans
STUDY = f"{RESULTS}/{{study}}"
ENVIRONMENT = str(BUNDLE / "environment.yml")
KERNELS = f"{RESULTS}/.work/kernels"
DRAWN = (
    "simulate",
    "average",
    "model",
    "synthesis",
    "measures",
    "entropy",
    "entropy_models",
    "clusters",
)
PUBLISHED, TEMPLATES = BUNDLE / "data/published", PACKAGE / "publish/templates"


wildcard_constraints:
    study="[^/]+",
    subject="[^/]+",
    table=r"(?!claims\.)[a-z0-9_]+",


def job_name(step):
    return step if step in GROUP_STEPS else f"{step}/{{subject}}"


def part(step):
    """The pattern of a step's working file."""
    return f"{STUDY}/work/{job_name(step)}.zip"


def log_of(step):
    return f"{STUDY}/logs/{job_name(step)}.log"


def fill(pattern, study, subject=""):
    return pattern.replace("{study}", study).replace("{subject}", subject)


@cache
def study_parts(study, step):
    """All of a step's working files in one study; none if the study does not take that step."""
    plan = PLANS[study]
    if step not in steps(plan.study):
        return []
    return [fill(part(step), study, s) for s in ([""] if step in GROUP_STEPS else plan.subjects)]


def parts(*wanted):
    return lambda w: [file for step in wanted for file in study_parts(w.study, step)]


def own_part(step):
    """This subject's working file of a step that the study may not take."""
    return lambda w: [fill(part(step), **w)] if step in steps(PLANS[w.study].study) else []


def simulated_folder(study="{study}", subject="{subject}"):
    return f"{PROJECT.data}/simulated/{study}/{subject}"


def simulated_files(w):
    folder = simulated_folder(w.study, w.subject)
    return {name: f"{folder}/{file_stem(name)}.edf" for name in person(w).conditions}


def person(w):
    return PLANS[w.study].subjects[w.subject]


def runs(w):
    if PLANS[w.study].study.simulate:
        return tuple(Run(file=f, conditions=(name,)) for name, f in simulated_files(w).items())
    return person(w).runs


@cache
def listed_files(study, subject):
    found = []
    for run in PLANS[study].subjects[subject].runs:
        found += [run.file, *map(str, companions(Path(run.file))), run.events]
    return [file for file in dict.fromkeys(found) if file]


def recordings(w):
    if PLANS[w.study].study.simulate:
        return [simulated_folder(w.study, w.subject)]
    # Snakemake would take curly brackets for wildcards; `stamps` watches such files.
    return [file for file in listed_files(w.study, w.subject) if "{" not in file]


def stamps(w):
    """Sizes and times of a user's files: Snakemake misses one replaced by an older file."""
    if not PLANS[w.study].study.recordings:
        return []
    return [(s.st_size, s.st_mtime_ns) for s in map(os.stat, listed_files(w.study, w.subject))]


@cache
def next_subjects(study):
    """For each subject with a template, the next one; the last takes the first."""
    plan = PLANS[study]
    template = plan.study.analyses.synthesis.template
    stems = [stem for stem, s in plan.subjects.items() if template in s.conditions]
    return dict(zip(stems, stems[1:] + stems[:1])) if len(stems) > 1 else {}


def next_average(w):
    other = next_subjects(w.study).get(w.subject)
    return [fill(part("average"), w.study, other)] if other else []


def study_tables(study):
    return [f"{RESULTS}/{study}/tables/{name}.tsv" for name in tables_of(PLANS[study].study)]


def table_parts(w):
    return parts(*tables_of(PLANS[w.study].study)[w.table].steps)(w)


def for_each_study(pattern):
    return [fill(pattern, study) for study in PLANS]


# What a job can ask for by name. Any other name is a setting of the study, or of an analysis.
DERIVED = {
    "subject": lambda w, s: person(w).name,
    "group": lambda w, s: person(w).group,
    "channels": lambda w, s: person(w).channels if "subject" in w.keys() else s.channels,
    "derivation": lambda w, s: Derivation(
        channels=person(w).channels,
        excluded=person(w).excluded_channels,
        rename=s.rename,
        reference=s.reference,
        recorded_reference=s.recorded_reference,
        montage=s.montage,
    ),
    "conditions": lambda w, s: person(w).conditions,
    "rates_hz": lambda w, s: {k: c.rate_hz for k, c in person(w).conditions.items() if c.is_steady},
    "runs": lambda w, s: runs(w),
    "files": lambda w, s: simulated_files(w),
    "cohort": lambda w, s: replace(s.simulate, subjects=1),  # a larger cohort reruns no one
    "is_simulated": lambda w, s: bool(s.simulate),
    "template": lambda w, s: template_of(s),
    "groups": lambda w, s: PLANS[w.study].groups,
    "warnings": lambda w, s: PLANS[w.study].warnings,
    "exclusions": lambda w, s: [asdict(exclusion) for exclusion in s.exclude],
    "formation_conditions": lambda w, s: {s.condition_at(hz): int(hz) for hz in FORMATION_RATES_HZ},
    "table": lambda w, s: w.table,
    "columns": lambda w, s: list(tables_of(s)[w.table].columns),
    "name": lambda w, s: w.study,
    "study": lambda w, s: s,
    "versions": lambda w, s: package_versions(),
}


def template_of(study):
    if study.analyses.synthesis:
        return study.analyses.synthesis.template
    return study.transient[0] if len(study.transient) == 1 else None


@cache
def package_versions():
    names = "evokelet snakemake numpy scipy pandas mne edfio numba pywavelets scikit-learn statsmodels matplotlib"
    return {"python": sys.version.split()[0]} | {name: version(name) for name in names.split()}


def setting(w, name):
    study = PLANS[w.study].study
    if name in DERIVED:
        return DERIVED[name](w, study)
    return getattr(study.analyses if hasattr(study.analyses, name) else study, name)


def task(step, *names, uses=(), **fixed):
    """A job's settings, and a hash of its source. Snakemake reruns it when either changes."""
    return lambda w: {
        "step": step,
        "source": source_hash(f"evokelet.jobs.{step}", *uses),
        "settings": {name: setting(w, name) for name in names} | fixed,
    }


def download_task():
    """No source hash here: a new release is no reason to fetch the recordings again."""
    url = next((p.study.eegmmidb.url for p in PLANS.values() if p.study.eegmmidb), "")
    return {"step": "download", "settings": {"url": url, "folder": f"{PROJECT.data}/raw"}}


def kernels_if_used(w):
    on = PLANS[w.study].study.analyses
    return [ancient(KERNELS)] if on.chains or on.elements else []


def announce():
    os.environ[COLLECTED] = "1"
    # Jobs make many large, short-lived arrays. Let glibc reuse them and not map each afresh.
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
    for text in [*NOTES, *(f"{name}: {text}" for name, p in PLANS.items() for text in p.warnings)]:
        logger.warning(f"evokelet: {text}")


def show_failures():
    for message in failures(Path(RESULTS), STARTED):
        print(f"\n{message}", file=sys.stderr)
