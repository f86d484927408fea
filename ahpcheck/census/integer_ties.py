"""Find ties in the digraphs of many Perron vectors, in exact integers.

Let v_k = A^k·1. If (v_k)_i = a_ij·(v_k)_j for k = 1 to n, then by Cayley and Hamilton that holds
for every k ≥ 1. The direction of v_k tends to the Perron vector, so i and j tie. This finds the
ties of proportional rows, of equal row sums and of symmetries, but not all ties.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ahpcheck.batch import Flags, Integers

_MAX_DENOMINATOR = 2**256


def sure_ties(values: Sequence[Fraction], places: Integers) -> Flags:
    """Mark ties in the matrices `values[places]`, of shape (n, n, count).

    A matrix that is not exactly reciprocal gets no mark, and nor do values with long digits.
    """
    ties = np.zeros(places.shape, dtype=bool)
    if (common := math.lcm(*(value.denominator for value in values))) > _MAX_DENOMINATOR:
        return ties
    a = np.array([int(value * common) for value in values], dtype=object)[places]
    reciprocal = (a * a.transpose(1, 0, 2) == common**2).all(axis=(0, 1))
    i, j, k = np.nonzero(np.tri(len(a), k=-1, dtype=bool)[:, :, None] & reciprocal)
    v = np.ones(a.shape[1:], dtype=object)
    for _ in range(len(a)):
        v = (a * v).sum(axis=1)
        alike = v[i, k] * common == a[i, j, k] * v[j, k]
        i, j, k = i[alike], j[alike], k[alike]
    ties[i, j, k] = ties[j, i, k] = True
    return ties
