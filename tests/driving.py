"""Running the workflow as a user does, in a folder of the test's own."""

import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pandas as pd
import yaml
from tiers import skip_if_quick

ROOT = Path(__file__).parents[1]


def _run(command, folder, check, env):
    skip_if_quick()
    done = subprocess.run(
        [sys.executable, "-m", *map(str, command)],
        cwd=folder,
        env={**os.environ, **(env or {})},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    assert not check or done.returncode == 0, done.stdout[-4000:]
    return done


def snakemake(folder, *args, check=True, env=None):
    """Run the checkout's workflow in `folder`; the terminal's text is in `.stdout`."""
    command = ["snakemake", "--snakefile", ROOT / "Snakefile", "--cores", "2", *args]
    return _run(command, folder, check, env)


def evokelet(folder, *args, check=True, env=None):
    return _run(["evokelet", *args], folder, check, env)


def write_config(folder, studies):
    path = Path(folder, "config", "config.yaml")
    path.parent.mkdir(parents=True, exist_ok=True)
    text = yaml.safe_dump({"studies": studies}, allow_unicode=True, sort_keys=False)
    path.write_text(text, encoding="utf-8")
    return path


def table(folder, study, name):
    path = Path(folder, "results", study, "tables", f"{name}.tsv")
    return pd.read_csv(path, sep="\t", dtype={"subject": str}, keep_default_na=False, na_values="")


def table_bytes(results):
    """Return the content of every table of a run, by its path within the results."""
    files = [*Path(results).glob("*/tables/*.tsv"), *Path(results).glob("claims.tsv")]
    return {str(file.relative_to(results)): file.read_bytes() for file in files}


def jobs(done):
    """Count a run's or a dry run's jobs by rule. `evokelet run` lists them with `--verbose`."""
    return Counter(re.findall(r"^(?:local)?rule (\w+):$", done.stdout, re.MULTILINE))
