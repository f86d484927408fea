"""The one rule for naming the cause of wrong answers.

The known mistake that gives most of them is only a conjecture. It is named if it also predicts all
the right answers so far, and the library's answers to fresh cases, right and wrong.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ahpcheck.oracle.cases import AnyCase
from ahpcheck.oracle.diagnosis.mistakes import mistakes
from ahpcheck.oracle.examiner import Examiner, Trial
from ahpcheck.oracle.judges.outcomes import Outcome
from ahpcheck.oracle.operations import OPERATIONS
from ahpcheck.oracle.plan import Plan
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
        with np.errstate(all="ignore"):
            return cause is not None and cause in mistakes(self.examiner, trial)

    def cause(self, group: Sequence[Trial]) -> str | None:
        """Name the cause of most of a group of like faults, or none."""
        if self.plan.only_case or group[0].outcome is not Outcome.WRONG:
            return None
        with np.errstate(all="ignore"):
            fits = [list(mistakes(self.examiner, trial)) for trial in group]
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
