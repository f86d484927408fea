"""A witness for each verdict: a Hamiltonian cycle, or a vector that dominates."""

from itertools import permutations, product

from refimpl.errors import InputError
from refimpl.exact.float_doubts import about_dominance, one_warning
from refimpl.exact.real import Number
from refimpl.graph import digraph, inefficient_condensation, is_efficient
from refimpl.matrices import (
    MatrixLike,
    ReciprocalMatrix,
    Weights,
    WeightsLike,
    checked,
    trusted_weights,
)


def hamiltonian_cycle(matrix: MatrixLike, weights: WeightsLike) -> tuple[int, ...]:
    """Prove efficiency: list every vertex once, from 0, each with an arc to the next in a circle.

    >>> hamiltonian_cycle([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [5, 4, 3])
    (0, 1, 2)
    """
    a, w = checked(matrix, weights)
    if not is_efficient(a, w):
        raise InputError("the vector is inefficient, so its digraph has no Hamiltonian cycle")
    arcs = digraph(a, w).arcs
    cycle = [0]
    while outside := sorted(set(range(len(a))).difference(cycle)):
        # Camion's argument: one vertex fits between two neighbours on the cycle, or else two do.
        detours = (
            (k, path)
            for length in (1, 2)
            for path in permutations(outside, length)
            if length == 1 or path in arcs
            for k, vertex in enumerate(cycle, start=1)
            if (vertex, path[0]) in arcs and (path[-1], cycle[k % len(cycle)]) in arcs
        )
        k, path = next(detours)
        cycle[k:k] = path
    return tuple(cycle)


def dominates(matrix: MatrixLike, better: WeightsLike, weights: WeightsLike) -> bool:
    """Tell whether `better` fits each entry at least as well as `weights`, and some entry better.

    This is the definition of Section 2, with no graph theory.

    >>> dominates([[1, 2], ["1/2", 1]], [3, 1], [4, 1])
    True
    """
    a, v = checked(matrix, better)
    a, w = checked(a, weights)
    places = list(permutations(range(len(a)), 2))

    def error(x: Weights, i: int, j: int) -> Number:
        return abs(a[i, j] - x[i] / x[j])

    with one_warning(about_dominance, a.rows, v, w):
        is_nowhere_worse = all(error(v, i, j) <= error(w, i, j) for i, j in places)
        return is_nowhere_worse and any(error(v, i, j) < error(w, i, j) for i, j in places)


def dominate_step(a: ReciprocalMatrix, w: Weights) -> Weights:
    """Lower all source weights by one factor, until some pair that leaves the source ties."""
    source = inefficient_condensation(a, w).source
    rest = set(range(len(a))).difference(source)
    factor = max(a[i, j] * w[j] / w[i] for i, j in product(source, rest))
    return trusted_weights(x if i in rest else x * factor for i, x in enumerate(w))


def dominate(matrix: MatrixLike, weights: WeightsLike) -> Weights:
    """Prove inefficiency: return an efficient vector that dominates `weights`.

    >>> dominate([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [1, 2, 3])
    Weights([1, 1, 1])
    """
    a, w = checked(matrix, weights)
    w = dominate_step(a, w)
    while not is_efficient(a, w):
        w = dominate_step(a, w)
    return w
