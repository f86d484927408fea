"""The sign and the roundings of a formula: balls part it from a fraction, or algebra ties it."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import TypeVar

from refimpl.errors import UndecidedError
from refimpl.exact import effort, separation
from refimpl.exact.balls import ROUGH, bounds, side_of
from refimpl.exact.convert.rationals import height, simplest_between
from refimpl.exact.effort import UNDECIDED_BITS, finer_balls
from refimpl.exact.formula import Formula
from refimpl.exact.zero_test import is_zero

T = TypeVar("T")

_MAX_FRACTION_BITS = 2**15


def sign(x: Formula) -> int:
    """Return -1, 0 or 1, exactly, or raise UndecidedError."""
    if side := effort.apparent_sign(x):
        return side
    try:
        if is_zero(x, effort.MAX_WORK):
            return 0
    except UndecidedError as reason:
        if not side_of(x.enclose(UNDECIDED_BITS)):
            message = f"undecided: two numbers agree to about {UNDECIDED_BITS} bits, and {reason}"
            raise UndecidedError(message) from None
    return next(filter(None, map(side_of, finer_balls(x, ROUGH))))


def rounded(x: Formula, step: Callable[[Fraction], T], bits: int) -> T:
    """Apply a monotone function that jumps only at rationals, such as a rounding.

    A fine enough ball settles it, unless x lies at a jump. That jump then stays the simplest
    fraction in ever finer balls.
    """
    balls, suspect = finer_balls(x, bits), None
    while True:
        low, high = bounds(next(balls))
        if (result := step(low)) == step(high):
            return result
        before, suspect = suspect, _simplest_in(low, high)
        if suspect == before and not sign(x - Formula.constant(suspect)):
            return step(suspect)


def rational_value(x: Formula) -> Fraction | None:
    """Return the value if it is rational and None if it is not, or raise UndecidedError."""
    with suppress(UndecidedError):
        return x.element.rational()
    # A rational x has a denominator of at most 2^h, and two such fractions are 2^(−2h) apart.
    h = separation.log_height(x)
    if 2 * h > min(_MAX_FRACTION_BITS, effort.most_bits(x, effort.MAX_WORK)):
        raise UndecidedError("undecided: a number is too long to tell whether it is rational")
    suspect = _short_fraction_near(x, h)
    return None if suspect is None or sign(x - Formula.constant(suspect)) else suspect


def plainly_rational_value(x: Formula) -> Fraction | None:
    """Return the value if it is a short fraction and that is cheap to prove, and otherwise None."""
    with suppress(UndecidedError):
        low, high = bounds(next(finer_balls(x, 128)))
        suspect = _simplest_in(low, high)
        is_cheap = height(suspect) < 2**48 and effort.is_small(x)
        if is_cheap and is_zero(x - Formula.constant(suspect), effort.MAX_WORK // 32):
            return suspect
    return None


def suspected_fraction(x: Formula) -> Fraction | None:
    """Return, with no proof, a fraction that x would equal if its atoms cancelled."""
    lengths = (height(c).bit_length() for part in effort.parts(x)[0] for c in part.terms.values())
    return _short_fraction_near(x, min(UNDECIDED_BITS // 4 + 2 * max(lengths), _MAX_FRACTION_BITS))


def _short_fraction_near(x: Formula, h: int) -> Fraction | None:
    """Return the only fraction with a denominator of at most 2^h that x may be, or None."""
    boxes = map(bounds, finer_balls(x, 2 * h + 64))
    simplest = _simplest_in(*next((a, b) for a, b in boxes if (b - a) * 4 ** (h + 16) < 1))
    return simplest if simplest.denominator <= 2**h else None


def _simplest_in(low: Fraction, high: Fraction) -> Fraction:
    return Fraction(0) if low <= 0 <= high else simplest_between(low, high)
