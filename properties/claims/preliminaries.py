"""Section 2: the known facts that the paper builds on."""

from itertools import combinations, product

import refimpl
from properties.claims import definitions
from properties.claims.inputs import Source, any_matrices, pair_inputs
from properties.claims.model import Kind, claim, premise, require
from properties.strategies import families
from refimpl import ReciprocalMatrix, Weights, plain
from refimpl.internal import pairs


@claim("section-2-efficiency", Kind.PAPER, "Section 2", pair_inputs(2), on_digraphs=True)
def efficiency(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """A vector is efficient iff its digraph is strongly connected."""
    truth = definitions.efficient(matrix, weights)
    connected = definitions.strongly_connected(refimpl.digraph(matrix, weights).arcs, len(matrix))
    require(connected == truth, f"efficient is {truth}, but strongly connected is {connected}")
    require(refimpl.is_efficient(matrix, weights) == truth, "is_efficient breaks the definition")


@claim("section-2-semicomplete", Kind.PAPER, "Section 2", pair_inputs(2), on_digraphs=True)
def semicomplete(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """Any two vertices have an arc between them, and both arcs iff they tie."""
    premise(len(matrix) >= 2)
    arcs = refimpl.digraph(matrix, weights).arcs
    for i, j in pairs(len(matrix)):
        count, tied = len(arcs & {(i, j), (j, i)}), weights[i] / weights[j] == matrix[i, j]
        require(count == 1 + tied, f"the pair ({i}, {j}) has {count} arcs, and tied is {tied}")
    require(arcs == definitions.arcs(matrix, weights), "the arcs are not those of the definition")


@claim("section-2-condensation", Kind.PAPER, "Section 2", pair_inputs(2), on_digraphs=True)
def transitive_tournament(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """The components can be lined up so that every arc between two of them runs forward."""
    arcs = definitions.arcs(matrix, weights)
    classes = plain.components(len(matrix), arcs)
    premise(len(classes) > 1)
    components = refimpl.condensation(matrix, weights).components
    require(sorted(components) == sorted(classes), f"{components} are not the strong components")
    for earlier, later in combinations(components, 2):
        for i, j in product(earlier, later):
            require((i, j) in arcs and (j, i) not in arcs, f"the pair ({i}, {j}) runs backward")


@claim("section-2-perron-root", Kind.PAPER, "Section 2", any_matrices(1))
def perron_root(matrix: ReciprocalMatrix) -> None:
    """The Perron root has a positive eigenvector and is at least n."""
    root, w = refimpl.perron_root(matrix), refimpl.perron_vector(matrix)
    for i, row in enumerate(matrix):
        image = sum(entry * weight for entry, weight in zip(row, w, strict=True))
        require(w[i] > 0 and image == root * w[i], f"row {i} of Aw = rw fails")
    require(root >= len(matrix), f"the root is {root}")


@claim(
    "section-2-consistent",
    Kind.PAPER,
    "Section 2",
    any_matrices(1)
    | {"consistent": Source(families.consistent, 3), "nearly": Source(families.near_consistent, 3)},
)
def consistent(matrix: ReciprocalMatrix) -> None:
    """A matrix is consistent iff it is w_i/w_j for some w, as every 2×2 matrix is."""
    truth = definitions.consistent(matrix)
    require(truth or len(matrix) > 2, "a matrix of size below 3 is inconsistent")
    require(refimpl.is_consistent(matrix) == truth, "is_consistent breaks the definition")
    # If any w fits every entry then Aw = nw, so the Perron vector is the only candidate.
    fits = ReciprocalMatrix.from_weights(refimpl.perron_vector(matrix)) == matrix
    require(fits == truth, f"consistent is {truth}, but being w_i/w_j is {fits}")
