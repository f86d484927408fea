"""The compiled path against the NumPy path, and both against refimpl."""

import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest

import ahpcheck as package
from ahpcheck import batch
from ahpcheck.census import count, orbits
from ahpcheck.census.compiled import verdict, walk
from ahpcheck.census.integer_ties import sure_ties
from ahpcheck.census.job import Job
from ahpcheck.census.run import run_census
from ahpcheck.census.summary import summarise
from ahpcheck.census.tally import Tally
from refimpl import ReciprocalMatrix, condensation, perron_root, perron_vector
from refimpl.beyond.scales import parse_scale

RELEASED = Path(__file__).parents[2] / "released"
CENSUSES = json.loads((RELEASED / "censuses.json").read_text())


def columns(pieces):
    return sorted(column for piece in pieces for column in np.vstack(piece).T.tolist())


@pytest.mark.parametrize(
    ("n", "base", "shards"),
    [(3, 1, 1), (3, 41, 5), (4, 5, 8), (4, 17, 400), (5, 3, 7), (6, 3, 100), (7, 3, 20_000)],
)
def test_each_shard_has_the_same_classes(n, base, shards, monkeypatch):
    monkeypatch.setattr(walk, "_PIECE", 50)
    monkeypatch.setattr(Job, "shards", shards)
    job, found = Job(n, parse_scale(range(1, base // 2 + 2))), 0
    for shard in {0, shards // 3, shards - 1}:
        ours = columns(walk.representatives(job, shard, Tally()))
        assert ours == columns(orbits.representatives(n, base, shard, shards))
        found += len(ours)
    assert found


@pytest.mark.parametrize(
    "job",
    [
        Job(3, parse_scale("2,3,6")),
        Job(4, parse_scale("2,4"), F(0), F(1)),
        Job(4, parse_scale("1000,1e30"), F(500), F(1)),
        Job(5, parse_scale("3"), F(1, 10), F(1)),
        Job(9, parse_scale("saaty"), sample=5000),
        Job(30, parse_scale("2"), sample=70),
    ],
    ids=lambda job: f"{job.size}-{len(job.scale)}",
)
def test_the_results_are_equal_examples_and_all(job, use):
    tallies = []
    for path in ("numpy", "kernel"):
        use(path)
        assert count.uses_kernel(job) == (path == "kernel")
        tallies.append(summarise(job, run_census(job)) | {"settled_by_refimpl": None})
    assert tallies[0] == tallies[1]


@pytest.mark.parametrize("name", CENSUSES)
def test_a_released_checkpoint_resumes(name, path, ahpcheck, tmp_path):
    options, counts = CENSUSES[name]
    shutil.copy(RELEASED / f"checkpoint-{name}.json", tmp_path / "census.json")
    run = ahpcheck("census", *options.split(), "--workers=1", "--checkpoint", tmp_path, "--json")
    assert "from the checkpoint" in run.err
    assert {key: run.json[key] for key in counts} == counts


def one_pass(path, matrices, precision, steps):
    floats = np.array(matrices, dtype=float)
    if path == "kernel":
        return verdict.stack_codes(floats, precision, steps).tolist()
    a = floats.transpose(1, 2, 0).astype(precision)
    return batch.certify(a, batch.guess_quickly(a, steps), a.max(axis=(0, 1))).codes.tolist()


@pytest.fixture(scope="module")
def near_ties():
    """Matrices whose profile hangs on a tie, then nudged each way by ever less."""
    tied = [[3, 7, 2, "7/3", "2/3", "2/7"], ["1/2", 1, 2, 1, "1/2", 1], [9, "1/9", 1, 9, 1, 1]]
    rng, matrices = np.random.default_rng(0), []
    for upper in tied:
        entries = ReciprocalMatrix.from_upper(upper).upper
        for power in range(1, 19):
            for signs in rng.integers(-3, 4, (3, 6)).tolist():
                nudged = (x * (1 + F(s, 10**power)) for x, s in zip(entries, signs, strict=True))
                matrices.append(ReciprocalMatrix.from_upper(nudged))
    return matrices, [
        batch.profile_code(condensation(a, perron_vector(a)).profile) for a in matrices
    ]


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_no_pass_is_wrong_near_a_tie_however_bad_its_guess(path, precision, near_ties):
    matrices, truth = near_ties
    for steps in (1, 2, 3, 7, 24, 80):
        codes = one_pass(path, matrices, precision, steps)
        assert all(code in (0, true) for code, true in zip(codes, truth, strict=True))
    assert set(codes) == {0, 0b10000, 0b10010}


def test_a_root_just_beside_the_bound_is_never_misplaced(path):
    scale = parse_scale("saaty")
    for column in np.random.default_rng(1).integers(-8, 9, (10, 10, 1)):
        root = perron_root(Job(5, scale).matrix(column[:, 0].tolist()))
        for gap in (F(sign, 10**power) for sign in (-1, 1) for power in (2, 5, 6, 7, 8, 14, 15)):
            job = Job(5, scale, (F(float(root)) * (1 + gap) - 5) / 4, F(1))
            [code] = count.batch_codes(job, column, fast=path == "kernel")
            assert code == 0 or (code == batch.OUT_OF_BOUND) == (root > job.max_root)
            assert code or abs(gap) < F(1, 100)


def test_the_ties_found_in_integers_are_ties():
    job, found = Job(5, parse_scale("2,4")), 0
    digits = np.random.default_rng(0).choice([-2, -1, 0, 0, 0, 0, 1, 2], (10, 150))
    ties = sure_ties(job.scale, batch.matrices(5, digits, -digits, diagonal=0) + 2)
    for i, j, k in zip(*np.nonzero(ties), strict=True):
        a = job.matrix(digits[:, k].tolist())
        w, found = perron_vector(a), found + 1
        assert w[i] == a[i, j] * w[j]
    assert found > 20
    assert not sure_ties([F(1), F(2)], np.array([[[0], [1]], [[1], [0]]])).any()


def test_the_kernel_is_cached_even_if_the_install_is_read_only(tmp_path):
    """A file in place of a folder cannot be written even by root."""
    shutil.copytree(Path(package.__file__).parent, tmp_path / "ahpcheck")
    cache = tmp_path / "ahpcheck/census/compiled/__pycache__"
    shutil.rmtree(cache, ignore_errors=True)
    cache.touch()
    script = (
        "import numpy as np; from ahpcheck.census.compiled.tally import _follows as f; "
        "print(f(np.array([[1, 0]]), 0, 1), f.stats.cache_hits.total(), f.py_func.__code__)"
    )

    def run(home):
        environment = os.environ | {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
        environment.pop("NUMBA_CACHE_DIR", None)
        command = [sys.executable, "-c", script]
        out = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
        assert tmp_path.name in out
        return out.split()[:2]

    assert [run(tmp_path / "home") for _ in range(2)] == [["True", "0"], ["True", "1"]]
    assert run(cache) == ["True", "0"]
