"""How much slack an answer gets. The right answer itself is always exact."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

from refimpl import InputError, Number, ReciprocalMatrix, to_decimal
from refimpl.internal import Pair, to_fraction

_NEAR = 100
"""A gap is near the bound when it is at most this many times rtol."""
_SMALLEST, _LARGEST = Fraction(1, 10**7), 10**7
"""A case with a number outside this range is not sent as floats."""


@dataclass(frozen=True)
class Tolerance:
    """`rtol` and `decimals` bound numeric answers. `exact` judges every gap, however small."""

    rtol: Fraction = Fraction(1, 10**9)
    decimals: int | None = None
    exact: bool = False
    seen_decimals: int = 0
    """The decimals that all answers of the run seem rounded to, or else 0."""

    @staticmethod
    def of(rtol: object, decimals: int | None, exact: bool) -> "Tolerance":
        bound = to_fraction(rtol, "rtol")
        if not 0 < bound < 1:
            raise InputError(f"rtol is {rtol}, but must lie between 0 and 1")
        if decimals is not None and not 1 <= decimals <= 30:
            raise InputError(f"decimals is {decimals}, but must be from 1 to 30")
        return Tolerance(Fraction(bound), decimals, exact)

    @property
    def unit(self) -> Fraction:
        """One unit in the last decimal place, which covers rounding and cutting alike."""
        return Fraction(0) if self.decimals is None else Fraction(1, 10**self.decimals)

    @property
    def seen_unit(self) -> float:
        """The larger of `unit` and one unit in the last place that was seen."""
        return max(float(self.unit), 10.0**-self.seen_decimals if self.seen_decimals else 0)

    @property
    def near(self) -> Fraction:
        """The relative gap up to which floats are not asked to tell two numbers apart."""
        return Fraction(0) if self.exact else _NEAR * self.rtol

    def is_fair(self, numbers: Iterable[Number]) -> bool:
        """Tell whether a case with these numbers may be asked."""
        return self.exact or all(_SMALLEST <= x <= _LARGEST for x in numbers)

    def for_rationals(self) -> "Tolerance":
        """Under `exact`, an answer that is rational in the inputs gets no slack."""
        return Tolerance(Fraction(0), None, True) if self.exact else self

    def span(self, answer: Fraction, floor: Fraction = Fraction(0)) -> tuple[Fraction, Fraction]:
        """Return the least and greatest value that the answer may stand for.

        `floor` is added to the answer's size, which gives a number near 0 an absolute tolerance.
        """
        slack = (abs(answer) + floor) * self.rtol + self.unit
        return answer - slack, answer + slack

    def close(self, answer: Fraction, truth: Number) -> bool:
        low, high = self.span(answer)
        return low <= truth <= high

    def proportional(self, answer: Sequence[Fraction], truth: Sequence[Number]) -> bool:
        """Tell whether some positive multiple of `truth` is close to the answer everywhere."""
        spans = [(self.span(x), t) for x, t in zip(answer, truth, strict=True)]
        return max(low / t for (low, _), t in spans) <= min(high / t for (_, high), t in spans)

    def for_vector(self, answer: Sequence[Fraction]) -> "Tolerance":
        """Withhold the allowance for rounding from a vector scaled so small that it hides all."""
        hides = 2 * len(answer) * max(answer) < 1
        return replace(self, decimals=None) if hides else self


def approximate(number: Number) -> Fraction:
    """Round to 60 digits, past which no answer is judged."""
    return Fraction(to_decimal(number, 60))


def ranked(number: Fraction) -> float:
    """Return a float that sorts as the number does, however large that is."""
    return float(number) if abs(number) < 10**300 else 1e300 if number > 0 else -1e300


def gaps(matrix: ReciprocalMatrix, weights: Sequence[Number]) -> dict[Pair, Number]:
    """Return w_i/(a_ij·w_j) − 1 for each ordered pair. It is at least 0 on the arcs."""
    places = permutations(range(len(matrix)), 2)
    return {(i, j): weights[i] / weights[j] * matrix[j, i] - 1 for i, j in places}


def show(number: Number, digits: int = 10) -> str:
    """Write a short fraction as it is, and any other number in decimals."""
    short = isinstance(number, Fraction) and abs(number.numerator) + number.denominator < 1000
    return str(number) if short else f"{to_decimal(number, digits):g}"


def show_vector(vector: Sequence[Number]) -> str:
    return "(" + ", ".join(map(show, vector)) + ")"
