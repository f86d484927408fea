"""What can be checked of the formal proofs without Coq."""

import re

import pytest

from tests.properties.formal.coq import FILES, SOURCES, Coq


def test_the_project_lists_every_file():
    assert sorted(FILES) == sorted(path.name for path in SOURCES.glob("*.v"))


@pytest.mark.parametrize("file", FILES)
def test_not_even_an_unused_lemma_is_admitted(file):
    escapes = r"\b(?:Admitted|admit|Abort|Axioms?|Parameters?|Conjecture|Checking)\b"
    assert re.findall(escapes, (SOURCES / file).read_text()) == []


@pytest.mark.parametrize(
    ("required", "outcome"), [("", pytest.skip.Exception), ("1", pytest.fail.Exception)]
)
def test_absent_coq_is_skipped_unless_required(required, outcome, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("REQUIRE_COQ", required)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="needs Coq") as stop:
        Coq(tmp_path).require()
    assert stop.type is outcome
