"""Make a vector efficient by changing its weights (Section 6)."""

from collections.abc import Callable
from typing import NamedTuple

from refimpl.graph import Condensation, chosen_pair, condensation, inefficient_condensation
from refimpl.matrices import MatrixLike, Pair, Weights, WeightsLike, checked, trusted_weights


class RepairStep(NamedTuple):
    """The (source vertex, sink vertex) that one step tied, and the weights after it."""

    pair: Pair
    weights: Weights


class Repair(NamedTuple):
    """An efficient vector and the steps that led to it."""

    weights: Weights
    steps: tuple[RepairStep, ...]


def repair_step(matrix: MatrixLike, weights: WeightsLike, pair: Pair | None = None) -> Weights:
    """Theorem 10: raise the weight of a sink vertex j to a_ji·w_i, a tie with source vertex i.

    >>> repair_step([[1, 1, 1], [1, 1, 1], [1, 1, 1]], [1, 2, 3])
    Weights([3, 2, 3])
    """
    a, w = checked(matrix, weights)
    i, j = chosen_pair(inefficient_condensation(a, w), pair)
    return trusted_weights((*w[:j], a[j, i] * w[i], *w[j + 1 :]))


def repair(
    matrix: MatrixLike, weights: WeightsLike, choose: Callable[[Condensation], Pair] | None = None
) -> Repair:
    """Corollaries 11 and 12: repeat the step of Theorem 10 until the vector is efficient.

    `choose` picks each step's pair. An efficient vector takes no step. The result need not
    dominate `weights`: `dominate` gives one that does.

    >>> repair([[1, 1, 1], [1, 1, 1], [1, 1, 1]], [1, 2, 3]).weights
    Weights([3, 3, 3])
    """
    a, w = checked(matrix, weights)
    steps = []
    while len((parts := condensation(a, w)).components) > 1:
        pair = chosen_pair(parts, choose(parts) if choose else None)
        w = repair_step(a, w, pair)
        steps.append(RepairStep(pair, w))
    return Repair(w, tuple(steps))
