"""Section 2 of the paper on one page: arcs and components for a matrix of fractions, exactly.

This file works alone, with mpmath. Vertices count from 0. The rest of refimpl is faster and takes
irrational numbers too; `ahpcheck verify plain-reference` checks that it agrees with this file.

>>> components(3, perron_arcs([[1, 1, 2], [1, 1, 1], [Fraction(1, 2), 1, 1]]))
((0, 1, 2),)
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import permutations, product
from math import lcm
from typing import Any

from mpmath import MPIntervalContext


def arcs(rows: Iterable[Any], weights: Iterable[Any]) -> set[tuple[int, int]]:
    """Return the arcs (i, j) with i ≠ j and w_i/w_j ≥ a_ij."""
    a, w = _reciprocal_matrix(rows), _fractions(weights, "weight ")
    if len(w) != len(a):
        raise ValueError(f"the weight vector has length {len(w)}, but the matrix has size {len(a)}")
    return {(i, j) for i, j in permutations(range(len(a)), 2) if w[i] / w[j] >= a[i][j]}


def components(size: int, arcs: Iterable[tuple[int, int]]) -> tuple[tuple[int, ...], ...]:
    """Return the strong components, source first. The vector is efficient if there is only one."""
    reach = {i: {i} for i in range(size)}
    for i, j in arcs:
        if i not in reach or j not in reach:
            raise ValueError(f"the arc ({i}, {j}) is not between vertices from 0 to {size - 1}")
        reach[i].add(j)
    for k, i in product(reach, repeat=2):  # Warshall: round k adds the paths through k
        if k in reach[i]:
            reach[i] |= reach[k]
    parts = {tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in reach}
    return tuple(sorted(parts, key=lambda part: (-len(reach[part[0]]), part)))


def perron_arcs(rows: Iterable[Any]) -> set[tuple[int, int]]:
    """Return the arcs of the Perron vector, which B = dA shares for a common denominator d.

    By Perron's theorem, B has a simple eigenvalue r, no eigenvalue is larger in modulus, and the
    adjugate of rI − B is positive. Its row sums w_i(r) form a Perron vector, so (i, j) is an arc
    when g(r) ≥ 0, for the integer polynomial g = d·w_i − b_ij·w_j.

    Intervals decide that, even at a tie. Let G ≥ 1 bound |g| at all eigenvalues. If the algebraic
    integer g(r) is not 0, it and at most n − 1 other such values, its conjugates, multiply to a
    nonzero integer. So g(r)·Gⁿ⁻¹ is 0, or has modulus at least 1: above −1, it is not negative.
    """
    a = _reciprocal_matrix(rows)
    n, d = len(a), lcm(*(entry.denominator for row in a for entry in row))
    b = [[int(d * entry) for entry in row] for row in a]
    chi, w = _polynomials(b)
    above_r = max(map(sum, b))  # no eigenvalue exceeds the largest row sum
    enclosures = _enclosures_of_r(chi, above_r)
    r, found = next(enclosures), set()
    for i, j in permutations(range(n), 2):
        g = [d * p - b[i][j] * q for p, q in zip(w[i], w[j], strict=True)]
        scale = (1 + _value(map(abs, g), above_r)) ** (n - 1)  # Gⁿ⁻¹, by the triangle inequality
        while (gap := _value(g, r) * scale).a <= -1 and gap.b >= 0:  # .a and .b are its ends
            r = next(enclosures)
        if gap.b >= 0:
            found.add((i, j))
    return found


def _polynomials(b: list[list[int]]) -> tuple[list[int], list[tuple[int, ...]]]:
    """Return χ(x) = det(xI − B) and the row sums of the adjugate of xI − B, highest power first."""
    ns = range(len(b))
    m, chi, sums = [[int(i == j) for j in ns] for i in ns], [1], []
    for step in range(1, len(b) + 1):  # Faddeev–LeVerrier: m is the adjugate's next coefficient
        sums.append([sum(row) for row in m])
        bm = [[sum(b[i][k] * m[k][j] for k in ns) for j in ns] for i in ns]
        chi.append(-sum(bm[i][i] for i in ns) // step)  # the division is exact
        m = [[bm[i][j] + chi[-1] * (i == j) for j in ns] for i in ns]
    return chi, list(zip(*sums, strict=True))


def _enclosures_of_r(chi: list[int], above_r: int) -> Iterator[Any]:
    """Yield intervals that close in on r, by Newton's method from above.

    For x > r, χ′(x)/χ(x) is the sum of 1/(x − λ) over the n eigenvalues. One term is 1/(x − r), and
    each has a real part between 0 and that. So x − r is from 1 to n times the step χ(x)/χ′(x).
    """
    iv, n = MPIntervalContext(), len(chi) - 1  # its arithmetic rounds outward
    derivative = [(n - k) * chi[k] for k in range(n)]
    x = iv.mpf(above_r).b
    while True:
        r = x - _value(chi, x) / _value(derivative, x) * iv.mpf([1, n])
        if r.b < x:
            x = r.b
        else:  # this precision gets no closer
            yield r
            iv.prec *= 2


def _value(polynomial: Iterable[int], x: Any) -> Any:
    return reduce(lambda total, coefficient: total * x + coefficient, polynomial, 0)


def _reciprocal_matrix(rows: Iterable[Any]) -> list[list[Fraction]]:
    a = [_fractions(row, f"entry [{i}]") for i, row in enumerate(rows)]
    if {len(row) for row in a} != {len(a)}:
        raise ValueError(f"the matrix is not square: its rows have lengths {list(map(len, a))}")
    for i, j in product(range(len(a)), repeat=2):
        if a[i][j] * a[j][i] != 1:
            raise ValueError(f"entries [{i}][{j}] and [{j}][{i}] are not reciprocal")
    return a


def _fractions(values: Iterable[Any], place: str) -> list[Fraction]:
    given = list(values)
    for k, x in enumerate(given):
        if not isinstance(x, int | Fraction) or x <= 0:
            raise ValueError(f"{place}[{k}] is {x!r}, but must be a positive int or Fraction")
    return [Fraction(int(x.numerator), int(x.denominator)) for x in given]  # NumPy's ints overflow
