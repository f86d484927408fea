"""Certified balls around the Perron vector of a positive matrix.

For positive x let d(x, y) = log(max(x_i/y_i) / min(x_i/y_i)), and let R be A's greatest entry
over its least. By Birkhoff's contraction theorem, d(x, w) ≤ (R + 1)/2 · d(x, Ax). So any starting
vector x can be certified, and nothing about the way it was found has to be trusted.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from flint import arb, arb_mat

from refimpl.errors import LimitError
from refimpl.exact import starting_vectors
from refimpl.exact.balls import ROUGH, ball_of, working_at
from refimpl.exact.effort import tight_ball
from refimpl.exact.real import Number, Real, formula_of
from refimpl.exact.rows import Rows

MAX_MATRIX_BITS = 2**30
"""The most bits in all entries of a matrix together, which keeps memory below a gigabyte."""


def enclose_perron(rows: Rows, bits: int, spread: arb, start: Sequence[arb]) -> list[arb]:
    """Enclose each w_i/w_0 to about `bits` bits. `spread` holds R, and `start` is any vector."""
    log_spread = int(float(spread.log())) * 3 // 2 + 1
    accuracy = bits + log_spread + 8  # since the bound loses a factor of R
    precision = accuracy + 2 * log_spread
    if len(rows) ** 2 * precision > MAX_MATRIX_BITS:
        raise LimitError(f"{precision:,} bits of precision are too many at size {len(rows)}")
    matrix = as_balls(rows, precision)
    x = starting_vectors.improved(matrix, start, accuracy, 2 * log_spread)
    with working_at(precision):
        return certified(matrix, spread, x)


def certified(matrix: arb_mat, spread: arb, x: Sequence[arb]) -> list[arb]:
    """Return balls that hold each w_i/w_0, however far the vector x is from w."""
    if not all(v > 0 for v in x):
        return [arb.nan()] * len(x)
    image = (matrix * arb_mat(len(x), 1, x)).entries()
    stretch = greatest_over_least(y / v for y, v in zip(image, x, strict=True))
    distance = (spread + 1) / 2 * (stretch - 1)  # log t ≤ t − 1
    error = (arb(0, 1) * distance).exp()  # which holds e^t for each |t| ≤ distance
    return [v / x[0] * error for v in x]


def spread_of(rows: Rows) -> arb:
    """Return a ball that holds R."""
    with working_at(ROUGH):
        return greatest_over_least(as_balls(rows, ROUGH).entries())


def greatest_over_least(balls: Iterable[arb]) -> arb:
    listed = list(balls)
    return reduce(arb.max, listed) / reduce(arb.min, listed)


def as_balls(rows: Rows, bits: int) -> arb_mat:
    def ball(x: Number) -> arb:
        return tight_ball(formula_of(x), bits) if isinstance(x, Real) else ball_of(x)

    with working_at(bits):
        return arb_mat([list(map(ball, row)) for row in rows])
