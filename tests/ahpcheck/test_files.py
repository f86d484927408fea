"""Writing a file loses nothing: not a log, an input, a mode, or the old text."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ahpcheck import files
from refimpl import InputError

LAPTOP = Path(__file__).parents[2] / "examples/laptop.csv"


def shell(line, folder):
    command = f'"$0" -m ahpcheck analyze {line}'
    return subprocess.run(
        ["sh", "-c", command, sys.executable, LAPTOP], cwd=folder, capture_output=True, text=True
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "output", ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/7 7>> log", "log >> log"]
)
def test_a_log_that_the_shell_opened_is_added_to(output, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    finished = shell(f'"$1" --csv {output}', tmp_path)
    log = (tmp_path / "log").read_text()
    assert finished.returncode == 0
    assert log.startswith("earlier\n")
    assert "B2:E5," in log
    assert "Inefficient" in log + finished.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "- --csv in.csv < in.csv",
        "- --html /dev/stdin < in.csv",
        "/dev/stdin --csv in.csv < in.csv",
        "/dev/fd/3 --csv link.csv 3< in.csv",
    ],
)
def test_an_input_is_not_overwritten(line, tmp_path):
    (tmp_path / "in.csv").write_bytes(LAPTOP.read_bytes())
    (tmp_path / "link.csv").symlink_to("in.csv")
    finished = shell(line, tmp_path)
    assert finished.returncode == 2
    assert "it is an input, and would be lost" in finished.stderr
    assert (tmp_path / "in.csv").read_bytes() == LAPTOP.read_bytes()


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o750])
def test_a_file_keeps_its_mode_and_a_link_its_target(mode, tmp_path):
    path, link = tmp_path / ("n" * 250), tmp_path / "link"
    path.touch()
    path.chmod(mode)
    link.symlink_to(path)
    files.write_text(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", mode, True)


@pytest.mark.parametrize(
    ("fault", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError, r"cannot write .*a\.csv: No space"),
        (KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
    ],
)
def test_a_failed_write_leaves_only_the_old_text(fault, raised, message, tmp_path, monkeypatch):
    def fail(_):
        raise fault

    (tmp_path / "a.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match=message):
        files.write_text(tmp_path / "a.csv", "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_device_is_named():
    with pytest.raises(InputError, match="cannot write /dev/full: No space left"):
        files.write_text(Path("/dev/full"), "text")


@pytest.mark.parametrize("refusals", [3, 99])
def test_a_file_that_windows_holds_open(refusals, tmp_path, monkeypatch):
    def replace(source, target, tries=iter(range(99))):
        if next(tries) < refusals:
            raise PermissionError
        os.rename(source, target)  # noqa: PTH104

    path = tmp_path / "census.json"
    path.write_text("old")
    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    if refusals < 99:
        files.write_text(path, "new")
        assert [file.read_text() for file in tmp_path.iterdir()] == ["new"]
    else:
        with pytest.raises(files.FileBusyError, match=r"open in another program\? The new text"):
            files.write_text(path, "new")
        assert [file.read_text() for file in sorted(tmp_path.iterdir())] == ["new", "old"]
