"""A logger plug-in for Snakemake: a bar on a terminal, and a few plain lines elsewhere.

snakemake-logger-plugin-rich (0.5.1) does not serve: it prints a block for every job, on a terminal
or off it, and shows the time spent but not the time left.
"""

import time
from collections import Counter
from logging import ERROR, WARNING, LogRecord
from typing import Any

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from evokelet.cli.terminal.pace import Pace, duration
from evokelet.cli.terminal.words import say
from evokelet.pipeline.runner import Whereabouts
from evokelet.pipeline.snakemake_internals import register_logger

PLAIN_LINES = 5
_STOPPING = ("Terminating processes on user request", "Will exit after finishing")


class Watch:
    """Follows a run's log records, and keeps what the closing words need."""

    def __init__(self, console: Console) -> None:
        self.console, self.began = console, time.time()
        self.where: Whereabouts | None = None
        self.pace = Pace({}, self.began)
        self.errors: list[str] = []
        self.failed: dict[int, tuple[str, list[str]]] = {}
        self.is_interrupted = self.is_locked = False
        self._warned: set[str] = set()
        self._printed = 0
        self._live = Live(
            console=console,
            get_renderable=self._bar,
            transient=True,
            refresh_per_second=2,
            redirect_stdout=False,
            redirect_stderr=False,
        )

    def plug_in(self) -> str:
        """Register with Snakemake, and return the name for `--logger`."""
        follow = self.follow

        class LogHandler(LogHandlerBase):
            writes_to_stream = has_filter = True
            writes_to_file = has_formatter = needs_rulegraph = False

            def emit(self, record: LogRecord) -> None:
                follow(record, self.format(record) if record.levelno >= WARNING else "")

        register_logger("evokelet", LogHandler)
        return "evokelet"

    def follow(self, record: LogRecord, text: str) -> None:
        """Take one record. `text` is what Snakemake would print for a warning or an error."""
        facts: dict[str, Any] = vars(record)
        event, now = facts.get("event"), record.created
        if "whereabouts" in facts:
            self.where = facts["whereabouts"]
        elif event == LogEvent.RUN_INFO and "stats" in facts:
            self._begin({rule: n for rule, n in facts["stats"].items() if rule != "total"}, now)
        elif event == LogEvent.JOB_INFO:
            self.pace = self.pace.started(facts["jobid"], facts["rule_name"], now)
            self.failed.pop(facts["jobid"], None)
        elif event == LogEvent.JOB_FINISHED:
            self.pace = self.pace.finished(facts["job_id"], now)
            self._print_progress(now)
        elif event == LogEvent.JOB_ERROR:
            self.pace = self.pace.without(facts["jobid"])
            self.failed[facts["jobid"]] = facts["rule_name"], facts["log"]
        elif record.levelno >= ERROR:
            self.errors.append(text)
            self.is_locked |= facts.get("exception") == "LockException"
        elif record.levelno == WARNING and text not in self._warned:
            self._warned.add(text)
            say(self.console, text.removeprefix("evokelet: "), "Warning: ", "yellow")
        self.is_interrupted |= str(record.msg).startswith(_STOPPING)

    def close(self) -> None:
        """Take the bar away."""
        self._live.stop()

    def _begin(self, planned: dict[str, int], now: float) -> None:
        self.pace = Pace(planned, now)
        of = f" for {', '.join(self.where.studies)}" if self.where else ""
        say(self.console, f"Running {self.pace.total} steps{of}.")
        if self.console.is_interactive:
            self._live.start(refresh=True)

    def _print_progress(self, now: float) -> None:
        done, total = self.pace.done.total(), self.pace.total
        due = done * PLAIN_LINES // max(total, 1)
        if not self.console.is_interactive and done < total and due > self._printed:
            self._printed = due
            say(self.console, self._status(now))

    def _status(self, now: float) -> str:
        steps = f"{self.pace.done.total()} of {self.pace.total} steps"
        if self.is_interrupted:
            return f"{steps}, stopping"
        if self.failed:
            return f"{steps}, {len(self.failed)} failed"
        left_s = self.pace.left_s(now)
        return steps if left_s is None else f"{steps}, about {duration(left_s, 5)} left"

    def _bar(self) -> RenderableType:
        pace = self.pace
        status, done = self._status(time.time()), pace.done.total()
        rules = Counter(rule for rule, _ in pace.running.values())
        doing = ", ".join(f"{rule} ({n})" if n > 1 else rule for rule, n in rules.items())
        words = Text.assemble(status, (f"  {doing}", "dim"))
        width = min(30, self.console.width // 4)
        words.truncate(self.console.width - width - 3)
        line = Table.grid(padding=(0, 2))
        line.add_row(ProgressBar(max(pace.total, 1), done, width=width), words)
        return line
