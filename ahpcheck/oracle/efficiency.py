"""How often a library's own weights are inefficient, whether they are right or wrong."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations
from typing import Any

import refimpl
from ahpcheck.oracle.cases import case_text, cost
from ahpcheck.oracle.examiner import Trial
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.judges.weights import read_weights
from ahpcheck.text import counted
from properties.cases import Case
from properties.claims.definitions import strongly_connected
from refimpl import ReciprocalMatrix
from refimpl.internal import trusted_weights


@dataclass(frozen=True)
class Efficiency:
    """Exact verdicts on the numbers that were returned."""

    answers: int
    inefficient: Sequence[Case]
    """The cases in which every vector within the tolerance of the answer is inefficient too."""
    by_rounding: int
    """The other inefficient answers, such as those that lost a tie in their last digits."""

    @property
    def example(self) -> Case | None:
        return min(self.inefficient, key=lambda case: cost(Case(case.matrix)), default=None)

    def to_json(self) -> dict[str, Any]:
        case = self.example
        return {
            "answers": self.answers,
            "inefficient": len(self.inefficient),
            "within_rounding": self.by_rounding,
            "example": case and {**case.to_json(), "components": _components(case)},
        }

    def __str__(self) -> str:
        cases = counted(self.answers, "case")
        text = f"its own weights were inefficient in {len(self.inefficient)} of {cases}"
        if self.by_rounding:
            text += f" (and in {self.by_rounding} more, where a near tie leaves it to rounding)"
        if (case := self.example) and case.weights:
            weights = ", ".join(f"{refimpl.to_decimal(w, 6):g}" for w in case.weights)
            text += (
                f"; for example on the upper triangle {case_text(Case(case.matrix))} it gave "
                f"({weights}), whose components are {_components(case)}"
            )
        return text


def tally(trials: Sequence[Trial], tolerance: Tolerance) -> Efficiency | None:
    """Count over the answers that are positive weights."""
    answered = []
    for trial in trials:
        with suppress(FaultError):
            weights = read_weights(trial.operation, trial.answer, trial.case.size)
            if all(weights) and isinstance(trial.case, Case):
                answered.append((trial.case.matrix, weights))
    bad = [(a, w) for a, w in answered if not refimpl.is_efficient(a, trusted_weights(w))]
    sure = [Case(a, trusted_weights(w)) for a, w in bad if not _may_be_efficient(tolerance, a, w)]
    return Efficiency(len(answered), sure, len(bad) - len(sure)) if answered else None


def _may_be_efficient(tolerance: Tolerance, a: ReciprocalMatrix, w: Sequence[Fraction]) -> bool:
    spans = list(map(tolerance.for_vector(w).span, w))
    places = permutations(range(len(a)), 2)
    return strongly_connected(
        {(i, j) for i, j in places if spans[i][1] >= a[i, j] * spans[j][0]}, len(a)
    )


def _components(case: Case) -> list[list[int]]:
    return [list(part) for part in refimpl.condensation(case.matrix, case.weights or ()).components]
