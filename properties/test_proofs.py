"""Every proof, as `ahpcheck prove` runs it. tests/properties/proofs/ tests the formulas."""

import pytest

pytest.importorskip("z3", reason='needs z3: pip install ".[test]"')

from properties.proofs import PROOFS
from properties.proofs.runner import run_proof


@pytest.mark.slow
@pytest.mark.parametrize("name", PROOFS)
def test_proof(name):
    outcome = run_proof(PROOFS[name], up_to=9, seconds=600)
    assert outcome.status == "proved", outcome.reason
    assert outcome.up_to == {"corollary-3": 3, "corollary-4": 4}.get(name, 9)
