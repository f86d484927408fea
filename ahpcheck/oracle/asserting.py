"""Judge another implementation from your own tests."""

import inspect
import os
import traceback
import warnings
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from itertools import takewhile
from pathlib import Path
from typing import Any
from unittest import SkipTest

from ahpcheck.options import parse_sizes
from ahpcheck.oracle import operations
from ahpcheck.oracle.cases import AnyCase, Group
from ahpcheck.oracle.data.tables import read_table
from ahpcheck.oracle.diagnosis.faults import Finding
from ahpcheck.oracle.examiner import MALFORMED, Examiner, Trial
from ahpcheck.oracle.judges import weights as weighting
from ahpcheck.oracle.judges.outcomes import Outcome
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.plan import Plan
from ahpcheck.oracle.run import run_operation
from ahpcheck.oracle.transport import adapters, host
from ahpcheck.oracle.transport.connection import Connection
from ahpcheck.text import printable
from properties.cases import Case
from properties.strategies import MAX_SIZE
from refimpl import InputError, RoundingWarning
from refimpl.internal import MatrixLike, WeightsLike, as_matrix, checked, parse_scale

OPERATIONS = tuple(operations.OPERATIONS)
"""The names of the operations that an adapter may define."""
_TEST_RUNNERS = ("_pytest", "unittest")


def assert_conforms(
    adapter: object,
    operation: str,
    *,
    rtol: object = 1e-9,
    decimals: int | None = None,
    exact: bool = False,
    sizes: str | None = None,
    scale: str | None = None,
    examples: int = 100,
    seed: int = 0,
    timeout: float = 5,
    known: Mapping[str, str] | None = None,
    random_index: object = None,
) -> None:
    """Run one operation of an adapter as `ahpcheck oracle` would, with the same options.

    A path or a module's name runs in a process of its own. A module, any other object or a dict of
    functions runs in this one. The test is skipped if the adapter lacks the operation or no case
    could be judged. Notes are printed.
    """
    __tracebackhide__ = True
    operations.find_operation(operation)
    plan = Plan(
        Tolerance.of(rtol, decimals, exact),
        None if sizes is None else parse_sizes(sizes, MAX_SIZE),
        None if scale is None else parse_scale(scale),
        examples,
        seed,
        timeout,
        known or {},
        table=None if random_index is None else read_table(random_index),
    )
    with _reach(adapter, exact, timeout) as reached:
        if operation not in adapters.offered(reached):
            raise SkipTest(f"the adapter {adapters.lacks(reached, operation)}")
        report = run_operation(reached, operation, plan)
    notes = [printable(note) for note in (*report.notes, *adapters.ignored(reached))]
    if report.findings:
        raise AssertionError("\n\n".join((*map(str, report.findings), *notes)))
    if not report.counts[Outcome.PASSED]:
        raise SkipTest("; ".join(notes))
    for note in notes:
        print(f"{operation}: {note}")


def _reach(
    adapter: object, exact: bool, timeout: float
) -> AbstractContextManager[adapters.Adapter]:
    if not isinstance(adapter, str | os.PathLike):
        return nullcontext(adapters.InProcess(adapter, exact=exact))
    command = adapters.adapter_command(_located(os.fspath(adapter)))
    return Connection(command, exact=exact, timeout=timeout)


def _located(adapter: str) -> str:
    """Look for a file from the working folder, and then beside each file that led to this call.

    The direct caller comes first. The others follow from the test inwards, through its helpers.
    """
    if not adapters.names_a_file(adapter):
        return adapter
    stack = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    own = takewhile(lambda frame: frame.f_globals.get("__package__") not in _TEST_RUNNERS, stack)
    folders = [Path(f.f_code.co_filename).parent for f in own if f.f_globals is not globals()]
    beside = (str(folder / adapter) for folder in (*folders[:1], *reversed(folders)))
    return next(filter(os.path.isfile, (adapter, *beside)), adapter)


def assert_answer(
    operation: str,
    answer: Any,
    matrix: MatrixLike | Iterable[MatrixLike],
    weights: WeightsLike | None = None,
    *,
    rtol: object = 1e-9,
    decimals: int | None = None,
    exact: bool = False,
    random_index: object = None,
) -> None:
    """Judge one answer to one operation. For `aggregate`, `matrix` is the list of matrices.

    A right answer passes in silence, and a malformed one always fails. Unless `exact`, an answer
    that floats cannot be expected to get right is not judged, and a `UserWarning` says so.

    >>> assert_answer("perron_vector", [0.75, 0.25], [[1, 3], ["1/3", 1]])
    >>> assert_answer("is_efficient", True, [[1, 3], ["1/3", 1]], [1, 1])
    Traceback (most recent call last):
    AssertionError: is_efficient: wrong in 1 case: says efficient, but the components are [[1], [0]]
          1  3
        1/3  1
        weights: 1, 1
      expected: false
      actual:   true
    """
    __tracebackhide__ = True
    tolerance = Tolerance.of(rtol, decimals, exact)
    table = None if random_index is None else read_table(random_index)
    with warnings.catch_warnings(action="ignore", category=RoundingWarning):
        case = _case(operation, matrix, weights)
        trial = Trial(operation, case, Outcome.PASSED, host.encode(operation, answer))
        examiner = Examiner.of(operation, [trial], tolerance, table)
        trial = examiner.judge(trial)
        if trial.outcome is Outcome.DELICATE:
            excuse = "the answer hangs on a gap too small for floats"
        elif _is_beyond_floats(trial, tolerance):
            excuse = "with an entry beyond 1e±7, floats can lose the small Perron weights"
        elif trial.fault:
            raise AssertionError(Finding(examiner, [trial], trial))
    if trial.fault:
        message = f"{operation} was not judged: {excuse}. With exact=True it fails: {trial.fault}"
        warnings.warn(message, stacklevel=2)


def _is_beyond_floats(trial: Trial, tolerance: Tolerance) -> bool:
    """Only the Perron vector suffers from huge entries. No scale of given weights does harm."""
    case, fault = trial.case, trial.fault
    if not fault or isinstance(case, Group) or tolerance.is_fair(case.matrix.upper):
        return False
    if trial.operation == "perron_vector" and fault.kind in ("value", "negative"):
        return weighting.has_the_large_weights(tolerance, trial.answer, case.matrix)
    return trial.operation == "perron_is_efficient" and fault.kind not in MALFORMED


def _case(name: str, matrix: Any, weights: WeightsLike | None) -> AnyCase:
    operation = operations.find_operation(name)
    case: AnyCase
    if weights is not None:
        case = Case(*checked(matrix, weights))
    else:
        case = Group.of(matrix) if operation.takes_group else Case(as_matrix(matrix))
    if not operation.accepts(case):
        raise InputError(f"{name} takes other input: see its arguments in docs/oracle.md")
    return case
