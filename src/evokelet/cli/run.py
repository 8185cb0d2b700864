"""`evokelet run`: the packaged workflow, in the current folder."""

import hashlib
import io
import sys
from argparse import Namespace
from contextlib import redirect_stderr
from pathlib import Path

from evokelet.core.locations import BUNDLE
from evokelet.study.config_file import config_text, read_config

OWN_OUTPUT = (
    *("verbose", "quiet", "logger", "printshellcmds", "show_failed_logs", "debug", "debug_dag"),
    *("dryrun", "touch", "immediate_submit", "edit_notebook", "draft_notebook", "unlock"),
    *("lint", "list_rules", "list_target_rules", "print_compilation", "deploy_sources"),
    *("containerize", "report", "reporter", "generate_unit_tests", "archive"),
    *("dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary"),
    *("list_changes", "list_input_changes", "list_params_changes", "list_untracked"),
    *("cleanup_metadata", "cleanup_shadow", "container_cleanup_images"),
    *("conda_cleanup_envs", "conda_create_envs_only", "list_conda_envs"),
    *("delete_all_output", "delete_temp_output"),
)
"""Snakemake's options that say what to print, or that do something other than run the jobs."""

PARTIAL = ("until", "omit_from", "batch", "allowed_rules", "target_jobs")
MEASURES = ("peaks", "steady_state", "reliability")
"""The rules that the name `measures` stands for in an option."""


def run(options: list[str]) -> int:
    """Run Snakemake in this interpreter, so that the environment need not be activated."""
    from evokelet.pipeline.snakemake_internals import command_line

    cli, words = command_line(), _with_readable_configs(options)
    at = words.index("--") if "--" in words else len(words)
    words[at:at] = ["--snakefile", str(BUNDLE / "workflow" / "Snakefile")]
    sys.argv = ["evokelet run", *words]  # for Snakemake's usage text, and its log
    said, is_brief = io.StringIO(), False
    try:
        try:
            with redirect_stderr(said):
                parser, args = cli.parse_args(words)
            is_brief = not any(getattr(args, name, None) for name in OWN_OUTPUT)
        finally:
            sys.stderr.write("" if is_brief else said.getvalue())
        _expand_measures(args)
        if args.cores is None and args.jobs is None:
            args.cores = cli.parse_cores("all")
        if not is_brief:
            return 0 if cli.args_to_api(args, parser) else 1
        from evokelet.cli.terminal.brief import run_briefly

        def execute(logger: str) -> bool:
            args.logger = [logger]
            return bool(cli.args_to_api(args, parser))

        return run_briefly(execute, _is_whole(args), not args.nocolor)
    except Exception as error:  # a fault in the options or a profile, which Snakemake can word
        cli.print_exception(error)
        return 1


def _expand_measures(args: Namespace) -> None:
    for option in ("until", "omit_from", "forcerun", "prioritize", "allowed_rules"):
        if "measures" in (names := getattr(args, option, None) or ()):
            setattr(args, option, {*names, *MEASURES} - {"measures"})
    for option in ("set_resources", "set_threads", "groups"):
        if "measures" in (by_rule := getattr(args, option, None) or {}):
            shared = by_rule.pop("measures")
            by_rule.update({rule: by_rule.get(rule, shared) for rule in MEASURES})


def _is_whole(args: Namespace) -> bool:
    return set(args.targets) <= {"all"} and not any(getattr(args, name, None) for name in PARTIAL)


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
    text = config_text(path, [])
    if text.encode() == path.read_bytes().replace(b"\r\n", b"\n"):
        return str(path)
    folder = hashlib.sha256(bytes(path)).hexdigest()[:8]  # two may have one name
    copy = Path(".snakemake", "configs", folder, path.name).absolute()
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(text, encoding="utf-8")
    return str(copy)
