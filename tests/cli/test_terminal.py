import io
import logging
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from driving import evokelet, write_config
from lab import write_recording
from rich.console import Console
from snakemake.logging import LogEvent

from evokelet.cli.terminal.brief import _cause
from evokelet.cli.terminal.pace import Pace
from evokelet.cli.terminal.streams import spell_out
from evokelet.cli.terminal.watch import Watch
from evokelet.cli.terminal.words import show_results
from evokelet.core.result import Result
from evokelet.io.storage.results import write_result
from evokelet.pipeline.runner import Whereabouts


def screen(**options):
    return Console(file=io.StringIO(), width=70, color_system=None, **options)


def tell(watch, event, at_s=0, level=logging.INFO, **facts):
    record = {"event": event, "created": at_s, "levelno": level, **facts}
    watch.follow(logging.makeLogRecord(record), "")


@pytest.mark.parametrize("cores", [1, 4])
def test_the_time_left_is_right_for_jobs_of_one_length(cores):
    pace = Pace({"ingest": 40}, 0)
    assert pace.left_s(1) is None
    for job in range(8):
        began = 3 * (job // cores)
        pace = pace.started(job, "ingest", began).finished(job, began + 3)
    assert pace.left_s(3 * 8 / cores) == pytest.approx(3 * 32 / cores)


def test_a_terminal_gets_a_bar_and_a_file_gets_a_few_lines(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    terminal, file = Watch(screen(force_terminal=True)), Watch(screen(force_terminal=False))
    for watch in (terminal, file):
        tell(watch, LogEvent.RUN_INFO, stats={"ingest": 1000, "total": 1000})
        for job in range(900):
            tell(watch, LogEvent.JOB_INFO, job, jobid=job, rule_name="ingest")
            tell(watch, LogEvent.JOB_FINISHED, job + 1, job_id=job)
        watch.close()
    assert "━━━" in terminal.console.file.getvalue()
    assert "900 of 1000 steps, about" in terminal.console.file.getvalue()
    lines = file.console.file.getvalue().splitlines()
    assert lines[:2] == ["Running 1000 steps.", "200 of 1000 steps, about 13 min left"]
    assert len(lines) == 5


def test_a_job_that_dies_without_a_word_is_named():
    watch = Watch(screen())
    tell(watch, LogEvent.JOB_ERROR, 0, logging.ERROR, jobid=3, rule_name="ingest", log=["a.log"])
    assert all(word in _cause(watch, "Killed\n") for word in ("Killed", "rule ingest", "a.log"))


def test_many_warnings_are_cut_short_and_a_name_stays_text(tmp_path):
    warnings = [{"text": f"Noisy {k}.", "where": "subject [red]\x1b[2J"} for k in range(30)]
    summary = {"evidence": "simulated", "subjects": 2, "findings": ["P100."], "warnings": warnings}
    write_result(tmp_path / "page", Result({"summary": [summary]}))
    show_results(console := screen(), Whereabouts(tmp_path, {"a": tmp_path / "page"}, None))
    lines = console.file.getvalue().strip().splitlines()
    assert lines[1] == "  ! Noisy 0. (subject [red] [2J)"
    assert lines[9:11] == ["    and 22 more warnings in the report", "  - P100."]
    assert lines[-1] == f"Report: {tmp_path / 'a/report.html'}"


def test_a_terminal_without_these_letters_gets_them_spelled(monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "ascii"))
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    spell_out()
    print("−3 ± 1 µV, я", end="", flush=True)
    assert stream.buffer.getvalue() == rb"-3 +/- 1 uV, \u044f"


@pytest.mark.slow
def test_a_run_is_interrupted_and_then_fails_with_its_cause(tmp_path):
    write_recording(tmp_path / "a.edf", 0)
    (tmp_path / "s.tsv").write_text("subject\tfile\nя\ta.edf\n", "utf-8")
    study = {"recordings": "s.tsv", "channels": ["Pz"], "conditions": {"vep": {"marker": "flash"}}}
    write_config(tmp_path, {"lab": study})
    with subprocess.Popen(
        [sys.executable, "-m", "evokelet", "run", "--cores", "1"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline().startswith("Running")
        os.killpg(process.pid, signal.SIGINT)
        said = process.stdout.read().strip()
    assert process.returncode == 130
    assert said.startswith("Interrupted")
    assert "\n" not in said

    done = evokelet(tmp_path, "run", "--cores", "1", check=False)
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stdout.count("evokelet stopped")) == (1, 1)
    assert "subject я: a.edf: there is no channel Pz" in lines[2]
    assert len(lines) < 10
    log = Path(tmp_path, lines[-1].removeprefix("Log: ")).read_text("utf-8")
    assert all(words in log for words in ("rule ingest:", "subject=я", "no channel Pz"))
