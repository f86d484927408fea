"""What can be checked of the formal proofs without Coq."""

import re

import pytest

from properties.claims import CLAIMS
from tests.properties.formal.coq import FILES, SOURCES, THEOREMS, Coq
from tests.properties.test_strengths import NONE, column


def test_the_claims_page_marks_exactly_the_claims_that_have_a_theorem():
    # That a Perron vector exists is the other half of section-2-perron-root.
    proved = {name.replace("_", "-") for name in THEOREMS if name != "perron_vector_exists"}
    assert proved <= set(CLAIMS)
    assert column("Coq") == {name: "yes" if name in proved else NONE for name in CLAIMS}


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
