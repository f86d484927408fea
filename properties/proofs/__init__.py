"""Claims as formulas, which z3 proves for every real matrix of a size; see docs/solver.md."""

from properties.proofs import beyond, constructions, structure
from properties.proofs.problems import Proof

PROOFS = {
    x.id: x
    for module in (structure, constructions, beyond)
    for x in vars(module).values()
    if isinstance(x, Proof)
}
