"""Checkpoints, lost workers, and a real Dask cluster on loopback."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest

from ahpcheck.census import checkpoint, run
from ahpcheck.census.job import Job, Trial
from ahpcheck.files import FileBusyError
from refimpl.beyond.scales import parse_scale
from tests.waiting import gone, wait_until

OPTIONS = ["census", "--size", "5", "--scale", "3,5,7", "--json"]
JOB = Job(5, parse_scale("3,5,7"))
DATA = Path(__file__).parents[2] / "data"


@pytest.fixture(scope="module")
def expected():
    return run.run_census(JOB)


@pytest.fixture
def start():
    """Start Python processes that are killed when the test ends."""

    def kill(process):
        with suppress(psutil.NoSuchProcess):
            process.kill()

    with ExitStack() as stack:

        def popen(*arguments, **options):
            command = [sys.executable, "-m", *map(str, arguments)]
            process = stack.enter_context(
                psutil.Popen(command, stderr=subprocess.DEVNULL, **options)
            )
            stack.callback(kill, process)
            return process

        yield popen


def test_a_killed_run_resumes_to_the_same_counts(start, tmp_path, expected):
    # The kernel could finish before the kill. So NumPy starts the run, and the kernel ends it.
    slowly = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    census = start("ahpcheck", *OPTIONS, "--workers", 2, "--checkpoint", tmp_path, env=slowly)
    assert wait_until(lambda: checkpoint.load(tmp_path, JOB).done > 0)
    children = census.children(recursive=True)
    census.kill()
    assert wait_until(lambda: all(gone(child.pid) for child in children))
    done = []
    assert run.run_census(JOB, folder=tmp_path, report=done.append) == expected
    assert 0 < done[0] < JOB.shards
    assert done == list(range(done[0], JOB.shards + 1))


def test_a_lost_worker_is_replaced(expected):
    def kill_a_worker(done):
        if done == 2:
            workers = [p for p in psutil.Process().children() if "spawn_main" in str(p.cmdline())]
            workers[0].kill()

    assert run.run_census(JOB, workers=2, report=kill_a_worker) == expected


def test_shards_done_out_of_order_are_remembered(tmp_path):
    job = Job(4, parse_scale("3,5"))
    state = checkpoint.State()
    for shard in (3, 0, 5, 1):
        state = state.including(shard, run.count_shard(job, shard))
    checkpoint.save(tmp_path, job, state)
    assert checkpoint.load(tmp_path, job) == state
    assert list(state.pending(job)) == [2, 4, 6, 7]
    assert run.run_census(job, folder=tmp_path) == run.run_census(job)


def test_a_busy_checkpoint_does_not_stop_the_run(tmp_path, monkeypatch):
    job, save = Job(4, parse_scale("3,5")), checkpoint.save

    def busy_midway(folder, job, state):
        if 0 < state.done < job.shards:
            raise FileBusyError("another program has it open")
        save(folder, job, state)

    monkeypatch.setattr(checkpoint, "save", busy_midway)
    assert run.run_census(job, folder=tmp_path) == checkpoint.load(tmp_path, job).tally


def test_a_checkpoint_of_format_1_still_resumes(tmp_path):
    shutil.copy(DATA / "checkpoint-1.json", tmp_path / "census.json")
    job, done = Job(4, parse_scale("saaty")), []
    tally = run.run_census(job, folder=tmp_path, report=done.append)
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
        (good.replace("4913", "4914"), [], "is damaged"),
        (good[:50], [], "is not valid JSON"),
        (good.replace('"format": 1', '"format": 2'), [], "has format 2"),
        ("[]", [], "is not a census checkpoint"),
    ]:
        path.write_text(text)
        refused = ahpcheck(*options, *more)
        assert (refused.status, path.read_text()) == (2, text)
        assert message in refused.err


def test_a_dask_cluster_that_loses_a_worker(start, tmp_path, expected):
    from distributed import Client

    file = tmp_path / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start("distributed.cli.dask_scheduler", *loopback, "--port", 0, "--scheduler-file", file)
    assert wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    options = [address, *loopback, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path]
    workers = [start("distributed.cli.dask_worker", *options) for _ in range(2)]
    with Client(address) as client:
        client.wait_for_workers(2, timeout=60)

    def kill_a_worker(done):
        if done == 4:
            workers[0].kill()

    assert run.run_census(JOB, scheduler=address, report=kill_a_worker) == expected
    with Client(address) as client:
        kernel = "ahpcheck.census.compiled.verdict"
        assert client.submit(lambda: kernel in __import__("sys").modules).result()
    # No worker has this file. The guess hangs on the one matrix of all ones.
    source = b"def f(matrix):\n while max(map(max, matrix)) == 1: pass\n return True"
    job = Job(3, parse_scale("2"), trial=Trial("elsewhere.py:f", source, timeout=0.5))
    assert sorted(run.run_census(job, scheduler=address).matrices.values()) == [1, 26]
    command = ["ahpcheck", "census", "--size", 4, "--scale", 3, "--scheduler", address]
    assert (
        json.loads(start(*command, "--json", stdout=subprocess.PIPE).communicate()[0])["total"]
        == 729
    )


def test_a_bad_scheduler_address_is_a_usage_error(ahpcheck):
    refused = ahpcheck("census", "--size", 3, "--scheduler", "nonsense://127.0.0.1")
    assert refused.status == 2
    assert "the cluster at nonsense://127.0.0.1 failed" in refused.err
