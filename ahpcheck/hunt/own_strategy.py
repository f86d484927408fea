"""Draw cases from a Hypothesis strategy that the user brought."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from fractions import Fraction
from typing import Any

import hypothesis
from hypothesis import strategies as st
from hypothesis.strategies import SearchStrategy

from ahpcheck.guess.loading import describe, load_name
from ahpcheck.guess.running import Verdict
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
    cases: SearchStrategy[Case],
    seed: str,
    attempt: Callable[[Case], Verdict],
    score: Callable[[Case], float] | None,
) -> None:
    """Give drawn cases to `attempt`. Hypothesis climbs the score, and shrinks a refuting case."""

    def test(case: Case) -> None:
        verdict = attempt(case)
        hypothesis.assume(verdict is not Verdict.OUTSIDE_PREMISE)
        if verdict is Verdict.REFUTED:
            raise RefutedError
        if score and verdict is Verdict.HELD and math.isfinite(height := score(case)):
            hypothesis.target(height)

    try:
        with suppress(RefutedError):
            run_examples(cases, test, 500 if score else 100, seed)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{name} raised {describe(error, name)}") from None


@st.composite
def cases_from(
    draw: st.DrawFn,
    strategy: SearchStrategy[Any],
    arguments: Sequence[str],
    watch: Callable[[], AbstractContextManager[None]],
) -> Case:
    """Draw what the strategy leaves out. A second matrix comes from the strategy too."""

    def drawn_case() -> Case:
        with watch():
            return _as_case(draw(strategy), arguments)

    case = drawn_case()
    hypothesis.assume(case.size > 1 or "pair" not in arguments)
    choose, given = Choices(lambda count: draw(st.integers(0, count - 1))), case.arguments
    if "other" in arguments and "other" not in given:
        others = (drawn_case().matrix for _ in range(_TRIES_FOR_A_SIZE))
        given["other"] = next((a for a in others if len(a) == case.size), None)
        hypothesis.assume(given["other"])
    drawn = {k: given[k] if k in given else ARGUMENTS[k](choose, case.size) for k in arguments}
    return Case(case.matrix, **drawn)


def _as_case(value: Any, arguments: Sequence[str]) -> Case:
    try:
        case = Case.from_json(_named(value, arguments))
    except InputError as error:
        raise InputError(f"the strategy gave a bad case: {error}") from None
    if not all(isinstance(x, Fraction) for x in case.numbers):
        raise InputError("the strategy must give rational numbers: compute others in the guess")
    return case


def _named(value: Any, arguments: Sequence[str]) -> Mapping[str, Any]:
    """Read a matrix, a tuple in the order of the guess's parameters, or a dict."""
    vectors = [name for name in arguments if name in ("weights", "draws")]
    named = {"matrix": value}
    if isinstance(value, Mapping):
        named = dict(value)
        if unknown := set(named) - {"matrix", *arguments}:
            raise InputError(f"the guess takes no {unknown.pop()!r}")
    elif arguments and isinstance(value, tuple) and value and _is_matrix(value[0]):
        names = vectors if len(value) == 1 + len(vectors) else arguments[: len(value) - 1]
        named = dict(zip(("matrix", *names), value, strict=False))
        if len(named) < len(value):
            named = {}
    if not {"matrix", *vectors} <= set(named):
        raise InputError(f"it must give tuples ({', '.join(('matrix', *arguments))})")
    return named


def _is_matrix(value: Any) -> bool:
    """Tell a matrix from a row of one."""
    return isinstance(value, Iterable) and all(
        isinstance(row, Iterable) and not isinstance(row, str) for row in value
    )
