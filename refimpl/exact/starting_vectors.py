"""Positive vectors near a Perron vector. They are certified elsewhere, so none is trusted."""

from collections.abc import Sequence

from flint import arb, arb_mat

from refimpl.errors import UndecidedError
from refimpl.exact.balls import working_at

_MAX_WORK = 3 * 10**9
"""The most solves times n³ times guard bits. Only entries of hundreds of digits come near it."""


def improved(matrix: arb_mat, start: Sequence[arb], accuracy: int, guard: int) -> list[arb]:
    """Return a positive x whose ratios (Ax)_i/x_i agree to `accuracy` bits.

    This is Noda's iteration: solve (sI − A)y = x, where s is the greatest ratio. It converges
    from any positive start, and in the end doubles the correct bits at each step. Each step works
    with `guard` bits more than it can gain.
    """
    a, x, goal, solves = matrix.mid(), [v.mid() for v in start], accuracy, 0
    before, most = -accuracy, max(100, _MAX_WORK // (len(x) ** 3 * (guard + 1000)))
    while solves < most:
        with working_at(goal + guard):
            ratios = _ratios(a, x)
            shift = max(ratios)
            agreed = int(min(ratios).union(shift).rel_accuracy_bits())
        if agreed >= goal == accuracy:
            return x
        goal = accuracy
        while goal > 2 * max(agreed, 64):  # halving it leaves one step at full precision
            goal = goal // 2 + 8
        with working_at(goal + guard):
            shift *= 1 + arb((1, -goal - guard))  # since sI − A is singular at the root itself
            y, solves = _solved(a, x, shift), solves + 1
            # If progress is slow, double the step in logarithms while that lowers the shift.
            while agreed < before + 8 and solves < most:
                further = [(new * new / old).mid() for new, old in zip(y, x, strict=True)]
                if agreed > 0:  # the ratios are close, so the doubled noise must be solved away
                    further, solves = _solved(a, further, shift), solves + 1
                if not max(_ratios(a, further)) < max(_ratios(a, y)):
                    break
                y = further
        x, before, goal = y, agreed, min(2 * goal, accuracy)
    raise UndecidedError("undecided: the Perron vector is too ill-conditioned to enclose")


def _ratios(a: arb_mat, x: Sequence[arb]) -> list[arb]:
    image = (a * arb_mat(len(x), 1, x)).entries()
    return [(y / v).mid() for y, v in zip(image, x, strict=True)]


def _solved(a: arb_mat, x: Sequence[arb], shift: arb) -> list[arb]:
    """Return (sI − A)⁻¹x, or Ax if rounding spoils that."""
    column = arb_mat(len(x), 1, x)
    y = (shift - a).solve(column, nonstop=True, algorithm="approx").entries()
    if not all(abs(v) > 0 and v.is_finite() for v in y):
        y = (a * column).entries()
    return [abs(v / y[0]).mid() for v in y]
