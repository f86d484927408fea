"""Make a vector efficient by changing one pair of entries (Section 4)."""

from collections.abc import Mapping
from dataclasses import dataclass

from refimpl.exact.real import Number
from refimpl.graph import chosen_pair, inefficient_condensation
from refimpl.matrices import MatrixLike, Pair, ReciprocalMatrix, WeightsLike, checked, replaced


@dataclass(frozen=True)
class ClosestPerturbation:
    """The fixed matrix, the pair that was changed, and the score of every source-sink pair."""

    matrix: ReciprocalMatrix
    pair: Pair
    _scores: tuple[tuple[Pair, Number], ...]

    @property
    def scores(self) -> Mapping[Pair, Number]:
        """The squared error of each pair, which fixing that pair removes."""
        return dict(self._scores)

    def __repr__(self) -> str:
        return (
            f"ClosestPerturbation(matrix={self.matrix!r}, pair={self.pair}, scores={self.scores})"
        )


def perturb(matrix: MatrixLike, weights: WeightsLike, pair: Pair | None = None) -> ReciprocalMatrix:
    """Theorem 5: set a_ij = w_i/w_j for a source vertex i and a sink vertex j.

    >>> perturb([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [1, 2, 3], pair=(2, 0))
    ReciprocalMatrix.from_upper([1, '1/3', 1])
    """
    a, w = checked(matrix, weights)
    i, j = chosen_pair(inefficient_condensation(a, w), pair)
    return replaced(a, (i, j), w[i] / w[j])


def closest_perturbation(matrix: MatrixLike, weights: WeightsLike) -> ClosestPerturbation:
    """Theorem 7: the fix of Theorem 5 nearest to the matrix w_i/w_j in the Frobenius norm.

    It changes the pair with the highest score, the first such pair if several tie.

    >>> closest_perturbation([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [2, 2, 3]).pair
    (2, 0)
    """
    a, w = checked(matrix, weights)
    scores = {
        (i, j): (a[i, j] - w[i] / w[j]) ** 2 + (a[j, i] - w[j] / w[i]) ** 2
        for i, j in inefficient_condensation(a, w).pairs
    }
    pair = max(scores, key=scores.__getitem__)
    return ClosestPerturbation(perturb(a, w, pair), pair, tuple(scores.items()))
