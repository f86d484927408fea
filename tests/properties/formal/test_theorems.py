"""Coq accepts every theorem, none rests on an axiom, and a concrete matrix meets its premises."""

import re

import pytest

from tests.properties.formal.coq import SOURCES, STATEMENTS, THEOREMS, CoqError

pytestmark = [pytest.mark.formal, pytest.mark.slow]

IMPORTS = "From AHP Require Import Statements Examples.\nImport Three Four Five.\n"
EXAMPLES = re.findall(r"^Example (\w+)", (SOURCES / "Examples.v").read_text(), re.MULTILINE)
NO_PREMISE_LEFT = """
Ltac no_premise_left example :=
  let statement := type of example in
  assert_succeeds (assert statement; [intros; try match goal with _ : ?premise |- _ =>
    lazymatch type of premise with Prop => fail 2 example "still assumes" premise end end |]).
Goal True.
"""


def assumptions(coq, names, preamble=IMPORTS):
    """Map each name to what `Print Assumptions` says of it, unless that is nothing."""
    coq.run(preamble + "".join(f'Redirect "{x}" Print Assumptions {x}.\n' for x in names))
    printed = {name: (coq.folder / f"{name}.out").read_text().strip() for name in names}
    return {name: x for name, x in printed.items() if x != "Closed under the global context"}


def check_fully_applied(coq, names, preamble=IMPORTS):
    checks = "".join(f"no_premise_left {name}.\n" for name in names)
    coq.run(f"{preamble}{NO_PREMISE_LEFT}{checks}Abort.")


def test_nothing_is_assumed(coq):
    bundle = f"Definition examples := ({', '.join(EXAMPLES)}).\n"
    assert assumptions(coq, [*THEOREMS, "examples"], IMPORTS + bundle) == {}


def test_a_planted_assumption_is_found(coq):
    planted = """
        Axiom planted : False.
        Lemma from_an_axiom : 0 = 1. Proof. destruct planted. Qed.
        Lemma unfinished : 0 = 1. Admitted.
        Lemma from_an_admission : 1 = 0. Proof. symmetry. exact unfinished. Qed.
        Lemma sound : 0 = 0. Proof. reflexivity. Qed.
        Unset Guard Checking.
        Fixpoint circular (n : nat) : False := circular n.
    """
    found = assumptions(coq, ["from_an_axiom", "from_an_admission", "circular", "sound"], planted)
    assert list(found) == ["from_an_axiom", "from_an_admission", "circular"]
    assert "planted" in found["from_an_axiom"]
    assert "unfinished" in found["from_an_admission"]


def test_a_matrix_meets_all_the_premises_of_each_theorem(coq):
    stated = re.findall(r"^Theorem (\w+)", STATEMENTS, re.MULTILINE)
    applied = re.findall(r"Example (\w+)_met :=\s+\(?\1 ", (SOURCES / "Examples.v").read_text())
    assert sorted(applied) == sorted(stated)
    check_fully_applied(coq, EXAMPLES)


def test_a_premise_left_unmet_is_found(coq):
    partial = "Definition partial := theorem_1 Five.A_reciprocal Five.w_perron.\n"
    with pytest.raises(CoqError, match=r"partial still assumes\s+\(~ .*efficient"):
        check_fully_applied(coq, ["partial"], IMPORTS + partial)
