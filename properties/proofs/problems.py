"""What a proof is: for each size, a few implications for the solver."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from properties.proofs.digraphs import Digraph
from properties.proofs.terms import Term
from refimpl import InputError


@dataclass(frozen=True)
class Problem:
    """The premise implies the conclusion, for all real values of the unknowns."""

    name: str
    premise: Term
    conclusion: Term
    before: Digraph | None = None
    """The matrix and vector that it is about, from which a counterexample is read."""
    after: Digraph | None = None
    """What its construction makes of them. The tests compare both with refimpl."""
    logic: str = "QF_LRA"


Encoding: TypeAlias = Callable[[int], Iterable[Problem]]


@dataclass(frozen=True)
class Proof:
    """The claim of this id holds at size n if all of `problems(n)` do."""

    id: str
    problems: Encoding
    least: int
    most: int | None = None

    def sizes(self, up_to: int) -> range:
        """Return the sizes up to this one at which the claim applies."""
        return range(self.least, min(up_to, self.most or up_to) + 1)

    def require_sizes(self, up_to: int) -> None:
        """Refuse to call a claim proved at no size at all."""
        if not self.sizes(up_to):
            raise InputError(f"{self.id} starts at size {self.least}, which is above {up_to}")


def proof(id: str, least: int, most: int | None = None) -> Callable[[Encoding], Proof]:
    """Turn an encoding into the proof of a claim, for the sizes from `least` to `most`."""
    # Building the formulas takes longer than solving them, so each size is built once.
    return lambda problems: Proof(id, cache(lambda n: tuple(problems(n))), least, most)
