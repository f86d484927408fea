"""The one rule for naming the cause of wrong answers.

A known mistake is a formula in `wrong_formulas.py`, so it predicts the answer to every case, and a
right answer can refute it. The one that gives most of the wrong answers is only a conjecture. It is
named if it also gives all the right answers so far, and the library's answers to fresh cases.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ahpcheck.oracle.cases import AnyCase, Group
from ahpcheck.oracle.diagnosis import wrong_formulas
from ahpcheck.oracle.diagnosis.wrong_formulas import FLOOR, ITERATION, NOISE, Array
from ahpcheck.oracle.examiner import Examiner, Trial
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError, Outcome
from ahpcheck.oracle.judges.weights import WEIGHTINGS, read_weights
from ahpcheck.oracle.operations import OPERATIONS
from ahpcheck.oracle.plan import Plan
from ahpcheck.text import counted
from properties.strategies.choices import Choices

_FRESH_PAIRS = 20
"""Each pair is a variation of a case that the mistake explains, and a random case."""
_CONFIRMATIONS = 3
"""At least so many of the fresh answers must be wrong, and in the predicted way."""


@dataclass(frozen=True)
class Inquiry:
    """One operation's judged `trials`, and a way to `ask` for more."""

    examiner: Examiner
    plan: Plan
    trials: Sequence[Trial]
    ask: Callable[[Iterable[AnyCase]], Iterable[Trial]]

    def predicts(self, cause: str | None, trial: Trial) -> bool:
        return cause is not None and cause in self._mistakes(trial)

    def cause(self, group: Sequence[Trial]) -> str | None:
        """Name the cause of most of a group of like faults, or none."""
        if self.plan.only_case or group[0].outcome is not Outcome.WRONG:
            return None
        fits = [list(self._mistakes(trial)) for trial in group]
        counts = Counter(name for names in fits for name in names)
        cause = max(counts, key=counts.__getitem__, default=None)  # among equals, the first
        if not cause or 2 * counts[cause] <= len(group):
            return None
        if not all(self.predicts(cause, trial) for trial in self._right(self.trials)):
            return None
        explained = [trial.case for trial, names in zip(group, fits, strict=True) if cause in names]
        fresh = list(self.ask(self._fresh(explained)))
        wrong = [trial for trial in fresh if trial.signature == group[0].signature]
        holds = all(self.predicts(cause, trial) for trial in (*wrong, *self._right(fresh)))
        return cause if holds and len(wrong) >= _CONFIRMATIONS else None

    def _mistakes(self, trial: Trial) -> Iterator[str]:
        """Yield those that give this answer. An answer that cannot be read has none."""
        with np.errstate(all="ignore"), suppress(FaultError, OverflowError):
            yield from _fitting_mistakes(self.examiner, trial)

    def _right(self, trials: Iterable[Trial]) -> Iterator[Trial]:
        return (t for t in trials if t.outcome is Outcome.PASSED and self._is_predictable(t.case))

    def _is_predictable(self, case: AnyCase) -> bool:
        """Past the end of its table a library may use any plausible random index."""
        return not self.examiner.table or case.size <= max(self.examiner.table.values)

    def _fresh(self, explained: Sequence[AnyCase]) -> list[AnyCase]:
        choose = Choices(random.Random(self.plan.seed).randrange)
        asked, operation = [trial.case for trial in self.trials], OPERATIONS[self.examiner.name]
        shapes = list(filter(self._is_predictable, asked)) or explained
        cases = []
        for _ in range(_FRESH_PAIRS):
            cases.append(self.plan.variation(choose, choose.of(explained)))
            cases.append(self.plan.random_like(choose, choose.of(shapes)))
        old = set(asked)
        return [c for c in dict.fromkeys(cases) if c not in old and self.plan.admits(c, operation)]


def _fitting_mistakes(examiner: Examiner, trial: Trial) -> Iterator[str]:
    """Name the known mistakes that would give one answer, be it right or wrong."""
    name, tolerance, case, floor = examiner.name, examiner.tolerance, trial.case, 0
    if isinstance(case, Group):
        given = [x for row in well_formed.matrix(trial.answer, case.size) for x in row]
        formulas = wrong_formulas.aggregates(case.matrices)
    elif name in WEIGHTINGS:
        given = read_weights(name, trial.answer, case.size)
        formulas = wrong_formulas.weightings(case.matrix, name)
        tolerance = tolerance.for_vector(given)
    elif name == "perron_root":
        given, formulas = [well_formed.number(trial.answer, "")], wrong_formulas.roots(case.matrix)
    elif name in ("consistency_index", "consistency_ratio"):
        given, floor = [well_formed.number(trial.answer, "")], FLOOR
        formulas = wrong_formulas.indices(case.matrix, examiner.table)
    else:
        return
    x, places, scalable = np.array(given, dtype=float), tolerance.seen_decimals, name in WEIGHTINGS
    slack = (abs(x) + floor) * (float(tolerance.rtol) + NOISE) + float(tolerance.unit)
    for k, formula in enumerate(formulas):
        rows = np.reshape(formula.results, (-1, len(x)))
        passes = f" (these answers pass as {formula.passes_as})" if formula.passes_as else ""
        if k > 0 and _is_near(rows, x, slack, scalable):  # the first formula is the right one
            yield formula.name + passes
        # A long iteration, once rounded, is too like the right formula to be told from it.
        may_round = 0 < places < (tolerance.decimals or 99) and ITERATION not in formula.name
        if may_round and _rounds_to(rows, x, places, scalable):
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
