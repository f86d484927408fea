"""List the known mistakes that would give one answer, be it right or wrong.

One answer proves nothing, as mistakes fit by chance: `causes.py` decides which is named. To add a
mistake, yield it here or in `wrong_formulas.py` for every answer that it would give.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

import refimpl
from ahpcheck.oracle.cases import Group, matrices_of
from ahpcheck.oracle.diagnosis import wrong_formulas
from ahpcheck.oracle.diagnosis.wrong_formulas import FLOOR, NOISE, Array, Formula
from ahpcheck.oracle.examiner import Examiner, Trial
from ahpcheck.oracle.judges import constructions, graph, well_formed
from ahpcheck.oracle.judges.outcomes import FaultError
from ahpcheck.oracle.judges.tolerance import Tolerance, gaps
from ahpcheck.oracle.judges.weights import WEIGHTINGS, read_weights
from ahpcheck.text import counted
from refimpl import ReciprocalMatrix, Weights
from refimpl.internal import strong_components, trusted_weights

_LOST_TIE = "it misses an exact tie, which gives both arcs, as a `>` or a `>=` on floats would"


def mistakes(examiner: Examiner, trial: Trial) -> Iterator[str]:
    """Yield their names, the likeliest first. An answer that cannot be read has none."""
    name, tolerance, case, answer = examiner.name, examiner.tolerance, trial.case, trial.answer
    right, n = trial.fault is None, case.size
    with suppress(FaultError, OverflowError, np.linalg.LinAlgError):
        if isinstance(case, Group):
            given = [x for row in well_formed.matrix(answer, n) for x in row]
            yield from _fitting(wrong_formulas.aggregates(case.matrices), given, tolerance, right)
        elif name in WEIGHTINGS:
            if name == "perron_vector" and (right or _is_other_eigenvector(trial, tolerance)):
                yield wrong_formulas.OTHER_EIGENVECTOR
            given = read_weights(name, answer, n)
            formulas = wrong_formulas.weightings(case.matrix, name)
            yield from _fitting(formulas, given, tolerance.for_vector(given), right, scalable=True)
        elif name == "perron_root":
            given = [well_formed.number(answer, "")]
            yield from _fitting(wrong_formulas.roots(case.matrix), given, tolerance, right)
        elif name in ("consistency_index", "consistency_ratio"):
            given = [well_formed.number(answer, "")]
            formulas = wrong_formulas.indices(case.matrix, examiner.table)
            yield from _fitting(formulas, given, tolerance, right, floor=FLOOR)
        elif name in ("closest_perturbation", "repair") and case.weights:
            yield from _in_construction(name, tolerance, answer, case.matrix, case.weights)
        elif name in ("components", "is_efficient", "perron_is_efficient"):
            weights = case.weights or refimpl.perron_vector(case.matrix)
            find = _in_components if name == "components" else _in_verdict
            yield from find(answer, case.matrix, weights)


def _fitting(
    formulas: Iterable[Formula],
    given: Sequence[Fraction],
    tolerance: Tolerance,
    right: bool,
    scalable: bool = False,
    floor: float = 0,
) -> Iterator[str]:
    """Name the formulas that give the answer. `floor` is added to its size, for one near 0."""
    x, places = np.array(given, dtype=float), tolerance.seen_decimals
    noise = (abs(x) + floor) * NOISE
    slack = noise + (abs(x) + floor) * float(tolerance.rtol) + float(tolerance.unit)
    for k, formula in enumerate(formulas):
        rows = np.reshape(formula.results, (-1, len(x)))
        passes = f" (these answers pass as {formula.passes_as})" if formula.passes_as else ""
        if formula.varies:  # it may come out right, and has so many forms that all digits must fit
            if right or _is_near(rows, x, noise, scalable):
                yield formula.name
            continue
        if k > 0 and _is_near(rows, x, slack, scalable):
            yield formula.name + passes
        if 0 < places < (tolerance.decimals or 99) and _rounds_to(rows, x, places, scalable):
            rounded = f"rounded to {counted(places, 'decimal')} (see --decimals)"
            yield f"{formula.name}, {rounded}{passes.replace(')', ' with that option)')}"


def _is_near(rows: Array, x: Array, slack: Array, scalable: bool) -> bool:
    """Tell whether some row or, if scalable, some multiple of one is within the slack of x."""
    if not scalable:
        return bool((abs(rows - x) <= slack).all(axis=1).any())
    both_zero = (x == 0) & (rows <= 1e-15 * rows.max(axis=1, keepdims=True))
    low = np.where(both_zero, 0, (x - slack) / rows).max(axis=1)
    return bool((low <= np.where(both_zero, np.inf, (x + slack) / rows).min(axis=1)).any())


def _rounds_to(rows: Array, x: Array, places: int, scalable: bool) -> bool:
    """Tell whether rounding or cutting some row, in a usual scaling, gives these very digits."""
    if scalable:
        sizes = [rows.sum(1), rows.sum(1) / 100, rows.mean(1), np.linalg.norm(rows, axis=1)]
        sizes += [rows.max(1), rows.min(1), rows[:, 0], rows[:, -1], np.ones(len(rows))]
        rows = np.concatenate([rows / size[:, None] for size in sizes])
    lost = (rows - x) * 10.0**places
    rounded, cut = abs(lost) <= 0.501, abs(lost - 0.5) <= 0.501
    return bool(rounded.all(axis=1).any() or cut.all(axis=1).any())


def _is_other_eigenvector(trial: Trial, tolerance: Tolerance) -> bool:
    """Tell whether it is another eigenvector, with its mixed signs, or the real part of one."""
    try:
        x = np.array(list(map(complex, np.array(trial.answer, object).reshape(trial.case.size))))
    except (TypeError, ValueError):
        return False
    [a] = np.array(matrices_of(trial.case), dtype=float)
    slack = max(float(tolerance.rtol), 1000 * NOISE) * abs(x).max() + tolerance.seen_unit
    if not slack * 10 < abs(x).max() or x.real.min() * x.real.max() >= 0:
        return False
    if (abs(a @ x) <= slack * a.sum(axis=1)).all():  # eigenvalue 0, often a multiple one
        return True
    planes = (np.stack([v.real, v.imag], axis=1) for v in wrong_formulas.other_eigenpairs(a)[1])
    nearest = (plane @ np.linalg.lstsq(plane, x, rcond=None)[0] for plane in planes)
    return any(abs(y - x).max() <= slack for y in nearest)


def _in_verdict(answer: Any, matrix: ReciprocalMatrix, weights: Weights) -> Iterator[str]:
    said, truth = well_formed.verdict(answer), refimpl.is_efficient(matrix, weights)
    if said == truth or (truth and len(_parts_without_ties(matrix, weights)) > 1):
        yield _LOST_TIE
    if said == truth or graph.verdict_is_delicate(Tolerance(), matrix, weights):
        yield "the verdict hangs on a tiny gap, which floats or a tolerance cannot see"


def _in_components(answer: Any, matrix: ReciprocalMatrix, weights: Weights) -> Iterator[str]:
    given = list(map(set, graph.read_components(answer, len(matrix))))
    truth = list(map(set, refimpl.condensation(matrix, weights).components))
    if given == truth[::-1]:
        yield "it lists the sink first: the arcs are reversed, or source and sink swapped"
    if len(given) == 1:
        yield "it finds one component, as weak connectivity always would"
    # Losing ties can only split components, and never further than losing them all.
    steps = ((_parts_without_ties(matrix, weights), given), (given, truth))
    splits = all(any(p <= q for q in coarse) for fine, coarse in steps for p in fine)
    if given == truth or (splits and len(given) > len(truth)):
        yield _LOST_TIE


def _parts_without_ties(matrix: ReciprocalMatrix, weights: Weights) -> list[set[int]]:
    arcs = frozenset(pair for pair, gap in gaps(matrix, weights).items() if gap > 0)
    return list(map(set, strong_components(refimpl.Digraph(len(matrix), arcs))))


def _in_construction(
    name: str, tolerance: Tolerance, answer: Any, matrix: ReciprocalMatrix, weights: Weights
) -> Iterator[str]:
    if name == "closest_perturbation":
        scores = refimpl.closest_perturbation(matrix, weights).scores
        fixed = constructions.judge_perturb(tolerance, answer, matrix, weights)
        if min(scores[pair] for pair in fixed) <= min(scores.values()) * (1 + tolerance.near):
            yield "it takes the minimum score, but Theorem 7 takes the maximum"
    elif all(given := well_formed.vector(answer, len(matrix))):
        # Transposing the matrix and inverting the weights reverses every arc.
        inverse, start = [1 / x for x in given], trusted_weights(1 / w for w in weights)
        constructions.judge_repair(tolerance, inverse, matrix.transpose(), start)
        yield "it lowers source weights where it should raise sink weights: the two are swapped"
