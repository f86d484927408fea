"""Group like faults, and show each group by its cause and a small case."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from textwrap import indent

import numpy as np

from ahpcheck.oracle.cases import AnyCase, case_text, cost, display, matrices_of, shrink
from ahpcheck.oracle.diagnosis.causes import Inquiry
from ahpcheck.oracle.examiner import Examiner, Trial
from ahpcheck.oracle.judges import graph
from ahpcheck.oracle.judges.outcomes import FAILURES, Outcome
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.operations import OPERATIONS
from ahpcheck.text import counted

SHRINK_SECONDS = 5
_SINGLE_PRECISION = "1e-5"


@dataclass(frozen=True)
class Finding:
    """A group of like faults, shown by its smallest case."""

    examiner: Examiner
    group: Sequence[Trial]
    smallest: Trial
    cause: str | None = None
    passed: Sequence[Trial] = ()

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
    def expected(self) -> str:
        return self.examiner.expected(self.smallest.case)

    @property
    def actual(self) -> str | None:
        if self.smallest.outcome is not Outcome.WRONG:
            return None
        text = json.dumps(self.smallest.answer)
        return text if len(text) < 2000 else text[:2000] + "…"

    @property
    def hint(self) -> str | None:
        """Without a cause, say what the wrong answers have in common, and claim no more."""
        if self.cause or self.smallest.outcome is not Outcome.WRONG:
            return None
        if self.examiner.name in ("components", "is_efficient", "perron_is_efficient"):
            return self._shared_trait()
        if all(_is_other_eigenvector(trial, self.examiner.tolerance) for trial in self.group):
            return "each of these answers is another eigenvector, or the real part of one"
        tolerance = replace(self.examiner.tolerance, rtol=Fraction(_SINGLE_PRECISION))
        lenient = replace(self.examiner, tolerance=tolerance)
        again = (Trial(t.operation, t.case, Outcome.PASSED, t.answer) for t in self.group)
        cured = sum(lenient.judge(trial).fault is None for trial in again)
        share = f"in {cured} of {counted(len(self.group), 'case')}"
        hint = f"{share} the error has the size of single precision: see --rtol {_SINGLE_PRECISION}"
        return hint if 2 * cured > len(self.group) else None

    def _shared_trait(self) -> str | None:
        operation = OPERATIONS[self.examiner.name]
        traits: dict[str, Callable[..., bool]] = {
            "an exact tie, which gives both arcs": partial(graph.hangs_on_tie, self.examiner.name),
            "a tiny gap, of at most 1e-7": partial(operation.delicate, Tolerance()),
        }
        for trait, has in traits.items():
            if all(has(*operation.arguments(t.case)) for t in (self.smallest, *self.group)):
                others = sum(has(*operation.arguments(t.case)) for t in self.passed)
                also = f", as it does in {counted(others, 'case')} that passed" if others else ""
                return f"in each of these cases the right answer hangs on {trait}{also}"
        return None

    def __str__(self) -> str:
        trial, count = self.smallest, len(self.group)
        lines = [
            f"{trial.operation}: {trial.outcome} in {counted(count, 'case')}: "
            + " ".join(str(trial.fault).split()),
            *([f"  cause: {self.cause}"] if self.cause else []),
            *([f"  hint: {hint}"] if (hint := self.hint) else []),
            indent(display(trial.case), "    "),
            f"  expected: {self.expected}",
            *([f"  actual:   {self.actual}"] if self.actual else []),
        ]
        if count > 1 and (worst := self.worst):
            lines.append(f"  worst:    {str(worst.fault).partition(': ')[2]}, on {_named(worst)}")
        if count > 1:
            lines.append(f"  sizes:    {', '.join(map(str, self.sizes))}")
        return "\n".join(lines)


def _is_other_eigenvector(trial: Trial, tolerance: Tolerance) -> bool:
    """Tell whether the answer has mixed signs, and is close to an eigenvector or its real part."""
    try:
        x = np.array(list(map(complex, np.array(trial.answer, object).reshape(trial.case.size))))
        [a] = np.array(matrices_of(trial.case), dtype=float)
    except (TypeError, ValueError, OverflowError):
        return False
    slack = float(tolerance.rtol) * abs(x).max() + tolerance.seen_unit
    # Signs that differ by more than the slack rule out the Perron vector itself.
    is_mixed = min(-x.real.min(), x.real.max()) > slack and slack * 10 < abs(x).max()
    if trial.operation != "perron_vector" or not is_mixed:
        return False
    if (abs(a @ x) <= slack * a.sum(axis=1)).all():  # eigenvalue 0, often a multiple one
        return True
    planes = (np.stack([v.real, v.imag], axis=1) for v in np.linalg.eig(a)[1].T)
    return any(abs(plane @ np.linalg.pinv(plane) @ x - x).max() <= slack for plane in planes)


def _named(trial: Trial) -> str:
    if trial.tags:
        return f"the vector {trial.tags[0]}"
    text = case_text(trial.case)
    return f"the case {text}" if len(text) < 200 else "a large case (see --json)"


def findings(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield for each kind of fault the cases that its cause explains, and then the others."""
    failed = [trial for trial in inquiry.trials if trial.outcome in FAILURES]
    passed = [trial for trial in inquiry.trials if trial.outcome is Outcome.PASSED]
    for signature in dict.fromkeys(trial.signature for trial in failed):
        like = [trial for trial in failed if trial.signature == signature]
        cause = inquiry.cause(like)
        explained = [trial for trial in like if inquiry.predicts(cause, trial)]
        others = [trial for trial in like if trial not in explained]
        for group, named in ((explained, cause), (others, None)):
            if group:
                smallest = _smallest(inquiry, group, cause)
                yield Finding(inquiry.examiner, group, smallest, named, passed)


def _smallest(inquiry: Inquiry, group: Sequence[Trial], cause: str | None) -> Trial:
    """Shrink the simplest case, keeping its kind of fault and whether the cause explains it."""
    first = min(group, key=lambda trial: cost(trial.case))
    seen, explained = {first.case: first}, inquiry.predicts(cause, first)

    def fails(case: AnyCase) -> bool:
        if not inquiry.plan.admits(case, OPERATIONS[first.operation]):
            return False
        new = seen[case] = next(iter(inquiry.ask([case])))
        return new.signature == first.signature and inquiry.predicts(cause, new) == explained

    return first if inquiry.plan.only_case else seen[shrink(first.case, fails, SHRINK_SECONDS)]
