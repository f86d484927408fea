"""A part that overruns is left out and called undecided, and the rest is still reported."""

import multiprocessing
import os
import subprocess
import sys
import time

import pytest

from ahpcheck.cli import analyze, waiting
from ahpcheck.report import time_limit
from ahpcheck.report.analysis import Analysis
from ahpcheck.report.findings import PARTS
from refimpl import UndecidedError
from tests.ahpcheck.report.helpers import EXAMPLES, LAPTOP
from tests.extras import need
from tests.waiting import gone, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only a fork inherits the patches")


def give_up(_):
    raise UndecidedError("undecided: a tie is out of reach")


@pytest.mark.slow
def test_a_part_that_never_ends(ahpcheck, monkeypatch, tmp_path):
    monkeypatch.setattr(Analysis, "revision", lambda _: time.sleep(600))
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.2)
    run = ahpcheck("analyze", LAPTOP, "--json", "--seconds", 3, "--html", tmp_path / "a.html")
    [report] = run.json["matrices"]
    assert (run.status, report["efficient"]) == (0, False)
    assert report["undecided"] == {"revision": time_limit.OUT_OF_TIME}
    assert "revision" not in report
    assert report["ranks"] == [1, 2, 3, 4]  # which comes later, from a new process
    assert "%" in run.err
    assert "--seconds allows more time" in (tmp_path / "a.html").read_text()
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.slow
def test_every_output_does_without_any_part(ahpcheck, monkeypatch, tmp_path, part):
    monkeypatch.setattr(Analysis, part, give_up)
    arguments = {
        "aggregate": [EXAMPLES / "survey.csv"],
        "cycle": [EXAMPLES / "survey.csv"],
        "could_flip": [LAPTOP, "--weights", "4,3,2,1"],
        "agrees_with": [LAPTOP, "--weights", "4,3,2,1"],
    }.get(part, [LAPTOP])
    arguments += ["--html", tmp_path / "a.html", "--csv", tmp_path / "a.csv"]
    run, document = ahpcheck("analyze", *arguments), ahpcheck("analyze", *arguments, "--json").json
    report = document.get("group") or document["matrices"][0]
    assert report["undecided"][part] == "a tie is out of reach"
    assert ("efficient" in report, run.status) == ((False, 2) if part == "verdict" else (True, 0))
    assert ("perron_root" in report) == (part != "consistency")
    for text in run.out, (tmp_path / "a.html").read_text():
        assert ": a tie is out of reach." in text
        assert not any(x in text for x in ("No change of one", "Every such change", "None"))


def test_a_search_that_ends_with_nothing_is_not_undecided(ahpcheck, monkeypatch):
    monkeypatch.setattr(Analysis, "revision", lambda _: None)
    assert "No change of one judgement on Saaty's scale" in ahpcheck("analyze", LAPTOP).out
    [report] = ahpcheck("analyze", LAPTOP, "--json").json["matrices"]
    assert (report["revision"], report["undecided"]) == (None, {})


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda _: os._exit(1), "the process that worked on it died"),
        (lambda _: 1 / 0, "an internal error, ZeroDivisionError: division by zero"),
        (lambda _: lambda: "no pickle", "an internal error, "),
    ],
)
def test_a_failure_loses_only_its_part_and_exits_2(fault, reason, ahpcheck, monkeypatch):
    monkeypatch.setattr(Analysis, "fix", fault)
    run = ahpcheck("analyze", LAPTOP, "--json")
    [report] = run.json["matrices"]
    assert (run.status, report["efficient"], report["ranks"]) == (2, False, [1, 2, 3, 4])
    assert list(report["undecided"]) == ["fix"]
    assert f"B2:E5: {PARTS['fix'].title} failed: {reason}" in run.err


def test_the_matrices_after_a_failure_are_judged(ahpcheck, monkeypatch):
    monkeypatch.setattr(Analysis, "fix", lambda _: os._exit(1))
    reports = ahpcheck("analyze", EXAMPLES / "survey.xlsx", "--json").json["matrices"]
    assert [report.get("efficient") for report in reports] == [True, False, True, None]


def test_with_no_time_there_is_no_verdict(ahpcheck):
    run = ahpcheck("analyze", LAPTOP, "--seconds", "1e-12")
    assert (run.status, run.out[:9]) == (2, "Undecided")
    assert "the verdict is undecided" in run.err


@pytest.mark.slow
def test_reading_has_a_limit_too(ahpcheck, monkeypatch):
    monkeypatch.setattr(analyze, "read_matrices", lambda *_, **__: time.sleep(600))
    monkeypatch.setattr(time_limit, "READING_SECONDS", 0.5)
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0)
    run = ahpcheck("analyze", LAPTOP, "--seconds", 0.1)
    assert (run.status, run.out) == (2, "")
    assert "reading " in run.err
    assert "undecided, since it was not read in 0.5 s" in run.err


@pytest.mark.slow
def test_an_interrupted_command_leaves_no_process():
    need("psutil")
    script = (
        "import os, time; from ahpcheck.report.analysis import Analysis;"
        "Analysis.verdict = lambda _: print(os.getpid(), flush=True) or time.sleep(600);"
        "from ahpcheck.cli import main; main.main()"
    )
    command = [sys.executable, "-c", script, "analyze", LAPTOP]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        child = int(process.stderr.readline())
        process.terminate()
        assert wait_until(lambda: gone(child))
        assert b"Traceback" not in process.stderr.read()
