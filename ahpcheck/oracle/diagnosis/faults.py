"""Group like faults, name their cause, and shrink a case for each group."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from textwrap import indent

from ahpcheck.oracle.cases import AnyCase, case_text, cost, shrink
from ahpcheck.oracle.examiner import Trial
from ahpcheck.oracle.judges.outcomes import Outcome
from ahpcheck.oracle.operations import OPERATIONS
from ahpcheck.oracle.plan import Plan

SHRINK_SECONDS = 5
_ENOUGH_HINTS = 8
"""A cause that no single case is sure of must fit this many."""


@dataclass(frozen=True)
class Finding:
    """A group of like faults, shown by its smallest case."""

    smallest: Trial
    expected: str
    cause: str | None
    group: Sequence[Trial]

    @property
    def vectors(self) -> list[str]:
        return [trial.tags[0] for trial in self.group if trial.tags]

    @property
    def sizes(self) -> list[int]:
        return sorted({trial.case.size for trial in (self.smallest, *self.group)})

    @property
    def worst(self) -> Trial | None:
        """The case with the largest error, if the errors are numbers."""
        errors = [(t.fault.error, t) for t in (self.smallest, *self.group) if t.fault]
        measured = [(error, trial) for error, trial in errors if error is not None]
        return max(measured, key=lambda pair: pair[0])[1] if measured else None

    @property
    def actual(self) -> str | None:
        if self.smallest.outcome is not Outcome.WRONG:
            return None
        text = json.dumps(self.smallest.answer)
        return text if len(text) < 2000 else text[:2000] + "…"

    def __str__(self) -> str:
        trial, count = self.smallest, len(self.group)
        lines = [
            f"{trial.operation}: {trial.outcome} in {count} case{'s' * (count > 1)}: "
            + " ".join(str(trial.fault).split()),
            *([f"  cause: {self.cause}"] if self.cause else []),
            indent(str(trial.case), "    "),
            f"  expected: {self.expected}",
            *([f"  actual:   {self.actual}"] if self.actual else []),
        ]
        if count > 1 and (worst := self.worst):
            lines.append(f"  worst:    {str(worst.fault).partition(': ')[2]}, on {_named(worst)}")
        if count > 1:
            lines.append(f"  sizes:    {', '.join(map(str, self.sizes))}")
        return "\n".join(lines)


def _named(trial: Trial) -> str:
    if trial.tags:
        return f"the vector {trial.tags[0]}"
    text = case_text(trial.case)
    return (
        f"the case {text}" if len(text) < 200 else f"a case of size {trial.case.size} (see --json)"
    )


def _signature(trial: Trial) -> tuple[Outcome, str, int]:
    """Like faults are of one kind and, if they are exceptions, start with the same words.

    A ratio can fail for one reason at size 1, another at size 2, and a third past its table.
    """
    kind = trial.fault.kind if trial.fault else ""
    if kind in ("raised", "refused"):
        kind = " ".join(re.findall(r"[^\W\d]+", str(trial.fault))[:3])
    by_size = OPERATIONS[trial.operation].takes_table and kind != "value"
    return trial.outcome, kind, min(trial.case.size, 3) if by_size else 0


def _sure(trial: Trial) -> Sequence[str]:
    return trial.fault.causes if trial.fault else ()


def _fitting(trial: Trial) -> Sequence[str]:
    return (*trial.fault.causes, *trial.fault.hints) if trial.fault else ()


def groups(failed: Sequence[Trial]) -> Iterator[tuple[str | None, list[Trial]]]:
    """Group by kind, and then by cause."""
    for signature in dict.fromkeys(map(_signature, failed)):
        group, fewest = [trial for trial in failed if _signature(trial) == signature], 1
        while cause := _main_cause(group, fewest):
            yield cause, [trial for trial in group if cause in _fitting(trial)]
            group, fewest = [trial for trial in group if cause not in _fitting(trial)], 3
        if group:
            yield None, group


def _main_cause(group: Sequence[Trial], fewest: int) -> str | None:
    """Name a cause only if it explains most of a group, since a few cases fit by chance.

    Among equals, take the one that its cases list earliest.
    """
    counts = Counter(cause for trial in group for cause in _fitting(trial))
    sure = {cause for trial in group for cause in _sure(trial)}
    named = [
        cause
        for cause, count in counts.items()
        if 2 * count > len(group) and count >= (fewest if cause in sure else _ENOUGH_HINTS)
    ]

    def rank(cause: str) -> tuple[int, int]:
        places = (_fitting(t).index(cause) for t in group if cause in _fitting(t))
        return -counts[cause], sum(places)

    return min(named, key=rank, default=None)


def smallest(group: Sequence[Trial], cause: str | None) -> Trial:
    """Pick the simplest case, if possible among those that are sure of the cause."""
    return min(group, key=lambda trial: (cause not in (None, *_sure(trial)), cost(trial.case)))


def shrunk(
    trial: Trial, cause: str | None, plan: Plan, attempt: Callable[[AnyCase], Trial]
) -> Trial:
    operation, seen = OPERATIONS[trial.operation], {trial.case: trial}
    causes = _sure if cause in _sure(trial) else _fitting

    def fails(case: AnyCase) -> bool:
        if not plan.admits(case, operation):
            return False
        new = seen[case] = attempt(case)
        same_cause = cause in causes(new) if cause else set(_sure(new)) <= set(_sure(trial))
        return _signature(new) == _signature(trial) and same_cause

    return seen[shrink(trial.case, fails, SHRINK_SECONDS)]
