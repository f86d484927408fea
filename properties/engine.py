"""Run Hypothesis from a program, the same way whatever profile is loaded."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Unsatisfiable
from hypothesis.strategies import SearchStrategy, none

T = TypeVar("T")


def run_examples(
    strategy: SearchStrategy[T],
    test: Callable[[T], None],
    count: int,
    seed: str,
    shrink: bool = True,
) -> None:
    """Call `test` on up to `count` values that it does not reject. An exception is shrunk."""
    # Each setting is spelled out, because Hypothesis derandomises itself when CI is set.
    settings = hypothesis.settings(
        max_examples=count,
        phases=[Phase.generate, Phase.target, *([Phase.shrink] if shrink else [])],
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )

    @hypothesis.seed(seed)
    @settings
    @hypothesis.given(strategy)
    def run(value: T) -> None:
        test(value)

    with suppress(Unsatisfiable):
        run()


def inside_a_test(work: Callable[[], T]) -> T:
    """Call `work` once, from within a Hypothesis test, which is where `assume` may be used.

    Starting a test costs about a millisecond, so put a whole batch of cases into one.
    """
    if hypothesis.currently_in_test_context():
        return work()
    outcome: Future[T] = Future()

    def test(_: None) -> None:
        try:
            outcome.set_result(work())
        except Exception as error:  # Hypothesis would run a failing test again
            outcome.set_exception(error)

    run_examples(none(), test, 1, "")
    return outcome.result()
