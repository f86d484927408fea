"""Every claim, at the number of examples that the Hypothesis profile asks for."""

import secrets

import pytest
from hypothesis import settings

from properties.claims import CLAIMS
from properties.claims.runner import run_claim

SMALL_BY_DESIGN = "corollary-3", "corollary-4", "small-sizes", "efficient-cones", "ratio-bounds"
"""Statements about small sizes, and checks that list (n − 1)! cycles."""


@pytest.fixture
def seed(pytestconfig):
    given = pytestconfig.getoption("--hypothesis-seed")
    if given is not None:
        return int(given)
    return 0 if settings().derandomize else secrets.randbelow(10**6)


@pytest.mark.slow
@pytest.mark.parametrize("name", CLAIMS)
def test_claim(name, seed):
    claim, examples = CLAIMS[name], settings().max_examples
    result = run_claim(claim, examples, seed)
    assert result.status == "held", (
        f"{claim.statement}\n{result.reason}\n{result.case and result.case.to_python()}\n"
        f"Run it again: ahpcheck verify {name} --examples {examples} --seed {seed}"
    )
    if claim.inputs and name not in SMALL_BY_DESIGN:
        assert max(result.by_size) >= 9
