"""A hunt that lost cases, to rounding, a hang or a death, says so."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from ahpcheck.hunt import clock, director, saved, worker
from ahpcheck.hunt.clock import Clock
from ahpcheck.parallel import DiedError, HungError
from properties.cases import Case
from tests.waiting import gone, wait_until

IMPORTS = "import math, os, time\nimport numpy as np\nfrom fractions import Fraction\n"
HANGS = """
def guess(matrix):
    while len(matrix) == 4 and matrix[0, 1] > 1:
        10**10**9
    return len(matrix) != 5
"""


DIES_ONCE = """
calls = []
def guess(matrix):
    calls.extend([] if calls and calls[-1] is matrix else [matrix])
    if len(calls) == 40 and not os.path.exists(mark := __file__ + ".died"):
        open(mark, "w").write(repr(matrix))
        os._exit(9)
    return repr(matrix) != open(mark).read() if os.path.exists(mark := __file__ + ".died") else True
"""


def test_a_failure_by_rounding_is_no_counterexample(hunt, guess):
    name = guess("def guess(m): return all(float(x) * float(1 / x) == 1 for x in m.upper)")
    run = hunt(name, "--sizes", "3", "--json", rounds=1)
    assert (run.status, run.json["status"], run.json["counterexample"]) == (2, "undecided", None)
    assert "inexact arithmetic on line 4" in run.json["first_rounded"]["reason"]


def test_no_find_is_called_exact_and_inexact_arithmetic_is_named(hunt, ahpcheck, guess, tmp_path):
    out = tmp_path / "find.json"
    found = hunt(guess("def guess(m): return float(m[0, 1]) < 2.5"), "--sizes", 2, "--out", out)
    for run in found, ahpcheck("replay", out):
        assert run.status == 1
        assert "fails in inexact arithmetic" in run.out
        assert "used inexact arithmetic on line 4" in run.out
    text = hunt(guess("def guess(m): return m[0, 1] < 2.5"), "--sizes", 2).out
    assert "fails again on this exact matrix" in text
    assert "inexact" not in text
    assert "exactly" not in text


def test_a_true_guess_that_cancellation_defeats_is_reported_with_doubt(hunt, guess):
    name = guess("def guess(m): return float(m[0, 1]) + 1e9 - 1e9 == float(m[0, 1])")
    text, beside_json = hunt(name, "--sizes", 2).out, hunt(name, "--sizes", 2, "--json").err
    assert all("so a failure may be no counterexample" in said for said in (text, beside_json))
    assert "refuted" not in text


def test_inexact_arithmetic_is_named_for_a_guess_that_held(hunt, ahpcheck, guess, tmp_path):
    name = guess(f"{IMPORTS}def guess(m): return math.log(max(m[0]) + 1) > 0")
    run = hunt(name, "--sizes", 2, "--json", rounds=1)
    assert (run.status, run.json["floats_seen_on"][0][:7]) == (0, "line 7 ")
    assert "inexact arithmetic on line 7" in hunt(name, "--sizes", 2, rounds=1).out
    saved.save(tmp_path / "find.json", name, Case.from_json({"matrix": [[1]]}), "")
    replayed = ahpcheck("replay", tmp_path / "find.json")
    assert (replayed.status, "inexact arithmetic on line 7" in replayed.out) == (0, True)


@pytest.mark.slow
def test_a_hung_case_is_shown_and_the_search_goes_on(hunt, guess, workers, monkeypatch):
    monkeypatch.setattr(director, "SHRINK_SECONDS", 0)
    run = hunt(guess(HANGS), "--timeout", 0.5, "--sizes", "4-5", "--json")
    hung = Case.from_json(run.json["first_hung"]).matrix
    assert (run.status, Case.from_json(run.json["counterexample"]).size) == (1, 5)
    assert len(hung) == 4
    assert hung[0, 1] > 1


@pytest.mark.slow
def test_a_hung_case_and_no_find_is_no_pass(hunt, guess, workers):
    name = guess(f"{IMPORTS}def guess(m): time.sleep(999)")
    run = hunt(name, "--timeout", 0.6, rounds=1)
    assert run.status == 2
    assert "1 case hung. On the first, the guess did not finish within 0.6 s" in run.out
    assert "no case was finished in time: a case hung, so the search cannot be trusted" in run.err


@pytest.mark.slow
def test_a_score_that_hangs_is_no_pass(hunt, guess, workers):
    source = "def slow(m): time.sleep(999)\ndef guess(m): return True"
    options = "--score", "slow", "--sizes", 3, "--timeout", 1
    run = hunt(guess(IMPORTS + source), *options, rounds=2)
    assert run.status == 2
    assert "the score did not finish" in run.err


def test_a_size_that_hangs_is_paused_for_longer_each_time(monkeypatch):
    now = [0]
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now[0]))
    default, given = Clock(60, None), Clock(60, 7)
    for each in default, given:
        each.slowest = 0.1
    assert (default.next_timeout, given.next_timeout) == (10, 7)
    for each in default, given:
        each.record_hang(4, 10)
    assert (default.next_timeout, given.next_timeout) == (2, 7)
    assert (default.unpaused([3, 4]), default.unpaused([4])) == ([3], [4])
    now[0] = 10
    assert default.unpaused([3, 4]) == [3, 4]
    default.record_hang(4, 2)
    now[0] = 21
    assert default.unpaused([3, 4]) == [3]


@pytest.mark.slow
def test_a_worker_that_dies_by_chance_loses_no_count_and_no_case(hunt, guess, workers):
    """The case under way is the only counterexample, so it must have been tried again."""
    run = hunt(guess(IMPORTS + DIES_ONCE), "--sizes", 3, "--json")
    assert (run.status, run.json["workers_died"], run.json["tried"] > 35) == (1, 1, True)
    assert "1 worker died" in run.err
    assert "from_upper" not in run.err


@pytest.mark.slow
def test_a_case_that_always_kills_its_worker_is_named_after_the_counts(hunt, guess, workers):
    run = hunt(guess(f"{IMPORTS}def guess(m): return len(m) < 4 or os._exit(1)"), "--json")
    assert (run.status, run.json["status"], run.json["cases"] > 0) == (2, "undecided", True)
    assert "a worker process died each time" in run.err
    assert "from_upper" in run.err


@pytest.mark.parametrize("stop", [lambda note: HungError(note, 1), DiedError])
def test_a_simpler_case_that_hangs_or_dies_is_passed_over(stop, hunt, guess, monkeypatch):
    stopped = []

    @contextmanager
    def watched(note, seconds):
        if note.smallest and note.case.matrix[0, 1] == 3:
            stopped.append(note.case)
            raise stop(note)
        yield

    monkeypatch.setattr(worker, "watched", watched)
    run = hunt(guess("def guess(m): return m[0, 1] < 3"), "--sizes=2", "--scale=3,4,5,6", "--json")
    find = run.json["counterexample"]
    assert (run.status, len(stopped), find["matrix"][0][1], find["shrunk"]) == (1, 1, "4", True)


def test_the_first_undecided_case_is_shown(hunt, guess):
    source = "def guess(m):\n    if len(m) == 3: raise UndecidedError('no luck')\n    return True"
    run = hunt(guess(source), "--sizes", "3", rounds=1)
    assert "had no verdict. On the first, no luck\n\n    from refimpl" in run.out


@pytest.mark.slow
def test_a_guess_cannot_write_into_the_json(guess):
    source = "os.write(1, b'{')\ndef guess(m): return os.write(1, b'x') < os.system('echo y')"
    command = [sys.executable, "-m", "ahpcheck", "hunt", guess(IMPORTS + source), "--json"]
    run = subprocess.run([*command, "--sizes", "2", "--workers", "1"], capture_output=True)
    assert json.loads(run.stdout)["status"] == "refuted"
    assert b"xy" in run.stderr


@pytest.mark.slow
def test_a_busy_worker_ends_when_the_command_is_killed(guess, tmp_path):
    mark = tmp_path / "pid"
    source = f"def guess(m):\n    print(os.getpid(), file=open({str(mark)!r}, 'w'))\n    10**10**9"
    command = [sys.executable, "-m", "ahpcheck", "hunt", guess(IMPORTS + source), "--workers", "1"]
    with subprocess.Popen([*command, "--timeout", "99"], stderr=subprocess.DEVNULL) as process:
        assert wait_until(lambda: mark.exists() and mark.read_text())
        process.kill()
    assert wait_until(lambda: gone(mark.read_text()))


def test_a_find_is_saved_on_another_drive(ahpcheck, guess, tmp_path, monkeypatch):
    def refuse(*_):
        raise ValueError("path is on mount 'C:', start on mount 'D:'")

    name, out = guess("def guess(m): return False"), tmp_path / "find.json"
    with monkeypatch.context() as windows:
        windows.setattr(os.path, "relpath", refuse)
        saved.save(out, name, Case.from_json({"matrix": [[1]]}), "")
    assert json.loads(out.read_text())["guess_file"] == name.rpartition(":")[0]
    assert ahpcheck("replay", out).status == 1
