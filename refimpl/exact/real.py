"""Exact real numbers built from Perron weights and roots."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial, wraps
from itertools import repeat
from typing import Any, ParamSpec, TypeAlias, TypeVar, cast

from flint import arb

from refimpl.errors import InputError, LimitError, UndecidedError
from refimpl.exact import effort, signs
from refimpl.exact.balls import ROUGH, Bounds, ball_of, bounds
from refimpl.exact.convert.float_warnings import MUTED, NO_BLUR, blur, blurred, doubt
from refimpl.exact.convert.printing import Rational, check_digits, formatted, significant
from refimpl.exact.convert.rationals import height, in_python_integers, rounding_error, to_fraction
from refimpl.exact.formula import Formula

T = TypeVar("T")
P = ParamSpec("P")


def _depth_limited(function: Callable[P, T]) -> Callable[P, T]:
    """Formulas are evaluated by recursion. Report one that is too deep as past a limit."""

    @wraps(function)
    def limited(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return function(*arguments, **keywords)
        except RecursionError:
            raise LimitError("a formula is nested too deeply for Python's stack") from None

    return limited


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

    def __pos__(self) -> Number:
        return self

    def __neg__(self) -> Number:
        return 0 - self

    def __abs__(self) -> Number:
        return self * sign(self)

    def __bool__(self) -> bool:
        return sign(self) != 0

    def __float__(self) -> float:
        if math.isinf(value := _rounded(self, _nearest_float, 128)):
            raise OverflowError("the number is too large for a float")
        return value

    def __floor__(self) -> int:
        return _rounded(self, math.floor, ROUGH)

    def __ceil__(self) -> int:
        return _rounded(self, math.ceil, ROUGH)

    def __trunc__(self) -> int:
        return _rounded(self, math.trunc, ROUGH)

    __int__ = __trunc__

    def __round__(self, places: int | None = None) -> int | Fraction:
        places = None if places is None else operator.index(places)
        check_digits(abs(places or 0))
        rounded = _rounded(self, lambda q: round(q, places), 4 * (places or 0))
        return rounded if places is None else Rational(rounded)

    @_depth_limited
    def __hash__(self) -> int:
        """Hash as the fraction that this is or may be, and otherwise by its first digits."""
        try:
            value = signs.rational_value(self._formula)
        except UndecidedError:
            value = signs.suspected_fraction(self._formula)
        return hash(to_decimal(self, 6) if value is None else value)

    def __repr__(self) -> str:
        return str(self) if (value := simplified(self)) is self else repr(value)

    def __str__(self) -> str:
        return f"{to_decimal(self, 10):g}…" if (value := simplified(self)) is self else str(value)

    def __format__(self, spec: str) -> str:
        return formatted(self, partial(_rounded, self), spec)

    def __reduce__(self) -> tuple[Any, ...]:
        return Real, (self._formula, self._blur)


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


@_depth_limited
def _apply(operation: Callable[[Formula, Formula], Formula], x: object, y: object) -> Number:
    left, right = as_number(x), as_number(y)
    if left is None or right is None:
        return cast("Number", NotImplemented)
    return _to_number(operation(formula_of(left), formula_of(right)), blur(left, right))


def _divide(x: Formula, y: Formula) -> Formula:
    if not signs.sign(y):  # a zero may hide in a sum
        raise ZeroDivisionError
    return x * y**-1


@_depth_limited
def power(x: Number, exponent: Fraction) -> Number:
    """Raise to a rational power. Only a whole one is defined for a negative number."""
    formula, is_whole = formula_of(x), exponent.denominator == 1
    if is_whole and exponent >= 0:
        return _to_number(formula**exponent.numerator, blur(x))
    if not (side := sign(x)):
        if exponent < 0:
            raise ZeroDivisionError
        return Rational(0)
    if not is_whole and side < 0:
        raise InputError(f"{to_decimal(x, 6)} is negative, so it has no positive root")
    factors = (atom for atom, _ in formula.as_one_term()[0] if isinstance(atom, Formula))
    if not is_whole and any(signs.sign(atom) < 0 for atom in factors):
        formula = Formula.atom(formula)  # the root of a product of negatives is taken whole
    return _to_number(formula ** (exponent.numerator if is_whole else exponent), blur(x, exponent))


def dot(xs: Sequence[Number], ys: Sequence[Number]) -> Number:
    """Return the sum of the products, in time linear in their number."""
    products = (formula_of(x) * formula_of(y) for x, y in zip(xs, ys, strict=True))
    return _to_number(Formula.total(t for p in products for t in p.terms.items()), blur(*xs, *ys))


def deferred(x: Number) -> Number:
    """Wrap a long fraction in a Real. A sum of many is then added exactly only to prove a tie."""
    is_long = isinstance(x, Fraction) and height(x).bit_length() > 256
    return Real(Formula.atom(formula_of(x)), blur(x)) if is_long else x


def _compare(holds: Callable[[float, float], bool], x: Real, y: object) -> bool:
    if isinstance(y, float) and not math.isfinite(y):
        return holds(0, y)
    if (other := as_number(y)) is None:
        return cast("bool", NotImplemented)
    result = holds(sign(x - other), 0)
    if blur(x, other) is not NO_BLUR and not MUTED.get():
        with suppress(UndecidedError):
            if nearly_equal(x, other):
                doubt(f"a number is compared with {to_decimal(other, 10)}, and equals it")
    return result


def nearly_equal(x: Number, y: Number) -> bool:
    """Tell whether two numbers differ, but by no more than the floats in them could explain."""
    if (amount := blur(x, y)) is NO_BLUR or not (side := apparent_sign(gap := x - y)):
        return False
    # A difference that is compared with 0, as a consistency index is, has the size of its terms.
    sizes = (abs(_to_number(Formula({m: c}))) for m, c in formula_of(gap).terms.items())
    size = abs(y) if apparent_sign(y) else sum(sizes, Fraction(0))
    return apparent_sign(size * amount - gap * side) >= 0


@_depth_limited
def sign(number: Number) -> int:
    """Return -1, 0 or 1, exactly."""
    if isinstance(number, Real):
        return signs.sign(number._formula)
    return (number.numerator > 0) - (number.numerator < 0)


@_depth_limited
def apparent_sign(number: Number) -> int:
    """Return the sign, or 0 for what looks like a tie. No time is spent on proving one."""
    return effort.apparent_sign(number._formula) if isinstance(number, Real) else sign(number)


@_depth_limited
def as_fraction(number: Number) -> Fraction | None:
    """Return the number as a Fraction, or None if it is irrational."""
    return signs.rational_value(number._formula) if isinstance(number, Real) else number


@_depth_limited
def simplified(number: Number) -> Number:
    """Return a Real as a Fraction if it is cheap to tell that it is one."""
    value = signs.plainly_rational_value(number._formula) if isinstance(number, Real) else None
    return number if value is None else blurred(value, blur(number))


def to_decimal(number: Number, digits: int) -> Decimal:
    """Round to `digits` significant digits, all of them correct.

    >>> to_decimal(Fraction(2, 3), 5)
    Decimal('0.66667')
    """
    exact = as_number(number)
    exact = to_fraction(number) if exact is None else exact
    return significant(partial(_rounded, exact), operator.index(digits))


def enclose(number: Number, bits: int) -> arb:
    """Return a ball around the number. Call it inside `working_at(bits)`."""
    return number._formula.enclose(bits) if isinstance(number, Real) else ball_of(number)


def enclosures(number: Number, bits: int) -> Iterator[Bounds]:
    """Yield ever tighter bounds on the number, until UndecidedError says they cost too much."""
    if isinstance(number, Real):
        return map(bounds, effort.finer_balls(number._formula, bits))
    return repeat((number, number))


@_depth_limited
def _rounded(number: Number, step: Callable[[Fraction], T], bits: int) -> T:
    return signs.rounded(number._formula, step, bits) if isinstance(number, Real) else step(number)


def _nearest_float(value: Fraction) -> float:
    try:
        return value.numerator / value.denominator + 0.0  # the sum turns −0.0 into 0.0
    except OverflowError:
        return math.inf if value > 0 else -math.inf
