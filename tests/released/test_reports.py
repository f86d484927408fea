"""`analyze --json` gives, for every sample file, the values that it gave at commit b80c393."""

import json
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
REPORTS = json.loads((HERE / "reports.json").read_text())
WORDING = {"notes", "error"}
CORRECTED = re.compile(r"\.dominating\.(weights|ranks)\.\d")
"""The released figures did not dominate. They are now what the exact factors come to."""


def leaves(value, path="$"):
    """Map the path of each number, text and truth value to it. Messages may be reworded."""
    if isinstance(value, dict):
        children = [(key, child) for key, child in value.items() if key not in WORDING]
    elif isinstance(value, list):
        children = [("length", len(value)), *enumerate(value)]
    else:
        return {path: value}
    return {
        p: leaf for key, child in children for p, leaf in leaves(child, f"{path}.{key}").items()
    }


@pytest.mark.parametrize("file", REPORTS)
def test_the_report_keeps_its_values(file, ahpcheck):
    status, released = REPORTS[file]
    finished = ahpcheck("analyze", HERE.parents[1] / file, "--json")
    assert finished.status == status
    if released:
        now = leaves(finished.json)
        # A matrix that had no title may have gained one.
        then = {p: x for p, x in leaves(released).items() if x or not p.endswith(".title")}
        assert then.keys() <= now.keys()
        assert [p for p in then if now[p] != then[p] and not CORRECTED.search(p)] == []
