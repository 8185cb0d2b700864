"""Whole runs on two cores: the default run against release 0.1 and with too many `--cores`, and
the formation study with ten times its subjects.

Run it as `python tests/benchmarks/whole_runs.py [default] [scaling]`. Each run starts from nothing,
with no compiled kernels. SUBJECTS sets the size of the larger cohort.
"""

import compileall
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import numpy as np
import yaml

ROOT = Path(__file__).parents[2]
RELEASE = "8b3fb4e"
MANY = int(os.environ.get("SUBJECTS", "300"))


class Took(NamedTuple):
    wall_s: float
    cpu_s: float


def timed_run(folder, studies, cores=2, tree=ROOT):
    config = Path(folder, "config.yaml")
    config.write_text(yaml.safe_dump({"studies": studies}, sort_keys=False))
    command = [sys.executable, "-m", "snakemake", "--cores", str(cores), "--configfile", config]
    command += ["--snakefile", tree / "workflow/Snakefile"]
    env = {"NUMBA_CACHE_DIR": str(Path(folder, "kernels")), "PYTHONPATH": str(tree / "src")}
    compileall.compile_dir(tree / "src", quiet=1)
    began, cpu_s = time.perf_counter(), children_s()
    subprocess.run(command, cwd=folder, env=os.environ | env, check=True, capture_output=True)
    return Took(time.perf_counter() - began, children_s() - cpu_s)


def children_s():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def costs(folder):
    """Return jobs × (CPU seconds, MB) for each step, from the jobs' logs."""
    found = defaultdict(list)
    for log in Path(folder, "results").rglob("*.log"):
        first, *_, last = log.read_text().splitlines()
        step = first.split()[0].removesuffix(".compute").rpartition(".")[2]
        found[step].append([float(x) for x in re.findall(r"\d+\.?\d*", last)])
    return {step: np.array(rows) for step, rows in found.items()}


def print_costs(by_step, whole):
    print("\n| Step | Jobs | CPU (s) | Longest (s) | MB |\n|---|--:|--:|--:|--:|")
    for step, rows in sorted(by_step.items(), key=lambda item: -item[1][:, 0].sum()):
        (longest_s, most_mb), all_s = rows.max(axis=0), rows[:, 0].sum()
        print(f"| {step} | {len(rows)} | {all_s:.1f} | {longest_s:.1f} | {most_mb:.0f} |")
    outside_s = whole.cpu_s - sum(rows[:, 0].sum() for rows in by_step.values())
    print(f"\nOf {whole.cpu_s:.0f} CPU seconds, {outside_s:.0f} are outside the jobs.\n")


def studies_of(tree):
    return yaml.safe_load((tree / "config/config.yaml").read_text())["studies"]


def release():
    with tempfile.TemporaryDirectory() as tree, tempfile.TemporaryDirectory() as folder:
        files = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, stdout=-1).stdout
        subprocess.run(["tar", "-x", "-C", tree], input=files, check=True)
        return timed_run(folder, studies_of(Path(tree)), tree=Path(tree))


def default():
    studies = studies_of(ROOT)
    with tempfile.TemporaryDirectory() as folder:
        now = timed_run(folder, studies)
        print_costs(costs(folder), now)
        print(f"With nothing to do: {timed_run(folder, studies).wall_s:.1f} s")
    with tempfile.TemporaryDirectory() as folder:
        crowded = timed_run(folder, studies, cores=8).wall_s
    print(f"--cores 2: {now.wall_s:.0f} s. --cores 8: {crowded / now.wall_s:.2f}× the time")
    old = release().wall_s
    print(f"Release 0.1: {old:.0f} s, {old / now.wall_s:.2f}× the time")


def scaling():
    study, took = studies_of(ROOT)["formation"], []
    for subjects in (30, MANY):
        with tempfile.TemporaryDirectory() as folder:
            sized = study | {"simulate": study["simulate"] | {"subjects": subjects}}
            took.append(timed_run(folder, {"formation": sized}))
            print_costs(costs(folder), took[-1])
    few, many = (run.wall_s for run in took)
    print(f"30 subjects: {few:.0f} s. {MANY}: {many:.0f} s, {many / few:.1f}× the time")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("default", "scaling"):
        {"default": default, "scaling": scaling}[name]()
