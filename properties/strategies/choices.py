"""One source of choices for Hypothesis and for plain random search alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

from hypothesis import strategies as st

T = TypeVar("T")

_integers = cache(st.integers)  # looking a strategy up in Hypothesis costs about as much as a draw


@dataclass(frozen=True)
class Choices:
    """`below(k)` picks from range(k). Builders put the simplest outcome at 0, so cases shrink."""

    below: Callable[[int], int]

    @staticmethod
    def drawn_by(draw: st.DrawFn) -> "Choices":
        """Let Hypothesis make the choices."""
        return Choices(lambda count: draw(_integers(0, count - 1)))

    def of(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def sample(self, options: Sequence[T], count: int) -> list[T]:
        left = list(options)
        return [left.pop(self.below(len(left))) for _ in range(count)]

    def permutation(self, n: int) -> list[int]:
        return self.sample(range(n), n)
