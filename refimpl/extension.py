"""Make a vector efficient by adding one alternative (Section 5)."""

from fractions import Fraction
from typing import NamedTuple

from refimpl.graph import chosen_pair, condensation
from refimpl.matrices import (
    MatrixLike,
    Pair,
    ReciprocalMatrix,
    Weights,
    WeightsLike,
    checked,
    pairs,
    positive,
    trusted_matrix,
    trusted_weights,
)


class Extension(NamedTuple):
    """A matrix with one more row and column, and a vector with one more weight."""

    matrix: ReciprocalMatrix
    weights: Weights


def extend(
    matrix: MatrixLike, weights: WeightsLike, pair: Pair | None = None, *, new_weight: object = None
) -> Extension:
    """Theorem 9: add a vertex that ties with a source vertex and with a sink vertex.

    Its other entries are 1. The new weight defaults to half the least weight. If the vector is
    already efficient, source and sink coincide, and any two vertices will do.

    >>> extend([[1, 1], [1, 1]], [3, 2], new_weight=6)
    Extension(matrix=ReciprocalMatrix.from_upper([1, '1/2', '1/3']), weights=Weights([3, 2, 6]))
    """
    a, w = checked(matrix, weights)
    n = len(a)
    tied = chosen_pair(condensation(a, w), pair)
    new = min(w) / 2 if new_weight is None else positive(new_weight, "the new weight")
    column = [w[i] / new if i in tied else Fraction(1) for i in range(n)]
    upper = (column[i] if j == n else a[i, j] for i, j in pairs(n + 1))
    return Extension(trusted_matrix(n + 1, upper), trusted_weights((*w, new)))
