"""Certified bounds on the Perron vector of a positive matrix.

For positive x let d(x, y) = log(max(x_i/y_i) / min(x_i/y_i)). If A's entries lie within 1/M and
M, then by Birkhoff's contraction theorem d(x, w) ≤ (M² + 1)/2 · d(x, Ax). So any guess x can be
certified, and nothing about the way it was found has to be trusted.
"""

import math
from collections.abc import Sequence

from flint import fmpq, fmpz, fmpz_mat

from refimpl.exact.field import fraction
from refimpl.exact.intervals import Bounds
from refimpl.exact.real import Number, Real, enclosures
from refimpl.exact.starting_vectors import guesses

_SLACK = 2
"""An entry times 2^places lies between its fixed-point form and that plus this."""


def enclose_perron(rows: Sequence[Sequence[Number]], bits: int) -> list[Bounds]:
    """Bound each w_i/w_0 to a relative error of about 2^-bits."""
    n = len(rows)
    largest = max(_magnitude(entry) for row in rows for entry in row)
    # The entries of a power of A span up to M^4, and the bound loses M^2 more.
    places = bits + 32 + 8 * largest.bit_length()
    while True:
        matrix = fmpz_mat(n, n, [_fixed_point(entry, places) for row in rows for entry in row])
        for x in guesses(matrix, places, largest):
            distance = distance_bound(matrix, x, largest)
            if distance * 2**bits < 1:
                # 1 − d ≤ exp(−d) and exp(d) ≤ 1/(1 − d).
                ratios = [fmpq(v, x[0]) for v in x]
                return [
                    (fraction(r * (1 - distance)), fraction(r / (1 - distance))) for r in ratios
                ]
        places *= 2


def distance_bound(matrix: fmpz_mat, x: Sequence[fmpz], largest: int) -> fmpq:
    """Bound d(x, w) in integers, given A in fixed point and a bound on its entries."""
    product = (matrix * fmpz_mat(len(x), 1, list(x))).entries()
    low = min(y // v for y, v in zip(product, x, strict=True))
    slack = _SLACK * sum(x)
    high = max((y + slack) // v + 1 for y, v in zip(product, x, strict=True))
    return fmpq((largest**2 + 1) * (high - low), 2 * low)  # log t ≤ t − 1


def _magnitude(entry: Number) -> int:
    """Return an integer above both the entry and its reciprocal."""
    ends = next(ends for ends in enclosures(entry, 32) if ends[0].numerator > 0)
    return max(ends[0].denominator // ends[0].numerator, math.floor(ends[1])) + 1


def _fixed_point(entry: Number, places: int) -> int:
    if isinstance(entry, Real):
        boxes = enclosures(entry, max(places, 32))
        entry = next(low for low, high in boxes if (high - low) * 2**places < 1)
    return (entry.numerator << places) // entry.denominator
