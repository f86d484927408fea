"""Exact real numbers built from Perron weights and roots."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import repeat
from typing import Any, TypeAlias, TypeVar, cast

from refimpl.errors import InputError, UndecidedError
from refimpl.exact import zero_test
from refimpl.exact.convert.float_warnings import NO_BLUR, blur, blurred, doubt
from refimpl.exact.convert.printing import Rational, formatted, significant
from refimpl.exact.convert.rationals import height, in_python_integers, rounding_error, to_fraction
from refimpl.exact.field import precisions
from refimpl.exact.formula import Formula
from refimpl.exact.intervals import Bounds

UNDECIDED_BITS = 2048
"""Where algebra cannot help, intervals are refined this far before we say "undecided"."""

T = TypeVar("T")


class Real:
    """An exact number made from Perron weights and roots by + − × ÷ and rational powers.

    It mixes with `int` and `Fraction`. A comparison is exact or raises `UndecidedError`;
    `float`, `round`, `format` and `to_decimal` are correctly rounded.
    """

    __slots__ = ("_blur", "_formula")

    def __init__(self, formula: Formula, _blur: Fraction = NO_BLUR) -> None:
        self._formula, self._blur = formula, _blur

    def __add__(self, other: object) -> Number:
        return _apply(operator.add, self, other)

    def __mul__(self, other: object) -> Number:
        return _apply(operator.mul, self, other)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: object) -> Number:
        return _apply(operator.sub, self, other)

    def __rsub__(self, other: object) -> Number:
        return _apply(operator.sub, other, self)

    def __truediv__(self, other: object) -> Number:
        return _apply(_divide, self, other)

    def __rtruediv__(self, other: object) -> Number:
        return _apply(_divide, other, self)

    def __eq__(self, other: object) -> bool:
        return _compare(operator.eq, self, other)

    def __lt__(self, other: object) -> bool:
        return _compare(operator.lt, self, other)

    def __le__(self, other: object) -> bool:
        return _compare(operator.le, self, other)

    def __gt__(self, other: object) -> bool:
        return _compare(operator.gt, self, other)

    def __ge__(self, other: object) -> bool:
        return _compare(operator.ge, self, other)

    def __pow__(self, exponent: int | Fraction) -> Number:
        if not isinstance(exponent, numbers.Rational):
            raise TypeError("only rational powers are exact: use root(x, k) or x ** Fraction(p, q)")
        return power(self, in_python_integers(exponent))

    def __neg__(self) -> Number:
        return 0 - self

    def __abs__(self) -> Number:
        return self * sign(self)

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __float__(self) -> float:
        return _settle(self, float, 128)

    def __floor__(self) -> int:
        return _settle(self, math.floor, 32)

    def __ceil__(self) -> int:
        return _settle(self, math.ceil, 32)

    def __round__(self, places: int | None = None) -> int | Fraction:
        rounded = _settle(self, lambda q: round(q, places), 32 + 4 * max(places or 0, 0))
        return rounded if places is None else Rational(rounded)

    def __hash__(self) -> int:
        try:
            value = as_fraction(self)
        except UndecidedError:
            value = None
        return hash(to_decimal(self, 6) if value is None else value)

    def __repr__(self) -> str:
        return f"{to_decimal(self, 10):g}…"

    def __format__(self, spec: str) -> str:
        return formatted(self, partial(_settle, self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Real, (self._formula, self._blur) if self._blur else (self._formula,)


Number: TypeAlias = Fraction | Real


def as_number(value: object) -> Number | None:
    """Read an operand, of any length. Text and other types give None."""
    if isinstance(value, Real):
        return value
    if isinstance(value, int | numbers.Rational):
        return in_python_integers(cast("numbers.Rational", value))
    return to_fraction(value) if isinstance(value, Decimal) or rounding_error(value) else None


def formula_of(number: Number) -> Formula:
    return number._formula if isinstance(number, Real) else Formula.constant(Fraction(number))


def _to_number(formula: Formula, amount: Fraction = NO_BLUR) -> Number:
    """Return the formula's value, as a Fraction if its atoms have cancelled."""
    constant = formula.as_constant()
    return Real(formula, amount) if constant is None else blurred(constant, amount)


def _apply(operation: Callable[[Formula, Formula], Formula], x: object, y: object) -> Number:
    left, right = as_number(x), as_number(y)
    if left is None or right is None:
        return cast("Number", NotImplemented)
    return _to_number(operation(formula_of(left), formula_of(right)), blur(left, right))


def _divide(x: Formula, y: Formula) -> Formula:
    if not sign(_to_number(y)):  # a zero may hide in a sum
        raise ZeroDivisionError
    return x * y**-1


def power(x: Number, exponent: Fraction) -> Number:
    """Raise to a rational power. Only a whole one is defined for a negative number."""
    formula, is_whole = formula_of(x), exponent.denominator == 1
    if is_whole and exponent >= 0:
        return _to_number(formula**exponent.numerator, blur(x))
    if not (side := sign(x)):
        return Rational(0) ** exponent.numerator
    if not is_whole and side < 0:
        raise InputError(f"{to_decimal(x, 6)} is negative, so it has no positive root")
    factors = (atom for atom, _ in formula.as_one_term()[0] if isinstance(atom, Formula))
    if not is_whole and any(sign(Real(atom)) < 0 for atom in factors):
        formula = Formula.atom(formula)  # the root of a product of negatives is taken whole
    return _to_number(formula ** (exponent.numerator if is_whole else exponent), blur(x, exponent))


def dot(xs: Sequence[Number], ys: Sequence[Number]) -> Number:
    """Return the sum of the products, in time linear in their number."""
    products = (formula_of(x) * formula_of(y) for x, y in zip(xs, ys, strict=True))
    return _to_number(Formula.total(t for p in products for t in p.terms.items()), blur(*xs, *ys))


def deferred(x: Number) -> Number:
    """Hide a long fraction in a Real, so that sums of many are worked out only for a tie."""
    is_long = isinstance(x, Fraction) and height(x).bit_length() > 256
    return Real(Formula.atom(formula_of(x)), blur(x)) if is_long else x


def _compare(holds: Callable[[float, float], bool], x: Real, y: object) -> bool:
    if isinstance(y, float) and not math.isfinite(y):
        return holds(0, y)
    if (other := as_number(y)) is None:
        return cast("bool", NotImplemented)
    if nearly_equal(x, other):
        doubt(f"a number is compared with {to_decimal(other, 10)}, and equals it")
    return holds(sign(x - other), 0)


def nearly_equal(x: Number, y: Number) -> bool:
    """Tell whether two numbers differ, but by no more than the floats in them could explain."""
    if (amount := blur(x, y)) is NO_BLUR:
        return False
    side = sign(gap := x - y)
    # A difference that is compared with 0, as a consistency index is, has the size of its terms.
    sizes = (abs(_to_number(Formula({m: c}))) for m, c in formula_of(gap).terms.items())
    size = abs(y) if sign(y) else sum(sizes, Fraction(0))
    return side != 0 and sign(size * amount - gap * side) >= 0


def sign(number: Number) -> int:
    """Return -1, 0 or 1, exactly."""
    if isinstance(number, Real):
        value, error = number._formula.estimate
        return (1 if value > 0 else -1) if error < 0.5 else _settle(number, sign, 32)
    return (number.numerator > 0) - (number.numerator < 0)


def as_fraction(number: Number) -> Fraction | None:
    """Return the number as a Fraction, or None if it is irrational."""
    return zero_test.rational_value(number._formula) if isinstance(number, Real) else number


def to_decimal(number: Number, digits: int) -> Decimal:
    """Round to `digits` significant digits, all of them correct.

    >>> to_decimal(Fraction(2, 3), 5)
    Decimal('0.66667')
    """
    exact = as_number(number)
    exact = to_fraction(number) if exact is None else exact
    return significant(partial(_settle, exact), digits)


def enclosures(number: Number, bits: int) -> Iterator[Bounds]:
    """Yield ever tighter bounds on the number, without end."""
    if isinstance(number, Real):
        return zero_test.boxes(number._formula, bits)
    return repeat((number, number))


def _settle(number: Number, step: Callable[[Fraction], T], bits: int) -> T:
    """Evaluate a monotone function that jumps only at rationals, such as a sign or a rounding.

    A fine enough interval settles it, unless the number lies at a jump, which is then the simplest
    fraction in the interval. Algebra costs more than floats and intervals, so those go first.
    """
    if not isinstance(number, Real):
        return step(number)
    value, error = number._formula.estimate
    if error < 2**-20:
        first, second = (step(Fraction(value * (1 + k * (error + 2**-51)))) for k in (-2, 2))
        if first == second:
            return first
    boxes, levels = enclosures(number, bits), precisions(bits)
    while True:
        (low, high), level = next(boxes), next(levels)
        if step(low) == step(high):
            return step(low)
        if level >= 4 * bits:
            jump = zero_test.simplest_in(low, high)
            try:
                if zero_test.is_zero(number._formula - Formula.constant(jump)):
                    return step(jump)
            except UndecidedError as reason:
                if level >= UNDECIDED_BITS:
                    message = f"undecided: two numbers agree to about {level} bits, and {reason}"
                    raise UndecidedError(message) from None
