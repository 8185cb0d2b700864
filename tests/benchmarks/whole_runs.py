"""Whole runs on two cores: the formation study against PyWavelets, ten times its subjects, and
the default run, with what each rule's jobs cost.

Run it as `python tests/benchmarks/whole_runs.py [formation] [scaling] [default]`. Each run starts
from nothing, with no compiled kernels. SUBJECTS sets the size of the larger cohort.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pywt
import yaml

ROOT = Path(__file__).parents[2]
SIGNALS, SAMPLE = 1080, 12
MANY = int(os.environ.get("SUBJECTS", "300"))


def timed_run(folder, studies):
    config = Path(folder, "config.yaml")
    config.write_text(yaml.safe_dump({"studies": studies}, sort_keys=False))
    command = [sys.executable, "-m", "evokelet", "run", "--cores", "2", "--configfile", config]
    env = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True)
    return time.perf_counter() - began


def costs(folder):
    """Return jobs × (start, imports, work, MB) for each rule, from the jobs' logs."""
    found = defaultdict(list)
    for log in Path(folder, "results").rglob("*.log"):
        first, *_, last = log.read_text().splitlines()
        found[first.split()[0]].append([float(x) for x in re.findall(r"\d[\d.]*", last)])
    return {rule: np.array(rows) for rule, rows in found.items()}


def transform(seed):
    x = np.random.default_rng(seed).normal(size=10_000)
    pywt.cwt(x, np.arange(250, 1668), "morl", method="fft")


def pywt_seconds():
    with ProcessPoolExecutor(2) as pool:
        began = time.perf_counter()
        list(pool.map(transform, range(SAMPLE)))
        return (time.perf_counter() - began) * SIGNALS / SAMPLE


def formation(studies, subjects):
    study = studies["formation"]
    with tempfile.TemporaryDirectory() as folder:
        sized = study | {"simulate": study["simulate"] | {"subjects": subjects}}
        seconds = timed_run(folder, {"formation": sized})
        return seconds, max(rows[:, 3].max() for rows in costs(folder).values())


def main(wanted):
    studies = yaml.safe_load((ROOT / "config/config.yaml").read_text())["studies"]
    print("| Run | Time | Against | Ratio | Largest job |\n|---|---|---|---|---|")
    if wanted & {"formation", "scaling"}:
        (seconds, memory), peer = formation(studies, 30), pywt_seconds()
        against = f"`pywt.cwt` alone, {peer:.0f} s | {peer / seconds:.1f}× faster"
        print(f"| Formation, 30 subjects | {seconds:.0f} s | {against} | {memory:.0f} MB |")
    if "scaling" in wanted:
        longer, memory = formation(studies, MANY)
        against = f"30 subjects | {longer / seconds:.1f}× the time"
        print(f"| Formation, {MANY} subjects | {longer:.0f} s | {against} | {memory:.0f} MB |")
    if "default" in wanted:
        with tempfile.TemporaryDirectory() as folder:
            seconds, idle = timed_run(folder, studies), timed_run(folder, studies)
            print(f"| All five papers | {seconds:.0f} s | | | |\n| Again | {idle:.1f} s | | | |")
            print("\n| Rule | Jobs | Start (s) | Imports (s) | Work (s) | Longest (s) | MB |")
            print("|---|---|---|---|---|---|---|")
            for rule, rows in sorted(costs(folder).items(), key=lambda r: -r[1][:, :3].sum()):
                sums = " | ".join(f"{total:.1f}" for total in rows[:, :3].sum(axis=0))
                most = f"{rows[:, :3].sum(axis=1).max():.1f} | {rows[:, 3].max():.0f}"
                print(f"| {rule} | {len(rows)} | {sums} | {most} |")


if __name__ == "__main__":
    main(set(sys.argv[1:]) or {"formation", "scaling", "default"})
