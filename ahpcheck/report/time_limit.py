"""Read a file and work out the parts of its reports in a worker, so that each has a time limit.

Parent and worker walk the same list of pending parts, and the worker sends each outcome. If a part
overruns, the worker is ended, the part is undecided, and a new worker goes on with the next.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from ahpcheck.parallel import DiedError, HungError, Worker, watched
from ahpcheck.report.analysis import Analysis
from ahpcheck.report.findings import PARTS, Findings, Undecided
from refimpl import LimitError, UndecidedError

R = TypeVar("R")

SECONDS = 20
"""For one matrix, by default."""
READING_SECONDS = 60
"""At least, for reading a file, which may hold many thousands of matrices."""
OUT_OF_TIME = "it was not finished in its share of the time"


class Failure(NamedTuple):
    """A part that was lost to a fault of ours or of the machine, and not to a stated limit."""

    question: int
    part: str
    reason: str


def within(seconds: float, work: Callable[[], R], on_wait: Callable[[], None]) -> R:
    """Return `work()`, or raise HungError."""
    with Worker() as worker:
        return next(worker.stream(partial(_watched_result, work, seconds), on_wait))


def _watched_result(work: Callable[[], R], seconds: float) -> Iterator[R]:
    with watched(None, seconds):
        result = work()
    yield result


def work_out(
    questions: Sequence[Findings],
    seconds: float = SECONDS,
    progress: Callable[[int, float, str], None] = lambda k, done, title: None,
) -> list[Failure]:
    """Fill in all the findings, taking at most `seconds` for each.

    The verdict may take three quarters of that, and every other part a third of what is left.
    `progress` is told, several times a second, the question, the share of it done, and the part.
    """
    failures, outcomes = [], None

    def show() -> None:
        progress(k, list(PARTS).index(name) / len(PARTS), PARTS[name].title)

    with Worker() as worker:
        for k, found in enumerate(questions):
            end = time.monotonic() + seconds
            for name in found.pending():
                show()
                if outcomes is None:
                    rest = partial(_outcomes, questions[k:], end - time.monotonic(), seconds)
                    outcomes = worker.stream(rest, show)
                try:
                    outcome = next(outcomes)
                except HungError:
                    outcome, outcomes = Undecided(OUT_OF_TIME), None
                except Exception as error:
                    reason = f"an internal error, {type(error).__name__}: {error}"
                    if isinstance(error, DiedError):
                        reason = "the process that worked on it died"
                    failures.append(Failure(k, PARTS[name].title, reason))
                    outcome, outcomes = Undecided(reason), None
                found.record(name, outcome)
    return failures


def _outcomes(questions: Sequence[Findings], first: float, seconds: float) -> Iterator[object]:
    """Yield the outcome of each pending part. The first question has `first` seconds left."""
    for k, found in enumerate(questions):
        analysis, end = Analysis(found), time.monotonic() + (seconds if k else first)
        for name in found.pending():
            share = (end - time.monotonic()) * (3 / 4 if name == "verdict" else 1 / 3)
            outcome = _attempt(analysis, name, share) if share > 0 else Undecided(OUT_OF_TIME)
            found.record(name, outcome)
            yield outcome


def _attempt(analysis: Analysis, name: str, seconds: float) -> object:
    try:
        with watched(None, seconds):
            return getattr(analysis, name)()
    except (UndecidedError, LimitError) as error:
        return Undecided(str(error).removeprefix("undecided: "))
    except (MemoryError, RecursionError):
        return Undecided("its exact numbers grew too large")
