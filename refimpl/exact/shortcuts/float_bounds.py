"""Floats with a proved bound on their relative error. They never declare a tie.

Every float here lies within 1e±100 or is NaN, so no product of three overflows or underflows.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, starmap
from operator import truediv
from typing import TypeVar, cast

import numpy as np

from refimpl.exact.effort import tight_ball
from refimpl.exact.real import Number, Real, formula_of
from refimpl.exact.rows import Floats, Rows

F = TypeVar("F", float, Floats)

ROUNDING = 2.0**-52
"""Twice the relative error of one operation."""
LEAST, GREATEST = 1e-100, 1e100
PERRON_ERROR = 2.0**-26
MAX_ENTRY = 2.0**16
"""A matrix is iterated in floats only if its entries and their reciprocals are below this."""


def approximate(number: Number, bits: int) -> float:
    """Return a positive number to a relative error of 2^-bits, for bits ≤ 52, or NaN."""
    try:
        if isinstance(number, Real):
            x = float(tight_ball(formula_of(number), bits + 1))
        else:
            x = number.numerator / number.denominator
    except OverflowError:
        return math.nan
    return x if LEAST < x < GREATEST else math.nan


def entries(rows: Rows) -> tuple[Floats, float]:
    """Return the entries as floats, NaN where out of range, and their greatest relative error."""
    if rows.floats is None:
        try:
            ratios = map(Fraction.as_integer_ratio, cast("Iterable[Fraction]", chain(*rows)))
            flat, error = list(starmap(truediv, ratios)), ROUNDING
        except (AttributeError, OverflowError):
            flat, error = [approximate(x, 46) for row in rows for x in row], 2.0**-46
        array = np.array(flat).reshape(len(rows), -1)
        if not LEAST < min(flat) <= max(flat) < GREATEST:
            array[(array <= LEAST) | (array >= GREATEST)] = math.nan
        rows.floats = array, error
    return rows.floats


def birkhoff_error(n: int, error: float, spread: float, stretch: F) -> F:
    """Bound the relative error of each x_i/x_j as a Perron ratio. It is valid if below 1.

    The entries have a relative error of at most `error`, and `spread` is the greatest over the
    least. `stretch` is the greatest (Ax)_i/x_i over the least. docs/exactness.md derives it.
    """
    eta = (n + 4) * ROUNDING + 2 * error
    return (spread + 1) * (stretch - 1 + 8 * eta)


def perron_vector(rows: Rows) -> tuple[list[float], float]:
    """Return the Perron vector with first weight 1 and its error, or NaN past PERRON_ERROR."""
    if rows.perron_floats is None:
        rows.perron_floats = _iterated(*entries(rows))
    return rows.perron_floats


def _iterated(a: Floats, error: float) -> tuple[list[float], float]:
    least, greatest = float(a.min()), float(a.max())
    if 1 / MAX_ENTRY < least <= greatest < MAX_ENTRY:  # so that the 32nd power stays in range
        power = _squared(a, 5)
        for _ in range(4):
            power = _squared(power, 3)
            x = power[:, 0]
            ratios = (a.dot(x) / x).tolist()
            bound = birkhoff_error(len(a), error, greatest / least, max(ratios) / min(ratios))
            if bound < PERRON_ERROR:
                return x.tolist(), bound
    return [math.nan] * len(a), math.nan


def _squared(a: Floats, times: int) -> Floats:
    for _ in range(times):
        a = a.dot(a)
    return cast("Floats", a / a[0, 0])
