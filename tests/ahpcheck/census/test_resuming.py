"""Checkpoints, lost workers, and a real Dask cluster on loopback."""

import errno
import json
import re
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

import pytest

from ahpcheck.census import checkpoint, run, trial
from ahpcheck.census.checkpoint import State
from ahpcheck.census.count import count_shards
from ahpcheck.census.job import Trial
from ahpcheck.census.tally import TIMED_OUT
from ahpcheck.files import FileBusyError
from tests.ahpcheck.census.helpers import job_of
from tests.extras import need
from tests.waiting import gone, wait_until

JOB = job_of(4, "3,5")
ROOT = Path(__file__).parents[3]
RELEASED = Path(__file__).parent / "released"
"""Checkpoints that commit b80c393 wrote, and their guesses."""

STUCK = """
import os, pathlib, time

def f(matrix):
    if set(matrix.upper) == {{2}} and not os.path.exists({pid_file!r}):
        pathlib.Path({pid_file!r}).write_text(str(os.getpid()))
        time.sleep(600)
    return max(matrix.upper) < 9
"""


@pytest.fixture
def start():
    """Start Python processes that are killed when the test ends."""
    psutil = need("psutil")

    def kill(process):
        with suppress(psutil.NoSuchProcess):
            process.kill()

    with ExitStack() as stack:

        def popen(*arguments):
            command = [sys.executable, "-m", *map(str, arguments)]
            process = stack.enter_context(psutil.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(kill, process)
            return process

        yield popen


@pytest.fixture
def stuck(tmp_path):
    """Give a census that is stuck halfway the first time, and a function that waits for that."""
    pid_file, file = tmp_path / "pid", tmp_path / "stuck.py"
    file.write_text(STUCK.format(pid_file=str(pid_file)))
    options = ["census", "--size=3", "--every-labelling", "--timeout=600", f"--guess={file}:f"]
    return options, lambda: int(wait_until(lambda: pid_file.exists() and pid_file.read_text()))


@pytest.mark.slow
def test_a_run_locks_its_checkpoint_until_it_is_killed(start, stuck, ahpcheck, tmp_path):
    options, pid_of_guess = stuck
    options += ["--workers=1", "--checkpoint", tmp_path, "--json"]
    first = start("ahpcheck", *options)
    pid = pid_of_guess()
    second = ahpcheck(*options)
    assert (second.status, second.out) == (2, "")
    assert f"another census is using the checkpoint {tmp_path}" in second.err
    first.kill()
    assert wait_until(lambda: gone(pid))
    first.wait()
    third = ahpcheck(*options)
    assert "from the checkpoint" in third.err
    assert third.json["guess"] == {"held": 16**3, "refuted": 817, "outside": 0, "undecided": 0}


def test_where_nothing_can_be_locked_the_census_says_so(ahpcheck, tmp_path, monkeypatch):
    def no_locks(_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(checkpoint, "_lock", no_locks)
    finished = ahpcheck("census", "--size=2", "--workers=1", "--checkpoint", tmp_path)
    assert finished.status == 0
    assert f"cannot lock {tmp_path} (No locks available)" in finished.err


@pytest.mark.slow
def test_a_lost_worker_is_replaced():
    psutil = need("psutil")

    def kill_a_worker(done):
        if done == 1:
            workers = [p for p in psutil.Process().children() if "spawn_main" in str(p.cmdline())]
            workers[0].kill()

    assert run.run_census(JOB, workers=2, report=kill_a_worker) == run.run_census(JOB)


def test_shards_done_out_of_order_are_remembered(tmp_path):
    state = State()
    for shard in (3, 0, 5, 1):
        state = state.including((shard,), count_shards(JOB, [shard]))
    checkpoint.save(tmp_path, JOB, state)
    assert checkpoint.load(tmp_path, JOB) == state
    assert list(state.pending(JOB, 3)) == [(2, 4, 6), (7,)]
    done = []
    assert run.run_census(JOB, folder=tmp_path, report=done.append) == run.run_census(JOB)
    assert done == [4, 5, 6, 7, 8]


def test_a_busy_checkpoint_does_not_stop_the_run(tmp_path, monkeypatch):
    save = checkpoint.save

    def busy_midway(folder, job, state):
        if 0 < state.done(job) < job.shards:
            raise FileBusyError("another program has it open")
        save(folder, job, state)

    monkeypatch.setattr(checkpoint, "save", busy_midway)
    assert run.run_census(JOB, folder=tmp_path) == checkpoint.load(tmp_path, JOB).tally


def test_a_checkpoint_of_format_1_still_resumes(tmp_path):
    shutil.copy(ROOT / "tests/data/checkpoint-1.json", tmp_path / "census.json")
    done = []
    tally = run.run_census(job_of(4, "saaty"), folder=tmp_path, report=done.append)
    assert done[0] == 13
    assert sorted(tally.matrices.values()) == [3_442_760, 20_694_809]


def test_a_foreign_or_damaged_checkpoint_is_refused_and_kept(ahpcheck, tmp_path):
    options = ["census", "--size", 3, "--workers", 1, "--checkpoint", tmp_path]
    assert ahpcheck(*options).status == 0
    path = tmp_path / "census.json"
    good = path.read_text()
    for text, more, message in [
        (good, ["--scale", "3"], "other settings: its scale is"),
        (good, ["--max-cr", "0.1"], "other settings: its max_cr is None, not 1/10"),
        (good, ["--sample", 5], "other settings: its sample is"),
        (good, ["--checkpoint", path], "must be a folder"),
        (good.replace("4913", "4914"), [], "is damaged"),
        (good[:50], [], "is not valid JSON"),
        (good.replace('"format": 1', '"format": 2'), [], "has format 2"),
        ("[]", [], "is not a census checkpoint"),
    ]:
        path.write_text(text)
        refused = ahpcheck(*options, *more)
        assert (refused.status, path.read_text()) == (2, text)
        assert message in refused.err


@pytest.mark.parametrize(
    ("settings", "slow"),
    [
        ({}, (0, 0, 0)),
        ({}, (2, 0, 0)),  # only a relabelling of the class's representative
        ({"sample": 1100, "seed": 0}, (0, 0, 0)),  # drawn in more than one shard
    ],
)
def test_a_larger_timeout_runs_again_just_what_timed_out(settings, slow, tmp_path):
    source = b"def f(matrix): return max(map(max, matrix)) > 1"
    brief = job_of(3, "2,3", trial=Trial("g.py:f", source, timeout=1), **settings)
    longer = replace(brief, trial=replace(brief.trial, timeout=2))

    def resume(job, hung, most=None):
        state = checkpoint.load(tmp_path, job)
        bundles = list(state.pending(job, 1))[:most]
        for bundle in bundles:
            state = state.including(bundle, trial.try_shards(job, hung, bundle))
        checkpoint.save(tmp_path, job, state)
        assert checkpoint.load(tmp_path, job) == state
        assert sum(state.timed_out.values(), state.tally).matrices.total() == job.matrices
        return state, bundles

    state, _ = resume(brief, {slow})
    assert 0 < len(timed_out := list(state.timed_out)) <= (3 if settings else 1)
    assert resume(brief, {slow}) == (state, [])
    assert resume(longer, (), most=0)[0] == state  # an interrupted retry loses nothing
    state, bundles = resume(longer, ())
    assert (bundles, state.done(longer), state.timed_out) == (timed_out, longer.shards, {})
    assert state.tally == trial.try_shards(longer, (), tuple(range(longer.shards)))


@pytest.mark.slow
def test_the_command_then_finds_the_refutation(ahpcheck, tmp_path, monkeypatch):
    guess = f"--guess={RELEASED / 'guesses.py'}:slow_on_equal_entries"
    options = "census", "--size=3", "--scale=1", guess, "--checkpoint", tmp_path, "--json"
    monkeypatch.setenv("PAUSE", "600")
    assert ahpcheck(*options, "--timeout=0.1").json["hung"] == 1
    monkeypatch.setenv("PAUSE", "0")
    again = ahpcheck(*options, "--timeout=60")
    assert (again.status, again.json["guess"]["refuted"], again.json["total"]) == (1, 1, 1)


@pytest.mark.slow
def test_a_released_checkpoint_that_lists_five_of_seven_timeouts(ahpcheck, tmp_path):
    name = f"{RELEASED / 'guesses.py'}:slow_on_equal_entries"
    shutil.copy(RELEASED / "timed-out.json", tmp_path / "census.json")
    job = job_of(3, "saaty", trial=Trial(name, (RELEASED / "guesses.py").read_bytes(), True, 0.5))
    for _ in range(2):  # the same timeout keeps its counts, also once it is saved anew
        with checkpoint.opened(tmp_path, job, pytest.fail) as state:
            assert (state.done(job), state.tally.matrices[TIMED_OUT]) == (4, 7)
            checkpoint.save(tmp_path, job, state)
    before = (tmp_path / "census.json").read_text()
    options = "--size=3", "--every-labelling", "--workers=1", "--checkpoint", tmp_path, "--json"
    again = ahpcheck("census", *options, "--guess", name, "--timeout=60")
    assert again.json["guess"] == {"held": 17**3 - 17, "refuted": 17, "outside": 0, "undecided": 0}
    assert "all are run again" in again.err
    assert (tmp_path / "census-before-retry.json").read_text() == before


@pytest.mark.slow
def test_a_released_checkpoint_does_not_vouch_for_a_guess_with_no_return(ahpcheck, tmp_path):
    released = shutil.copy(RELEASED / "no-return.json", tmp_path / "census.json").read_text()
    guess = f"--guess={RELEASED / 'guesses.py'}:forgot_to_return"
    refused = ahpcheck("census", "--size=3", "--scale=2", guess, "--checkpoint", tmp_path)
    assert (refused.status, refused.out) == (2, "")
    assert "return" in refused.err.replace("forgot_to_return", "")
    assert (tmp_path / "census.json").read_text() == released


@pytest.mark.slow
def test_the_manuals_dask_cluster(start, stuck, tmp_path):
    """It listens on loopback alone, stops a guess at Ctrl-C, and survives the loss of a worker."""
    distributed = need("distributed")
    manual = (ROOT / "docs/census.md").read_text("utf-8")
    scheduler, worker, *_ = re.findall(r"^dask (.*) &$", manual, re.MULTILINE)
    assert all("--host 127.0.0.1" in line for line in (scheduler, worker))
    assert all("--dashboard-address 127.0.0.1:" in line for line in (scheduler, worker))
    file = tmp_path / "scheduler.json"
    cluster = [start("dask", *re.sub(r"878\d", "0", scheduler).split(), "--scheduler-file", file)]
    assert wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    worker = re.sub(r"tcp://\S+", address, worker).split()
    cluster.append(start("dask", *worker, "--local-directory", tmp_path))

    options, pid_of_guess = stuck
    census = start("ahpcheck", *options, "--scheduler", address)
    pid = pid_of_guess()
    census.send_signal(signal.SIGTERM if sys.platform == "win32" else signal.SIGINT)
    assert wait_until(lambda: gone(pid))

    # The one worker is free again. It has no such file, and this guess hangs on all ones.
    source = b"def f(matrix):\n while max(map(max, matrix)) == 1: pass\n return True"
    job = job_of(3, "2", trial=Trial("elsewhere.py:f", source, timeout=0.5))
    assert sorted(run.run_census(job, scheduler=address).matrices.values()) == [1, 26]

    cluster.append(start("dask", *worker, "--local-directory", tmp_path))
    with distributed.Client(address) as client:
        client.wait_for_workers(2, timeout=60)
    for process in cluster:
        sockets = getattr(process, "net_connections", None) or process.connections
        assert {s.laddr.ip for s in sockets() if s.status == "LISTEN"} == {"127.0.0.1"}

    def kill_a_worker(done):
        if done == 1:
            cluster[1].kill()

    assert run.run_census(JOB, scheduler=address, report=kill_a_worker) == run.run_census(JOB)


@pytest.mark.slow
def test_a_bad_scheduler_address_is_a_usage_error(ahpcheck):
    need("distributed")
    refused = ahpcheck("census", "--size", 3, "--scheduler", "nonsense://127.0.0.1")
    assert refused.status == 2
    assert "the cluster at nonsense://127.0.0.1 failed" in refused.err
