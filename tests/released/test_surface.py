"""Every released name, parameter, flag and JSON key still exists, with its meaning."""

import json
import shutil
from pathlib import Path

import pytest

from tests.extras import need
from tests.released import surface

HERE = Path(__file__).parent
RELEASES = [json.loads(path.read_text()) for path in sorted(HERE.glob("surface-*.json"))]


def pinned(section):
    return [
        pytest.param(key, value, id=key)
        for release in RELEASES
        for key, value in release[section].items()
    ]


@pytest.mark.parametrize(("package", "released"), pinned("names"))
def test_names_and_parameters(package, released):
    now = surface.names(package)
    for name, old in released.items():
        assert name in now
        if old is not None:
            positional = [p for p in old if p[1] != "KEYWORD_ONLY"]
            assert now[name][: len(positional)] == positional, name
            assert all(p in now[name] for p in old), name
            assert all(p in old or p[2] is not None for p in now[name]), f"{name} needs more"


@pytest.mark.parametrize(("command", "released"), pinned("flags"))
def test_flags(command, released, ahpcheck):
    now = surface.flags(ahpcheck(*command.split(), "--help").out)
    assert set(released) <= set(now)


@pytest.mark.slow
@pytest.mark.parametrize("command", sorted({p.id.split()[0] for p in pinned("runs")} - {"replay"}))
def test_json_keys_and_exit_statuses(command, ahpcheck, tmp_path, monkeypatch):
    """A replay runs after the hunt that saved its find. A run that two releases pin runs once."""
    if command == "prove":
        need("z3")
    shutil.copytree(HERE.parents[1] / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for name, text in surface.FILES.items():
        Path(name).write_text(text)
    results = {}
    for release in RELEASES:
        for run, (status, keys) in release["runs"].items():
            if run.replace("replay", "hunt").startswith(command):
                if run not in results or run.startswith("replay"):
                    results[run] = ahpcheck(*run.split(), "--json")
                assert results[run].status == status, run
                assert set(keys) - surface.keys(results[run].json) == set(), run
    assert results
