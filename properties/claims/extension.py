"""Section 5: adding one alternative."""

import refimpl
from properties.claims import definitions
from properties.claims.inputs import perron_inputs
from properties.claims.model import Kind, claim, premise, require
from properties.strategies.families import select
from refimpl import Condensation, Number, ReciprocalMatrix, Weights
from refimpl.internal import Pair


def drawn_pair(parts: Condensation, draws: Weights) -> Pair:
    """Let drawn numbers choose a source vertex and a sink vertex. Any pair can come up."""
    return min(parts.source, key=draws.__getitem__), max(parts.sink, key=draws.__getitem__)


def check_extension(
    matrix: ReciprocalMatrix, weights: Weights, pair: Pair, new_weight: Number | None
) -> None:
    """Check one extension of Theorem 9."""
    n = len(matrix)
    larger, longer = refimpl.extend(matrix, weights, pair, new_weight=new_weight)
    where = f"with the pair {pair} and the new weight {longer[-1]}"
    require(len(larger) == len(longer) == n + 1, "the size did not grow by one")
    require(select(larger, range(n)) == matrix and longer[:n] == weights, "old values changed")
    if new_weight is None:
        require(0 < longer[n] < min(weights), f"the new weight {longer[n]} is not the least")
    else:
        require(longer[n] == new_weight, f"the new weight is not {new_weight}")
    # Of the new vertex's arcs, use only the ties with the pair. The rest vary with the weights,
    # and without them a check on one case of each digraph holds for all its cases.
    arcs = refimpl.digraph(larger, longer).arcs
    needed = {arc for arc in arcs if n not in arc or set(arc) <= {n, *pair}}
    require(definitions.strongly_connected(needed, n + 1), f"the extension {where} is inefficient")


def check_drawn_extensions(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """Check Theorem 9 at a drawn pair, with the default new weight and with a drawn one."""
    pair = drawn_pair(refimpl.condensation(matrix, weights), draws)
    for new_weight in (None, draws[0]):
        check_extension(matrix, weights, pair, new_weight)


def _on_a_digraph(matrix: ReciprocalMatrix, weights: Weights) -> None:
    parts = refimpl.condensation(matrix, weights)
    # An efficient vector allows any pair. Every numbering comes up, so two pairs stand for all.
    for pair in parts.pairs if len(parts.components) > 1 else {(0, 0), (0, len(matrix) - 1)}:
        check_extension(matrix, weights, pair, None)


@claim("theorem-9", Kind.PAPER, "Theorem 9", perron_inputs(), on_digraphs=_on_a_digraph)
def theorem_9(matrix: ReciprocalMatrix, draws: Weights) -> None:
    """One more row and column make the Perron vector efficient, with any new weight."""
    premise(len(matrix) >= 4)
    check_drawn_extensions(matrix, refimpl.perron_vector(matrix), draws)
