"""Read a number, in any accepted type, as a fraction."""

import math
import numbers
import re
import reprlib
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from refimpl.errors import InputError, LimitError
from refimpl.exact import shortcuts
from refimpl.exact.convert.float_warnings import WATCH, blurred
from refimpl.exact.convert.printing import Rational

MAX_DIGITS = 1000
"""Most digits in a numerator or a denominator."""

_TOO_LONG = f"has more than {MAX_DIGITS} digits"
_MAX_BITS = 20_000
"""An `mpf` whose exponent and length add up to more is refused before it is expanded."""
_CEILING = 10**MAX_DIGITS
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)


def to_fraction(value: object, place: str = "the number") -> Fraction:
    """Return the fraction that `value` stands for. An error message starts with `place`.

    A binary float, an `mpf` included, means the simplest fraction that rounds to it.

    >>> [str(to_fraction(x)) for x in (7, "1/1.2", 1 / 3, Decimal("0.333"))]
    ['7', '5/6', '1/3', '333/1000']
    """
    try:
        fraction = _read(value)
        if height(fraction) >= _CEILING:
            raise LimitError(_TOO_LONG)
    except InputError as error:
        raise type(error)(f"{place} {error}") from None
    return fraction


def height(fraction: Fraction) -> int:
    """Return the larger of numerator and denominator: the lower, the simpler."""
    p, q = fraction.as_integer_ratio()
    return max(abs(p), q)


def rounding_error(value: Any) -> Fraction:
    """Bound the relative error of one rounding in the type of `value`; 0 for an exact type."""
    return _half_to_the(bits) if (bits := _precision(value)) else Fraction(0)


def in_python_integers(value: numbers.Rational) -> Fraction:
    """Convert a rational of any library. NumPy's integers would overflow, even in a Fraction."""
    p, q = value.numerator, value.denominator
    if type(p) is type(q) is int and isinstance(value, Fraction):
        return value if isinstance(value, Rational) else Rational(value)
    return Rational(int(p), int(q))


def reconciled(
    above: Fraction, below: Fraction, errors: tuple[Fraction, Fraction]
) -> Fraction | None:
    """Return the one value that a pair stands for, if it is reciprocal to within 8 roundings."""
    p, q = above.numerator * below.numerator, above.denominator * below.denominator
    if p == q:
        return above
    error = max(errors)
    if abs(p - q) * error.denominator > 8 * q * error.numerator:
        return None
    # Prefer an exact side, then a finer one, then the simpler.
    return above if (errors[0], height(above)) <= (errors[1], height(below)) else below**-1


def plain_reciprocal(above: object, below: object) -> Fraction | None:
    """Return `above` at once if these are two doubles for short, exactly reciprocal numbers."""
    is_plain = type(above) is type(below) is float and shortcuts.ENABLED and not WATCH.get()
    return _short_reciprocal(above, below) if is_plain else None


@lru_cache(maxsize=1024)
def _short_reciprocal(above: float, below: float) -> Fraction | None:
    if not (1e-9 < above < 1e9 and abs(above * below - 1) < 1e-9):
        return None
    (x, is_short), (y, _) = _meaning(above), _meaning(below)
    return Rational(x) if is_short and x * y == 1 else None


def simplest_between(low: Fraction, high: Fraction) -> Fraction:
    """Return the lowest fraction of least denominator in [low, high]: the simplest, if low > 0.

    >>> simplest_between(Fraction("0.33"), Fraction("0.34"))
    Fraction(1, 3)
    """
    return _simplest(*low.as_integer_ratio(), *high.as_integer_ratio())


def _simplest(a: int, b: int, c: int, d: int) -> Fraction:
    """Follow the continued fraction that a/b and c/d share, with the last two convergents."""
    p, q, p_before, q_before = 1, 0, 0, 1
    while (ceiling := -(-a // b)) * d > c:
        whole = ceiling - 1
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        a, b, c, d = d, c - whole * d, b, a - whole * b
    return Fraction(ceiling * p + p_before, ceiling * q + q_before)


@lru_cache
def _half_to_the(exponent: int) -> Fraction:
    return Fraction(1, 2**exponent)


def _read(value: Any) -> Fraction:
    if type(value) is float:
        return _read_binary(value)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        if max(abs(int(value.numerator)), int(value.denominator)).bit_length() > _MAX_BITS:
            raise LimitError(_TOO_LONG)
        return in_python_integers(value)
    if isinstance(value, str | Decimal):
        return Rational(_read_text(str(value)))
    if _precision(value):
        return _read_binary(value)
    if isinstance(value, complex | np.complexfloating) and not value.imag:
        raise InputError(
            f"is complex: {value}. For the Perron column of numpy.linalg.eig, pass abs(column), "
            "or use perron_vector, which is exact"
        )
    try:
        shown = reprlib.repr(value)
    except ValueError:  # it holds an integer too long to print
        shown = "a value"
    raise InputError(f"is not a real number: {shown}, of type {type(value).__name__}")


def _read_text(text: str) -> Fraction:
    if len(text) > 4 * MAX_DIGITS:
        raise LimitError(_TOO_LONG)
    parts = [_DECIMAL.fullmatch(part.strip()) for part in text.split("/", 1)]
    decimals = [part for part in parts if part]
    if len(decimals) < len(parts):
        raise InputError(f"is not a finite number or fraction: {reprlib.repr(text)}")
    if any(abs(int(part[1] or 0)) > 4 * MAX_DIGITS for part in decimals):
        raise LimitError(_TOO_LONG)
    numerator, *denominator = (Fraction(part[0]) for part in decimals)
    if 0 in denominator:
        raise InputError(f"divides by zero: {reprlib.repr(text)}")
    return numerator / math.prod(denominator)


def _precision(value: Any) -> int:
    """Count the bits of a binary float of Python, NumPy, mpmath, SymPy or gmpy2; else 0."""
    if isinstance(value, float | np.floating):
        return 53 if isinstance(value, float) else np.finfo(type(value)).nmant + 1
    context = getattr(value, "context", None)
    bits = (
        getattr(context, "prec", 0) or getattr(value, "precision", 0) or getattr(value, "_prec", 0)
    )
    return max(bits, int(value._mpf_[3])) if bits and hasattr(value, "_mpf_") else 0


def _read_binary(value: Any) -> Fraction:
    meant, is_short = _meaning(value)
    if watch := WATCH.get():
        watch.floats_went_in = True
    elif is_short:
        return Rational(meant)
    # A float is often the end of a computation: allow it 10 wrong bits of a double's 53.
    return blurred(meant, _half_to_the(_precision(value) * 13 // 16), is_input=True)


def _meaning(value: Any) -> tuple[Fraction, bool]:
    """Return the simplest fraction that rounds to a float, and whether it is plainly short."""
    if value != value or abs(value) == math.inf:
        raise InputError(f"is not a finite number: {value}")
    if not value:
        return Fraction(0), True
    if hasattr(value, "_mpf_"):
        _, mantissa, exponent, length = map(int, value._mpf_)
        if abs(exponent) + length > _MAX_BITS:
            raise LimitError(_TOO_LONG)
        p, q = mantissa << max(exponent, 0), 1 << max(-exponent, 0)
    else:
        p, q = abs(value).as_integer_ratio()
    # Whatever lies within half a step of a float rounds to it. Below a power of two the step is
    # shorter, but there the power itself is taken.
    bits, half_step = _precision(value), 1 << (p.bit_length() - 1)
    low, high, unit = (p << bits) - half_step, (p << bits) + half_step, q << bits
    size = Fraction(p, q) if p == half_step else _simplest(low, unit, high, unit)
    if p != half_step and abs(p.bit_length() - q.bit_length()) > bits - 4:
        # Many integers round to 1e30. Among those, or their reciprocals, prefer a round one.
        round_ones = abs(Fraction(Decimal(str(value)))), Fraction(p, q)
        size = next(
            (x for x in round_ones if 1 in x.as_integer_ratio() and low <= x * unit <= high), size
        )
    return -size if value < 0 else size, p == half_step or _is_short(size, bits)


def _is_short(size: Fraction, bits: int) -> bool:
    """Tell whether p·q is well below 2^bits, which is its size for an arbitrary float p/q."""
    length = size.numerator * size.denominator
    while length % 10 == 0 and 1 in size.as_integer_ratio():
        length //= 10
    return length.bit_length() <= bits * 3 // 4
