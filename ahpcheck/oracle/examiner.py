"""Judge a library's answers, once all of them together have shown its rounding and its table."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ahpcheck.oracle.cases import AnyCase
from ahpcheck.oracle.data.tables import Table
from ahpcheck.oracle.diagnosis.table_inference import infer_table
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError, Outcome
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.operations import OPERATIONS
from properties.cases import Case

MALFORMED = ("malformed", "complex", "nan", "length", "negative", "zero")
"""The kinds of fault that no delicate case excuses."""
_SURELY_IN_THE_TABLE = 7
"""Every table of the random index reaches this size."""
_MOST_DECIMALS = 10


@dataclass(frozen=True)
class Trial:
    """One case, and what became of it. Until it is judged, an answer counts as passed."""

    operation: str
    case: AnyCase
    outcome: Outcome
    answer: Any = None
    fault: FaultError | None = None
    tags: tuple[str, ...] = ()

    @property
    def signature(self) -> tuple[Outcome, str, int]:
        """Like faults are of one kind and, if they are exceptions, start with the same words.

        A ratio can fail for one reason at size 1, another at size 2, and a third past its table.
        """
        kind = self.fault.kind if self.fault else ""
        if kind in ("raised", "refused"):
            kind = " ".join(re.findall(r"[^\W\d]+", str(self.fault))[:3])
        by_size = OPERATIONS[self.operation].takes_table and kind != "value"
        return self.outcome, kind, min(self.case.size, 3) if by_size else 0


def asked(name: str, case: AnyCase, ask: Callable[[], Any]) -> Trial:
    try:
        return Trial(name, case, Outcome.PASSED, ask())
    except FaultError as fault:
        return Trial(name, case, fault.outcome, fault=fault)


@dataclass(frozen=True)
class Examiner:
    """Judges the answers of one implementation to one operation."""

    name: str
    tolerance: Tolerance
    largest_answered: int
    table: Table | None = None
    note: str = ""

    @staticmethod
    def of(
        name: str, trials: Sequence[Trial], tolerance: Tolerance, declared: Table | None
    ) -> "Examiner":
        replied = [trial for trial in trials if trial.outcome is Outcome.PASSED]
        places = _decimals(x for trial in replied for x in _numbers(trial.answer))
        tolerance = replace(tolerance, seen_decimals=places)
        largest = max((trial.case.size for trial in replied), default=0)
        if not OPERATIONS[name].takes_table:
            return Examiner(name, tolerance, largest)
        ratios = {}
        for trial in replied:
            with suppress(FaultError):
                assert isinstance(trial.case, Case)
                ratios[trial.case.matrix] = well_formed.number(trial.answer, "")
        return Examiner(name, tolerance, largest, *infer_table(ratios, tolerance, declared))

    def expected(self, case: AnyCase) -> str:
        return OPERATIONS[self.name].expected(*self._arguments(case))

    def judge(self, trial: Trial) -> Trial:
        if trial.outcome is Outcome.SKIPPED:
            return trial
        operation, arguments = OPERATIONS[self.name], self._arguments(trial.case)
        delicate = not self.tolerance.exact and operation.delicate(self.tolerance, *arguments)
        fault = trial.fault
        try:
            if not fault:
                operation.judge(self.tolerance, trial.answer, *arguments)
                return replace(trial, outcome=Outcome.DELICATE) if delicate else trial
        except FaultError as found:
            fault = found
        # A fix may well be refused for a vector that floats take to be efficient.
        refused = operation.needs_inefficient and fault.kind in ("raised", "refused")
        misjudged = fault.outcome is Outcome.WRONG and fault.kind not in MALFORMED
        outcome = Outcome.DELICATE if delicate and (refused or misjudged) else fault.outcome
        if fault.kind == "refused" and self._may_decline(trial.case.size):
            outcome = Outcome.UNSUPPORTED
        return replace(trial, outcome=outcome, fault=fault)

    def _may_decline(self, n: int) -> bool:
        """At sizes 1 and 2 and past a table's end, a library may decline in its own words."""
        past = self.table is not None and n > max(self.largest_answered, _SURELY_IN_THE_TABLE)
        return past or (OPERATIONS[self.name].asks_extreme_sizes and n <= 2)

    def _arguments(self, case: AnyCase) -> tuple[Any, ...]:
        return *OPERATIONS[self.name].arguments(case), *([self.table] if self.table else [])


def _decimals(numbers: Iterable[Fraction]) -> int:
    """Count the decimals that the numbers are rounded to. Return 0 if they are not rounded."""
    places = 0
    for x in numbers:
        while abs(round(x, places) - x) > abs(x) / 10**15:
            if (places := places + 1) > _MOST_DECIMALS:
                return 0
    return places


def _numbers(answer: Any, depth: int = 2) -> Iterator[Fraction]:
    if isinstance(answer, list) and depth:
        yield from (x for item in answer for x in _numbers(item, depth - 1))
    else:
        with suppress(FaultError):
            yield well_formed.number(answer, "")
