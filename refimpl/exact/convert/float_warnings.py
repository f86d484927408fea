"""Remember which numbers came from floats, and warn when a verdict hangs on their last bits.

The *blur* of a number is the relative change that those bits could make, and 0 for exact input.
It decides whether to warn, and never what the verdict is.
"""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from refimpl.errors import RoundingWarning
from refimpl.exact.convert.printing import ARITHMETIC, Rational

NO_BLUR = Fraction(0)
_OUR_FRAMES = ("refimpl.", "contextlib")
_ADVICE = (
    "To stay exact, give integers, Fractions or text such as '1/3', and compute with refimpl's "
    "root, geometric_mean and perron_vector in place of float powers and NumPy."
)


class Rounded(Rational):
    """The fraction that a float stands for, or one computed from such."""

    __slots__ = ("_blur", "_is_input")
    _blur: Fraction
    _is_input: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return blurred, (Fraction(self), blur(self), is_float(self))

    def __copy__(self) -> "Rounded":
        return self

    def __deepcopy__(self, memo: Any) -> "Rounded":
        return self


def blurred(value: Fraction, amount: Fraction, is_input: bool = False) -> Fraction:
    if amount is NO_BLUR:
        return Rational(value)
    number = Rounded(value)
    number._blur, number._is_input = amount, is_input
    return number


def blur(*numbers: object) -> Fraction:
    """Return the greatest blur of these numbers."""
    greatest = NO_BLUR
    for number in numbers:
        amount = getattr(number, "_blur", NO_BLUR)
        if amount is not NO_BLUR and amount is not greatest and amount > greatest:
            greatest = amount
    return greatest


def is_float(number: object) -> bool:
    """Tell whether the number was given as a blurred float, and not computed from one."""
    return getattr(number, "_is_input", False)


def _keeping_the_blur(plain: Callable[..., Any]) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        result = plain(*operands)
        return blurred(result, blur(*operands)) if type(result) is Rational else result

    return method


Rounded.__name__ = "Fraction"
for _name in ARITHMETIC:
    setattr(Rounded, _name, _keeping_the_blur(getattr(Rational, _name)))


@dataclass
class Watch:
    """What floats have done so far inside `watching_floats`."""

    floats_went_in: bool = False
    doubts: list[str] = field(default_factory=list)


WATCH: ContextVar[Watch | None] = ContextVar("watch", default=None)
MUTED: ContextVar[bool] = ContextVar("muted", default=False)
"""Set inside a decision that gives one warning for all its comparisons."""


@contextmanager
def watching_floats() -> Iterator[Watch]:
    """Collect doubts in place of warning, and doubt short floats too.

    This is for code that may have made its floats from exact numbers: 1 + 1e-40 becomes 1.0.
    """
    token = WATCH.set(watch := Watch())
    try:
        yield watch
    finally:
        WATCH.reset(token)


def doubt(what: str) -> None:
    """Warn that `what` holds as far as floats can tell, at the caller of refimpl."""
    message = f"This result hangs on the last bits of floats: {what}, to within their rounding."
    if watch := WATCH.get():
        watch.doubts.append(message)
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OUR_FRAMES):
        frame, level = frame.f_back, level + 1
    warnings.warn(f"{message} {_ADVICE}", RoundingWarning, stacklevel=level)
