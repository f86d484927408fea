"""The supervisor returns what a worker gives, ends one that hangs, and leaves nothing running."""

import os
import signal
import subprocess
import sys
import time
from functools import partial

import pytest

from ahpcheck.parallel import (
    DiedError,
    HungError,
    Worker,
    as_settled,
    restart_watch,
    run_jobs,
    watched,
    worker_pool,
)
from tests.waiting import gone, wait_until


def hang(note="the note"):
    with watched(note, 0.1):
        time.sleep(600)


def die():
    with watched("the last note", 600):
        os._exit(3)


def hang_after_an_inner_block():
    with watched("outer", 0.5):
        with watched("inner", 600):
            pass
        time.sleep(600)


def work_in_steps():
    with watched(None, 1):
        for _ in range(30):
            time.sleep(0.05)
            restart_watch()
    return "done"


def hang_with_a_child():
    with watched(None, 600):
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    hang(child.pid)


def act(job):
    return {"hang": hang, "die": die}.get(job, job.upper)()


def streamed(*steps):
    return (step() for step in steps)


@pytest.fixture
def worker():
    with Worker() as worker:
        yield worker


def stream(worker, *steps, on_wait=lambda: None):
    return worker.stream(partial(streamed, *steps), on_wait)


def test_a_worker_is_kept_after_an_error_and_ended_on_leaving():
    with Worker() as worker:
        pid = worker.call(os.getpid)
        with pytest.raises(ZeroDivisionError) as caught:
            worker.call(divmod, 1, 0)
        assert "In a worker" in caught.value.__notes__[0]
        assert worker.call(os.getpid) == pid != os.getpid()
    assert gone(pid)


@pytest.mark.slow
def test_a_worker_is_replaced_after_a_hang_and_after_its_death(worker):
    pid = worker.call(os.getpid)
    with pytest.raises(HungError) as hung:
        worker.call(hang)
    assert (hung.value.note, hung.value.seconds) == ("the note", 0.1)
    assert gone(pid)
    with pytest.raises(DiedError) as died:
        worker.call(die)
    assert died.value.note == "the last note"
    assert worker.call(divmod, 7, 2) == (3, 1)


def test_a_stream_gives_its_items_in_order(worker):
    assert list(stream(worker, int, str, list)) == [0, "", []]


@pytest.mark.parametrize(
    ("step", "error", "note"),
    [
        (hang, HungError, "the note"),
        (hang_after_an_inner_block, HungError, "outer"),
        (partial(hang, "x" * 2**19), HungError, None),
        (die, DiedError, "the last note"),
        (partial(os._exit, 3), DiedError, None),
        (partial(divmod, 1, 0), ZeroDivisionError, None),
    ],
)
def test_a_stream_keeps_what_came_before_it_stopped(worker, step, error, note):
    items = stream(worker, int, step)
    assert next(items) == 0
    with pytest.raises(error) as caught:
        next(items)
    assert getattr(caught.value, "note", None) == note


def test_only_a_watched_block_has_a_limit(worker):
    def pause_after_a_block():
        with watched(None, 0.1):
            pass
        time.sleep(0.3)

    ticks = []
    assert list(stream(worker, pause_after_a_block, on_wait=lambda: ticks.append(1))) == [None]
    assert ticks


@pytest.mark.slow
def test_a_restarted_watch_has_its_full_time_again(worker):
    assert list(stream(worker, work_in_steps)) == ["done"]


def test_a_hung_workers_own_children_end_with_it(worker):
    with pytest.raises(HungError) as hung:
        next(stream(worker, hang_with_a_child))
    assert wait_until(lambda: gone(hung.value.note))


def test_a_worker_prints_to_standard_error(worker, capfd):
    list(stream(worker, partial(os.write, 1, b"from C")))
    assert capfd.readouterr() == ("", "from C")


@pytest.mark.slow
def test_in_a_pool_a_job_fails_alone():
    with worker_pool(2) as pool:
        settled = dict(as_settled(pool, act, ["a", "hang", "die", "b"], lambda: 2))
    outcomes = {job: f.exception() and type(f.exception()) for job, f in settled.items()}
    assert outcomes == {"a": None, "hang": HungError, "die": DiedError, "b": None}
    assert settled["b"].result() == "B"


@pytest.mark.parametrize("workers", [1, 2])
def test_every_job_runs_once(workers):
    assert sorted(run_jobs(abs, range(-9, 0), workers)) == [(k, -k) for k in range(-9, 0)]


@pytest.mark.slow
@pytest.mark.parametrize("start", ["w.call(exec, code)", "next(w.stream(lambda: exec(code), int))"])
def test_a_busy_worker_does_not_outlive_a_killed_parent(start):
    script = (
        "from ahpcheck.parallel import Worker; w = Worker();"
        f"code = 'import os; print(os.getpid(), flush=True); sum(range(10**15))'; {start}"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE) as parent:
        pid = int(parent.stderr.readline())
        parent.send_signal(signal.SIGKILL)
        assert wait_until(lambda: gone(pid))
