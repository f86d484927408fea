"""The counts of a census."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ahpcheck.batch import Integers

Digits = tuple[int, ...]
"""One matrix of a census, as `orbits` describes."""

TIMED_OUT = 3
"""The code of a matrix on which a guess ran out of time."""
_FINDS_PER_CODE = 5


class Find(NamedTuple):
    """The verdict of a guess on a matrix, and the call that gave it."""

    code: int
    digits: Digits
    vertex: int | None = None
    pair: tuple[int, int] | None = None
    reason: str = ""


@dataclass
class Tally:
    """Counts by code, and the simplest example of each. Sums do not depend on the order."""

    matrices: Counter[int] = field(default_factory=Counter)
    classes: Counter[int] = field(default_factory=Counter)
    examples: dict[int, Digits] = field(default_factory=dict)
    by_refimpl: int = 0
    finds: list[Find] = field(default_factory=list)
    """For a guess: the few simplest of each code, in order."""
    relabelled: int = 0
    """For a guess: how many relabellings gave the same verdict."""
    inexact_places: set[str] = field(default_factory=set)
    """For a guess: where it was seen to use inexact arithmetic."""
    timeout: float = math.inf
    """For a guess: the least time limit that a call ran out of, also on a relabelling."""

    def __add__(self, other: "Tally") -> "Tally":
        total = Tally(
            by_refimpl=self.by_refimpl + other.by_refimpl,
            relabelled=self.relabelled + other.relabelled,
            inexact_places=self.inexact_places | other.inexact_places,
            timeout=min(self.timeout, other.timeout),
        )
        total.add_rows([*self.rows(), *other.rows()])
        total.add_finds([*self.finds, *other.finds])
        return total

    def rows(self) -> list[tuple[int, int, int, Digits]]:
        return [(c, self.matrices[c], self.classes[c], d) for c, d in self.examples.items()]

    def add_rows(self, rows: Iterable[tuple[int, int, int, Iterable[int]]]) -> None:
        """Count rows of (code, matrices, classes, example)."""
        for code, matrices, classes, digits in rows:
            self.matrices[code] += matrices
            self.classes[code] += classes
            example = tuple(digits)
            self.examples[code] = max(example, self.examples.get(code, example), key=simplicity)

    def add_finds(self, finds: Iterable[Find]) -> None:
        by_matrix = {find.digits: find for find in (*finds, *self.finds)}
        ranked = [by_matrix[d] for d in sorted(by_matrix, key=simplicity, reverse=True)]
        self.finds = []
        for code in sorted({find.code for find in ranked}):
            self.finds += [find for find in ranked if find.code == code][:_FINDS_PER_CODE]

    def to_json(self) -> dict[str, Any]:
        return {
            "by_refimpl": self.by_refimpl,
            "profiles": self.rows(),
            "finds": self.finds,
            "relabelled": self.relabelled,
            "float_places": sorted(self.inexact_places),
            "timeout": None if self.timeout == math.inf else self.timeout,
        }

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Tally":
        """Older checkpoints lack keys, and give a time limit only as "it took over 5 s"."""
        tally = Tally(by_refimpl=data["by_refimpl"], relabelled=data.get("relabelled", 0))
        tally.inexact_places = set(data.get("float_places", ()))
        tally.add_rows(data["profiles"])
        tally.add_finds(
            Find(code, tuple(digits), vertex, pair and tuple(pair), reason)
            for code, digits, vertex, pair, reason in data.get("finds", ())
        )
        limits = (float(f.reason.split()[-2]) for f in tally.finds if f.code == TIMED_OUT)
        tally.timeout = data.get("timeout") or min(limits, default=math.inf)
        return tally


def simplicity(digits: Digits) -> tuple[int, Digits]:
    """Rank matrices: the fewer steps along the scale from all ones, the simpler."""
    return -sum(map(abs, digits)), digits


def rows_of(digits: Integers, sizes: Integers, codes: Integers) -> list[list[int]]:
    """Return [code, matrices, classes, the column of the simplest] for each code but 0."""
    steps, rows = np.abs(digits).sum(axis=0), []
    for code in np.unique(codes[codes != 0]).tolist():
        members = np.flatnonzero(codes == code)
        nearest = members[steps[members] == steps[members].min()]
        simplest = max(nearest.tolist(), key=lambda k: digits[:, k].tolist())
        rows.append([code, int(sizes[members].sum()), len(members), simplest])
    return rows
