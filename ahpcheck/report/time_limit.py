"""Have the parts of reports worked out in time, by a child process that can be killed.

No signal or thread can interrupt a long call into FLINT, so nothing less would keep the bound.
The pool of `ahpcheck.parallel` starts fresh interpreters, which a small report cannot wait for.
Parent and child each walk the same list of pending parts, and the child sends each outcome.
"""

import gc
import multiprocessing
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection

from ahpcheck.report.analysis import Analysis
from ahpcheck.report.findings import PARTS, Findings, Undecided
from refimpl import LimitError, UndecidedError

SECONDS = 20
"""For one matrix, by default."""
OUT_OF_TIME = "it was not finished in its share of the time"
_TICK = 0.25


def work_out(
    questions: Sequence[Findings],
    seconds: float = SECONDS,
    progress: Callable[[int, float, str], None] = lambda k, done, title: None,
) -> None:
    """Fill in all the findings, taking at most `seconds` for each.

    The verdict may take three quarters of that, and every other part a third of what is left.
    `progress` is told, several times a second, the question, the share of it done, and the part.
    """
    child = None
    try:
        for k, found in enumerate(questions):
            end = time.monotonic() + seconds
            for name in found.pending():
                status = k, list(PARTS).index(name) / len(PARTS), PARTS[name].title
                now = time.monotonic()
                deadline = now + (end - now) * (3 / 4 if name == "verdict" else 1 / 3)
                if child is None and now < end:
                    child = _Child(questions[k:], seconds)
                progress(*status)
                while child and not child.is_ready(deadline) and time.monotonic() < deadline:
                    progress(*status)
                found.record(name, child.outcome() if child else Undecided(OUT_OF_TIME))
                if child and child.is_ended:
                    child = None
    finally:
        if child:
            child.end()


class _Child:
    """A process that works through the pending parts of some questions."""

    def __init__(self, questions: Sequence[Findings], seconds: float) -> None:
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self.is_ended = False
        self._inbox, outbox = context.Pipe(duplex=False)
        self._process = context.Process(  # type: ignore[attr-defined]
            target=_serve, args=(questions, seconds, self._inbox, outbox), daemon=True
        )
        self._process.start()
        outbox.close()

    def is_ready(self, deadline: float) -> bool:
        return self._inbox.poll(max(0, min(_TICK, deadline - time.monotonic())))

    def outcome(self) -> object:
        """Take the next outcome. If there is none yet, end the process."""
        try:
            if self._inbox.poll():
                return self._inbox.recv()
            reason = OUT_OF_TIME
        except (EOFError, OSError):
            reason = "the process that worked on it died"
        self.end()
        return Undecided(reason)

    def end(self) -> None:
        self._process.kill()
        self._process.join()
        self._inbox.close()
        self.is_ended = True


def _serve(
    questions: Sequence[Findings], seconds: float, inbox: Connection, outbox: Connection
) -> None:
    gc.freeze()  # collecting among the parent's objects would copy all their pages
    inbox.close()  # so that sending fails once the parent is gone
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(BrokenPipeError):
        for found in questions:
            analysis = Analysis(found)
            for name in found.pending():
                _die_after(int(2 * seconds) + 10)
                outcome = _attempt(analysis, name)
                _die_after(0)
                found.record(name, outcome)
                outbox.send(outcome)


def _attempt(analysis: Analysis, name: str) -> object:
    try:
        return getattr(analysis, name)()
    except (UndecidedError, LimitError) as error:
        return Undecided(str(error).removeprefix("undecided: "))
    except (MemoryError, RecursionError):
        return Undecided("its exact numbers grew too large")


def _die_after(seconds: int) -> None:
    """Have the system end this process if a killed parent leaves it at work. 0 calls that off."""
    if hasattr(signal, "alarm"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
