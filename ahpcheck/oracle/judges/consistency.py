"""Judge the Perron root, and the consistency index and ratio that come from it."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import refimpl
from ahpcheck.oracle.data.tables import Table
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, approximate, ranked, show
from refimpl import ReciprocalMatrix


@lru_cache(1024)
def right_index(matrix: ReciprocalMatrix) -> Fraction:
    return approximate(refimpl.consistency_index(matrix))


def expected_ratio(matrix: ReciprocalMatrix, table: Table) -> str:
    n, index = len(matrix), right_index(matrix)
    low, high = table.bounds(n)
    if not index:
        return "0"
    if low == high:
        return f"{show(index / low)}, with the random index {float(low):.8g} of {table.name}"
    plausible = f"a random index from {float(low):.3g} to {float(high):.3g}"
    return f"to decline, or {show(index)} over {plausible}"


def judge_root(tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix) -> None:
    given, truth = well_formed.number(answer, "the root"), refimpl.perron_root(matrix)
    if not tolerance.close(given, truth):
        error = abs(given / approximate(truth) - 1)
        message = f"not the Perron root: off by a relative {show(error, 2)}"
        raise FaultError("value", message, error=ranked(error))


def judge_index(
    tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, table: Table | None = None
) -> None:
    """Judge the index or, given a table, the ratio.

    Near 0 a relative bound is no use, so the answer gets all the slack that the root would.
    """
    noun, n = "ratio" if table else "index", len(matrix)
    given, divisors = well_formed.number(answer, f"the {noun}"), (Fraction(1), Fraction(1))
    if table:
        divisors = table.bounds(n) if n > 2 else (Fraction(1, 2), Fraction(1, 2))
    most, least = (right_index(matrix) / divisor for divisor in divisors)
    floor = Fraction(n, max(n - 1, 1)) / divisors[0]
    low, high = tolerance.span(given, floor)
    if low <= most and least <= high:
        return
    if not given and least > tolerance.seen_unit:
        raise FaultError("zero", f"the {noun} is 0, but the matrix is inconsistent")
    truth = min(max(given, least), most)
    relative = truth > floor * tolerance.rtol
    error = abs(given - truth) / (truth if relative else 1)
    message = f"not the consistency {noun}: off by {'a relative ' * relative}{show(error, 2)}"
    raise FaultError("value", message, error=ranked(error))
