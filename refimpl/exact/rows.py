"""The rows of a positive matrix, with what has been worked out about them."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, cast

import numpy as np

from refimpl.exact.convert.float_warnings import blur
from refimpl.exact.convert.printing import Rational
from refimpl.exact.real import Number, Real, enclosures, formula_of
from refimpl.exact.shortcuts import float_bounds
from refimpl.exact.shortcuts.float_bounds import GREATEST, LEAST, ROUNDING, Floats

_IRRATIONAL_ERROR = 2.0**-46


class Rows(tuple[tuple[Number, ...], ...]):
    """A plain tuple of tuples to its user."""

    _floats: tuple[Floats, float] | None = None
    _blur: Fraction | None = None
    _colouring: tuple[list[int], object] | None = None
    _root: Number | None = None
    _perron: Sequence[Number] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Rows, (tuple(self),)


def floats(rows: Rows) -> tuple[Floats, float]:
    """Return the entries as floats, NaN where out of range, and their greatest relative error."""
    if rows._floats is None:
        try:
            fractions = cast("Sequence[Sequence[Fraction]]", rows)
            flat = [x.numerator / x.denominator for row in fractions for x in row]
            error = ROUNDING
        except (AttributeError, OverflowError):
            flat = [approximate(x, _IRRATIONAL_ERROR) for row in rows for x in row]
            error = _IRRATIONAL_ERROR
        array = np.array(flat).reshape(len(rows), -1)
        if not LEAST < min(flat) <= max(flat) < GREATEST:
            array[(array <= LEAST) | (array >= GREATEST)] = math.nan
        rows._floats = array, error
    return rows._floats


def greatest_blur(rows: Rows) -> Fraction:
    if rows._blur is None:
        rows._blur = blur(*[x for row in rows for x in row if type(x) is not Rational])
    return rows._blur


def with_pair(rows: Rows, i: int, j: int, above: Number, below: Number) -> Rows:
    """Set the entries [i][j] and [j][i], sharing the other rows and reusing the floats."""
    changed = list(rows)
    changed[i] = (*rows[i][:j], above, *rows[i][j + 1 :])
    changed[j] = (*rows[j][:i], below, *rows[j][i + 1 :])
    new = Rows(changed)
    if rows._floats and isinstance(above, Fraction):
        array = rows._floats[0].copy()
        array[i, j], array[j, i] = (approximate(x, ROUNDING) for x in (above, below))
        new._floats = array, rows._floats[1]
    return new


def approximate(number: Number, error: float) -> float:
    """Return a positive number within a relative `error` of at least 2^-52, or NaN."""
    if not isinstance(number, Real):
        return float_bounds.of_fraction(number)[0]
    value, bound = formula_of(number).estimate
    if bound <= error:
        return value
    for low, high in enclosures(number, 32):
        if (high - low) * 4 <= low * Fraction(error):
            break
    return float_bounds.of_fraction(low)[0]


def handed_out(number: Number) -> Number:
    """Give a computed Fraction the class that can be formatted."""
    return Rational(number) if type(number) is Fraction else number
