"""Work out from a library's ratios which table of the random index it uses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ahpcheck.oracle.data.tables import FORMULAS, Table, known_tables
from ahpcheck.oracle.diagnosis.causes import Answer, Array
from ahpcheck.oracle.diagnosis.other_methods import estimated_roots
from ahpcheck.oracle.judges.consistency import ratio_formulas, right_index
from ahpcheck.oracle.judges.tolerance import Tolerance, ranked
from ahpcheck.text import first_few
from refimpl import ReciprocalMatrix

_SHORTEST = 8
"""No library's copy of a table is taken to end before this size."""
_ROUGHLY = Fraction(1, 10**4)
"""An iteration that stops early is still near enough to its table to show it."""


@dataclass(frozen=True)
class _Ratios:
    """The answers at one size. `excess` is r − n, by estimate and case; the true one is first."""

    given: Array
    slack: Array
    excess: Array

    def fit(self, divisors: Array) -> Array:
        """Count for each estimate of the root the answers that one of the divisors gives."""
        errors = abs(np.divide.outer(self.excess, divisors) - self.given[:, None])
        return np.asarray((errors <= self.slack[:, None]).any(axis=2).sum(axis=1))

    def uses(self, n: int, index: Fraction) -> bool:
        return bool(self.fit(np.array([(n - 1) * float(index)])).max() == len(self.given))

    def implied(self, n: int) -> float:
        k = self.given.argmax()
        return float(self.excess[0, k] / (n - 1) / self.given[k])


@dataclass(frozen=True)
class _Fit:
    """How many of the answers at its sizes a table gives."""

    table: Table
    answers: int
    score: tuple[int, int]
    """With the one known mistake that fits best, and with none."""

    @property
    def is_good(self) -> bool:
        return 2 * self.score[0] > self.answers


def infer_table(
    answers: Mapping[ReciprocalMatrix, Fraction], tolerance: Tolerance, declared: Table | None
) -> tuple[Table, str]:
    """Return the table that the answers are held to, and a note that says why."""
    with np.errstate(all="ignore"):
        ratios = _by_size(answers, tolerance)
        if declared:
            return _fit(declared, ratios).table, _held_to(declared)
        best, rivals = _best_fit(ratios)
        if best.is_good:
            ending = _with_ending(known_tables()[best.table.name], ratios)[1]
            also = f"; at these sizes the answers fit {first_few(rivals, 3)} as well"
            return best.table, _held_to(best.table) + ending + also * bool(rivals)
        near, _ = _best_fit(_by_size(answers, replace(tolerance, rtol=_ROUGHLY)))
    if near.is_good:
        return near.table, f"{_held_to(near.table)}; the answers fit it only roughly"
    if not ratios:
        return best.table, f"no answer showed which table it uses, so it is {_held_to(best.table)}"
    implied = ", ".join(f"{n}: {r.implied(n):.5g}" for n, r in ratios.items())
    return best.table, (
        f"its answers fit no known table, so it is {_held_to(best.table)}. By size they imply the "
        f"indices {implied}. An adapter may declare a table of its own as RANDOM_INDEX"
    )


def _held_to(table: Table) -> str:
    if table.name in known_tables():
        return f"held to the random index {table.name}, from {table.source}"
    return "held to the declared random index"


def _best_fit(ratios: Mapping[int, _Ratios]) -> tuple[_Fit, list[str]]:
    """Return the best fit, and the other families of tables that fit as well."""
    fits = [_fit(_with_ending(table, ratios)[0], ratios) for table in known_tables().values()]
    best = max(fits, key=lambda fit: fit.score)
    return best, list(dict.fromkeys(f.table.family for f in fits if f.score == best.score))[1:]


def _fit(table: Table, ratios: Mapping[int, _Ratios]) -> _Fit:
    shared = {n: r for n, r in ratios.items() if n in table.values}
    if not shared:
        return _Fit(table, 0, (0, 0))
    misread = replace(table, misread=True)
    counts = [[r.fit(f.divisors) for f in ratio_formulas(n, misread)] for n, r in shared.items()]
    totals, answers = np.sum(counts, axis=0), sum(len(r.given) for r in shared.values())
    is_misread = totals[-2:].max() > max(totals[:-2].max(), answers / 2)
    return _Fit(misread if is_misread else table, answers, (totals.max(), totals[0, 0]))


def _by_size(answers: Mapping[ReciprocalMatrix, Fraction], t: Tolerance) -> dict[int, _Ratios]:
    """Keep the answers that are far enough from 0 to tell tables apart."""
    loose = Answer(np.zeros(0), t)
    kept: dict[int, list[list[float]]] = {}
    for matrix, ratio in answers.items():
        n, x = len(matrix), ranked(ratio)
        slack = (x + 3) * loose.rtol + loose.unit
        if x > 2 * slack and right_index(matrix) and max(map(max, matrix)) < 10**100:
            estimates = np.concatenate(list(estimated_roots(matrix).values())) - n
            kept.setdefault(n, []).append(
                [x, slack, float(right_index(matrix)) * (n - 1), *estimates]
            )
    columns = {n: np.array(kept[n]).T for n in sorted(kept)}
    return {n: _Ratios(c[0], c[1], c[2:]) for n, c in columns.items()}


def _with_ending(table: Table, ratios: Mapping[int, _Ratios]) -> tuple[Table, str]:
    """Allow for a copy of the table that stops early, and goes on by one rule."""
    strays = [n for n, r in ratios.items() if n in table.values and not r.uses(n, table.values[n])]
    end = min(strays) - 1 if strays else max(table.values)
    later = [n for n in ratios if n > end]
    if end >= _SHORTEST and 0 < len(later) < len(ratios):
        for words, rule in _endings(table, end, later, ratios[later[-1]].implied(later[-1])):
            if all(ratios[n].uses(n, rule[n]) for n in later):
                values = {**table.values, **rule} if strays else table.values
                return replace(table, values=values), f"; past size {end} it uses {words}"
    if past := [n for n in ratios if n not in table.values]:
        return table, f"; it has no size {past[0]}, so any plausible index passes there"
    return table, ""


def _endings(
    table: Table, end: int, sizes: Sequence[int], implied: float
) -> Iterator[tuple[str, dict[int, Fraction]]]:
    last, after = table.nearest(end), range(end + 1, sizes[-1] + 1)
    constants = [last] if len(sizes) > 1 or end >= 10 else []
    if len(sizes) > 1 and last <= (constant := round(Fraction(implied), 2)) <= last * 9 / 8:
        constants.append(constant)
    yield from ((f"{float(c):g} at every size", dict.fromkeys(after, c)) for c in constants)
    yield from ((words, {n: f(n) for n in after}) for words, f in FORMULAS.values())
