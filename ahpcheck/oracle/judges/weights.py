"""Judge a weighting or a group's matrix."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from typing import Any

import refimpl
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, approximate, ranked, show
from refimpl import ReciprocalMatrix

WEIGHTINGS = {
    "perron_vector": ("the Perron vector", refimpl.perron_vector),
    "geometric_mean": ("the row geometric mean", refimpl.geometric_mean),
    "column_average": ("the column average", refimpl.column_average),
}


@lru_cache(1024)
def right_weights(operation: str, matrix: ReciprocalMatrix) -> tuple[Fraction, ...]:
    return tuple(map(approximate, WEIGHTINGS[operation][1](matrix)))


def read_weights(operation: str, answer: Any, n: int) -> list[Fraction]:
    if operation == "perron_vector":
        with suppress(FaultError):  # an eigenvalue routine may scale the vector by −1
            return well_formed.vector([-x for x in well_formed.flat(answer, n)], n)
    return well_formed.vector(answer, n)


def judge_weights(
    operation: str, tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix
) -> None:
    given = read_weights(operation, answer, len(matrix))
    truth, slack = right_weights(operation, matrix), tolerance.for_vector(given)
    if not slack.proportional(given, truth):
        scale = sum(given, Fraction(0)) / sum(truth)
        error = max(abs(x / (t * scale) - 1) for x, t in zip(given, truth, strict=True))
        message = f"not {WEIGHTINGS[operation][0]}: a weight is off by a relative {show(error, 2)}"
        raise FaultError("value", message, error=ranked(error))


def has_the_large_weights(tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix) -> bool:
    """Tell whether it is the Perron vector as far as floats can find it among huge entries.

    Measured against the largest weight, the error may grow with the largest entry, up to 1 %.
    """
    lost = min(approximate(max(map(max, matrix))) / 10**14, Fraction(1, 100))
    given, truth = well_formed.flat(answer, len(matrix)), right_weights("perron_vector", matrix)
    top = max(given, key=abs)
    slack = tolerance.rtol + tolerance.for_vector([abs(x) for x in given]).unit / abs(top)
    errors = (abs(x / top - t / max(truth)) for x, t in zip(given, truth, strict=True))
    return min(x / top for x in given) >= -slack and max(errors) <= slack + lost


def judge_aggregate(
    tolerance: Tolerance, answer: Any, matrices: Sequence[ReciprocalMatrix]
) -> None:
    n = len(matrices[0])
    given = [x for row in well_formed.matrix(answer, n) for x in row]
    truth = [approximate(x) for row in refimpl.aggregate(matrices) for x in row]
    errors = {
        divmod(k, n): abs(x / t - 1)
        for k, (x, t) in enumerate(zip(given, truth, strict=True))
        if not tolerance.close(x, t)
    }
    if errors:
        (i, j), error = max(errors.items(), key=lambda item: item[1])
        message = f"not the geometric mean: entry [{i}][{j}] is off by a relative {show(error, 2)}"
        raise FaultError("value", message, error=ranked(error))
