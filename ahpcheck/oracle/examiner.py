"""Judge answers, each in the light of all: they show a library's rounding and its table."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ahpcheck.oracle.cases import AnyCase
from ahpcheck.oracle.data.tables import Table
from ahpcheck.oracle.diagnosis.causes import decimals
from ahpcheck.oracle.diagnosis.table_inference import infer_table
from ahpcheck.oracle.judges import well_formed
from ahpcheck.oracle.judges.outcomes import FaultError, Outcome
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.operations import OPERATIONS
from properties.cases import Case

_UNREADABLE = ("malformed", "complex", "nan", "length")
_SURELY_IN_THE_TABLE = 7


@dataclass(frozen=True)
class Trial:
    """One case, and what became of it. Until it is judged, an answer counts as passed."""

    operation: str
    case: AnyCase
    outcome: Outcome
    answer: Any = None
    fault: FaultError | None = None
    tags: tuple[str, ...] = ()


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
        places = decimals(x for trial in replied for x in _numbers(trial.answer))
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
        misjudged = fault.outcome is Outcome.WRONG and fault.kind not in _UNREADABLE
        outcome = Outcome.DELICATE if delicate and (refused or misjudged) else fault.outcome
        if fault.kind == "refused" and self._is_edge(trial.case.size):
            outcome = Outcome.UNSUPPORTED
        return replace(trial, outcome=outcome, fault=fault)

    def _is_edge(self, n: int) -> bool:
        """At sizes 1 and 2 and past a table's end, a library may decline in its own words."""
        past = self.table is not None and n > max(self.largest_answered, _SURELY_IN_THE_TABLE)
        return past or (OPERATIONS[self.name].asks_edges and n <= 2)

    def _arguments(self, case: AnyCase) -> tuple[Any, ...]:
        return *OPERATIONS[self.name].arguments(case), *([self.table] if self.table else [])


def _numbers(answer: Any, depth: int = 2) -> Iterator[Fraction]:
    if isinstance(answer, list) and depth:
        yield from (x for item in answer for x in _numbers(item, depth - 1))
    else:
        with suppress(FaultError):
            yield well_formed.number(answer, "")
