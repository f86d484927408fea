"""A guess to test: one of our claims, or a function in the user's file.

Load and test a user's guess in a worker process, where it may print or hang without harm.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from hypothesis.errors import UnsatisfiedAssumption

from ahpcheck.guess.arguments import AnyCase, Arguments
from ahpcheck.guess.assertions import can_assert
from ahpcheck.guess.inexact import Tracer, nudged
from ahpcheck.guess.loading import describe, load_name, read_source, split_name
from ahpcheck.parallel import restart_watch
from properties.cases import Case
from properties.claims import find_claim
from properties.claims.inputs import Source
from properties.engine import inside_a_test
from refimpl import InputError, UndecidedError
from refimpl.internal import watching_floats

NAMES = ("weights", "vertex", "pair", "factor", "other")
"""What we can draw for a user's guess beside its matrix."""
_NUDGES = 24

Call: TypeAlias = Callable[[Case], Any]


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
    """A function to test, and the way to call it with a `Case`."""

    name: str
    function: Callable[..., Any]
    call: Call | None
    """None if it has parameters that we cannot draw, and so takes only `Arguments`."""
    arguments: tuple[str, ...] = ()
    """What it takes of a `Case` beside the matrix."""
    sources: tuple[Source, ...] = ()
    can_assert: bool = False
    """Whether it is known to reach an assertion, so that None means that it held."""

    def test(self, case: AnyCase) -> tuple[Verdict, str]:
        """Return the verdict and its reason. A fault in the guess itself raises InputError."""
        with watching_floats() as watch:
            try:
                verdict, reason = inside_a_test(lambda: self._outcome(case))
            except InputError:
                if not watch.doubts:
                    raise
                verdict = Verdict.REFUTED  # a wrong verdict can crash the code that follows it
        if watch.doubts:
            lost = Verdict.ROUNDED if verdict is Verdict.REFUTED else Verdict.UNDECIDED
            return lost, f"the guess computed in floats. {watch.doubts[0]}"
        if verdict is None:
            self._check_for_assertions(case)
        place = self.inexact_place(case) if verdict is Verdict.REFUTED else None
        if place and any(self._holds_inexactly(_nudged(case, seed)) for seed in range(_NUDGES)):
            return Verdict.ROUNDED, (
                f"the guess used inexact arithmetic on {place}, "
                "and it holds when the input changes in its 13th digit."
            )
        return verdict or Verdict.HELD, reason

    def inexact_place(self, case: AnyCase) -> str | None:
        """Run the guess again, and say where it is first seen to use inexact arithmetic."""
        return None if _is_claim(self.name) else self._traced(case).inexact_place

    def check_names(self, case: Arguments) -> None:
        try:
            inspect.signature(self.function).bind(**dict(case.texts))
        except (TypeError, ValueError) as error:
            names = ", ".join(dict(case.texts))
            raise InputError(f"{self.name} cannot be called with ({names}): {error}") from None

    def _outcome(self, case: AnyCase) -> tuple[Verdict | None, str]:
        """Call the guess once. The verdict is None if that is what it returned."""
        try:
            result = _called(self.function, self.call, self.name, case)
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

    def _check_for_assertions(self, case: AnyCase) -> None:
        self.can_assert = self.can_assert or can_assert(self.function, self._traced(case).ran)
        if not self.can_assert:
            raise InputError(
                f"{self.name} must return True or False, not NoneType. None counts as holding only "
                "if the guess can reach an assertion, and none was found. Is a `return` missing?"
            )

    def _holds_inexactly(self, case: AnyCase) -> bool:
        """A guess that holds before it gets to its inexact part says nothing about rounding."""
        with watching_floats() as watch:
            held = self._holds(case, nullcontext())
        return held and (watch.floats_went_in or bool(self.inexact_place(case)))

    def _traced(self, case: AnyCase) -> Tracer:
        tracer = Tracer()
        with watching_floats():  # or refimpl would print its warnings
            self._holds(case, tracer.tracing())
        return tracer

    def _holds(self, case: AnyCase, setting: AbstractContextManager[None]) -> bool:
        """Run the guess once more, with its full time. An error in it is no longer of interest."""

        def run() -> bool:
            with setting, suppress(InputError):
                return self._outcome(case)[0] in (Verdict.HELD, None)
            return False

        restart_watch()
        return inside_a_test(run)


def guess_source(name: str) -> bytes | None:
    """Read the file of FILE.py:FUNCTION without running it. A claim's id has none."""
    return None if _is_claim(name) else read_source(Path(split_name(name)[0]))


def load_guess(name: str, source: bytes | None = None, any_names: bool = False) -> Guess:
    """Load a claim by its id, or FILE.py:FUNCTION. Given its source, the file is not read.

    With `any_names`, the guess may have parameters that we cannot draw.
    """
    if _is_claim(name):
        claim = find_claim(name)
        if claim.fixed:
            raise InputError(f"{name} is about fixed cases: run `ahpcheck verify {name}`")
        call, sources = _by_position(claim.check, claim.vectors), tuple(claim.inputs.values())
        return Guess(name, claim.check, call, claim.vectors, sources, can_assert=True)
    function = load_name(name, source)
    required = [p for p in _parameters(function) if p.default is p.empty]
    if bound := _by_name(function, required, NAMES):
        return Guess(name, function, *bound)
    if len(required) == 2 and all(p.kind is not p.KEYWORD_ONLY for p in required):
        return Guess(name, function, _by_position(function, ["weights"]), ("weights",))
    if any_names and callable(function):
        return Guess(name, function, None)
    raise InputError(
        f"{name} must be a function of (matrix) or of (matrix, weights), "
        f"or of matrix and any of {', '.join(NAMES)} by those names. "
        "For other names, hunt with a --strategy that gives a dictionary"
    )


def load_score(name: str, guess: Guess, source: bytes | None = None) -> Callable[[AnyCase], float]:
    """Load the user's score. It only steers the search, so a float will do."""
    function = load_name(name, source)
    if not callable(function):
        raise InputError(f"{name} must be a function")
    bound = _by_name(function, _parameters(function), guess.arguments)
    call = bound[0] if bound else _by_position(function, guess.arguments)

    def score(case: AnyCase) -> float:
        try:
            value = _called(function, call, name, case)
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


def _by_name(
    function: Any, parameters: Sequence[inspect.Parameter], offered: Sequence[str]
) -> tuple[Call, tuple[str, ...]] | None:
    """Match parameters to a case. If none is called `matrix`, the first one is the matrix."""
    names = [p.name for p in parameters]
    if "matrix" not in names:
        names[:1] = ["matrix"]
    if not parameters or not set(names) <= {"matrix", *offered}:
        return None
    count = sum(p.kind is not p.KEYWORD_ONLY for p in parameters)
    positional = names[:count]
    keywords = [(p.name, name) for p, name in zip(parameters, names, strict=True)][count:]

    def call(case: Case) -> Any:
        by_keyword = {keyword: getattr(case, name) for keyword, name in keywords}
        return function(*[getattr(case, name) for name in positional], **by_keyword)

    return call, tuple(name for name in names if name != "matrix")


def _by_position(function: Any, arguments: Sequence[str]) -> Call:
    return lambda case: function(case.matrix, *[getattr(case, name) for name in arguments])


def _nudged(case: AnyCase, seed: int) -> AnyCase:
    if isinstance(case, Arguments):
        return Arguments.of(nudged(case.values, seed))
    return replace(case, **nudged(case.matrices | case.vectors, seed))


def _called(function: Callable[..., Any], call: Any, name: str, case: AnyCase) -> Any:
    """Call the user's function. An exception that is no verdict becomes an InputError."""
    try:
        return function(**case.values) if isinstance(case, Arguments) else call(case)
    except (UnsatisfiedAssumption, UndecidedError, AssertionError, KeyboardInterrupt):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} raised {describe(error, name)}\n"
            f"That is an error in it, and no counterexample. The input was:\n{case.to_python()}"
        ) from None
