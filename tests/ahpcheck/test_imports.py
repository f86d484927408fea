"""What each import loads, and life beside a user's own `properties`."""

import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import ahpcheck as tools
import properties.oracle
import refimpl
import refimpl.io
from ahpcheck import oracle

ROOT = Path(__file__).parents[2]
GUESS = """
import properties
{more}
def guess(matrix):
    assert properties.COLOUR == "red", "not the user's module"
    return len(matrix) < 3
"""
TEST = """
{imports}
def test_both():
    oracle.assert_answer("perron_vector", [0.75, 0.25], [[1, 3], ["1/3", 1]])
    oracle.assert_conforms("refimpl", "perron_root", examples=2, sizes="3")
    import properties as again
    assert properties.COLOUR == again.COLOUR == "red"
"""


def python(*arguments, folder=ROOT):
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.fixture(params=["properties.py", "properties/__init__.py"])
def user(request, tmp_path):
    (tmp_path / request.param).parent.mkdir(exist_ok=True)
    (tmp_path / request.param).write_text('COLOUR = "red"\n')
    if "/" in request.param:
        (tmp_path / "properties/strategies.py").write_text("")
    return tmp_path


def test_the_released_modules_forward():
    assert all(getattr(tools, name) is getattr(refimpl, name) for name in refimpl.__all__)
    for old, new in ((refimpl.io, tools), (properties.oracle, oracle)):
        assert all(getattr(old, name) is getattr(new, name) for name in old.__all__)
    assert properties.oracle.__all__ == oracle.__all__


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [("-c", "from ahpcheck import *"), ("-m", "ahpcheck", "analyze", "examples/laptop.csv")],
)
def test_only_what_runs_is_imported(arguments):
    finished = python("-X", "importtime", *arguments)
    loaded = {line.rpartition("|")[2].strip() for line in finished.stderr.splitlines()}
    assert finished.returncode == 0
    assert "refimpl.graph" in loaded
    assert not loaded & {"hypothesis", "jinja2", "numba", "z3", "yaml", "python_calamine"}


def test_the_package_has_its_public_names_and_no_others():
    assert {*tools.__all__, "__version__"} == set(dir(tools))
    assert not hasattr(tools, "exact")


@pytest.mark.slow
def test_the_suite_is_loaded_once(user):
    """With no namesake, and with one that takes turns with it."""
    check = "import properties.cases as c; assert c.Case is oracle.cases.Case"
    for folder, turn in (ROOT, ""), (user, "import ahpcheck.cli;"):
        finished = python("-c", f"from ahpcheck import oracle; {turn} {check}", folder=folder)
        assert finished.returncode == 0, finished.stderr


def test_no_folder_has_more_than_15_modules():
    files = (f for top in ("refimpl", "properties", "ahpcheck") for f in (ROOT / top).rglob("*.py"))
    [(folder, modules)] = Counter(file.parent for file in files).most_common(1)
    assert modules <= 15, folder


def test_the_suite_has_no_file_that_pypis_properties_has():
    theirs = "__init__ base basic extras handlers images link math task utils"
    assert not {path.stem for path in (ROOT / "properties").iterdir()} & set(theirs.split())


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "verify theorem-1 example-6 --examples 2 --workers 2",
        "census --size 4 --scale 3 --workers 2",
        "oracle refimpl --operation perron_root --examples 1 --sizes 3",
    ],
)
def test_the_commands_work_beside_it(command, user):
    finished = python("-m", "ahpcheck", *command.split(), folder=user)
    assert finished.returncode == 0, finished.stderr


@pytest.mark.slow
def test_a_guess_gets_the_users_module(user):
    more = "" if (user / "properties").is_dir() else "from properties.strategies import profiles"
    (user / "guess.py").write_text(GUESS.format(more=more))
    finished = python("-m", "ahpcheck", "hunt", "guess.py:guess", "--workers=1", folder=user)
    assert "is refuted at size 3: it returned False" in finished.stdout, finished.stderr


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, -1])
def test_the_oracle_works_under_the_users_pytest(order, user):
    imports = ["import properties", "from ahpcheck import oracle"][::order]
    (user / "test_it.py").write_text(TEST.format(imports="\n".join(imports)))
    finished = python("-m", "pytest", "-q", "-p", "no:cacheprovider", folder=user)
    assert "1 passed" in finished.stdout, finished.stdout
