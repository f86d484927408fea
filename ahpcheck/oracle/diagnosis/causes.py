"""Find which known mistakes would give a wrong answer.

This works in floats. It decides no verdict: the answer is already known to be wrong.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance

Array: TypeAlias = NDArray[Any]

NOISE = 1e-12
"""Two computations of one number in floats agree to this relative error."""
MOST_DECIMALS = 10
CLEAR = 20
"""An answer is clearly wrong when it is off by this many times its tolerance."""


@dataclass(frozen=True)
class Method:
    """A way to compute an answer. Each row of `results` is what one form of it gives."""

    name: str
    results: Any
    passes_as: str = ""
    crowded: bool = False
    """It has so many forms that one may well fit by chance."""

    def cause(self, rounding: str = "") -> str:
        option = " with that option" if rounding else ""
        fit = f" (these answers pass as {self.passes_as}{option})" if self.passes_as else ""
        return f"{self.name}{rounding}{fit}"


@dataclass(frozen=True)
class Answer:
    """An answer as a flat array. `floor` is added to its size, for a number near 0."""

    numbers: Array
    tolerance: Tolerance
    scalable: bool = False
    floor: float = 0

    @property
    def rtol(self) -> float:
        return max(float(self.tolerance.rtol), NOISE)

    @property
    def unit(self) -> float:
        """One unit in the last place, whether the rounding was declared or only seen."""
        places = self.tolerance.seen_decimals
        return max(float(self.tolerance.unit), 10.0**-places if 0 < places <= MOST_DECIMALS else 0)

    def fits(self, results: Any, rtol: float, unit: float = 0) -> Array:
        """Tell for each row whether the answer stands for it."""
        x, rows = self.numbers, np.reshape(results, (-1, len(self.numbers)))
        slack = (abs(x) + self.floor) * rtol + unit
        if not self.scalable:
            return np.asarray((abs(rows - x) <= slack).all(axis=1))
        both_zero = (x == 0) & (rows <= 1e-15 * rows.max(axis=1, keepdims=True))
        low = np.where(both_zero, 0, (x - slack) / rows).max(axis=1)
        return np.asarray(low <= np.where(both_zero, np.inf, (x + slack) / rows).min(axis=1))

    def fits_loosely(self, results: Any, times: float = 1) -> Array:
        return self.fits(results, times * self.rtol, times * float(self.tolerance.unit))

    def is_rounding(self, results: Any, places: int) -> bool:
        """Tell whether rounding or cutting a row, in a usual scaling, gives these very digits."""
        rows, unit = np.reshape(results, (-1, len(self.numbers))), 10.0**-places
        if self.scalable:
            sizes = [rows.sum(1), rows.sum(1) / 100, rows.mean(1), np.linalg.norm(rows, axis=1)]
            sizes += [rows.max(1), rows.min(1), rows[:, 0], rows[:, -1], np.ones(len(rows))]
            rows = np.concatenate([rows / size[:, None] for size in sizes])
        lost = (rows - self.numbers) / unit
        rounded, cut = abs(lost) <= 0.501, abs(lost - 0.5) <= 0.501
        return bool(rounded.all(axis=1).any() or cut.all(axis=1).any())


def decimals(numbers: Iterable[Fraction]) -> int:
    """Count the decimals that the numbers are written with, up to one past `MOST_DECIMALS`."""
    places = 0
    for x in numbers:
        while places <= MOST_DECIMALS and abs(round(x, places) - x) > abs(x) / 10**15:
            places += 1
    return places


def explained(
    fault: FaultError,
    given: Sequence[Fraction],
    tolerance: Tolerance,
    methods: Callable[[Answer], Iterable[Method]],
    *,
    scalable: bool = False,
    floor: float = 0,
) -> FaultError:
    """Give the fault its causes and hints. The first method is the right one."""
    places = tolerance.seen_decimals
    # Numbers past the range of floats get no cause.
    with np.errstate(all="ignore"), suppress(OverflowError, np.linalg.LinAlgError):
        answer = Answer(np.array(given, dtype=float), tolerance, scalable, floor)
        truth, *others = methods(answer)
        found = [*_fitting(answer, truth, others)]
        if 0 < places <= min(MOST_DECIMALS, (tolerance.decimals or 99) - 1):
            found += _rounded(answer, truth, others, places)
        fault.causes = list(dict.fromkeys(cause for cause, sure in found if sure))
        fault.hints = list(dict.fromkeys(c for c, _ in found if c not in fault.causes))
    return fault


def _fitting(answer: Answer, truth: Method, others: list[Method]) -> Iterable[tuple[str, bool]]:
    """A fit is sure when the method is far nearer to the answer than the truth is."""
    if answer.fits(truth.results, CLEAR * NOISE).any():
        return
    clearly_wrong = not answer.fits_loosely(truth.results, CLEAR).any()
    for method in others:
        if answer.fits(method.results, NOISE).any():
            yield method.cause(), True
        elif answer.fits_loosely(method.results).any():
            if not method.crowded:
                yield method.cause(), clearly_wrong
            elif clearly_wrong and len(answer.numbers) > 2:
                yield method.cause(), True


def _rounded(
    answer: Answer, truth: Method, others: list[Method], places: int
) -> Iterable[tuple[str, bool]]:
    words = f", rounded to {places} decimal{'s' * (places > 1)} (see --decimals)"
    telling = places > 1 and (len(answer.numbers) == 1 or np.ptp(answer.numbers) > 0)
    clearly_wrong = not answer.fits(truth.results, 0, CLEAR * 10.0**-places).any()
    for method in (truth, *others):
        if not method.crowded and answer.is_rounding(method.results, places):
            yield method.cause(words), bool(telling) and (method is truth or clearly_wrong)
