"""Read an implementation's answer, and name what makes it malformed."""

import math
import re
import reprlib
from fractions import Fraction
from typing import Any

from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import show
from refimpl import InputError
from refimpl.internal import to_fraction


def number(answer: Any, place: str) -> Fraction:
    if isinstance(answer, float) and not math.isfinite(answer):
        raise FaultError("nan", f"{place} is {'NaN' if math.isnan(answer) else answer}")
    if answer is None:
        raise FaultError("nan", f"{place} is not a real number: null, which stands for NaN or None")
    try:
        return Fraction(to_fraction(answer, place))  # plain, so it gives no RoundingWarning
    except InputError as error:
        is_complex = isinstance(answer, str) and re.search(r"\dj\)?$", answer)
        raise FaultError("complex" if is_complex else "malformed", str(error)) from None


def items(answer: Any, n: int | None, place: str) -> list[Any]:
    if not isinstance(answer, list):
        raise FaultError("malformed", f"{place} is not a list: {reprlib.repr(answer)}")
    if n is not None and len(answer) != n:
        raise FaultError("length", f"{place} has the wrong length: {len(answer)} instead of {n}")
    return answer


def flat(answer: Any, n: int) -> list[Fraction]:
    """Read n numbers, in a list or a column."""
    given = [
        x[0] if isinstance(x, list) and len(x) == 1 else x for x in items(answer, n, "the vector")
    ]
    return [number(x, f"weight [{i}]") for i, x in enumerate(given)]


def vector(answer: Any, n: int) -> list[Fraction]:
    """Read weights. Zeros are let through, since rounding can make them."""
    weights = flat(answer, n)
    if min(weights) < 0:
        i = weights.index(min(weights))
        raise FaultError("negative", f"weight [{i}] is negative: {show(weights[i])}")
    if not any(weights):
        raise FaultError("zero", "all weights are zero")
    return weights


def matrix(answer: Any, n: int) -> list[list[Fraction]]:
    return [
        [number(x, f"entry [{i}][{j}]") for j, x in enumerate(items(row, n, f"row [{i}]"))]
        for i, row in enumerate(items(answer, n, "the matrix"))
    ]


def verdict(answer: Any) -> bool:
    if not isinstance(answer, int) or answer not in (0, 1):
        raise FaultError("malformed", f"the verdict is not true or false: {reprlib.repr(answer)}")
    return bool(answer)
