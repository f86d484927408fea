"""Correctly rounded decimal output, and a Fraction that has it on every Python."""

import re
import sys
from collections.abc import Callable
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from refimpl.errors import InputError, LimitError

MAX_PRINTED_DIGITS = 100_000
ARITHMETIC = [
    *(f"__{r}{name}__" for name in ("add", "sub", "mul", "truediv") for r in ("", "r")),
    *("__pow__", "__neg__", "__pos__", "__abs__"),
]

Settle: TypeAlias = Callable[[Callable[[Fraction], Any], int], Any]
"""Applies a rounding to some number, given the bits that it will probably need."""


def significant(settle: Settle, digits: int) -> Decimal:
    if digits < 1:
        raise InputError(f"digits is {digits}, but must be at least 1")
    if digits > MAX_PRINTED_DIGITS:
        raise LimitError(f"digits is {digits}, but the limit is {MAX_PRINTED_DIGITS}")
    context = Context(prec=digits, rounding=ROUND_HALF_EVEN)
    rounded: Decimal = settle(lambda q: context.divide(*q.as_integer_ratio()), 32 + 4 * digits)
    return rounded


def formatted(number: object, settle: Settle, spec: str) -> str:
    """Apply a format that is meant for floats."""
    style = re.search(r"(?:\.(\d+))?([eEfFgG%]?)$", spec)
    if style is None or not style[0]:
        return format(str(number), spec)
    digits, kind = int(style[1] or 6), style[2].lower()
    spec = f"{spec[: style.start()]}.{digits}{style[2]}"
    if kind in ("f", "%"):
        places = digits + 2 * (kind == "%")
        scaled = Decimal(settle(lambda q: round(q * 10**places), 32 + 4 * places)).as_tuple()
        return format(Decimal((scaled.sign, scaled.digits, -places)), spec)
    return format(significant(settle, max(digits + (kind == "e"), 1)) or 0.0, spec)


class Rational(Fraction):
    """The Fraction that refimpl hands out. It takes `:.4f` before Python 3.12 too.

    Whether a weight is rational is an accident of the matrix, and must not break a program.
    """

    __slots__ = ()

    if sys.version_info < (3, 12):

        def __format__(self, spec: str) -> str:
            return formatted(self, lambda step, _: step(self), spec)


def _keeping_the_class(plain: Callable[..., Any]) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        result = plain(*operands)
        if type(result) is Fraction:
            result.__class__ = Rational  # it is new, and this is cheaper than a copy
        return result

    return method


Rational.__name__ = "Fraction"  # for repr, and because gmpy2 knows a Fraction by this name
for _name in ARITHMETIC:
    setattr(Rational, _name, _keeping_the_class(getattr(Fraction, _name)))
