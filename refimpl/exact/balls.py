"""Balls from Arb: a midpoint and a radius that surely hold a number.

An operation on balls holds every exact result, at any precision. So a precision, here and
wherever `bits` is passed, decides how tight a ball is and never whether it is right.
"""

from contextlib import AbstractContextManager
from fractions import Fraction
from typing import Any, TypeAlias, cast

from flint import arb, ctx

from refimpl.errors import LimitError
from refimpl.exact.convert.printing import MAX_POWER_BITS

Bounds: TypeAlias = tuple[Fraction, Fraction]

ROUGH = 32
"""The precision of a first look."""


def working_at(bits: int) -> AbstractContextManager[object]:
    """Round well below 2^-bits inside a `with`. FLINT's precision is put back after it."""
    return cast("AbstractContextManager[object]", ctx.workprec(bits + 32))


def ball_of(value: Fraction) -> arb:
    return arb(value.numerator) / value.denominator


def side_of(ball: arb) -> int:
    """Return the sign that all numbers in the ball share, or 0 if they share none."""
    return (ball > 0) - (ball < 0)


def bounds(ball: arb) -> Bounds:
    """Return the two ends of a finite ball, exactly."""
    middle, radius = _exactly(ball.mid()), _exactly(ball.rad())
    return middle - radius, middle + radius


def power(ball: arb, exponent: int | Fraction) -> arb:
    """Raise a ball to a power other than 0. Only a positive one has a finite fractional power."""
    if exponent.denominator >= 2**32:
        return (ball.log() * exponent.numerator / exponent.denominator).exp()
    if exponent.denominator > 1:
        ball = ball.root(exponent.denominator)
    raised: arb = by_squaring(ball, abs(exponent.numerator))  # `**` fails on a ball around 0
    return raised if exponent > 0 else 1 / raised


def by_squaring(x: Any, exponent: int) -> Any:
    """Raise anything that has `*` to a power of at least 1."""
    result = x
    for digit in f"{exponent:b}"[1:]:
        result = result * result * x if digit == "1" else result * result
    return result


def _exactly(point: arb) -> Fraction:
    mantissa, exponent = map(int, point.man_exp())
    if abs(exponent + mantissa.bit_length()) > MAX_POWER_BITS:
        raise LimitError(f"a number beyond 2^±{MAX_POWER_BITS:,} is too long to write out")
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))
