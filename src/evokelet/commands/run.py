"""`evokelet run`: the packaged workflow, in the current folder."""

import os
import sys
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

from evokelet.locations import BUNDLE
from evokelet.study.config_file import config_text, read_config


def run(options: list[str]) -> int:
    """Become Snakemake, from this interpreter, so that the environment need not be activated."""
    snakefile = ["--snakefile", str(BUNDLE / "workflow" / "Snakefile")]
    options = _with_readable_configs(options)
    cores = [] if _has_cores([*options, *snakefile]) else ["--cores", "all"]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *options, *cores, *snakefile])


def _has_cores(options: list[str]) -> bool:
    """Tell whether the options, or a profile that they bring in, say how much may run at once."""
    if any(option.startswith(("--cores", "-c", "--jobs", "-j")) for option in options):
        return True
    is_named = any(option.startswith(("--prof", "--workflow-p")) for option in options)
    is_implied = os.environ.get("SNAKEMAKE_PROFILE") or Path("profiles/default").exists()
    if not (is_named or is_implied):
        return False
    from snakemake.cli import parse_args

    # Whatever is wrong with the options, Snakemake says so itself in a moment.
    with redirect_stdout(None), redirect_stderr(None), suppress(SystemExit, Exception):
        _, args = parse_args(options)
        return args.cores is not None or args.jobs is not None
    return False


def _with_readable_configs(options: list[str]) -> list[str]:
    """Check each config file, and stand a UTF-8 copy in for one that Snakemake could not read."""
    result, is_config = [], False
    for option in options:
        for word in option.split("=", 1) if option.startswith("--configfile") else [option]:
            is_flag = word.startswith("-")
            is_config = word.startswith("--configfile") if is_flag else is_config
            result.append(_readable(Path(word)) if is_config and not is_flag else word)
    return result


def _readable(path: Path) -> str:
    read_config(path, [])
    text = "\n".join(line.rstrip() for line in config_text(path, []).split("\n"))
    if text.encode() == path.read_bytes().replace(b"\r\n", b"\n"):
        return str(path)
    copy = Path(".snakemake", "configs", path.name).absolute()
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(text, encoding="utf-8")
    return str(copy)
