"""Results from other papers, and some simple consequences of the digraph."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise, permutations

import refimpl
from properties.cases import Case
from properties.claims import definitions
from properties.claims.inputs import any_matrices, pair_inputs, perron_inputs, up_to_9
from properties.claims.model import PROOFS_PAGE, Kind, claim, premise, require
from properties.claims.structure import inefficient_perron_vector
from properties.strategies import families
from properties.strategies.choices import Choices
from properties.strategies.families import rescale, select
from refimpl import Number, ReciprocalMatrix, Weights
from refimpl.internal import trusted_weights


def _drawn_order(draws: Weights) -> list[int]:
    return sorted(range(len(draws)), key=draws.__getitem__)


def _require_efficient_perron(matrix: ReciprocalMatrix) -> None:
    parts = refimpl.condensation(matrix, refimpl.perron_vector(matrix)).components
    require(len(parts) == 1, f"the components are {parts}")


@claim("hamiltonian-cycle", Kind.LITERATURE, "arXiv:2312.10481", pair_inputs(2))
def hamiltonian(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """A vector is efficient iff its digraph has a Hamiltonian cycle."""
    premise(len(matrix) >= 2)
    arcs, efficient = definitions.arcs(matrix, weights), refimpl.is_efficient(matrix, weights)
    found = definitions.has_hamiltonian_cycle(arcs, len(matrix))
    require(found == efficient, f"efficient is {efficient}, but having a cycle is {found}")
    if efficient:
        cycle = refimpl.hamiltonian_cycle(matrix, weights)
        is_tour = sorted(cycle) == list(range(len(matrix)))
        require(is_tour and set(pairwise((*cycle, cycle[0]))) <= arcs, f"{cycle} is no such cycle")


@claim("geometric-means", Kind.LITERATURE, "arXiv:2305.04886", any_matrices(2))
def geometric_means(matrix: ReciprocalMatrix, draws: Weights) -> None:
    """Each column, and the geometric mean of any set of columns, is efficient."""
    order = _drawn_order(draws)
    for columns in (*([k] for k in order), *accumulate([k] for k in order)):
        products = (math.prod((row[k] for k in columns), start=Fraction(1)) for row in matrix)
        mean = trusted_weights(refimpl.root(product, len(columns)) for product in products)
        efficient = refimpl.is_efficient(matrix, mean)
        require(efficient, f"the mean of the columns {sorted(columns)} is inefficient")
    efficient = refimpl.is_efficient(matrix, refimpl.geometric_mean(matrix))
    require(efficient, "the geometric mean of the rows is inefficient")


@claim("perron-weakly-efficient", Kind.LITERATURE, "arXiv:1602.03311", perron_inputs())
def perron_weakly_efficient(matrix: ReciprocalMatrix) -> None:
    """No vector fits every pair strictly better than the Perron vector."""
    # To beat w on every pair, a vector must lower each ratio on a cycle of arcs. None can.
    arcs = definitions.arcs(matrix, inefficient_perron_vector(matrix))
    require(any(i in definitions.reachable(arcs, j) for i, j in arcs), "the digraph has no cycle")


def _consistent_candidates(matrix: ReciprocalMatrix) -> Iterator[Sequence[Number]]:
    """Yield the vectors that could fit all but two pairs.

    From size 5, two pairs leave some column untouched. At size 4 they leave a path.
    """
    yield from matrix.transpose()
    for path in permutations(range(4)) if len(matrix) == 4 else ():
        steps = (matrix[j, i] for i, j in pairwise(path))
        along = list(accumulate(steps, lambda w, a: w * a, initial=matrix[0, 0]))
        yield [along[path.index(i)] for i in range(4)]


def _fewest_changes(matrix: ReciprocalMatrix) -> int:
    fits = (
        ReciprocalMatrix.from_weights(trusted_weights(w)) for w in _consistent_candidates(matrix)
    )
    return min(len(definitions.changed_pairs(matrix, fit)) for fit in fits)


@claim(
    "one-pair-changed",
    Kind.LITERATURE,
    "arXiv:1505.06849",
    up_to_9("built", partial(families.perturbed, count=1), 3),
)
def one_pair(matrix: ReciprocalMatrix) -> None:
    """The Perron vector is efficient if one pair of a consistent matrix was changed."""
    premise(_fewest_changes(matrix) == 1)
    _require_efficient_perron(matrix)


@claim(
    "two-pairs-changed",
    Kind.LITERATURE,
    "arXiv:1602.07137",
    up_to_9("built", partial(families.perturbed, count=2), 4),
)
def two_pairs(matrix: ReciprocalMatrix) -> None:
    """The Perron vector is efficient if two pairs of a consistent matrix were changed."""
    premise(_fewest_changes(matrix) == 2)
    _require_efficient_perron(matrix)


@claim(
    "one-row-changed", Kind.LITERATURE, "arXiv:2404.13713", up_to_9("built", families.bordered, 4)
)
def one_row(matrix: ReciprocalMatrix) -> None:
    """The Perron vector is efficient if one row and column of a consistent matrix changed."""
    others = ([i for i in range(len(matrix)) if i != k] for k in range(len(matrix)))
    premise(any(definitions.consistent(select(matrix, kept)) for kept in others))
    _require_efficient_perron(matrix)


@claim("permutation-and-similarity", Kind.PROVED, PROOFS_PAGE, pair_inputs(2))
def invariance(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """Permutation and diagonal similarity carry efficient vectors along."""
    order, efficient = _drawn_order(draws), refimpl.is_efficient(matrix, weights)
    permuted = select(matrix, order), trusted_weights(weights[i] for i in order)
    scaled = rescale(matrix, draws), trusted_weights(w * draws[i] for i, w in enumerate(weights))
    require(refimpl.is_efficient(*permuted) == efficient, f"the order {order} changes the verdict")
    require(refimpl.is_efficient(*scaled) == efficient, "scaling by the draws changes the verdict")


@claim("transposition", Kind.PROVED, PROOFS_PAGE, pair_inputs(2))
def transposition(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """w is efficient for A iff 1/w is efficient for the transpose."""
    mirrored = refimpl.is_efficient(matrix.transpose(), trusted_weights(1 / w for w in weights))
    require(mirrored == refimpl.is_efficient(matrix, weights), "the two verdicts differ")


def _exact_on_a_tree(choose: Choices, n: int) -> Case:
    matrix, order = families.any_matrix(choose, n), choose.permutation(n)
    weights = {order[0]: matrix[0, 0]}
    for child in order[1:]:
        parent = choose.of(list(weights))
        weights[child] = matrix[child, parent] * weights[parent]
    return Case(matrix, trusted_weights(weights[i] for i in range(n)))


@claim("spanning-tree", Kind.PROVED, PROOFS_PAGE, up_to_9("built", _exact_on_a_tree, 2))
def spanning_tree(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """A vector that fits a spanning tree exactly is efficient."""
    arcs = definitions.arcs(matrix, weights)
    premise(
        definitions.strongly_connected({(i, j) for i, j in arcs if (j, i) in arcs}, len(matrix))
    )
    require(refimpl.is_efficient(matrix, weights), "it is inefficient")


@claim("right-and-left-mean", Kind.PROVED, PROOFS_PAGE, perron_inputs(3))
def right_and_left(matrix: ReciprocalMatrix) -> None:
    """The geometric mean of the right and the inverse left Perron vector is efficient."""
    right, left = refimpl.perron_vector(matrix), refimpl.left_vector(matrix)
    mean = trusted_weights(refimpl.root(w / v, 2) for w, v in zip(right, left, strict=True))
    require(refimpl.is_efficient(matrix, mean), "it is inefficient")
