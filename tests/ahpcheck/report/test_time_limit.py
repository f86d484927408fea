"""A part that overruns is left out and called undecided, and the rest is still reported."""

import multiprocessing
import os
import subprocess
import sys
import time

import psutil
import pytest

from ahpcheck.cli import analyze, waiting
from ahpcheck.report import time_limit
from ahpcheck.report.analysis import Analysis
from ahpcheck.report.findings import PARTS
from refimpl import UndecidedError
from tests.ahpcheck.report.helpers import EXAMPLES, LAPTOP
from tests.waiting import gone, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only a fork inherits the patches")


def give_up(_):
    raise UndecidedError("undecided: a tie is out of reach")


def test_a_part_that_never_ends(ahpcheck, monkeypatch, tmp_path):
    monkeypatch.setattr(Analysis, "revision", lambda _: time.sleep(600))
    monkeypatch.setattr(waiting, "PATIENCE", 1)
    run = ahpcheck("analyze", LAPTOP, "--json", "--seconds", 6, "--html", tmp_path / "a.html")
    [report] = run.json["matrices"]
    assert (run.status, report["efficient"]) == (0, False)
    assert report["undecided"] == {"revision": time_limit.OUT_OF_TIME}
    assert "revision" not in report
    assert report["ranks"] == [1, 2, 3, 4]  # which comes later, from a new process
    assert "%" in run.err
    assert "--seconds allows more time" in (tmp_path / "a.html").read_text()
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("part", PARTS)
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


def test_a_process_that_dies_loses_only_its_part(ahpcheck, monkeypatch):
    monkeypatch.setattr(Analysis, "dominating", lambda _: os._exit(1))
    reports = ahpcheck("analyze", EXAMPLES / "survey.xlsx", "--json").json["matrices"]
    assert [report.get("efficient") for report in reports] == [True, False, True, None]
    assert list(reports[1]["undecided"]) == ["dominating", "gains"]
    assert reports[1]["fix"]["entry"] == "100/871"


def test_with_no_time_there_is_no_verdict(ahpcheck):
    run = ahpcheck("analyze", LAPTOP, "--seconds", "1e-12")
    assert (run.status, run.out[:9]) == (2, "Undecided")
    assert "the verdict is undecided" in run.err


def test_reading_has_a_limit_too(ahpcheck, monkeypatch):
    monkeypatch.setattr(analyze, "read_matrices", lambda *_, **__: time.sleep(600))
    monkeypatch.setattr(time_limit, "SECONDS", 0.5)
    monkeypatch.setattr(waiting, "PATIENCE", 0)
    run = ahpcheck("analyze", LAPTOP, "--seconds", 0.1)
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("reading ")
    assert "undecided, since it was not read in 0.5 s" in run.err


def test_an_interrupted_command_leaves_no_process():
    script = (
        "import time; from ahpcheck.report.analysis import Analysis; from ahpcheck.cli import main;"
        "Analysis.verdict = lambda _: print(flush=True) or time.sleep(600); main.main()"
    )
    command = [sys.executable, "-c", script, "analyze", LAPTOP]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        [child] = process.children()
        process.terminate()
        assert wait_until(lambda: gone(child.pid))
        assert b"Traceback" not in process.stderr.read()
