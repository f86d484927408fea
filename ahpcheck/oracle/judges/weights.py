"""Judge a weighting or a group's matrix, and name the method that was used instead."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

import refimpl
from ahpcheck.oracle.diagnosis import other_methods
from ahpcheck.oracle.diagnosis.causes import Answer, Method, explained
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, approximate, ranked, show
from refimpl import ReciprocalMatrix

WEIGHTINGS = {
    "perron_vector": ("the Perron vector", refimpl.perron_vector),
    "geometric_mean": ("the row geometric mean", refimpl.geometric_mean),
    "column_average": ("the column average", refimpl.column_average),
}


def right_weights(operation: str, matrix: ReciprocalMatrix) -> list[Fraction]:
    return list(map(approximate, WEIGHTINGS[operation][1](matrix)))


def read_weights(operation: str, answer: Any, n: int) -> list[Fraction]:
    if operation == "perron_vector":
        with suppress(FaultError):  # an eigenvalue routine may scale the vector by −1
            return well_formed.vector([-x for x in well_formed.flat(answer, n)], n)
    return well_formed.vector(answer, n)


def judge_weights(
    operation: str, tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix
) -> None:
    try:
        given = read_weights(operation, answer, len(matrix))
    except FaultError as unread:
        if operation == "perron_vector" and _is_other_eigenvector(tolerance, answer, matrix):
            unread.causes = ["it is another eigenvector, not that of the largest eigenvalue"]
        raise
    truth, slack = right_weights(operation, matrix), tolerance.for_vector(given)
    if not slack.proportional(given, truth):
        scale = sum(given, Fraction(0)) / sum(truth)
        error = max(abs(x / (t * scale) - 1) for x, t in zip(given, truth, strict=True))
        message = f"not {WEIGHTINGS[operation][0]}: a weight is off by a relative {show(error, 2)}"
        fault = FaultError("value", message, error=ranked(error))
        others = partial(other_methods.weightings, matrix, operation)
        raise explained(fault, given, slack, others, scalable=True)


def _is_other_eigenvector(tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix) -> bool:
    """Test an answer with negative or complex weights."""
    with np.errstate(all="ignore"), suppress(TypeError, ValueError, OverflowError):
        x = np.array(list(map(complex, np.array(answer, object).reshape(len(matrix)))))
        finite = np.isfinite(x).all() and x.any()
        return bool(finite) and other_methods.is_other_eigenvector(matrix, Answer(x, tolerance))
    return False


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
        fault = FaultError("value", message, error=ranked(error))
        raise explained(fault, given, tolerance, lambda _: _aggregations(matrices))


def _aggregations(matrices: Sequence[ReciprocalMatrix]) -> Iterator[Method]:
    stack = np.array(matrices, dtype=float)
    (m, n, _), right = stack.shape, np.exp(np.log(stack).mean(axis=0))
    yield Method("it is the geometric mean of the group", right)
    means = {"arithmetic mean": stack.mean(axis=0), "harmonic mean": 1 / (1 / stack).mean(axis=0)}
    for name, mean in (means | {"median": np.median(stack, axis=0)}).items():
        mirrored = np.triu(mean) + np.tril(1 / mean.T, -1)
        yield Method(f"it is the {name} of the group, not the geometric mean", [mean, mirrored])
    yield Method("it is the product of the group, with no root taken", right**m)
    wrong = [right ** (m / k) for k in {2, 3, n, m - 1, m + 1} - {0, m}]
    yield Method("it takes the wrong root: the divisor must be the number of matrices", wrong)
    yield Method("it is one member's matrix", stack)
    yield Method("it is the transpose", right.T)
