"""Judge the Perron root, and the consistency index and ratio that come from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np

import refimpl
from ahpcheck.oracle.data.tables import FORMULAS, Table, known_tables
from ahpcheck.oracle.diagnosis import other_methods
from ahpcheck.oracle.diagnosis.causes import Answer, Array, Method, explained
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, approximate, ranked, show
from refimpl import ReciprocalMatrix

_BY_N = "the wrong divisor: it divides by n in place of n − 1"
_UNDIVIDED = "the wrong divisor: it does not divide by n − 1"
_PERCENT = "it is a percentage, 100 times the right number"


@dataclass(frozen=True)
class Formula:
    """(r − n) over one of some divisors. The right formula has no name."""

    name: str
    divisors: Any
    passes_as: str = ""


@lru_cache(256)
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
        fault = FaultError("value", message, error=ranked(error))
        raise explained(fault, [given], tolerance, lambda _: _roots(matrix))


def _roots(matrix: ReciprocalMatrix) -> Iterator[Method]:
    yield Method("it is the root", float(refimpl.perron_root(matrix)))
    yield Method("it is n, the root of a consistent matrix", len(matrix))
    for root in other_methods.false_roots(matrix):
        yield Method(f"it is {root.name}", root.results, crowded=root.crowded)
    if index := float(right_index(matrix)):
        yield Method("it is the consistency index", index, "consistency_index")


def judge_index(tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix) -> None:
    n, one = len(matrix), Fraction(1)
    indices = np.array([float(t.values[n]) for t in known_tables().values() if n in t.values])
    formulas = [
        *_formulas(n, np.ones(1)),
        Formula("it is the consistency ratio", (n - 1) * indices, "consistency_ratio"),
    ]
    _judge("index", tolerance, answer, matrix, (one, one), formulas)


def judge_ratio(tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, table: Table) -> None:
    n = len(matrix)
    formulas = [
        *ratio_formulas(n, table),
        Formula(
            "it is the consistency index, not divided by a random index", n - 1, "consistency_index"
        ),
    ]
    try:
        bounds = table.bounds(n) if n > 2 else (Fraction(1, 2),) * 2
        _judge("ratio", tolerance, answer, matrix, bounds, formulas)
    except FaultError as fault:
        if fault.kind == "value" and (given := well_formed.number(answer, "")):
            _blame_the_index(fault, right_index(matrix) / given, n, table)
        raise


def _blame_the_index(fault: FaultError, implied: Fraction, n: int, table: Table) -> None:
    """Where nothing else explains an answer, a short decimal as its random index does."""
    if not fault.causes and Fraction(1, 100) < implied < 200:
        short = round(implied, 4)
        if abs(implied / short - 1) < 1e-10:
            fault.args = (f"{fault}, as if the random index of size {n} were {float(short):g}",)
            fault.causes = [f"its random index is not that of the table {table.name}"]


def ratio_formulas(n: int, table: Table) -> list[Formula]:
    """List the right formula, then the wrong ones, and last the two shifts of a misread table."""

    def indices(size: int) -> Array:
        if size < 3 or size in table.values:
            return np.array([float(table.values.get(size, 0))])
        return np.array([table.nearest(size), *(f(size) for _, f in FORMULAS.values())], float)

    shifted = f"its table of the random index is {table.name} shifted by one size: it reads size"
    shifts = [
        Formula(f"{shifted} n + 1", (n - 1) * indices(n + 1)),
        Formula(f"{shifted} n − 1", (n - 1) * indices(n - 1)),
    ]
    return _formulas(n, indices(n)) + shifts * table.misread


def _formulas(n: int, indices: Array) -> list[Formula]:
    return [
        Formula("", (n - 1) * indices),
        Formula(_BY_N, n * indices),
        Formula(_UNDIVIDED, indices),
        Formula(_PERCENT, (n - 1) * indices / 100),
    ]


def _judge(
    noun: str,
    tolerance: Tolerance,
    answer: Any,
    matrix: ReciprocalMatrix,
    random_index: tuple[Fraction, Fraction],
    formulas: list[Formula],
) -> None:
    """Near 0 a relative bound is no use, so the answer gets all the slack that the root would."""
    given, n = well_formed.number(answer, f"the {noun}"), len(matrix)
    most, least = (right_index(matrix) / index for index in random_index)
    floor = Fraction(n, max(n - 1, 1)) / random_index[0]
    low, high = tolerance.span(given, floor)
    if low <= most and least <= high:
        return
    truth = min(max(given, least), most)
    relative = truth > floor * tolerance.rtol
    error = abs(given - truth) / (truth if relative else 1)
    message = f"not the consistency {noun}: off by {'a relative ' * relative}{show(error, 2)}"
    fault = FaultError("value", message, error=ranked(error))
    mistakes = partial(_mistakes, f"it is the consistency {noun}", truth, matrix, formulas)
    explained(fault, [given], tolerance, mistakes, floor=float(floor))
    rounding = any("rounded" in cause for cause in (*fault.causes, *fault.hints))
    if not given and not rounding:
        raise FaultError("zero", f"the {noun} is 0, but the matrix is inconsistent")
    raise fault


def _mistakes(
    right: str, truth: Fraction, matrix: ReciprocalMatrix, formulas: list[Formula], _: Answer
) -> Iterator[Method]:
    """Yield the right number, then each formula with the right root, then with each false one."""
    n = len(matrix)
    yield Method(right, float(truth))
    excess = float(right_index(matrix)) * (n - 1)
    yield from (Method(f.name, excess / np.array(f.divisors), f.passes_as) for f in formulas[1:])
    yield Method("it is the Perron root", n + excess, "perron_root")
    for root in other_methods.false_roots(matrix):
        for formula in formulas[:1] if root.crowded else formulas:
            name = "; and ".join(filter(None, (f"its root is {root.name}", formula.name)))
            results = np.divide.outer(root.results - n, formula.divisors)
            yield Method(name, results, crowded=root.crowded)
