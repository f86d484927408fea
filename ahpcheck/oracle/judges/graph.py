"""Judge a verdict or a list of components, and tell when floats cannot be asked for one."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import refimpl
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, gaps
from properties.claims.definitions import reachable, strongly_connected
from refimpl import Number, ReciprocalMatrix, Weights
from refimpl.internal import Pair, strong_components


def _arcs_in_doubt(
    matrix: ReciprocalMatrix, weights: Sequence[Number], near: Number
) -> tuple[set[Pair], set[Pair]]:
    """Return the arcs that floats are sure to find, and those that they may find."""
    gap = gaps(matrix, weights)
    doubtful = {p for p, g in gap.items() if 0 < g <= near}
    sure = {p for p, g in gap.items() if g >= 0} - doubtful
    return sure, sure | doubtful | {(j, i) for i, j in doubtful}


def verdict_is_delicate(tolerance: Tolerance, matrix: ReciprocalMatrix, weights: Weights) -> bool:
    return _verdict_hangs(matrix, weights, tolerance.near)


def perron_verdict_is_delicate(tolerance: Tolerance, matrix: ReciprocalMatrix) -> bool:
    weights, near = refimpl.perron_vector(matrix), tolerance.near
    if tolerance.decimals and not tolerance.exact:  # rounding hurts the least weight most
        near += 2 * tolerance.unit * Fraction(float(sum(weights) / min(weights)))
    return _verdict_hangs(matrix, weights, near)


def components_are_delicate(
    tolerance: Tolerance, matrix: ReciprocalMatrix, weights: Weights
) -> bool:
    sure, possible = _arcs_in_doubt(matrix, weights, tolerance.near)
    return any(reachable(sure, i) != reachable(possible, i) for i in range(len(matrix)))


def hangs_on_tie(operation: str, matrix: ReciprocalMatrix, weights: Weights | None = None) -> bool:
    """Tell whether the verdict or the components would differ if a tie gave no arc."""
    weights = weights or refimpl.perron_vector(matrix)
    strict = frozenset(pair for pair, gap in gaps(matrix, weights).items() if gap > 0)
    count = len(refimpl.condensation(matrix, weights).components)
    splits = len(strong_components(refimpl.Digraph(len(matrix), strict))) > count
    return splits and (count == 1 or operation == "components")


def judge_verdict(_: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights) -> None:
    parts = refimpl.condensation(matrix, weights).components
    if well_formed.verdict(answer) == (len(parts) == 1):
        return
    if len(parts) > 1:
        message = f"says efficient, but the components are {[list(part) for part in parts]}"
        raise FaultError("false-efficient", message)
    raise FaultError("false-inefficient", "says inefficient, but it is efficient")


def judge_perron_verdict(tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix) -> None:
    judge_verdict(tolerance, answer, matrix, refimpl.perron_vector(matrix))


def judge_components(_: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights) -> None:
    parts = [
        well_formed.items(part, None, "a component")
        for part in well_formed.items(answer, None, "the answer")
    ]
    n, vertices = len(matrix), [v for part in parts for v in part]
    if not all(type(v) is int for v in vertices) or sorted(vertices) != list(range(n)):
        message = f"the components must hold each vertex from 0 to {n - 1} once"
        raise FaultError("malformed", message)
    given = [tuple(sorted(part)) for part in parts]
    truth = list(refimpl.condensation(matrix, weights).components)
    if given == truth:
        return
    if sorted(given) == sorted(truth):
        order = "it lists the sink first" if given[0] == truth[-1] else "not their order"
        raise FaultError("order", f"the components are right, but {order}")
    raise FaultError("partition", "these are not the strong components")


def _verdict_hangs(matrix: ReciprocalMatrix, weights: Weights, near: Number) -> bool:
    sure, possible = _arcs_in_doubt(matrix, weights, near)
    return strongly_connected(sure, len(matrix)) != strongly_connected(possible, len(matrix))
