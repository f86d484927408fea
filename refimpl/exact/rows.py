"""The rows of a positive matrix, with what has been worked out about them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refimpl.exact.convert.float_warnings import blur
from refimpl.exact.convert.printing import Rational
from refimpl.exact.real import Number, Real, formula_of

Pair: TypeAlias = tuple[int, int]
Arcs: TypeAlias = frozenset[Pair]
Floats: TypeAlias = NDArray[np.float64]


class Rows(tuple[tuple[Number, ...], ...]):
    """A plain tuple of tuples to its user. Each attribute is filled in when it is first needed."""

    floats: tuple[Floats, float] | None = None
    perron_floats: tuple[list[float], float] | None = None
    blur: Fraction | None = None
    colouring: tuple[list[int], object] | None = None
    perron_root: Number | None = None
    perron_vector: Sequence[Number] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Rows, (tuple(self),)


def greatest_blur(rows: Rows) -> Fraction:
    if rows.blur is None:
        rows.blur = blur(*[x for row in rows for x in row if type(x) is not Rational])
    return rows.blur


def written(number: Number) -> object:
    """Return a key that is cheap to hash, and that two numbers share only if they are equal."""
    return formula_of(number) if isinstance(number, Real) else number.as_integer_ratio()


def formattable(number: Number) -> Number:
    """Turn a plain Fraction into the subclass that refimpl returns, which takes `:.4f`."""
    return Rational(number) if type(number) is Fraction else number
