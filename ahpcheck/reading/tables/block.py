"""A square that may be a comparison matrix: how far it reaches, and what lies round it."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ahpcheck.reading.cells import Cell, Kind, is_on_scale, together
from ahpcheck.reading.grid import Grid, Place
from refimpl import LimitError
from refimpl.internal import MAX_SIZE, pairs

_SUMMARY_WORDS = re.compile(
    r"\b(sum|som|total|jumlah|toplam|averag|avg|mean|m[eé]dia|promedio|moyenne|mittel|rata|"
    r"weight|wt|gewicht|peso|poids|bobot|priorit|eigen|geo|product|rank|norm|[wσ∑]\b|"
    r"сумм|итог|вес)|合计|合計|总|和|权重|重み|平均|합계",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Block:
    """Index −1 is the row above or the column to the left, where labels would be."""

    grid: Grid
    top: int
    left: int
    n: int = 1

    def __getitem__(self, place: Place) -> Cell:
        return self.grid[self.top + place[0], self.left + place[1]]

    def name(self, i: int, j: int) -> str:
        return self.grid.cell_name((self.top + i, self.left + j))

    def places(self) -> Iterator[Place]:
        return ((self.top + i, self.left + j) for i in range(self.n) for j in range(self.n))

    def label(self, place: Place) -> str:
        return self[place].text if self[place].kind in (Kind.TEXT, Kind.SPOILT) else ""

    def same_label(self, k: int) -> bool:
        return self.label((-1, k)).casefold() == self.label((k, -1)).casefold() != ""

    def grown(self) -> "Block":
        """Take in rows and columns for as long as they belong."""
        n = 1
        while self._belongs(n):
            n += 1
            if n > MAX_SIZE:
                where = f"the matrix with a corner at cell {self.name(0, 0)}"
                raise LimitError(f"{where} is too large: the size limit is {MAX_SIZE}")
        return replace(self, n=n)

    @cached_property
    def has_evidence(self) -> bool:
        """Whether it has like labels on both sides, or a reciprocal pair other than 1 and 1."""
        telling = (together(self[i, j], self[j, i]) not in (None, 1) for i, j in pairs(self.n))
        return all(map(self.same_label, range(self.n))) or any(telling)

    @property
    def has_unit_diagonal(self) -> bool:
        return all(self[k, k].suits_diagonal for k in range(self.n))

    @property
    def is_sound(self) -> bool:
        mirrored = ((self[i, j], self[j, i]) for i, j in pairs(self.n))
        return all(together(a, b) or a.is_void != b.is_void for a, b in mirrored)

    @cached_property
    def is_other_table(self) -> bool:
        """Whether it is a normalised copy, a table of correlations, or the like."""
        mirrored = [(self[i, j], self[j, i]) for i, j in pairs(self.n)]
        diagonal = [self[k, k] for k in range(self.n)]
        if 2 * sum(together(*pair) is not None for pair in mirrored) > len(mirrored):
            return False
        if all(a == b and a.is_number for a, b in mirrored):
            return all(a.value <= 1 for a, _ in mirrored) or diagonal[0].value != 1
        return 2 * sum(cell.suits_diagonal for cell in diagonal) <= self.n

    @cached_property
    def is_alone(self) -> bool:
        """Whether the lines of numbers that touch it are all sums, weights or the like."""
        return all(
            self._is_summary(kind, head, places)
            for kind, k, head, places in self._touching(())
            if len(places) == self.n
            and (kind == "column" or not self.grid.gap_above(self.top + max(k, 0)))
        )

    def edges(self, taken: Collection[Place]) -> Iterator[tuple[str, bool]]:
        """Yield each line of numbers that touches it, and whether that may be a lost part of it."""
        for kind, k, head, places in self._touching(taken):
            whole = len(places) == self.n
            near = kind == "column" or not self.grid.gap_above(self.top + max(k, 0))
            # A title or a remark may hold a number or two. Judgements may not be left out.
            judgements = whole and all(is_on_scale(self[place]) for place in places)
            unnamed = not head and len(places) > ((kind, k) == ("row", -1))
            suspect = judgements or (near and (unnamed or (whole and not self.has_evidence)))
            if suspect or (near and whole):
                summary = self._is_summary(kind, head, places)
                yield f"the {kind} with cell {self.name(*places[0])}", suspect and not summary

    def _touching(self, taken: Collection[Place]) -> Iterator[tuple[str, int, str, list[Place]]]:
        """Yield the kind, index, heading and free numbers of each line along its sides."""
        for kind, k in (("column", self.n), ("row", self.n), ("column", -1), ("row", -1)):
            line = [(i, k) if kind == "column" else (k, i) for i in range(-1, self.n)]
            free = [p for p in line[1:] if (self.top + p[0], self.left + p[1]) not in taken]
            if places := [p for p in free if self[p].is_number]:
                yield kind, k, self.label(line[0]) or self.label(line[1]), places

    def _is_summary(self, kind: str, head: str, places: list[Place]) -> bool:
        whole = len(places) == self.n
        numbers = [self[place] for place in places]
        return bool(_SUMMARY_WORDS.search(head)) or (whole and self._sums_up(kind, numbers))

    def _belongs(self, t: int) -> bool:
        """Tell whether row t and column t continue the matrix, with or without mistakes."""
        row, column = [self[t, k] for k in range(t)], [self[k, t] for k in range(t)]
        fitting = sum(together(a, b) is not None for a, b in zip(column, row, strict=True))
        same, marked = self.same_label(t), self[t, t].marks_diagonal
        named = bool(_SUMMARY_WORDS.search(f"{self.label((-1, t))} {self.label((t, -1))}"))
        if same:
            return marked or 2 * fitting > t or not (named or self._are_column_sums(row))
        # Column sums and weights are reciprocal in a consistent matrix, and the weights add to 1.
        labelled_apart = named or (self.same_label(0) and self.same_label(t - 1))
        unlikely = fitting < t and not (marked and all(map(is_on_scale, row)))
        if t > 1 and (labelled_apart or unlikely) and self._are_column_sums(row):
            return False
        if 2 * fitting > t:
            return True
        lower_only = all(cell.is_empty for cell in column)
        if lower_only and self.grid.gap_above(self.top + t) and not self[0, 1].is_empty:
            return False
        return marked and not all(cell.is_empty for cell in (*row, *column))

    def _value(self, i: int, j: int) -> float:
        for cell, power in ((self[i, j], 1), (self[j, i], -1)):
            if 1e-99 < cell.value < 1e99:
                return float(cell.value) ** power
        return 1

    def _are_column_sums(self, row: Sequence[Cell]) -> bool:
        sums = (sum(self._value(i, j) for i in range(len(row))) for j in range(len(row)))
        return all(map(_is_near, row, sums))

    def _sums_up(self, kind: str, numbers: Sequence[Cell]) -> bool:
        """Tell whether the numbers are the matrix's sums, means or weights, by a usual method."""
        a = np.array([[self._value(i, j) for j in range(self.n)] for i in range(self.n)])
        with np.errstate(all="ignore"):
            sums = a.sum(axis=1 if kind == "column" else 0)
            if all(map(is_on_scale, numbers)):  # judgements resemble a summary too easily
                size_is_known = kind == "row" and self.label((-1, 0))
                return bool(self.n > 2 or size_is_known) and all(map(_is_near, numbers, sums))
            geometric, averaged = np.exp(np.log(a).mean(axis=1)), (a / a.sum(axis=0)).sum(axis=1)
            iterated = np.linalg.matrix_power(a / a.sum(axis=1).max() + np.eye(self.n) / 9, 32)
            weights = [
                w / w.sum() for w in (geometric, averaged, a.sum(1), iterated.sum(1), a[:, 0])
            ]
            known = [sums, sums / self.n, a.prod(axis=1), geometric, averaged, *weights]
            return any(
                all(map(_is_near, numbers, x)) for x in (*known, *(100 * w for w in weights))
            )


def _is_near(cell: Cell, number: float) -> bool:
    if not (cell.is_number and math.isfinite(number) and abs(cell.value) < 1e99):
        return False
    return abs(float(cell.value) - number) <= 0.015 * number + min(float(cell.unit), 0.1)
