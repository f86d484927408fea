"""Results from other papers."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise

import refimpl
from properties.cases import Case
from properties.claims import definitions
from properties.claims.inputs import (
    Source,
    any_matrices,
    drawn_order,
    pair_inputs,
    perron_inputs,
    planted_pair,
    up_to_9,
)
from properties.claims.model import Kind, claim, premise, require
from properties.claims.structure import inefficient_perron_vector
from properties.strategies import families, planted
from properties.strategies.choices import Choices
from properties.strategies.families import select
from refimpl import Cone, Number, ReciprocalMatrix, Weights
from refimpl.internal import Pair, trusted_weights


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
    order = drawn_order(draws)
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


def _consistent_candidates(matrix: ReciprocalMatrix) -> Iterator[Weights]:
    """Yield the vectors that could fit all but two pairs.

    From size 5, two pairs leave some column untouched. At size 4 they leave a path through every
    vertex, and the vectors that fit such paths are the rays.
    """
    yield from map(trusted_weights, matrix.transpose())
    if len(matrix) == 4:
        yield from (ray for cone in refimpl.efficient_cones(matrix) for ray in cone.rays)


def _fewest_changes(matrix: ReciprocalMatrix) -> int:
    fits = map(ReciprocalMatrix.from_weights, _consistent_candidates(matrix))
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


def _arcs_of(cone: Cone) -> list[Pair]:
    return list(pairwise((*cone.cycle, cone.cycle[0])))


def _spans(matrix: ReciprocalMatrix, cone: Cone, weights: Weights) -> bool:
    """Tell whether the weights, which have the cycle's arcs, are a combination of the rays."""

    def slacks(w: Weights) -> list[Number]:
        return [w[i] - matrix[i, j] * w[j] for i, j in _arcs_of(cone)]

    def largest_factor(ray: Weights) -> Number:
        """Return how much of the ray can be taken from the weights, keeping the arcs."""
        limits = (x / y for x, y in zip(slacks(weights), slacks(ray), strict=True) if y > 0)
        return min(limits, default=weights[0] / ray[0])

    return planted.combination([*map(largest_factor, cone.rays)], cone.rays) == weights


def _efficient_pair(choose: Choices, n: int) -> Case:
    matrix = families.any_matrix(choose, n)
    return Case(matrix, planted.efficient_vector(choose, matrix))


_PAIRS_WITH_FEW_CYCLES = {
    "planted profile": Source(planted_pair, 1, 6),
    "efficient": Source(_efficient_pair, 3, 6),
}


@claim(
    "efficient-cones",
    Kind.LITERATURE,
    "Furtado and Johnson, arXiv:2312.10481",
    _PAIRS_WITH_FEW_CYCLES,
)
def cones(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """A vector is efficient iff it lies in the cone of a cycle whose product is at most 1."""
    listed, arcs = list(refimpl.efficient_cones(matrix)), definitions.arcs(matrix, weights)
    around = [c for c in listed if all(i == j or (i, j) in arcs for i, j in _arcs_of(c))]
    efficient = definitions.efficient(matrix, weights)
    require(efficient == bool(around), f"efficient is {efficient}, but it lies in {around}")
    for cone in around[:1]:
        require(_spans(matrix, cone, weights), f"the rays of {cone} do not span it")
    drawn = listed[math.floor(sum(draws)) % len(listed)]
    inside = planted.combination(draws[: len(drawn.rays)], drawn.rays)
    require(definitions.efficient(matrix, inside), f"{inside} lies in {drawn}, and is inefficient")


@claim(
    "ratio-bounds", Kind.LITERATURE, "Furtado and Johnson, arXiv:2510.12358", _PAIRS_WITH_FEW_CYCLES
)
def bounds(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """An efficient w_i/w_j lies between the extreme products along paths, and both are attained."""
    premise(len(matrix) >= 2 and definitions.efficient(matrix, weights))
    i, j, *_ = drawn_order(draws)
    low, high = refimpl.ratio_bounds(matrix, (i, j))
    require(low <= weights[i] / weights[j] <= high, f"its ratio at ({i}, {j}) is out of bounds")
    rays = {ray[i] / ray[j]: ray for cone in refimpl.efficient_cones(matrix) for ray in cone.rays}
    for bound, extreme in ((low, min(rays)), (high, max(rays))):
        require(bound == extreme, f"a bound at ({i}, {j}) is {bound}, and the rays reach {extreme}")
        require(definitions.efficient(matrix, rays[bound]), f"{rays[bound]} is inefficient")
