"""Draw cases from a Hypothesis strategy that the user brought."""

import math
from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from ahpcheck.guess.arguments import AnyCase, Arguments
from ahpcheck.guess.loading import describe, load_name
from ahpcheck.guess.running import Guess, Verdict
from properties.cases import Case
from properties.claims.model import RefutedError
from properties.engine import run_examples
from properties.strategies.choices import Choices
from properties.strategies.families import ARGUMENTS
from refimpl import InputError

_TRIES_FOR_A_SIZE = 20


def load_strategy(name: str, source: bytes | None = None) -> SearchStrategy[Any]:
    """Load FILE.py:NAME, which is a strategy or a function that returns one."""
    strategy = load_name(name, source)
    try:
        strategy = strategy() if callable(strategy) else strategy
    except Exception as error:
        raise InputError(f"{name} raised {describe(error, name)}") from None
    if not isinstance(strategy, SearchStrategy):
        raise InputError(f"{name} must be a Hypothesis strategy, or return one")
    return strategy


def run_strategy(
    name: str,
    cases: SearchStrategy[AnyCase],
    sizes: Container[int],
    seed: str,
    count: int,
    attempt: Callable[[AnyCase], Verdict],
    score: Callable[[AnyCase], float] | None,
) -> None:
    """Give drawn cases to `attempt`. Hypothesis climbs the score, and shrinks a refuting case."""

    def test(case: AnyCase) -> None:
        if case.size and case.size not in sizes:
            return  # were it rejected, Hypothesis would draw many more in its place
        verdict = attempt(case)
        hypothesis.assume(verdict is not Verdict.OUTSIDE_PREMISE)
        if verdict is Verdict.REFUTED:
            raise RefutedError
        if score and verdict is Verdict.HELD and math.isfinite(height := score(case)):
            hypothesis.target(height)

    try:
        with suppress(RefutedError):
            run_examples(cases, test, count, seed)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{name} raised {describe(error, name)}") from None


@st.composite
def cases_from(
    draw: st.DrawFn,
    strategy: SearchStrategy[Any],
    guess: Guess,
    watch: Callable[[], AbstractContextManager[None]],
) -> AnyCase:
    """Draw a case. If it is a `Case`, add the arguments that the strategy leaves to us."""

    def drawn_case() -> AnyCase:
        with watch():
            return _as_any_case(draw(strategy), guess)

    if isinstance(case := drawn_case(), Arguments):
        return case
    names = guess.arguments
    hypothesis.assume(case.size > 1 or "pair" not in names)
    choose, given = Choices.drawn_by(draw), case.arguments
    if "other" in names and "other" not in given:
        others = (drawn_case() for _ in range(_TRIES_FOR_A_SIZE))
        same_size = (x.matrix for x in others if isinstance(x, Case) and x.size == case.size)
        given["other"] = next(same_size, None)
        hypothesis.assume(given["other"])
    drawn = {k: given[k] if k in given else ARGUMENTS[k](choose, case.size) for k in names}
    return Case(case.matrix, **drawn)


def _as_any_case(value: Any, guess: Guess) -> AnyCase:
    """A dictionary is a `Case` if its names and values are those of one, and else `Arguments`."""
    try:
        return _as_case(value, guess)
    except InputError as error:
        if not isinstance(value, Mapping):
            raise InputError(f"the strategy gave a bad case: {error}") from None
    return guess.accepted(Arguments.of(value))


def _as_case(value: Any, guess: Guess) -> Case:
    """Read a matrix, a tuple in the order of the guess's parameters, or a dictionary."""
    arguments = guess.arguments
    vectors = [name for name in arguments if name in ("weights", "draws")]
    named = value if isinstance(value, Mapping) else {"matrix": value}
    if arguments and isinstance(value, tuple) and value and _is_matrix(value[0]):
        names = vectors if len(value) == 1 + len(vectors) else arguments[: len(value) - 1]
        named = dict(zip(("matrix", *names), value, strict=False))
        if len(named) < len(value):
            named = {}
    if not {"matrix", *vectors} <= set(named) <= {"matrix", *arguments}:
        raise InputError(
            f"it must give a dictionary, or tuples ({', '.join(('matrix', *arguments))})"
        )
    case = Case.from_json(named)
    if not all(isinstance(x, Fraction) for x in case.numbers):
        raise InputError("it must give rational numbers: compute others in the guess")
    return case


def _is_matrix(value: Any) -> bool:
    """Tell a matrix from a row of one."""
    return isinstance(value, Iterable) and all(
        isinstance(row, Iterable) and not isinstance(row, str) for row in value
    )
