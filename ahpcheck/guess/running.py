"""A guess to test: one of our claims, or a function in the user's file.

Load and test a user's guess in a worker process, where it may print or hang without harm.
"""

import inspect
import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from hypothesis.errors import UnsatisfiedAssumption

from ahpcheck.guess.arguments import AnyCase, Arguments
from ahpcheck.guess.assertions import can_assert
from ahpcheck.guess.inexact import Tracer, nudged
from ahpcheck.guess.loading import describe, load_name, read_source, split_name
from ahpcheck.parallel import restart_watch
from properties.claims import find_claim
from properties.claims.inputs import Source
from properties.engine import inside_a_test
from refimpl import InputError, UndecidedError
from refimpl.internal import watching_floats

NAMES = ("weights", "vertex", "pair", "factor", "other")
"""What we can draw for a user's guess beside its matrix."""
_NUDGES = 24
_TRACED_FIRST = 10

Parts: TypeAlias = dict[str, str | None]
"""The parts of a `Case` that a function takes, in order, each with its keyword if it needs one."""


class Verdict(StrEnum):
    """What one case says of a guess."""

    HELD = "held"
    REFUTED = "refuted"
    OUTSIDE_PREMISE = "outside-premise"
    UNDECIDED = "undecided"
    ROUNDED = "rounded"
    """The guess failed, but rounding in its own arithmetic may be why."""
    HUNG = "hung"
    """The guess did not finish. Only the process that watches it can say so."""


@dataclass
class Guess:
    """A function to test, and what this process has learnt of it so far."""

    name: str
    function: Callable[..., Any]
    parts: Parts
    """Empty if it takes only `Arguments`."""
    sources: tuple[Source, ...] = ()
    can_assert: bool = False
    """Whether it is known to reach an assertion, so that None means that it held."""
    inexact_place: str | None = None
    """Where it was first seen to use inexact arithmetic, on any case."""
    _verdicts: Counter[Verdict | None] = field(default_factory=Counter)

    @property
    def arguments(self) -> tuple[str, ...]:
        """Name what we must draw beside the matrix, or refuse a guess that needs other things."""
        if not self.parts:
            raise InputError(
                f"{self.name} must be a function of (matrix) or of (matrix, weights), "
                f"or of matrix and any of {', '.join(NAMES)} by those names. "
                "For other names, hunt with a --strategy that gives a dictionary"
            )
        return tuple(part for part in self.parts if part != "matrix")

    def accepted(self, case: AnyCase) -> AnyCase:
        """Refuse a case that the guess cannot be called with. Cut a `Case` to what it takes."""
        if not isinstance(case, Arguments):
            if missing := [name for name in self.arguments if name not in case.arguments]:
                raise InputError(f"{self.name} needs {missing[0]}, which the saved case lacks")
            return case.only(self.arguments)
        try:
            inspect.signature(self.function).bind(**dict(case.texts))
        except (TypeError, ValueError) as error:
            names = ", ".join(dict(case.texts))
            raise InputError(f"{self.name} cannot be called with ({names}): {error}") from None
        return case

    def test(self, case: AnyCase) -> tuple[Verdict, str]:
        """Return the verdict and its reason. A fault in the guess itself raises InputError."""
        with watching_floats() as watch:
            try:
                verdict, reason = self._outcome(case)
            except InputError:
                if not watch.doubts:
                    raise
                verdict = Verdict.REFUTED  # a wrong verdict can crash the code that follows it
        # Tracing is slow, so it takes the first cases of each verdict, then the 16th, the 25th…
        self._verdicts[verdict] = count = self._verdicts[verdict] + 1
        is_due = count <= _TRACED_FIRST or math.isqrt(count) ** 2 == count
        tracer = self._traced(case) if is_due or verdict is Verdict.REFUTED else Tracer()
        if watch.doubts:
            lost = Verdict.ROUNDED if verdict is Verdict.REFUTED else Verdict.UNDECIDED
            return lost, f"the guess computed in floats. {watch.doubts[0]}"
        if verdict is None and not self.can_assert:
            raise InputError(
                f"{self.name} must return True or False, not NoneType. None counts as holding only "
                "if the guess can reach an assertion, and none was found. Is a `return` missing?"
            )
        place = tracer.inexact_place if verdict is Verdict.REFUTED else None
        if place and any(self._holds_inexactly(nudged(case, seed)) for seed in range(_NUDGES)):
            return Verdict.ROUNDED, (
                f"the guess used inexact arithmetic on {place}, "
                "and it holds when the input changes in its 13th digit."
            )
        return verdict or Verdict.HELD, reason

    def _outcome(self, case: AnyCase, tracer: Tracer | None = None) -> tuple[Verdict | None, str]:
        """Call the guess once. The verdict is None if that is what it returned."""

        def call() -> Any:
            with tracer.tracing() if tracer else nullcontext():
                return _called(self.name, self.function, self.parts, case)

        try:
            result = inside_a_test(call)
        except UnsatisfiedAssumption:
            return Verdict.OUTSIDE_PREMISE, ""
        except UndecidedError as error:
            return Verdict.UNDECIDED, str(error)
        except AssertionError as error:
            return Verdict.REFUTED, str(error) or "an assertion failed"
        if result is None:
            return None, ""
        if not isinstance(result, bool | np.bool_):
            raise InputError(f"{self.name} must return True or False, not {type(result).__name__}")
        return (Verdict.HELD, "") if result else (Verdict.REFUTED, "it returned False")

    def _holds_inexactly(self, case: AnyCase) -> bool:
        """A guess that holds before it gets to its inexact part says nothing about rounding."""
        with watching_floats() as watch:
            held = self._holds(case)
        return held and (watch.floats_went_in or bool(self._traced(case).inexact_place))

    def _traced(self, case: AnyCase) -> Tracer:
        """Run the guess once more, to learn whether it rounds and whether it can assert."""
        with watching_floats():  # or refimpl would print its warnings
            self._holds(case, tracer := Tracer())
        self.inexact_place = self.inexact_place or tracer.inexact_place
        if self._verdicts[None] and not self.can_assert:
            self.can_assert = can_assert(self.function, tracer.ran)
        return tracer

    def _holds(self, case: AnyCase, tracer: Tracer | None = None) -> bool:
        """Run the guess once more, with its full time. An error in it is no longer of interest."""
        restart_watch()
        with suppress(InputError):
            return self._outcome(case, tracer)[0] in (Verdict.HELD, None)
        return False


def guess_source(name: str) -> bytes | None:
    """Read the file of FILE.py:FUNCTION without running it. A claim's id has none."""
    return None if _is_claim(name) else read_source(Path(split_name(name)[0]))


@cache
def load_guess(name: str, source: bytes | None = None) -> Guess:
    """Load a claim by its id, or FILE.py:FUNCTION. Given its source, the file is not read."""
    if _is_claim(name):
        claim = find_claim(name)
        if claim.fixed:
            raise InputError(f"{name} is about fixed cases: run `ahpcheck verify {name}`")
        parts: Parts = dict.fromkeys(("matrix", *claim.vectors))
        return Guess(name, claim.check, parts, tuple(claim.inputs.values()), can_assert=True)
    function = load_name(name, source)
    required = [p for p in _parameters(function) if p.default is p.empty]
    takes_two = len(required) == 2 and required[1].kind is not required[1].KEYWORD_ONLY
    parts = _by_name(required, NAMES) or dict.fromkeys(("matrix", "weights") if takes_two else ())
    return Guess(name, function, parts)


def load_score(name: str, guess: Guess, source: bytes | None = None) -> Callable[[AnyCase], float]:
    """Load the user's score. It only steers the search, so a float will do."""
    if not callable(function := load_name(name, source)):
        raise InputError(f"{name} must be a function")
    parts = _by_name(_parameters(function), guess.parts) or dict.fromkeys(("matrix", *guess.parts))

    def score(case: AnyCase) -> float:
        try:
            value = _called(name, function, parts, case)
            return -math.inf if math.isnan(value) else float(value)
        except (UnsatisfiedAssumption, UndecidedError, OverflowError):
            return -math.inf
        except (AssertionError, TypeError) as error:
            raise InputError(f"{name} must return a number: {describe(error, name)}") from None

    return score


def _is_claim(name: str) -> bool:
    return ":" not in name and not name.endswith(".py")


def _parameters(function: Any) -> list[inspect.Parameter]:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]


def _by_name(parameters: Sequence[inspect.Parameter], offered: Iterable[str]) -> Parts:
    """Match parameters to a case, if they fit. If none is called `matrix`, the first one is it."""
    names = [p.name for p in parameters]
    if names and "matrix" not in names:
        names[0] = "matrix"
    keywords = (p.name if p.kind is p.KEYWORD_ONLY else None for p in parameters)
    return dict(zip(names, keywords, strict=True)) if set(names) <= {"matrix", *offered} else {}


def _called(name: str, function: Callable[..., Any], parts: Parts, case: AnyCase) -> Any:
    """Call the user's function. An exception that is no verdict becomes an InputError."""
    try:
        if isinstance(case, Arguments):
            return function(**case.values)
        named = {keyword: getattr(case, part) for part, keyword in parts.items() if keyword}
        return function(*[getattr(case, part) for part in parts if not parts[part]], **named)
    except (UnsatisfiedAssumption, UndecidedError, AssertionError, KeyboardInterrupt):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} raised {describe(error, name)}\n"
            f"That is an error in it, and no counterexample. The input was:\n{case.to_python()}"
        ) from None
