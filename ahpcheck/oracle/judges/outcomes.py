"""The ways in which an answer can fall short."""

from enum import StrEnum


class Outcome(StrEnum):
    """What became of one case."""

    PASSED = "passed"
    WRONG = "wrong"
    CRASHED = "crashed"
    TIMED_OUT = "timed-out"
    UNSUPPORTED = "unsupported"
    DELICATE = "delicate"
    """The right answer hangs on a nonzero gap too small for floats, so none is demanded."""
    KNOWN = "known"
    SKIPPED = "skipped"


FAILURES = (Outcome.WRONG, Outcome.CRASHED, Outcome.TIMED_OUT)


class FaultError(Exception):
    """A fault of the implementation under test.

    `kind` is a short name under which like faults are grouped. `error` is how far a number is off.
    """

    def __init__(
        self, kind: str, message: str, outcome: Outcome = Outcome.WRONG, error: float | None = None
    ) -> None:
        super().__init__(message)
        self.kind, self.outcome, self.error = kind, outcome, error
