"""Beyond the paper: the other weightings and measures of the field, exactly."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from numbers import Integral

from refimpl.errors import InputError
from refimpl.exact.convert.arrays import check_same_order, items
from refimpl.exact.convert.rationals import to_fraction
from refimpl.exact.eigenvector import eigenvector
from refimpl.exact.float_doubts import about_ranking, one_warning
from refimpl.exact.real import Number, as_fraction, as_number, deferred, dot, power
from refimpl.exact.rows import Rows
from refimpl.matrices import (
    MatrixLike,
    ReciprocalMatrix,
    Weights,
    WeightsLike,
    as_matrix,
    pairs,
    positive,
    square,
    trusted_matrix,
    trusted_weights,
)
from refimpl.perron import perron_root, perron_vector

MAX_GROUP = 100_000


def root(x: object, k: int) -> Number:
    """Return the positive k-th root of a number. The root of 0 is 0.

    >>> root(2, 2), root("8/27", 3), root(2, 2) * root(3, 2) == root(6, 2)
    (1.414213562…, Fraction(2, 3), True)
    """
    if isinstance(k, bool) or not isinstance(k, Integral) or k < 1:
        raise InputError(f"the degree of a root is {k!r}, but must be a positive integer")
    number = None if isinstance(x, bool) else as_number(x)
    return power(to_fraction(x) if number is None else number, Fraction(1, int(k)))


def geometric_mean(a: MatrixLike) -> Weights:
    """Return the geometric means of the rows, with first weight 1.

    >>> geometric_mean([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]])
    Weights([1, 0.7937005260…, 0.6299605249…])
    """
    products = [math.prod(row[1:], start=row[0]) for row in as_matrix(a)]
    return trusted_weights(root(p / products[0], len(products)) for p in products)


def column_average(a: MatrixLike) -> Weights:
    """Scale each column to the sum 1, and return the average column, with first weight 1.

    >>> column_average([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]])
    Weights([1, '59/74', '47/74'])
    """
    rows = as_matrix(a).rows
    scales = [1 / deferred(sum(column, Fraction(0))) for column in zip(*rows, strict=True)]
    w = [dot(row, scales) for row in rows]
    return trusted_weights(x / w[0] for x in w)


def left_vector(a: MatrixLike) -> Weights:
    """Return the positive v with vᵀA = rvᵀ and first weight 1. Its reciprocals serve as weights.

    >>> left_vector([[1, 3], ["1/3", 1]])
    Weights([1, 3])
    """
    return perron_vector(as_matrix(a).transpose())


def dominant_eigenvector(rows: MatrixLike) -> Weights:
    """Return the Perron vector of any positive square matrix, with first weight 1.

    >>> dominant_eigenvector([[1, 1], [2, 1]])[1] == root(2, 2)
    True
    """
    entries = Rows(
        tuple(positive(x, f"entry [{i}][{j}]") for j, x in enumerate(row))
        for i, row in enumerate(square(rows))
    )
    return trusted_weights(eigenvector(entries))


def consistency_index(a: MatrixLike) -> Number:
    """Return (r − n)/(n − 1) for the Perron root r, and 0 for n = 1.

    >>> consistency_index([[1, 2, "1/2"], ["1/2", 1, 2], [2, "1/2", 1]])
    Fraction(1, 4)
    """
    matrix = as_matrix(a)
    return (perron_root(matrix) - len(matrix)) / max(len(matrix) - 1, 1)


def aggregate(
    matrices: Iterable[MatrixLike], weights: WeightsLike | None = None
) -> ReciprocalMatrix:
    """Return the entrywise geometric mean of a group's matrices.

    `weights` are the members' rational shares, equal by default. They need not add up to 1.

    >>> aggregate([[[1, 2], ["1/2", 1]], [[1, 8], ["1/8", 1]]])
    ReciprocalMatrix.from_upper([4])
    """
    group = _group(matrices)
    n, shares = len(group[0]), _shares(weights, len(group))
    by_share: dict[Fraction, list[ReciprocalMatrix]] = {}
    for share, member in zip(shares, group, strict=True):
        by_share.setdefault(share, []).append(member)

    def mean(i: int, j: int) -> Number:
        one = Fraction(1)
        products = {
            s: math.prod((a[i, j] for a in same), start=one) for s, same in by_share.items()
        }
        return math.prod((power(p, share) for share, p in products.items()), start=one)

    return trusted_matrix(n, (mean(i, j) for i, j in pairs(n)))


def ranking(w: WeightsLike) -> tuple[tuple[int, ...], ...]:
    """List the vertices from the heaviest to the lightest, with tied ones together.

    >>> ranking([1, 3, 1, 2])
    ((1,), (3,), (0, 2))
    """
    weights = Weights(w)
    with one_warning(about_ranking, Rows(), weights):
        order = sorted(range(len(weights)), key=weights.__getitem__, reverse=True)
        return tuple(tuple(tied) for _, tied in groupby(order, key=weights.__getitem__))


def _group(matrices: Iterable[MatrixLike]) -> list[ReciprocalMatrix]:
    given, group = items(matrices, "the group", MAX_GROUP), []
    if not given:
        raise InputError("the group is empty")
    for k, matrix in enumerate(given):
        try:
            group.append(as_matrix(matrix))
        except InputError as error:
            raise type(error)(f"matrix [{k}] of the group: {error}") from None
        check_same_order(given[0], matrix, f"matrices [0] and [{k}]")
        if len(group[k]) != len(group[0]):
            raise InputError(
                f"matrix [{k}] has size {len(group[k])}, but the first {len(group[0])}"
            )
    return group


def _shares(weights: WeightsLike | None, count: int) -> list[Fraction]:
    given = [1] * count if weights is None else items(weights, "the weights", MAX_GROUP)
    if len(given) != count:
        raise InputError(f"the group has {count} matrices, but {len(given)} weights")
    shares = []
    for k, weight in enumerate(given):
        if (share := as_fraction(positive(weight, f"weight [{k}]"))) is None:
            raise InputError(f"weight [{k}] is irrational, and such a power is not algebraic")
        shares.append(share)
    total = sum(shares)
    return [share / total for share in shares]
