"""Put an implementation through a plan, one operation at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from ahpcheck.oracle.cases import AnyCase, case_text, cost, in_floats
from ahpcheck.oracle.data.tables import Table, read_table
from ahpcheck.oracle.diagnosis.causes import Inquiry
from ahpcheck.oracle.diagnosis.faults import Finding, findings
from ahpcheck.oracle.efficiency import Efficiency, tally
from ahpcheck.oracle.examiner import Examiner, Trial, asked
from ahpcheck.oracle.judges.outcomes import FAILURES, Outcome
from ahpcheck.oracle.judges.weights import WEIGHTINGS
from ahpcheck.oracle.operations import OPERATIONS
from ahpcheck.oracle.plan import Plan
from ahpcheck.oracle.transport.adapters import Adapter
from ahpcheck.text import counted, first_few
from refimpl import InputError

_MOST_FAULTS = {"timeout": 3, "garbage": 3, "died": 10, "handshake": 1}
"""After this many faults that cost a wait or a restart, an operation's other cases are skipped."""
_INTEGER_CASES = 20
_INTEGER_SECONDS = 1


@dataclass
class Report:
    """How one operation fared."""

    operation: str
    counts: Counter[Outcome] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    table: Table | None = None
    efficiency: Efficiency | None = None

    @property
    def status(self) -> Outcome:
        ranked = (*FAILURES, Outcome.KNOWN, Outcome.PASSED, Outcome.DELICATE, Outcome.UNSUPPORTED)
        return next((outcome for outcome in ranked if self.counts[outcome]), Outcome.SKIPPED)


def run_operation(adapter: Adapter, name: str, plan: Plan) -> Report:
    """Run the fixed vectors and then fresh cases through one operation."""
    report = Report(name)
    if OPERATIONS[name].takes_table and not plan.table:
        plan = replace(plan, table=_declared_table(adapter, report))
    cases = dict(plan.cases(OPERATIONS[name]))
    trials = [replace(t, tags=cases[t.case]) for t in _ask(adapter, name, plan, cases)]
    examiner = Examiner.of(name, trials, plan.tolerance, plan.table)
    trials = _mark_known(report, list(map(examiner.judge, trials)), plan)
    report.counts.update(trial.outcome for trial in trials)
    report.table = examiner.table
    report.efficiency = tally(trials, plan.tolerance) if name in WEIGHTINGS else None
    report.notes += map(str, filter(None, (examiner.note, *_notes(trials), report.efficiency)))

    def ask(more: Iterable[AnyCase]) -> Iterator[Trial]:
        return map(examiner.judge, _ask(adapter, name, plan, more))

    report.findings += findings(Inquiry(examiner, plan, trials, ask))
    if not plan.tolerance.exact:
        report.notes += _try_integers(adapter, examiner, trials, plan)
    return report


def _declared_table(adapter: Adapter, report: Report) -> Table | None:
    declared = adapter.hello.get("random_index")
    try:
        return None if declared is None else read_table(declared)
    except InputError as error:
        report.notes.append(f"the adapter's own random index was set aside: {error}")
        return None


def _ask(adapter: Adapter, name: str, plan: Plan, cases: Iterable[AnyCase]) -> Iterator[Trial]:
    kinds = Counter[str]()
    for case in cases:
        if any(kinds[kind] >= most for kind, most in _MOST_FAULTS.items()):
            yield Trial(name, case, Outcome.SKIPPED)
        else:
            arguments = case.to_json() if plan.tolerance.exact else in_floats(case)
            yield (trial := asked(name, case, partial(adapter.ask, name, arguments, plan.timeout)))
            kinds.update([trial.fault.kind] if trial.fault else [])


def _try_integers(
    adapter: Adapter, examiner: Examiner, trials: Sequence[Trial], plan: Plan
) -> list[str]:
    """Ask passed cases again with whole weights as integers. Floats are promised, so only note."""
    whole: dict[AnyCase, dict[str, Any]] = {}
    for case in sorted((t.case for t in trials if t.outcome is Outcome.PASSED), key=cost):
        weights = getattr(case, "weights", None)
        if weights and all(w.denominator == 1 and w < 2**31 for w in weights):
            whole[case] = in_floats(case) | {"weights": list(map(int, weights))}
    seconds = min(plan.timeout, _INTEGER_SECONDS)
    for case in list(whole)[:: len(whole) // _INTEGER_CASES + 1]:
        ask = partial(adapter.ask, examiner.name, whole[case], seconds)
        if (trial := examiner.judge(asked(examiner.name, case, ask))).outcome in FAILURES:
            return [
                f"it passes the case {case_text(case)} in floats, but not with the weights as an "
                f"integer array, as users give them: {trial.fault}"
            ]
    return []


def _mark_known(report: Report, trials: list[Trial], plan: Plan) -> list[Trial]:
    failed = [(k, trial) for k, trial in enumerate(trials) if trial.outcome in FAILURES]
    for selector, reason in plan.known.items():
        operation, *narrowing = selector.split(":")
        if operation == report.operation:
            hits = [k for k, trial in failed if set(narrowing) <= {trial.outcome, *trial.tags}]
            for k in hits:
                trials[k] = replace(trials[k], outcome=Outcome.KNOWN)
            count = counted(len(hits), "case") if hits else "it did not occur"
            report.notes.append(f"known failure {selector}, {count}: {reason}")
    return trials


def _notes(trials: Sequence[Trial]) -> Iterator[str]:
    def having(outcome: Outcome) -> list[Trial]:
        return [trial for trial in trials if trial.outcome is outcome]

    if delicate := having(Outcome.DELICATE):
        missed = sum(trial.fault is not None for trial in delicate)
        yield (
            f"in {counted(len(delicate), 'delicate case')} a gap too small for floats decides; "
            f"it missed {missed}, which only --exact counts as failing"
        )
    if unsupported := having(Outcome.UNSUPPORTED):
        sizes = first_few([str(n) for n in sorted({t.case.size for t in unsupported})], 9)
        declined = f"it declined {counted(len(unsupported), 'case')} as unsupported"
        yield f"{declined}: {unsupported[0].fault} (by size: {sizes})"
    if skipped := having(Outcome.SKIPPED):
        yield f"{counted(len(skipped), 'case')} skipped after repeated hangs or crashes"
    if not trials:
        yield "no case for it lies within the limits given"
    if any(
        t.operation == "perron_vector" and str(t.answer).startswith("[-")
        for t in having(Outcome.PASSED)
    ):
        yield "some answers had all weights negative; they pass as multiples of the Perron vector"
