"""Floats with a proved bound on their relative error. They only save time: none declares a tie.

Every float here lies within 1e±100 or is NaN, so no product of two overflows or underflows.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from refimpl.exact import shortcuts

Floats: TypeAlias = NDArray[np.float64]
Estimate: TypeAlias = tuple[float, float]
"""(x, e) such that the number is x·(1 + t) for some |t| ≤ e."""
F = TypeVar("F", float, Floats)

UNKNOWN = math.nan, math.nan
ROUNDING = 2.0**-52
"""Twice the relative error of one operation."""
LEAST, GREATEST = 1e-100, 1e100


def of_fraction(value: Fraction) -> Estimate:
    try:
        x = value.numerator / value.denominator
    except OverflowError:
        return UNKNOWN
    return (x, ROUNDING) if shortcuts.ENABLED and LEAST < abs(x) < GREATEST else UNKNOWN


def of_bounds(low: Fraction, high: Fraction) -> Estimate:
    if not 0 < high < 2 * low:
        return UNKNOWN
    return of_fraction(low)[0], float(high / low - 1) * 2 + ROUNDING


def of_product(product: Estimate, factor: Estimate, exponent: int) -> Estimate:
    """Multiply by a small power. Errors add, and below 2^-20 the 2^-10 covers higher orders."""
    (x, error), (y, more) = product, factor
    for _ in range(abs(exponent)):
        x, error = x * y if exponent > 0 else x / y, (error + more + ROUNDING) * (1 + 2**-10)
        if not (LEAST < abs(x) < GREATEST and error < 2**-20 and abs(exponent) < 20):
            return UNKNOWN
    return x, error


def of_sum(terms: Iterable[Estimate]) -> Estimate:
    total = spread = 0.0
    for x, error in terms:
        total += x
        spread += abs(x) * error + abs(total) * ROUNDING
    return (total, spread / abs(total) * (1 + 2**-10)) if LEAST < abs(total) < GREATEST else UNKNOWN


def birkhoff_error(n: int, error: float, spread: float, stretch: F) -> F:
    """Bound the relative error of each x_i/x_j as a Perron ratio. It is valid if below 1.

    The entries have a relative error of at most `error`, and `spread` is the greatest over the
    least. `stretch` is the greatest (Ax)_i/x_i over the least. docs/exactness.md derives it.
    """
    eta = (n + 4) * ROUNDING + 2 * error
    return (spread + 1) * (stretch - 1 + 8 * eta)


def of_perron_vector(a: Floats, error: float) -> tuple[list[float], float]:
    """Return the Perron vector with first weight 1 and its error, or NaN past 2^-26."""
    least, greatest = float(a.min()), float(a.max())
    if not (shortcuts.ENABLED and 2**-16 < least <= greatest < 2**16):  # A^32 stays in range
        return [math.nan] * len(a), math.nan
    power = a
    for squarings in (5, 3, 3, 3, 3):
        for _ in range(squarings):
            power = power.dot(power)
        power = power / power[0, 0]
        if squarings == 3:
            x = power[:, 0]
            ratios = (a.dot(x) / x).tolist()
            bound = birkhoff_error(len(a), error, greatest / least, max(ratios) / min(ratios))
            if bound < 2**-26:
                return x.tolist(), bound
    return [math.nan] * len(a), math.nan
