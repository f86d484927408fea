"""The operations that an implementation may offer, and the judging of one answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import refimpl
from ahpcheck.oracle.cases import AnyCase, Group
from ahpcheck.oracle.judges import consistency, constructions, graph
from ahpcheck.oracle.judges import weights as weighting
from ahpcheck.oracle.judges.tolerance import show, show_vector
from refimpl import InputError, ReciprocalMatrix, Weights


@dataclass(frozen=True)
class Operation:
    """`judge` and `delicate` take a tolerance first, and `judge` the answer next; then the case."""

    judge: Callable[..., object]
    expected: Callable[..., str]
    """Words for the right answer, or for one of them."""
    delicate: Callable[..., bool] = lambda *_: False
    takes_weights: bool = True
    needs_inefficient: bool = False
    takes_group: bool = False
    takes_table: bool = False
    """The table of the random index follows the case."""
    asks_extreme_sizes: bool = False
    """It gets every size from 1 to past the end of the tables."""

    def accepts(self, case: AnyCase) -> bool:
        if isinstance(case, Group) or self.takes_group:
            return isinstance(case, Group) and self.takes_group
        if case.weights is None:
            return not self.takes_weights
        refused = self.needs_inefficient and refimpl.is_efficient(case.matrix, case.weights)
        return self.takes_weights and not refused

    def arguments(self, case: AnyCase) -> tuple[Any, ...]:
        if isinstance(case, Group):
            return (case.matrices,)
        return (case.matrix, case.weights) if self.takes_weights else (case.matrix,)


def _weighting(name: str, asks_extreme_sizes: bool = True) -> Operation:
    def expected(matrix: ReciprocalMatrix) -> str:
        weights = weighting.WEIGHTINGS[name][1](matrix)
        total = sum(weights, Fraction(0))
        return f"any multiple of {show_vector([w / total for w in weights])}"

    judge = partial(weighting.judge_weights, name)
    return Operation(judge, expected, takes_weights=False, asks_extreme_sizes=asks_extreme_sizes)


def _aggregate(matrices: Sequence[ReciprocalMatrix]) -> str:
    return f"the matrix with the upper triangle {show_vector(refimpl.aggregate(matrices).upper)}"


def _fixes(matrix: ReciprocalMatrix, w: Weights, best_only: bool = False) -> str:
    scores = refimpl.closest_perturbation(matrix, w).scores
    chosen = (p for p in scores if not best_only or scores[p] == max(scores.values()))
    return " or ".join(f"entry [{i}][{j}] set to {show(w[i] / w[j])}" for i, j in chosen)


def _extension(matrix: ReciprocalMatrix, weights: Weights) -> str:
    larger, longer = refimpl.extend(matrix, weights)
    column = show_vector([row[-1] for row in larger])
    return f"for example the last column {column} and the weights {show_vector(longer)}"


OPERATIONS = {
    "perron_vector": _weighting("perron_vector", asks_extreme_sizes=False),
    "perron_root": Operation(
        consistency.judge_root, lambda a: show(refimpl.perron_root(a), 15), takes_weights=False
    ),
    "perron_is_efficient": Operation(
        graph.judge_perron_verdict,
        lambda a: str(refimpl.is_efficient(a, refimpl.perron_vector(a))).lower(),
        graph.perron_verdict_is_delicate,
        takes_weights=False,
    ),
    "is_efficient": Operation(
        graph.judge_verdict,
        lambda a, w: str(refimpl.is_efficient(a, w)).lower(),
        graph.verdict_is_delicate,
    ),
    "components": Operation(
        graph.judge_components,
        lambda a, w: str([list(part) for part in refimpl.condensation(a, w).components]),
        graph.components_are_delicate,
    ),
    "perturb": Operation(
        constructions.judge_perturb, _fixes, constructions.has_tiny_gap, needs_inefficient=True
    ),
    "closest_perturbation": Operation(
        constructions.judge_closest,
        lambda a, w: _fixes(a, w, best_only=True),
        constructions.has_tiny_gap,
        needs_inefficient=True,
    ),
    "extend": Operation(constructions.judge_extend, _extension, constructions.has_tiny_gap),
    "repair": Operation(
        constructions.judge_repair,
        lambda a, w: f"for example {show_vector(refimpl.repair(a, w).weights)}",
        constructions.has_tiny_gap,
        needs_inefficient=True,
    ),
    "consistency_index": Operation(
        consistency.judge_index,
        lambda a: show(consistency.right_index(a)),
        takes_weights=False,
        asks_extreme_sizes=True,
    ),
    "consistency_ratio": Operation(
        consistency.judge_index,
        consistency.expected_ratio,
        takes_weights=False,
        takes_table=True,
        asks_extreme_sizes=True,
    ),
    "geometric_mean": _weighting("geometric_mean"),
    "column_average": _weighting("column_average"),
    "aggregate": Operation(
        weighting.judge_aggregate,
        _aggregate,
        takes_weights=False,
        takes_group=True,
        asks_extreme_sizes=True,
    ),
}


def find_operation(name: str) -> Operation:
    if name not in OPERATIONS:
        raise InputError(f"no operation is called {name!r}; they are {', '.join(OPERATIONS)}")
    return OPERATIONS[name]
