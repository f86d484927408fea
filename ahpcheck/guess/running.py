"""A guess to test: one of our claims, or a function in the user's file.

Load and test a user's guess in a worker process, where it may print or hang without harm.
"""

import inspect
import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from hypothesis.errors import UnsatisfiedAssumption

from ahpcheck.guess.inexact import Use, other_roundings, own_floats
from ahpcheck.guess.loading import describe, load_name, read_source, split_name
from ahpcheck.parallel import restart_watch
from properties.cases import Case
from properties.claims import find_claim
from properties.claims.inputs import Source
from refimpl import InputError, UndecidedError
from refimpl.internal import watching_floats

NAMES = ("weights", "vertex", "pair", "factor", "other")
"""What a user's guess may take beside its matrix."""

Call: TypeAlias = Callable[[Case], Any]


class Verdict(StrEnum):
    """What one case says of a guess."""

    HELD = "held"
    REFUTED = "refuted"
    OUTSIDE_PREMISE = "outside-premise"
    UNDECIDED = "undecided"
    ROUNDED = "rounded"
    """The guess failed, but on a verdict that hung on the last bits of floats."""
    HUNG = "hung"
    """The guess did not finish. Only the process that watches it can say so."""


@dataclass(frozen=True)
class Guess:
    """A function of a matrix and of the arguments named."""

    name: str
    call: Call
    arguments: tuple[str, ...]
    sources: tuple[Source, ...] = ()
    may_return_none: bool = True

    def test(self, case: Case) -> tuple[Verdict, str]:
        """Return the verdict and its reason. A fault in the guess itself raises InputError."""
        with watching_floats() as watch:
            try:
                verdict, reason = self._outcome(case)
            except InputError:
                if not watch.doubts:
                    raise
                verdict = Verdict.REFUTED  # a wrong verdict can crash the code that follows it
        if watch.doubts:
            lost = Verdict.ROUNDED if verdict is Verdict.REFUTED else Verdict.UNDECIDED
            return lost, f"the guess computed in floats. {watch.doubts[0]}"
        if verdict is Verdict.REFUTED and (uses := self._float_uses(case)):
            for rounding in other_roundings(uses[0]):
                if self._again(case, rounding) not in (Verdict.REFUTED, None):
                    place = uses[0].place
                    reason = f"the guess computed in floats on {place}, and their last bits decide."
                    return Verdict.ROUNDED, reason
        return verdict, reason

    def inexact_place(self, case: Case) -> str | None:
        """Say where the guess first makes a float of an exact number, if it is seen to."""
        return next((use.place for use in self._float_uses(case) if use.converts), None)

    float_place = inexact_place

    def _float_uses(self, case: Case) -> list[Use]:
        with own_floats() as uses:
            self._again(case, nullcontext())
        return uses

    def _again(self, case: Case, setting: AbstractContextManager[object]) -> Verdict | None:
        """Run the guess once more. An error may be the setting's fault, and so says nothing."""
        restart_watch()
        with watching_floats(), setting, suppress(InputError):
            return self._outcome(case)[0]
        return None

    def _outcome(self, case: Case) -> tuple[Verdict, str]:
        try:
            result = _guarded(self.call, self.name, case)
        except UnsatisfiedAssumption:
            return Verdict.OUTSIDE_PREMISE, ""
        except UndecidedError as error:
            return Verdict.UNDECIDED, str(error)
        except AssertionError as error:
            return Verdict.REFUTED, str(error) or "an assertion failed"
        if result is None and self.may_return_none:
            return Verdict.HELD, ""
        if not isinstance(result, bool | np.bool_):
            raise InputError(f"{self.name} must return True or False, not {type(result).__name__}")
        return (Verdict.HELD, "") if result else (Verdict.REFUTED, "it returned False")


def guess_source(name: str) -> bytes | None:
    """Read the file of FILE.py:FUNCTION without running it. A claim's id has none."""
    return None if _is_claim(name) else read_source(Path(split_name(name)[0]))


def load_guess(name: str, source: bytes | None = None) -> Guess:
    """Load a claim by its id, or FILE.py:FUNCTION. Given its source, the file is not read."""
    warnings.filterwarnings("ignore", "Using `(assume|reject)` outside")
    if _is_claim(name):
        claim = find_claim(name)
        if claim.fixed:
            raise InputError(f"{name} is about fixed cases: run `ahpcheck verify {name}`")
        call = _by_position(claim.check, claim.vectors)
        return Guess(name, call, claim.vectors, tuple(claim.inputs.values()))
    source = (guess_source(name) if source is None else source) or b""
    function = load_name(name, source)
    required = [p for p in _parameters(function) if p.default is p.empty]
    if bound := _by_name(function, required, NAMES):
        call, arguments = bound
    elif len(required) == 2 and all(p.kind is not p.KEYWORD_ONLY for p in required):
        call, arguments = _by_position(function, ["weights"]), ("weights",)
    else:
        raise InputError(
            f"{name} must be a function of (matrix) or of (matrix, weights), "
            f"or of matrix and any of {', '.join(NAMES)} by those names"
        )
    # A guess that neither returns nor asserts would hold for ever.
    return Guess(name, call, arguments, (), b"assert" in source.lower())


def load_score(name: str, guess: Guess, source: bytes | None = None) -> Callable[[Case], float]:
    """Load the user's score. It only steers the search, so a float will do."""
    function = load_name(name, source)
    if not callable(function):
        raise InputError(f"{name} must be a function")
    bound = _by_name(function, _parameters(function), guess.arguments)
    call = bound[0] if bound else _by_position(function, guess.arguments)

    def score(case: Case) -> float:
        try:
            value = _guarded(call, name, case)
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


def _guarded(call: Call, name: str, case: Case) -> Any:
    try:
        return call(case)
    except (UnsatisfiedAssumption, UndecidedError, AssertionError, KeyboardInterrupt):
        raise
    except BaseException as error:
        raise InputError(
            f"{name} raised {describe(error, name)}\n"
            f"That is an error in it, and no counterexample. The input was:\n{case.to_python()}"
        ) from None
