"""What every command shares: usage errors, closed pipes, narrow encodings and Ctrl-C."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from ahpcheck import __version__
from ahpcheck.cli.app import COMMANDS, OUR_FAULT
from ahpcheck.cli.main import main
from ahpcheck.text import PLAIN_SIGNS
from properties.claims import CLAIMS

LAPTOP = Path(__file__).parents[2] / "examples/laptop.csv"


def run(*arguments, **options):
    command = [sys.executable, "-m", "ahpcheck", *map(str, arguments)]
    return subprocess.run(command, **{"stderr": subprocess.PIPE} | options)


@pytest.mark.parametrize("command", ["analyze", "hunt", "replay", "census"])
def test_a_missing_argument_is_a_usage_error(command, ahpcheck):
    finished = ahpcheck(command)
    assert finished.status == 2
    assert "Missing" in finished.err


def test_the_help_names_every_command(ahpcheck):
    words = ahpcheck("--help").out.split()
    assert set(COMMANDS) <= set(words)


@pytest.mark.parametrize("arguments", [("analyze", LAPTOP), ("vectors",), ("--help",)])
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.slow
def test_a_closed_pipe_ends_quietly_with_the_shells_status(arguments, unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    finished = run(*arguments, stdout=writer, env=os.environ | {"PYTHONUNBUFFERED": unbuffered})
    os.close(writer)
    assert (finished.returncode, finished.stderr) == (141, b"")


@pytest.mark.slow
def test_a_closed_standard_error_does_so_too():
    reader, writer = os.pipe()
    os.close(reader)
    assert run("analyze", "no-such-file", stdout=writer, stderr=writer).returncode == 141
    os.close(writer)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.slow
def test_a_full_disk_is_an_error():
    with Path("/dev/full").open("w") as full:
        finished = run("analyze", LAPTOP, stdout=full)
    assert finished.returncode == 2
    assert finished.stderr.decode().splitlines() == [
        "error: cannot write standard output: No space left on device"
    ]


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
@pytest.mark.slow
def test_a_narrow_encoding_gets_plain_signs(encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    out = run("analyze", LAPTOP, stdout=subprocess.PIPE, env=environment).stdout
    assert b"} -> {" in out
    assert b"\\" not in out
    assert b"\\" not in " ".join(c.statement for c in CLAIMS.values()).encode(encoding, PLAIN_SIGNS)
    assert "A₃ ≥ Aᵀ 价".encode(encoding, PLAIN_SIGNS) == b"A3 >= A^T \\u4ef7"


def test_the_help_cuts_no_summary(ahpcheck):
    assert "..." not in ahpcheck("--help").out.partition("Commands:")[2]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_help_shows_no_python_type(command, ahpcheck):
    assert not re.findall(r"<[a-z][^>]*>|\[\[", ahpcheck(command, "--help").out)


def test_the_version(ahpcheck):
    assert ahpcheck("--version").out == f"ahpcheck {__version__}\n"


def test_a_fault_of_ours_is_not_a_refutation(monkeypatch, capsys):
    monkeypatch.setattr("ahpcheck.cli.output.say_json", None)
    with pytest.raises(SystemExit) as stop:
        main(["analyze", str(LAPTOP), "--json"])
    assert stop.value.code == 2
    assert capsys.readouterr().err.endswith(f"{OUR_FAULT}\n")


@pytest.mark.parametrize("module", ["numpy", "typer", "ahpcheck.cli.verify"])
@pytest.mark.slow
def test_ctrl_c_during_start_up_ends_quietly(module):
    script = (
        "import runpy, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "class_ = type('Finder', (), {'find_spec': staticmethod(lambda name, *_:"
        f" signal.raise_signal(signal.SIGINT) if name == {module!r} else None)}});"
        "sys.meta_path.insert(0, class_); runpy.run_module('ahpcheck', run_name='__main__')"
    )
    finished = subprocess.run([sys.executable, "-c", script, "verify"], capture_output=True)
    assert (finished.returncode, finished.stderr) == (130, b"")
