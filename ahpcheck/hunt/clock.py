"""A hunt's clock: how long to search, and how to keep hung cases from using up that time."""

import time
from collections.abc import Sequence


class Clock:
    """After a hang, later cases get less time, and the size that hung is paused."""

    def __init__(self, seconds: float, timeout: float | None) -> None:
        self.timeout = timeout or max(2, seconds / 6)
        self.slowest = 0.0
        """The seconds of the slowest case that finished."""
        self._seconds, self._timeout_is_given = seconds, timeout is not None
        self._end = self._lost_to_hangs = 0.0
        self._paused_until: dict[int, float] = {}

    def run_for(self, seconds: float) -> None:
        """Leave at least this long to search, but no longer than the hunt was given."""
        self._end = max(self._end, time.monotonic() + min(seconds, self._seconds))

    @property
    def left(self) -> float:
        return self._end - time.monotonic()

    @property
    def share_used(self) -> float:
        return min(max(1 - self.left / self._seconds, 0), 1)

    @property
    def short_timeout(self) -> float:
        """A wait that is still far longer than any case has needed, unless the user set one."""
        if self._timeout_is_given or not self.slowest:
            return self.timeout
        return min(self.timeout, 1 + 10 * self.slowest)

    @property
    def next_timeout(self) -> float:
        return self.short_timeout if self._lost_to_hangs else self.timeout

    def record_hang(self, size: int, waited: float) -> None:
        """Pause this size for as long as all hangs have taken so far."""
        self._lost_to_hangs += waited
        self._paused_until[size] = time.monotonic() + self._lost_to_hangs

    def unpaused(self, sizes: Sequence[int]) -> Sequence[int]:
        """Leave out the paused sizes, unless that would leave none."""
        return [n for n in sizes if self._paused_until.get(n, 0) <= time.monotonic()] or sizes
