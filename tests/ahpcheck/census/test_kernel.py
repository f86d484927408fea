"""The compiled path against the NumPy path, and its cache."""

import dis
import importlib
import json
import os
import re
import shutil
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest

from ahpcheck.census import compiled, count, orbits
from ahpcheck.census.job import Job
from ahpcheck.census.run import run_census
from ahpcheck.census.summary import summarise
from ahpcheck.census.tally import Tally
from tests.ahpcheck.census.helpers import job_of
from tests.extras import need

numba = need("numba")
cache, tally, verdict, walk = (
    importlib.import_module(f"{compiled.__name__}.{name}")
    for name in ("cache", "tally", "verdict", "walk")
)
pytestmark = pytest.mark.slow
RELEASED = Path(__file__).parents[2] / "released"


def columns(pieces):
    return sorted(column for piece in pieces for column in np.vstack(piece).T.tolist())


@pytest.mark.parametrize(
    ("n", "base", "shards"),
    [(3, 1, 1), (3, 41, 5), (4, 5, 8), (4, 17, 400), (5, 3, 7), (6, 3, 100), (7, 3, 20_000)],
)
def test_each_shard_has_the_same_classes(n, base, shards, monkeypatch):
    monkeypatch.setattr(walk, "_PIECE", 50)
    monkeypatch.setattr(Job, "shards", shards)
    job, found = job_of(n, range(1, base // 2 + 2)), 0
    for shard in {0, shards // 3, shards - 1}:
        ours = columns(walk.representatives(job, shard, Tally()))
        assert ours == columns(orbits.representatives(n, base, shard, shards))
        found += len(ours)
    assert found


@pytest.mark.parametrize(
    "job",
    [
        job_of(4, "2,4", 0),
        job_of(4, "1e30", 500),
        job_of(5, "3", F(1, 10)),
        job_of(9, "saaty", sample=5000),
        job_of(30, "2", sample=70),
    ],
    ids=lambda job: f"{job.size}-{len(job.scale)}",
)
def test_the_results_are_equal_examples_and_all(job, monkeypatch):
    assert not count.uses_kernel(job)
    in_numpy = summarise(job, run_census(job))
    monkeypatch.setattr(count, "_WORTH_COMPILING", 0)
    assert count.uses_kernel(job)
    ignored = {"settled_by_refimpl": None}
    assert summarise(job, run_census(job)) | ignored == in_numpy | ignored


@pytest.mark.parametrize("name", ["size-4", "bounded", "size-6", "sample"])
def test_the_kernel_finishes_a_released_checkpoint(name, ahpcheck, tmp_path, monkeypatch):
    monkeypatch.setattr(count, "_WORTH_COMPILING", 0)
    options, counts = json.loads((RELEASED / "censuses.json").read_text())[name]
    shutil.copy(RELEASED / f"checkpoint-{name}.json", tmp_path / "census.json")
    run = ahpcheck("census", *options.split(), "--workers=1", "--checkpoint", tmp_path, "--json")
    assert "from the checkpoint" in run.err
    assert {key: run.json[key] for key in counts} == counts


def test_the_cache_is_keyed_on_all_that_compiled_code_uses():
    text = "".join(path.read_text("utf-8") for path in cache.SOURCES)
    assigned = re.findall(r"^([\w, ]+) = ", text, re.MULTILINE)
    defined = {*re.findall(r"^def (\w+)", text, re.MULTILINE), *", ".join(assigned).split(", ")}
    functions = [f for m in (tally, verdict, walk) for f in vars(m).values()]
    functions = [f.py_func for f in functions if numba.extending.is_jitted(f)]
    assert len(functions) > 15
    for function in functions:
        assert Path(function.__code__.co_filename) in cache.SOURCES
        names = {i.argval for i in dis.get_instructions(function) if i.opname == "LOAD_GLOBAL"}
        assert names & function.__globals__.keys() <= defined | {"np"}


def successor(k):
    return k + 1


@pytest.fixture
def from_cache(tmp_path, monkeypatch):
    """Give a function that compiles anew, as a new process would, and tells if the cache served."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "SOURCES", [tmp_path / "lanes.py"])
    monkeypatch.setattr(cache, "_ingredients", cache._ingredients.__wrapped__)
    (tmp_path / "lanes.py").write_text("WIDTH = 64")

    def run():
        function = cache.compiled(successor)
        assert function(1) == 2
        return bool(function.stats.cache_hits)

    assert [run(), run()] == [False, True]
    return run


def test_a_change_in_another_file_means_compiling_again(from_cache, tmp_path):
    (tmp_path / "lanes.py").write_text("WIDTH = 32")
    assert [from_cache(), from_cache()] == [False, True]


def test_so_does_any_damage(from_cache, tmp_path):
    [file] = tmp_path.glob("cache/*/*")
    whole = file.read_bytes()
    for damaged in (b"", whole[:100], whole[:500] + bytes(500) + whole[1000:]):
        file.write_bytes(damaged)
        assert [from_cache(), from_cache()] == [False, True]


def test_a_cache_that_cannot_be_written_is_done_without(from_cache, tmp_path, monkeypatch):
    [file] = tmp_path.glob("cache/*/*")
    file.unlink()
    file.mkdir()  # even root cannot write a file in its place
    assert not from_cache()

    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(os, "makedirs", refuse)  # now no folder will do
    assert not from_cache()
