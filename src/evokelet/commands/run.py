"""`evokelet run`: the packaged workflow, in the current folder."""

import os
import sys
from pathlib import Path

from evokelet.locations import BUNDLE
from evokelet.study.config_file import config_text, read_config


def run(options: list[str]) -> int:
    """Become Snakemake, from this interpreter, so that the environment need not be activated."""
    command = [sys.executable, "-m", "snakemake", *_with_readable_configs(options)]
    if not any(option.startswith(("--cores", "-c", "--jobs", "-j")) for option in options):
        command += ["--cores", "all"]
    command += ["--snakefile", str(BUNDLE / "workflow" / "Snakefile")]
    os.execv(sys.executable, command)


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
