"""The processes that run the jobs."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from evokelet.pipeline.calling import Call
from evokelet.pipeline.runner import Job
from evokelet.pipeline.workers import JobError, Workers


@pytest.fixture
def act(tmp_path, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    workers = Workers()

    def act(what="", name="job"):
        log = tmp_path / f"{name}.log"
        call = Call("acting", {}, {}, {"what": what}, "", "S1")
        workers.run(Job(call, "", log, None, what, [], []))
        process, threads = log.read_text().splitlines()[1].split()
        assert threads == "1"
        return int(process)

    yield act
    workers.close()


def test_one_process_takes_job_after_job_whatever_they_print_or_refuse(act, tmp_path):
    first = act()
    assert act("write") == first != os.getpid()
    with pytest.raises(JobError):
        act("refuse")
    assert (tmp_path / "job.log").read_text().endswith("stopped: subject S1: it has no markers.\n")
    assert act() == first


def test_a_killed_worker_fails_its_own_job_alone(act, tmp_path):
    first = act()
    with pytest.raises(JobError):
        act("die")
    assert "die" in (tmp_path / "job.log").read_text()
    assert act() != first


@pytest.mark.skipif(not hasattr(os, "waitid"), reason="needs waitid")
def test_a_worker_that_is_killed_as_it_waits_fails_no_job(act):
    os.kill(first := act(), signal.SIGKILL)
    os.waitid(os.P_PID, first, os.WEXITED | os.WNOWAIT)
    assert act() != first


def test_a_worker_that_keeps_much_memory_is_replaced(act):
    assert act() == act("hoard") != act()


def test_no_job_begins_after_an_interrupt(act, tmp_path):
    with pytest.raises(JobError):
        act("interrupt")
    with pytest.raises(JobError, match="interrupted"):
        act(name="later")
    assert not (tmp_path / "later.log").exists()


def test_there_are_no_more_workers_than_cores(act):
    cores = len(os.sched_getaffinity(0))
    with ThreadPoolExecutor(cores + 3) as threads:
        processes = set(threads.map(lambda k: act(name=k), range(2 * cores + 6)))
    assert len(processes) <= cores
