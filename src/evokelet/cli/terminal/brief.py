"""A run that shows its progress, and then how it ended."""

import errno
import os
import sys
import textwrap
import time
from collections.abc import Callable
from contextlib import suppress

from rich.console import Console

from evokelet.cli.terminal.pace import duration
from evokelet.cli.terminal.streams import held_errors
from evokelet.cli.terminal.watch import Watch
from evokelet.cli.terminal.words import say, show_results
from evokelet.pipeline.runner import DISK_FULL, FAILURE, shortest

INTERRUPTED = 130


def run_briefly(execute: Callable[[str], bool], is_whole: bool, has_colour: bool) -> int:
    """Call `execute` with the logger's name, and return the exit status.

    Only a whole run shows findings. After one with targets of its own they may be old.
    """
    console = Console(highlight=False, no_color=None if has_colour else True)
    watch, stray, is_done = Watch(console), list[str](), False
    try:
        with held_errors(stray):
            is_done = execute(watch.plug_in())
    except KeyboardInterrupt:
        watch.is_interrupted = True
    finally:
        watch.close()
        log = watch.where and watch.where.log
        if log and stray:
            with suppress(OSError), log.open("a", encoding="utf-8") as file:
                file.writelines(stray)
    done, total = watch.pace.done.total(), watch.pace.total
    if is_done:
        took = duration(time.time() - watch.began)
        say(console, f"Done in {took}." if total else "Nothing to be done: all is up to date.")
        if is_whole and watch.where:
            show_results(console, watch.where)
        return 0
    if watch.is_interrupted:
        after = f" after {done} of {total} steps" if total else ""
        print(f"\nInterrupted{after}. Run the same command to go on.", file=sys.stderr)
        return INTERRUPTED
    lines = _cause(watch, "".join(stray)).strip().splitlines()
    if console.is_terminal:
        lines = [_wrapped(line, min(console.width, 100)) for line in lines]
    print("", *lines, "", sep="\n", file=sys.stderr)
    if done:
        print(f"{done} of {total} steps are done, and are kept.", file=sys.stderr)
    if log:
        print(f"Log: {shortest(log)}", file=sys.stderr)
    return 1


def _wrapped(line: str, width: int) -> str:
    if line.startswith(" "):  # a line to paste into a config
        return line
    return textwrap.fill(line, width, break_long_words=False, break_on_hyphens=False)


def _cause(watch: Watch, stray: str) -> str:
    """Return the jobs' own messages, or else whatever Snakemake and the system said."""
    if FAILURE in stray:
        return stray[stray.index(FAILURE) :]
    if watch.is_locked:
        return (
            f"{FAILURE}another run is using this folder, or one was killed. If none is running, "
            "run the same command with --unlock, and then without."
        )
    if any(os.strerror(errno.ENOSPC) in text for text in watch.errors):
        return f"{FAILURE}{DISK_FULL}"
    silent = [
        f"{FAILURE}a job of the rule {rule} ended without saying why, as when it runs out of "
        f"memory or time. See {', '.join(logs)}."
        for rule, logs in watch.failed.values()
    ]
    is_workers = any("JobError" in text for text in watch.errors)  # which only names the log
    errors = [] if silent and is_workers else watch.errors[:3]
    return "\n".join(filter(None, [stray.strip(), *errors, *silent[:3]]))
