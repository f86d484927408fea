"""Judge the paper's constructions. Any valid choice of pair, and any scaling, is right."""

from fractions import Fraction
from itertools import product
from typing import Any

import refimpl
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, gaps, show
from refimpl import ReciprocalMatrix, Weights
from refimpl.internal import Pair


def has_tiny_gap(tolerance: Tolerance, matrix: ReciprocalMatrix, weights: Weights) -> bool:
    """Any tiny gap may steer a construction, even one that the first components do not show."""
    return any(0 < gap <= tolerance.near for gap in gaps(matrix, weights).values())


def judge_perturb(
    tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights
) -> list[Pair]:
    """Return the source-sink pairs whose fix the answer is. Only rounding can make it several."""
    slack, given = tolerance.for_rationals(), well_formed.matrix(answer, len(matrix))
    parts = refimpl.condensation(matrix, weights)
    changed = _changed(slack, given, matrix)
    fits = [
        pair
        for pair in parts.pairs
        if changed <= {pair, pair[::-1]}
        and not _changed(slack, given, refimpl.perturb(matrix, weights, pair))
    ]
    if fits:
        return fits
    touched = {(min(place), max(place)) for place in changed}
    if len(touched) != 1:
        raise FaultError("pairs", f"it changes {len(touched)} pairs of entries instead of one")
    [(i, j)] = touched
    if (i, j) not in parts.pairs and (j, i) not in parts.pairs:
        message = f"it changes ({i}, {j}), which is not a source-sink pair of {parts.components}"
        raise FaultError("pair", message)
    ratio = weights[i] / weights[j]
    message = f"entries [{i}][{j}] and [{j}][{i}] must become {show(ratio)} and {show(1 / ratio)}"
    raise FaultError("value", message)


def judge_closest(
    tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights
) -> None:
    scores = refimpl.closest_perturbation(matrix, weights).scores
    pair = max(judge_perturb(tolerance, answer, matrix, weights), key=scores.__getitem__)
    best = max(scores.values())
    if scores[pair] < best * (1 - tolerance.near):
        message = f"it fixes {pair} with score {show(scores[pair])}, but the best is {show(best)}"
        is_least = scores[pair] == min(scores.values())
        raise FaultError("score", message + "; here it takes the minimum score" * is_least)


def judge_extend(
    tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights
) -> None:
    if not isinstance(answer, dict) or not {"matrix", "weights"} <= answer.keys():
        raise FaultError("malformed", "the answer must hold a matrix and weights")
    n, slack = len(matrix), tolerance.for_rationals()
    b, v = well_formed.matrix(answer["matrix"], n + 1), well_formed.vector(answer["weights"], n + 1)
    if changed := _changed(slack, b, matrix):
        raise FaultError("changed", "it changes the old entry [{}][{}]".format(*min(changed)))
    slack = slack.for_vector(v)
    if not slack.proportional(v[:n], weights) or slack.span(v[n])[1] <= 0:
        raise FaultError("changed", "the weights must be the old ones and one new positive weight")
    for i in range(n + 1):
        (low, high), (mirror_low, mirror_high) = slack.span(b[i][n]), slack.span(b[n][i])
        if b[i][n] < 0 or not max(low, Fraction(0)) * mirror_low <= 1 <= high * mirror_high:
            raise FaultError("reciprocal", f"entries [{i}][{n}] and [{n}][{i}] are not reciprocal")

    def arc(i: int, j: int) -> bool:
        return slack.span(v[i])[1] >= max(slack.span(b[i][j])[0], Fraction(0)) * slack.span(v[j])[0]

    parts = refimpl.condensation(matrix, weights)
    if not any(arc(n, i) for i in parts.source):
        raise FaultError(
            "inefficient", "still inefficient: no arc from the new vertex to the source"
        )
    if not any(arc(j, n) for j in parts.sink):
        raise FaultError("inefficient", "still inefficient: no arc from the sink to the new vertex")


def judge_repair(
    tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights
) -> None:
    """Search the choices. A source weight never changes again, so a wrong one ends a path."""
    given = well_formed.vector(answer, len(matrix))
    slack = tolerance.for_rationals().for_vector(given)
    pending, seen = [weights], {weights}
    while pending:
        w = pending.pop()
        parts = refimpl.condensation(matrix, w)
        if slack.proportional([given[i] for i in parts.source], [w[i] for i in parts.source]):
            if len(parts.components) == 1:
                return
            steps = {refimpl.repair_step(matrix, w, pair) for pair in parts.pairs} - seen
            pending += steps
            seen |= steps
    raise FaultError("steps", "no sequence of steps of Theorem 10 ends at this vector")


def _changed(slack: Tolerance, given: list[list[Fraction]], matrix: ReciprocalMatrix) -> set[Pair]:
    places = product(range(len(matrix)), repeat=2)
    return {(i, j) for i, j in places if not slack.close(given[i][j], matrix[i, j])}
