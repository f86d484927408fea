"""Notice inexact arithmetic in a guess, and make inputs on which it rounds differently.

What is seen is certain enough to warn of. But much cannot be seen, such as the work of C code, so
to see nothing never shows that a guess is exact. To notice one more kind, extend `_is_inexact`.
"""

import decimal
import math
import random
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cache
from types import CodeType, FrameType
from typing import Any

import numpy as np

from ahpcheck.guess.arguments import AnyCase, Arguments
from ahpcheck.guess.users_code import inside, is_ours, is_users, nodes_on, value_of
from ahpcheck.parallel import restart_watch
from refimpl import ReciprocalMatrix, Weights
from refimpl.internal import pairs, trusted_matrix, trusted_weights

_EXACT_MATH = {"ceil", "comb", "factorial", "floor", "gcd", "isqrt", "lcm", "perm", "prod", "trunc"}
_LOOKS_PER_LINE = 10
_MAX_EVENTS = 10**6
"""Tracing stops after this many. Until then, the time that it adds counts against no limit."""


class Tracer:
    """Follows one run of a guess through `sys.settrace`, and changes nothing that it computes."""

    def __init__(self) -> None:
        self.inexact_place: str | None = None
        self.ran: dict[CodeType, dict[str, Any]] = {}
        """The user's functions that ran, with their variables."""
        self._last_line: dict[FrameType, int] = {}
        self._looks: Counter[tuple[CodeType, int]] = Counter()
        self._events = 0

    @contextmanager
    def tracing(self) -> Iterator[None]:
        before = sys.gettrace()
        decimal.getcontext().clear_flags()
        sys.settrace(self._on_call)
        try:
            yield
        finally:
            sys.settrace(before)

    def _on_call(self, frame: FrameType, event: str, _: object) -> Any:
        """Follow a frame of the user's by its lines, and one that it calls by its result."""
        self._count_event()
        if is_users(frame.f_code.co_filename):
            return self._on_users_line
        if frame.f_code.co_name == "__float__":
            self._note_caller(frame)
        frame.f_trace_lines = False
        return self._on_result if frame.f_back in self._last_line else None

    def _on_result(self, frame: FrameType, event: str, result: object) -> None:
        if isinstance(result, float) or _is_inexact(result) or _is_close_comparison(frame):
            self._note_caller(frame)

    def _on_users_line(self, frame: FrameType, event: str, _: object) -> Any:
        """Look at what the line that has just ended mentions, and so at what it has assigned."""
        self._count_event()
        code, line = frame.f_code, self._last_line.pop(frame, 0)
        if event != "return":
            self._last_line[frame] = frame.f_lineno
        self._looks[code, line] += 1
        if self._looks[code, line] <= _LOOKS_PER_LINE:
            self.ran[code] = variables = inside(code, frame.f_globals) | dict(frame.f_locals)
            values = [value_of(node, variables) for node in nodes_on(code.co_filename, line)]
            if line and any(map(_is_inexact, (*values, decimal.getcontext()))):
                self._note(code, line)
        return self._on_users_line

    def _note_caller(self, frame: FrameType) -> None:
        """Note the user's line behind a call, unless it is ours: our floats decide nothing."""
        while (caller := frame.f_back) and not is_users(caller.f_code.co_filename):
            if is_ours(caller.f_code.co_filename):
                return
            frame = caller
        if caller:
            self._note(caller.f_code, caller.f_lineno)

    def _note(self, code: CodeType, line: int) -> None:
        self.inexact_place = self.inexact_place or f"line {line} of {code.co_filename}"

    def _count_event(self) -> None:
        self._events += 1
        if self._events > _MAX_EVENTS:
            sys.settrace(None)
        elif self._events % 1000 == 0:
            restart_watch()


def nudged(case: AnyCase, seed: int) -> AnyCase:
    """Move each matrix and weight vector of a case in its 13th digit.

    An even seed gives a diagonal similarity, which keeps consistency and every tie.
    """
    rng = random.Random(seed)

    def near_one() -> Fraction:
        return 1 + Fraction(rng.randint(-1000, 1000), 10**16)

    @cache
    def diagonal(i: int) -> Fraction:
        return near_one()

    def moved(value: Any) -> Any:
        noise = near_one if seed % 2 else lambda: 1
        if isinstance(value, ReciprocalMatrix):
            upper = (
                value[i, j] * diagonal(i) / diagonal(j) * noise() for i, j in pairs(len(value))
            )
            return trusted_matrix(len(value), upper)
        if isinstance(value, Weights):
            return trusted_weights(w * diagonal(i) * noise() for i, w in enumerate(value))
        return type(value)(map(moved, value)) if isinstance(value, list | tuple) else value

    if isinstance(case, Arguments):
        return Arguments.of({name: moved(value) for name, value in case.values.items()})
    return replace(case, **{name: moved(x) for name, x in (case.matrices | case.vectors).items()})


def _is_inexact(value: Any, depth: int = 2) -> bool:
    """Recognise a rounded number, a list of them, or a tool that rounds."""
    kind = type(value)
    if kind in (list, tuple):
        return depth > 0 and any(_is_inexact(x, depth - 1) for x in value[:30])
    if kind is float:  # a short one, such as 0.1, was probably typed as a bound
        return math.isfinite(value) and float(f"{value:.12g}") != value
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype.kind in "fc"
    if kind is np.ufunc:
        return not any(types.startswith("l") for types in value.types)  # it takes no integers
    if kind is decimal.Context:
        return bool(value.flags[decimal.Inexact])
    package = str(getattr(value, "__module__", "")).partition(".")[0]
    return package in ("mpmath", "cmath") or (
        package == "math" and value.__name__ not in _EXACT_MATH
    )


def _is_close_comparison(frame: FrameType) -> bool:
    """Recognise a call such as `Fraction(1, 3) <= 1 / 3`, which the float's last bits decide."""
    match list(frame.f_locals.values()):
        case [Fraction() as q, float(x) | (float(x),), *_] if math.isfinite(x):  # as x, or *args
            return 0 < abs(q - Fraction(x)) * 10**12 < abs(q)
    return False
