"""What a claim is, and `premise` and `require`, in which its check is written."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias

from hypothesis.errors import UnsatisfiedAssumption

from properties.cases import Case
from properties.claims.inputs import Inputs

Check: TypeAlias = Callable[..., object]

PROOFS_PAGE = "docs/proofs.md"


class Kind(StrEnum):
    """How much is known of a claim, whatever the checks say."""

    PAPER = "paper"
    LITERATURE = "literature"
    PROVED = "proved"
    CONJECTURE = "conjecture"
    IMPLEMENTATION = "implementation"


class RefutedError(AssertionError):
    """A case met a claim's premise and broke its conclusion."""


def premise(holds: bool) -> None:
    """Set the case aside unless `holds`."""
    if not holds:
        raise UnsatisfiedAssumption


def require(holds: bool, failure: str) -> None:
    """Refute the claim unless `holds`. Unlike `assert`, this survives `python -O`."""
    if not holds:
        raise RefutedError(failure)


@dataclass(frozen=True)
class Claim:
    """A statement, and the one check of it that pytest, `verify` and `hunt` all run.

    The check takes `matrix`, and perhaps `weights`, and perhaps `draws`: n more positive numbers
    from which it makes any free choice. It states its own premise, so any case is fair input.
    """

    id: str
    kind: Kind
    source: str
    statement: str
    check: Check
    inputs: Inputs = field(default_factory=dict)
    """Families of generated cases. Each one must meet the premise often enough by itself."""
    fixed: Callable[[], Iterable[Case]] | None = None
    """All the cases that the claim is about, if it has no generated ones."""
    on_digraphs: Check | None = None
    """A check of (matrix, weights) to run on every semicomplete digraph, under `--exhaustive`."""

    @property
    def vectors(self) -> tuple[str, ...]:
        """The names of the vectors that the check takes after the matrix."""
        return tuple(inspect.signature(self.check).parameters)[1:]


def claim(
    id: str,
    kind: Kind,
    source: str,
    inputs: Inputs | None = None,
    *,
    fixed: Callable[[], Iterable[Case]] | None = None,
    on_digraphs: Check | bool = False,
) -> Callable[[Check], Claim]:
    """Turn a check into a claim. The first line of its docstring is the statement."""

    def make(check: Check) -> Claim:
        # `python -OO` drops docstrings.
        statement = (check.__doc__ or id).splitlines()[0]
        exhaustive = check if on_digraphs is True else on_digraphs or None
        return Claim(id, kind, source, statement, check, inputs or {}, fixed, exhaustive)

    return make
