"""Consistency, and the Perron root and vector (Section 2)."""

from fractions import Fraction

from refimpl.errors import InputError
from refimpl.exact.eigenvector import eigenvalue, eigenvector
from refimpl.exact.float_doubts import about_consistency, one_warning
from refimpl.exact.real import Number
from refimpl.exact.rows import formattable
from refimpl.matrices import MatrixLike, Weights, as_matrix, pairs, positive, trusted_weights

_SAATY = "0.58 0.90 1.12 1.24 1.32 1.41 1.45 1.49 1.51 1.48 1.56 1.57 1.59"
RANDOM_INDEX = dict(enumerate(map(Fraction, _SAATY.split()), start=3))
"""Saaty's customary random indices, for sizes 3 to 15."""


def is_consistent(matrix: MatrixLike) -> bool:
    """Tell whether a_ij·a_jk = a_ik for all i, j and k. The triples through vertex 0 suffice.

    >>> is_consistent([[1, 2, 6], ["1/2", 1, 3], ["1/6", "1/3", 1]])
    True
    """
    a = as_matrix(matrix)
    with one_warning(about_consistency, a.rows):
        return all(a[0, j] * a[j, k] == a[0, k] for j, k in pairs(len(a)))


def perron_vector(matrix: MatrixLike) -> Weights:
    """Return the positive eigenvector whose first weight is 1, exactly.

    >>> perron_vector([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]])
    Weights([1, 0.7937005260…, 0.6299605249…])
    >>> _[1] ** 3 == Fraction(1, 2)
    True
    """
    return trusted_weights(eigenvector(as_matrix(matrix).rows))


def perron_root(matrix: MatrixLike) -> Number:
    """Return the largest eigenvalue, exactly.

    >>> perron_root([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]])
    3.053621576…
    """
    return eigenvalue(as_matrix(matrix).rows)


def consistency_ratio(matrix: MatrixLike, random_index: object = None) -> Number:
    """Return (r − n)/(n − 1) divided by the random index, which defaults to Saaty's.

    >>> consistency_ratio([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]]) < Fraction("0.1")
    True
    """
    a = as_matrix(matrix)
    n = len(a)
    if n < 3:
        return formattable(Fraction(0))
    if random_index is None and n not in RANDOM_INDEX:
        raise InputError(f"Saaty's table has no random index for size {n}: give one")
    index = RANDOM_INDEX[n] if random_index is None else positive(random_index, "the random index")
    return (perron_root(a) - n) / (n - 1) / index
