"""What Linux can show of the oracle on Windows."""

import json
import os
import subprocess

import pytest

from ahpcheck.oracle.transport import host, shell
from ahpcheck.oracle.transport.adapters import adapter_command


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(shell, "WINDOWS", True)


def test_a_command_reaches_windows_as_it_was_typed(windows, monkeypatch):
    line, calls = r'"C:\Program Files\node.exe" C:\new\a.js "x \"y\""', []
    monkeypatch.setattr(
        subprocess, "Popen", lambda *given, **options: calls.append((given, options))
    )
    shell.start(shell.parse(line))
    [(given, options)] = calls
    assert (given, options["creationflags"]) == ((line,), 0x200)


@pytest.mark.parametrize(
    ("word", "written"),
    [
        (r"C:\tests\adapter.py", r"C:\tests\adapter.py"),
        ("", '""'),
        ("2,1/3|4,5", '"2,1/3|4,5"'),
        ("C:\\my tests\\", r'"C:\my tests\\"'),
        (r'node "a&b\" c', r'"node ""a&b\\"" c"'),
    ],
)
def test_the_command_to_run_again_is_quoted_for_windows(windows, word, written):
    assert shell.join(["ahpcheck", word]) == f"ahpcheck {written}"


def test_without_process_groups_the_tree_is_killed(monkeypatch):
    calls = []
    monkeypatch.delattr(os, "killpg", raising=False)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: calls.append(command))
    host.kill_group(123)
    assert calls == [["taskkill", "/F", "/T", "/PID", "123"]]


@pytest.mark.slow
def test_a_busy_host_ends_with_its_input_though_its_parent_lives(adapter):
    path = adapter("def perron_root(a):\n    while True: pass", base="")
    with shell.start(adapter_command(str(path))) as child:
        try:
            child.stdin.write(b'{"protocol": 1, "exact": false}\n')
            child.stdin.write(b'{"id": 1, "operation": "perron_root", "matrix": [[1.0]]}\n')
            child.stdin.flush()
            assert json.loads(child.stdout.readline())["operations"] == ["perron_root"]
            child.stdin.close()
            assert child.wait(30) != 0
        finally:
            child.kill()
