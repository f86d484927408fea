"""The parts of the report on one matrix, as plain values that cost nothing more to print."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ahpcheck.reading.cells import Cell
from refimpl import Condensation, ReciprocalMatrix, Weights
from refimpl.internal import RANDOM_INDEX, Pair

DIGITS = 20
"""Significant digits kept of a number that is there to be read, and not to be typed back."""
MOST_CONSISTENCY_RATIO = Fraction(1, 10)
MAX_DRAWN = 40


class Vector(NamedTuple):
    """The short weights that are printed for exact ones."""

    shown: Weights
    is_rounded: bool
    printed_matrix_only: bool = False
    """Whether they work for a group's matrix as it is printed, and not for its exact aggregate."""
    factors: Weights | None = None
    """For dominating weights: what to multiply the present ones by, if short factors were found."""


class Aggregate(NamedTuple):
    """The rational matrix that is printed for a group's aggregate."""

    shown: ReciprocalMatrix
    is_rounded: bool


class Consistency(NamedTuple):
    root: Decimal
    value: Decimal
    """The consistency ratio, or the consistency index if no random index is known."""
    is_high: bool


class Gains(NamedTuple):
    """The pairs that the dominating vector fits better, and for the first few, how."""

    pairs: list[Pair]
    ratios: list[tuple[Pair, Decimal, Decimal]]


class Change(NamedTuple):
    """A judgement changed on the scale, after which the matrix's own Perron vector is efficient."""

    pair: Pair
    entry: Fraction
    consistency: Consistency
    raises_root: bool


class Fix(NamedTuple):
    """A source-sink pair, and the short value for its entry."""

    pair: Pair
    entry: Fraction


class Addition(NamedTuple):
    """A new item's weight, and the short entries of the old items against it."""

    weight: Fraction
    column: tuple[Fraction, ...]


class Repair(NamedTuple):
    vector: Vector
    steps: list[Pair]


class Outline(NamedTuple):
    """What a drawing needs: every arc, and a cycle through each component."""

    arcs: frozenset[Pair]
    cycles: list[list[int]]


class Undecided(NamedTuple):
    """What stands in for a part that could not be worked out."""

    reason: str


@dataclass
class Findings:
    """A question, and what has been found so far. A part that has not is None."""

    matrices: Sequence[ReciprocalMatrix]
    """One matrix, or those of a group, whose aggregate is then judged."""
    given: Sequence[Cell] | None = None
    """Weights to judge in place of the Perron vector."""
    own_random_index: Fraction | None = None
    wanted: Collection[str] = field(default_factory=lambda: PARTS)

    finished: set[str] = field(default_factory=set)
    undecided: dict[str, str] = field(default_factory=dict)

    verdict: Condensation | None = None
    aggregate: Aggregate | None = None
    consistency: Consistency | None = None
    weights: Vector | None = None
    could_flip: bool | None = None
    agrees_with: list[str] | None = None
    cycle: tuple[int, ...] | None = None
    dominating: Vector | None = None
    gains: Gains | None = None
    fix: Fix | None = None
    extension: Addition | None = None
    repair: Repair | None = None
    revision: Change | None = None
    fix_lasts: bool | None = None
    ranks: list[int] | None = None
    dominating_ranks: list[int] | None = None
    repair_ranks: list[int] | None = None
    outline: Outline | None = None
    gentle_revision: Change | None = None

    @property
    def size(self) -> int:
        return len(self.matrices[0])

    @property
    def is_group(self) -> bool:
        return len(self.matrices) > 1

    @property
    def matrix(self) -> ReciprocalMatrix:
        """The matrix as it is printed, with rational entries."""
        if self.is_group and not self.aggregate:
            raise LookupError("the aggregate has not been worked out")
        return self.aggregate.shown if self.aggregate else self.matrices[0]

    @property
    def matrix_is_rounded(self) -> bool:
        return bool(self.aggregate and self.aggregate.is_rounded)

    @property
    def has_matrix(self) -> bool:
        return bool(self.aggregate) or not self.is_group

    @property
    def efficient(self) -> bool:
        return self.verdict is not None and len(self.verdict.components) == 1

    @property
    def inefficient(self) -> bool:
        return self.verdict is not None and not self.efficient

    @property
    def status(self) -> str:
        return "efficient" if self.efficient else "inefficient" if self.verdict else "undecided"

    @property
    def total(self) -> int | None:
        """What advised weights add up to. Typed weights that are not shares keep their scale."""
        typed = sum((cell.value for cell in self.given), Fraction()) if self.given else Fraction(1)
        return next((total for total in (1, 100) if 50 * abs(typed - total) <= total), None)

    @property
    def inconsistent(self) -> bool:
        return self.consistency is not None and self.consistency.is_high

    @property
    def random_index(self) -> Fraction | None:
        return None if self.size < 3 else self.own_random_index or RANDOM_INDEX.get(self.size)

    @property
    def has_ratio(self) -> bool:
        """Whether the consistency ratio is defined."""
        return self.size < 3 or self.random_index is not None

    def pending(self) -> Iterator[str]:
        """Yield each part that is still to do. The caller records one before it takes the next."""
        for name, part in PARTS.items():
            is_open = name not in self.finished and name not in self.undecided
            if is_open and name in self.wanted and part.applies(self):
                if lack := next((need for need in part.needs if need in self.undecided), None):
                    self.undecided[name] = f"it needs {PARTS[lack].title}"
                else:
                    yield name

    def record(self, name: str, outcome: object) -> None:
        if isinstance(outcome, Undecided):
            self.undecided[name] = outcome.reason
        else:
            setattr(self, name, outcome)
            self.finished.add(name)


class Part(NamedTuple):
    title: str
    applies: Callable[[Findings], object] = lambda _: True
    needs: tuple[str, ...] = ("aggregate",)


def _inefficient(found: Findings) -> bool:
    return found.inefficient


PARTS: dict[str, Part] = {
    "verdict": Part("the verdict", needs=()),
    "aggregate": Part("the aggregate's figures", lambda found: found.is_group, ()),
    "consistency": Part("the Perron root and consistency", needs=()),
    "weights": Part("the weights' figures"),
    "could_flip": Part(
        "the effect of rounding", lambda found: found.given and found.verdict, needs=()
    ),
    "cycle": Part("the cycle that proves efficiency", lambda found: found.efficient),
    "dominating": Part("the dominating weights", _inefficient, ("weights",)),
    "gains": Part("the judgements that fit better", _inefficient, ("dominating",)),
    "fix": Part("Cure 1", _inefficient, ("weights",)),
    "extension": Part("Cure 2", _inefficient, ("weights",)),
    "repair": Part("Cure 3", _inefficient),
    "revision": Part(
        "the judgement to ask again", lambda found: found.inefficient and not found.given
    ),
    "fix_lasts": Part("the Perron vector after Cure 1", lambda found: found.fix),
    "ranks": Part("the ranks", needs=()),
    "dominating_ranks": Part("the dominating ranks", lambda found: found.dominating, ("ranks",)),
    "repair_ranks": Part("the ranks after Cure 3", lambda found: found.repair, ("ranks",)),
    "agrees_with": Part("the method that gave your weights", lambda found: found.given),
    "outline": Part("the drawing", lambda found: found.verdict),
    "gentle_revision": Part(
        "a change that does not raise the inconsistency",
        lambda found: found.revision and found.revision.raises_root,
    ),
}
"""In the order of work: what matters most, and what is surest to be quick, comes first."""
