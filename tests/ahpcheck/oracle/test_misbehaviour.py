"""Implementations that crash, hang or talk nonsense get a clear line, and leave nothing behind."""

import shlex
import signal
import subprocess
import sys

import pytest

from ahpcheck.oracle import run as oracle_run
from ahpcheck.oracle.diagnosis import faults
from ahpcheck.oracle.transport import connection
from tests.waiting import gone, wait_until

FEW = ("--examples", 0, "--sizes", "3", "--scale", "saaty", "--timeout", 1, "--json")
HELLO = """
import json, sys
def send(**message): print(json.dumps(message), flush=True)
sys.stdin.readline()
send(protocol=1, operations=["perron_vector", "of_the_future"])
for request in map(json.loads, sys.stdin):
"""


@pytest.fixture(autouse=True)
def _give_up_early(monkeypatch):
    monkeypatch.setattr(faults, "SHRINK_SECONDS", 0)
    monkeypatch.setattr(oracle_run, "_MOST_FAULTS", dict.fromkeys(oracle_run._MOST_FAULTS, 1))


def program(source):
    return "--command", shlex.join([sys.executable, "-c", source])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ([1, -1, 1], "weight [1] is negative: -1"),
        ([1, 1], "wrong length: 2 instead of 3"),
        ([0, 0, 0], "all weights are zero"),
        ([1, 1j, 1], "weight [1] is not a finite number"),
        (object(), "is not a list"),
    ],
)
def test_a_malformed_answer_gets_a_line(judge, answer, message):
    report = judge("perron_vector", lambda a: answer, sizes=range(3, 4))
    assert (report.status, message in str(report.findings[0])) == ("wrong", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ("return a[0] * np.nan", "wrong", "weight [0] is NaN"),
        ("raise KeyError('\\x1b[2J')", "crashed", "KeyError: '\\x1b[2J' (my adapter.py, line"),
        ("input()", "crashed", "EOFError"),
        ("import os; os._exit(7)", "crashed", "the process ended with exit status 7"),
        ("import os; os.kill(os.getpid(), 9)", "crashed", "the process ended by signal 9"),
        ("while True: print('spam')", "timed-out", "no reply within 1 s"),
    ],
)
def test_a_python_fault_gets_a_line_and_the_run_goes_on(ahpcheck, adapter, body, status, message):
    path = adapter(f"def perron_vector(a):\n    {body}")
    run = ahpcheck("oracle", path, "--operation", "perron_vector", "--operation", "repair", *FEW)
    broken, sound = run.json["operations"]
    assert (run.status, broken["status"], sound["status"]) == (1, status, "passed")
    assert message in broken["findings"][0]["message"]


@pytest.mark.slow
def test_chatter_is_noted_and_does_no_harm(ahpcheck, adapter):
    path = adapter(
        "import os\nright = perron_vector\n"
        "def perron_vector(a):\n    print('hi', end=''); os.write(1, b'raw'); return right(a)"
    )
    run = ahpcheck("oracle", path, "--operation", "perron_vector", *FEW)
    assert run.status == 0
    assert run.json["notes"] == ["chatter on standard output was ignored: 'print: hi'"]


@pytest.mark.slow
def test_unsupported_is_neither_a_failure_nor_a_pass(ahpcheck, adapter):
    source = "def repair(a, w): raise NotImplementedError('not yet')"
    path = adapter(f"{source}\ndef column_average(a): return (a / a.sum(0)).sum(1)", base="")
    run = ahpcheck("oracle", path, *FEW)
    statuses = {operation["name"]: operation["status"] for operation in run.json["operations"]}
    assert (run.status, statuses["repair"]) == (0, "unsupported")
    run = ahpcheck("oracle", path, "--operation", "repair", *FEW)
    assert run.status == 2
    assert "no case was judged" in run.err


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("sys.stdout.buffer.write(b'\\xff{oops\\n'); sys.stdout.flush()", "sent garbage"),
        ("print('[' * 10**6, flush=True)", "sent garbage"),
        ("send(id=-1, result=[1, 1, 1])", "sent garbage"),
        ("send(id=request['id'])", "the reply has no result"),
        ("send(id=request['id'], error=None, unsupported=None)", "the reply has no result"),
        (
            "send(id=request['id'], result=None, error='out of range', unsupported=None)",
            "out of range",
        ),
        ("send(id=request['id'], result=[1, None, 1])", "weight [1] is not a real number"),
        ("send(id=request['id'], result=[1, '1e999999999', 1])", "more than 1000 digits"),
        ("sys.exit('out of cheese')", "exit status 1, after writing 'out of cheese'"),
    ],
)
@pytest.mark.slow
def test_a_program_that_breaks_the_protocol(ahpcheck, body, message):
    run = ahpcheck("oracle", *program(f"{HELLO}    {body}"), *FEW)
    assert run.status == 1
    assert message in run.json["operations"][0]["findings"][0]["message"]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("print('{\"protocol\": 2}')", "it speaks protocol 2, and this oracle speaks 1"),
        ("print('{\"protocol\": 1}')", "it lists no operations"),
        ("pass", "did not start: the process ended with exit status 0"),
        ("import time; time.sleep(99)", "did not start: no reply within 1 s"),
    ],
)
@pytest.mark.slow
def test_a_failed_handshake_is_a_usage_error(ahpcheck, monkeypatch, source, message):
    monkeypatch.setattr(connection, "START_SECONDS", 0 if "sleep" in source else 20)
    run = ahpcheck("oracle", *program(source), *FEW)
    assert run.status == 2
    assert message in run.err


@pytest.mark.slow
def test_an_adapter_that_is_missing_broken_or_empty_is_a_usage_error(ahpcheck, adapter):
    for make, message in [
        (lambda: ["absent.py"], "absent.py: no such file"),
        (lambda: ["no_such_module"], "No module named 'no_such_module'"),
        (lambda: ["--command", "no-such-program"], "cannot run 'no-such-program'"),
        (lambda: [adapter("def (", base="")], "SyntaxError"),
        (lambda: [adapter("def weights(a): ...", base="")], "defines none of perron_vector"),
    ]:
        run = ahpcheck("oracle", *make())
        assert run.status == 2
        assert message in run.err


def test_a_null_means_none(ahpcheck):
    source = """
import json, sys
every_key = dict.fromkeys(["id", "protocol", "result", "error", "unsupported", "random_index"])
def send(**message): print(json.dumps(every_key | message), flush=True)
sys.stdin.readline()
send(protocol=1, operations=["consistency_ratio"])
for request in map(json.loads, sys.stdin): send(id=request["id"], result=0)
"""
    run = ahpcheck("oracle", *program(source), "--examples", 0, "--sizes", 2, "--json")
    [report] = run.json["operations"]
    assert (run.status, report["status"]) == (0, "passed")
    assert "set aside" not in str(report["notes"])


def hanging_adapter(adapter, pids):
    return adapter(
        "import os, subprocess, sys\n"
        "def perron_vector(a):\n"
        "    child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(60)'])\n"
        f"    print(os.getpid(), child.pid, file=open({str(pids)!r}, 'a'), flush=True)\n"
        "    while True: pass",
        base="",
    )


@pytest.mark.slow
def test_no_process_outlives_a_timeout(ahpcheck, adapter, tmp_path):
    pids = tmp_path / "pids"
    run = ahpcheck("oracle", hanging_adapter(adapter, pids), *FEW)
    assert run.json["operations"][0]["counts"]["skipped"] > 0
    assert wait_until(lambda: all(map(gone, pids.read_text().split())))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
@pytest.mark.slow
def test_no_process_outlives_the_oracle(adapter, tmp_path, stop):
    pids = tmp_path / "pids"
    command = [sys.executable, "-m", "ahpcheck", "oracle", hanging_adapter(adapter, pids)]
    command += ["--timeout", "50", "--examples", "0", "--sizes", "3"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as oracle:
        assert wait_until(lambda: pids.exists() and pids.read_text())
        oracle.send_signal(stop)
        assert "Traceback" not in oracle.communicate()[1]
    assert wait_until(lambda: all(map(gone, pids.read_text().split())))
