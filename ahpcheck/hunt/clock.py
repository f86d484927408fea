"""A hunt's clock: how long to search, how long to wait for a case, and what a hang may cost."""

import time
from collections import Counter
from collections.abc import Sequence

_RESTART_SECONDS = 0.5
"""Roughly what it costs to replace a worker."""


class Patience:
    """The first hang gets a long wait, and is not charged to the search. Later ones get less."""

    def __init__(self, budget: float, timeout: float | None) -> None:
        self.full = timeout or max(2, budget / 6)
        self.slowest = 0.0
        """The seconds of the slowest case that finished."""
        self._budget, self._fixed = budget, timeout is not None
        self._hangs: Counter[int] = Counter()
        self.start()

    def start(self) -> None:
        self._start = time.monotonic()
        self._end = self._start + self._budget

    def allow(self, seconds: float) -> None:
        """Leave at least this long to search, unless the whole budget is shorter."""
        self._end = max(self._end, time.monotonic() + min(seconds, self._budget))

    def hung(self, size: int, waited: float) -> None:
        if not self._hangs:
            self._start, self._end = self._start + waited, self._end + waited
        self._hangs[size] += 1

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    @property
    def used(self) -> float:
        return min(max(1 - self.left / self._budget, 0), 1)

    @property
    def short(self) -> float:
        """A wait that is still far longer than any case has needed."""
        return (
            self.full
            if self._fixed
            else max(min(self.full, 0.5 + 10 * self.slowest), 2 * self.slowest)
        )

    @property
    def seconds(self) -> float:
        """How long to wait for the next case."""
        if self._fixed or not self._hangs:
            return self.full
        # While no case has finished, the guess may only be slow.
        return self.short if self.slowest else max(self.full, min(3 * self.full, self.left))

    def sizes(self, sizes: Sequence[int]) -> Sequence[int]:
        """Rest the sizes whose hangs have had their share of half the time."""
        if not self._hangs:
            return sizes
        share = (time.monotonic() - self._start) / 2 / len(self._hangs)
        allowed = max(share, 0) / (self.short + _RESTART_SECONDS)
        due = [n for n in sizes if self._hangs[n] <= allowed]
        return due or [min(sizes, key=self._hangs.__getitem__)]
