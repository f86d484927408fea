"""Notice when a guess computes in floats of its own, and try it with other roundings.

refimpl sees only the floats that are handed to it. A guess may also compare floats by itself.
"""

import math
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from fractions import Fraction
from types import FrameType
from typing import Any

from refimpl import Real

_OURS = ("refimpl.", "properties.", "ahpcheck.")
_GO_BETWEENS = (
    *("fractions.", "numbers.", "statistics.", "numpy.", "mpmath."),
    *(
        "refimpl.exact.convert.printing.",
        "refimpl.exact.convert.float_warnings.",
    ),  # subclasses of Fraction
)
_SHAKES = 24


@dataclass(frozen=True)
class Use:
    """A line that made a float of an exact number, or only compared a Fraction with one."""

    place: str
    converts: bool
    namespace: dict[str, Any]


@contextmanager
def own_floats(shake: random.Random | None = None) -> Iterator[list[Use]]:
    """List where code other than ours passes between exact numbers and floats.

    With `shake`, each such float moves by a unit or two in its last place.
    """
    uses: list[Use] = []

    def noted(value: float, converts: bool) -> float:
        if not (frame := _users_frame()):
            return value
        place = f"line {frame.f_lineno} of {frame.f_code.co_filename}"
        uses.append(Use(place, converts, frame.f_globals))
        return value + shake.choice((-2, -1, 1, 2)) * math.ulp(value) if shake and value else value

    def noting(to_float: Callable[[Any], float]) -> Callable[[Any], float]:
        return lambda number: noted(to_float(number), True)

    def from_float(value: float) -> Fraction:
        """A Fraction calls this to compare itself with a float. One like 0.75 is exact."""
        exact = Fraction(value)
        return exact if exact.denominator < 2**20 else Fraction(noted(value, False))

    with ExitStack() as stack:
        for kind in (Fraction, Real):
            stack.enter_context(_replaced(kind, "__float__", noting(kind.__float__)))
        stack.enter_context(_replaced(Fraction, "from_float", staticmethod(from_float)))
        yield uses


def other_roundings(use: Use) -> Iterator[AbstractContextManager[object]]:
    """Yield settings to run a guess in again: with `float` doing nothing, then shaken."""
    if "float" not in use.namespace:
        yield _without_float(use.namespace)
    yield from (own_floats(random.Random(seed)) for seed in range(_SHAKES))


@contextmanager
def _without_float(namespace: dict[str, Any]) -> Iterator[None]:
    namespace["float"] = lambda x: x if isinstance(x, Fraction | Real) else float(x)
    try:
        yield
    finally:
        del namespace["float"]


def _users_frame() -> FrameType | None:
    """Find who asked for the conversion under way. Our own floats only steer exact work."""
    frame: FrameType | None = sys._getframe(3)
    while frame and _is_in(frame, _GO_BETWEENS):
        frame = frame.f_back
    return frame if frame and not _is_in(frame, _OURS) else None


def _is_in(frame: FrameType, packages: tuple[str, ...]) -> bool:
    return f"{frame.f_globals.get('__name__')}.".startswith(packages)


@contextmanager
def _replaced(kind: type, name: str, value: object) -> Iterator[None]:
    before = vars(kind).get(name) or getattr(kind, name)
    setattr(kind, name, value)
    try:
        yield
    finally:
        setattr(kind, name, before)
