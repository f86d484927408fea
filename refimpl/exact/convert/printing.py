"""Correctly rounded decimal output, and a Fraction that has it on every Python."""

import re
from collections.abc import Callable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from refimpl.errors import InputError, LimitError

MAX_PRINTED_DIGITS = 100_000
MAX_POWER_BITS = 2**21
ARITHMETIC = [
    *(f"__{r}{name}__" for name in ("add", "sub", "mul", "truediv") for r in ("", "r")),
    *("__pow__", "__neg__", "__pos__", "__abs__"),
]
_FORMAT = re.compile(
    r"(?P<align>.?[<>=^])?(?P<flags>[-+ ]?z?)#?(?P<width>\d*)(?P<group>[,_]?)"
    r"(?:\.(?P<digits>\d+))?(?P<kind>[eEfFgGn%]?)",
    re.DOTALL,
)
_MAX_LATEX_SIZE = 30

Rounding: TypeAlias = Callable[[Callable[[Fraction], Any], int], Any]
"""Applies a monotone function to some number, given the bits that it will probably need."""


def check_digits(digits: int) -> None:
    if digits > MAX_PRINTED_DIGITS:
        raise LimitError(f"digits is {digits}, but the limit is {MAX_PRINTED_DIGITS}")


def significant(rounding: Rounding, digits: int) -> Decimal:
    if digits < 1:
        raise InputError(f"digits is {digits}, but must be at least 1")
    check_digits(digits)
    context = Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX)
    rounded: Decimal = rounding(lambda q: context.divide(*q.as_integer_ratio()), 4 * digits - 8)
    return rounded


def formatted(number: object, rounding: Rounding, spec: str) -> str:
    """Apply a format that is meant for floats. One with no more than a width pads `str`."""
    style = _FORMAT.fullmatch(spec)
    if style is None:
        return format(str(number), spec)
    align, flags, width, group, given, kind = style.groups("")
    if not (flags or group or given or kind or width.startswith("0") or "=" in align):
        return format(str(number), align + width)
    digits = int(given or (6 if kind else 10))
    if kind in ("f", "F", "%"):
        check_digits(digits)
        places = digits + 2 * (kind == "%")
        scaled = Decimal(rounding(lambda q: round(q * 10**places), 4 * places)).as_tuple()
        value: Decimal | float = Decimal((scaled.sign, scaled.digits, -places))
    else:
        value = significant(rounding, max(digits + (kind in ("e", "E")), 1)) or 0.0
    text = format(value, f"{align}{flags}{width}{group and ','}.{digits}{kind}")
    return text.replace(",", group) if group else text  # Decimal groups with commas only


def latex(rows: Sequence[Sequence[Any]], to_text: Callable[[Any], str]) -> str | None:
    """Typeset a table of numbers, or return None if it is too large to look at."""
    if len(rows[0]) > _MAX_LATEX_SIZE:
        return None
    body = r" \\ ".join(" & ".join(map(to_text, row)) for row in rows)
    body = re.sub(r"(\d+)/(\d+)", r"\\frac{\1}{\2}", body)
    body = re.sub(r"e\+?(-?\d+)…", r"… \\cdot 10^{\1}", body).replace("…", r"\ldots")
    return rf"$\left(\begin{{array}}{{{'c' * len(rows[0])}}} {body} \end{{array}}\right)$"


def whole_power(base: Fraction, exponent: int) -> Fraction:
    """Raise a fraction to a power, unless the result would fill the memory."""
    if abs(exponent) > 1:
        length = max(abs(base.numerator), base.denominator).bit_length() - 1
        if length * abs(exponent) > MAX_POWER_BITS:
            raise LimitError(f"a power has more than {MAX_POWER_BITS:,} bits")
    return Fraction.__pow__(base, exponent)


class Rational(Fraction):
    """The Fraction that refimpl hands out. It takes every format that a Real takes.

    Whether a weight is rational is an accident of the matrix, and must not break a program.
    """

    __slots__ = ()

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, (int, Fraction)) and exponent != -1 and exponent.denominator == 1:
            return whole_power(self, int(exponent.numerator))
        return Fraction.__pow__(self, exponent)

    def __format__(self, spec: str) -> str:
        try:
            return Fraction.__format__(self, spec)
        except (TypeError, ValueError):  # each Python's Fraction knows a different set of formats
            return formatted(self, lambda step, _: step(self), spec)


def _keeping_the_class(plain: Callable[..., Any]) -> Callable[..., Any]:
    def method(number: Fraction, *others: Any) -> Any:
        if others and isinstance(others[0], np.integer):  # which would overflow in a Fraction
            others = (int(others[0]),)
        result = plain(number, *others)
        if type(result) is Fraction:
            result.__class__ = Rational  # it is new, and this is cheaper than a copy
        return result

    return method


Rational.__name__ = "Fraction"  # for repr, and because gmpy2 knows a Fraction by this name
for _name in (*ARITHMETIC, "__lt__", "__le__", "__gt__", "__ge__"):
    setattr(Rational, _name, _keeping_the_class(getattr(Rational, _name)))
