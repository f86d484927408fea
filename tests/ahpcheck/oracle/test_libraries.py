"""The results in docs/libraries.md. `tox -e libraries` installs what these need."""

import os
import shlex
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.ahpcheck.oracle.bugs import ADAPTERS

PAGE = (Path(__file__).parents[3] / "docs" / "libraries.md").read_text("utf-8")
HANG, ESTIMATE = "no reply within", "the estimate from the column average"
LIBRARIES = {
    "ahpy": ("AHPy", ["weight [0] is NaN"]),
    "AhpAnpLib": ("AhpAnpLib", [HANG, "the ratio is NaN"]),
    "pyahp": ("pyAHP", ["another eigenvector", "k=0 must be", "infs or NaNs"]),
    "pyanp": ("pyanp", [HANG, "not the consistency ratio"]),
    "pyDecision": ("pyDecision", ["the ratio is NaN", "IndexError"]),
    "pymcdm": ("pymcdm", ["IndexError"]),
    "pyrepo_mcda": ("pyrepo-mcda", ["wrong length", "the ratio is NaN", "IndexError"]),
    "npm": ("ahp", [ESTIMATE, "null", "the ratio is 0, but the matrix is inconsistent"]),
}


def table_row(name):
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in PAGE.splitlines()]
    headings = next(row for row in rows if row[:2] == ["Library", "Options"])
    row = next(row for row in rows if row and row[0].startswith(f"{name} "))
    return {heading.strip("`"): cell for heading, cell in zip(headings, row, strict=True)}


def adapter(module):
    if module == "npm":
        found = Path(os.environ.get("NODE_PATH", ""), "ahp").is_dir()
        return found and ["--command", shlex.join(["node", str(ADAPTERS / "npm_ahp_adapter.js")])]
    return find_spec(module) and [ADAPTERS / f"{module.lower()}_adapter.py"]


@pytest.mark.slow
@pytest.mark.parametrize("module", LIBRARIES)
def test_library(ahpcheck, module):
    if not (words := adapter(module)):
        pytest.skip("needs the public libraries: tox -e libraries")
    name, faults = LIBRARIES[module]
    row = table_row(name)
    del row["Library"]
    run = ahpcheck("oracle", *words, *row.pop("Options").strip("`").split(), "--seed", 0, "--json")
    reports = {report["name"]: report for report in run.json["operations"]}
    table = reports.get("consistency_ratio", {}).get("random_index", {}).get("name", "")
    assert table == row.pop("Random index").strip("`")
    passes = {name: report["status"] == "passed" for name, report in reports.items()}
    assert passes == {name: cell == "passes" for name, cell in row.items() if cell}
    found = [
        f"{f['message']} {f['cause']} {f['hint']}" for r in reports.values() for f in r["findings"]
    ]
    assert {next(fault for fault in faults if fault in text) for text in found} == set(faults)
