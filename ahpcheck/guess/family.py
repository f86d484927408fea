"""The matrices that a hunt or a census keeps to: --scale, --max-cr and --random-index."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

from refimpl import InputError, LimitError, ReciprocalMatrix, UndecidedError, consistency_ratio
from refimpl.internal import RANDOM_INDEX, parse_scale, positive, to_fraction, to_text

MAX_ENTRY = 10**30


@dataclass(frozen=True)
class Family:
    """The matrices on a scale, or with a bounded consistency ratio, or both, or all of them."""

    scale: tuple[Fraction, ...] = ()
    """In increasing order, and closed under reciprocals. Empty if any entry is allowed."""
    max_cr: Fraction | None = None
    random_index: Fraction | None = None
    """Saaty's for each size, if this is None."""

    @staticmethod
    def from_options(
        scale: str | None, max_cr: str | None, random_index: str | None, largest_size: int
    ) -> "Family":
        """Read and check the three options. None stands for one that was not given."""
        values = () if scale is None else parse_scale(scale)
        if values and values[-1] > MAX_ENTRY:
            raise LimitError("the scale has a value beyond 1e±30")
        if max_cr is None:
            if random_index is not None:
                raise InputError("--random-index has no effect without --max-cr")
            return Family(values)
        if (bound := to_fraction(max_cr, "--max-cr")) < 0:
            raise InputError(f"the bound on the consistency ratio is negative: {bound}")
        if random_index is not None:
            return Family(values, bound, cast("Fraction", positive(random_index, "--random-index")))
        if largest_size > max(RANDOM_INDEX):
            raise InputError(
                f"Saaty's table has no random index for size {largest_size}: give --random-index"
            )
        return Family(values, bound)

    def at_size(self, n: int) -> "Family":
        """Fill in Saaty's random index, if a bound needs one. Sizes 1 and 2 have none."""
        if self.max_cr is None or self.random_index:
            return self
        return replace(self, random_index=RANDOM_INDEX.get(n))

    def max_root(self, n: int) -> Fraction | None:
        """Return the greatest Perron root that the bound allows at size n, if there is a bound."""
        if self.max_cr is None:
            return None
        return n + (n - 1) * self.max_cr * (self.at_size(n).random_index or 0)

    def on_scale(self, matrix: ReciprocalMatrix) -> bool:
        return not self.scale or self._entries.issuperset(matrix.upper)

    def __contains__(self, matrix: ReciprocalMatrix) -> bool:
        """Decide exactly. A matrix whose ratio cannot be told from the bound is left out."""
        try:
            return self.on_scale(matrix) and (
                self.max_cr is None or consistency_ratio(matrix, self.random_index) <= self.max_cr
            )
        except UndecidedError:
            return False

    def to_json(self) -> dict[str, Any]:
        return {
            "scale": list(map(to_text, self.scale)) or None,
            "max_cr": None if self.max_cr is None else to_text(self.max_cr),
            "random_index": self.random_index and to_text(self.random_index),
        }

    @cached_property
    def _entries(self) -> frozenset[Fraction]:
        return frozenset(self.scale)
