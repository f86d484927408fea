"""The set of all efficient vectors, as a union of cones. docs/proofs.md has the proofs.

The description is that of S. Furtado and C. R. Johnson, "Cycle products and efficient vectors in
reciprocal matrices", and "Exact bounds for efficient consistent matrices obtained from a
reciprocal matrix".
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import pairwise

from refimpl.errors import LimitError
from refimpl.exact.real import Number
from refimpl.matrices import (
    MatrixLike,
    Pair,
    ReciprocalMatrix,
    Weights,
    as_matrix,
    trusted_weights,
    vertex_pair,
)

MAX_SIZE = 10
"""There are (n − 1)! cycles, and 2ⁿ sets of vertices for a path to visit."""


@dataclass(frozen=True)
class Cone:
    """The vectors that have an arc from each vertex of `cycle` to the next, and back to vertex 0.

    `product` is that of the entries of `matrix` along the cycle, and is at most 1.
    """

    cycle: tuple[int, ...]
    product: Number
    matrix: ReciprocalMatrix = field(repr=False)

    @cached_property
    def rays(self) -> tuple[Weights, ...]:
        """The vectors, each with first weight 1, whose nonnegative combinations form the cone.

        Ray k ties on every arc of the cycle but the one that leaves `cycle[k]`. With a product of
        1 that arc ties too, and there is only one ray.
        """
        w = {0: self.matrix[0, 0]}
        for i, j in pairwise(self.cycle):
            w[j] = w[i] / self.matrix[i, j]
        rays = []
        for vertex in reversed(self.cycle[:1] if self.product == 1 else self.cycle):
            rays.append(trusted_weights(w[i] for i in range(len(w))))
            w[vertex] *= self.product  # moves the slack from its arc out to its arc in
        return tuple(reversed(rays))


def efficient_cones(matrix: MatrixLike) -> Iterator[Cone]:
    """Yield a cone for each Hamiltonian cycle from vertex 0 whose product is at most 1.

    A vector is efficient exactly when it lies in one of them. The size must be at most 10.

    >>> [cone] = efficient_cones([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]])
    >>> cone
    Cone(cycle=(0, 1, 2), product=Fraction(1, 2))
    >>> cone.rays
    (Weights([1, '1/2', '1/2']), Weights([1, 1, '1/2']), Weights([1, 1, 1]))
    """
    a = _within_the_limit(matrix)
    return _cones(a, (0,), a[0, 0])


def _cones(a: ReciprocalMatrix, path: tuple[int, ...], product: Number) -> Iterator[Cone]:
    """Yield the cones whose cycle starts with this path, along which the product is given."""
    for j in range(len(a)):
        if j not in path:
            yield from _cones(a, (*path, j), product * a[path[-1], j])
    if len(path) == len(a) and (closed := product * a[path[-1], 0]) <= 1:
        yield Cone(path, closed, a)


def ratio_bounds(matrix: MatrixLike, pair: Pair) -> tuple[Number, Number]:
    """Return the least and the greatest w_i/w_j of any efficient vector, where `pair` is (i, j).

    They are the least and the greatest product of entries along a path from i to j that repeats
    no vertex. The size must be at most 10.

    >>> ratio_bounds([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], (0, 2))
    (Fraction(1, 1), Fraction(2, 1))
    """
    a = _within_the_limit(matrix)
    i, j = vertex_pair(pair, len(a))

    @cache
    def least(start: int, end: int, unvisited: frozenset[int]) -> Number:
        if start == end:
            return a[end, end]
        return min(a[start, k] * least(k, end, unvisited - {k}) for k in unvisited)

    vertices = frozenset(range(len(a)))
    return least(i, j, vertices - {i}), 1 / least(j, i, vertices - {j})


def _within_the_limit(matrix: MatrixLike) -> ReciprocalMatrix:
    a = as_matrix(matrix)
    if len(a) > MAX_SIZE:
        raise LimitError(f"the size is {len(a)}, but the efficient set is limited to {MAX_SIZE}")
    return a
