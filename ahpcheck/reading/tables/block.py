"""A square that may be a comparison matrix: how far it reaches, and what lies along its sides."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, product

from ahpcheck.reading.cells import Cell, Kind, is_in_range, is_on_scale, is_typed, reconcile
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.tables import derived
from refimpl import LimitError
from refimpl.internal import MAX_SIZE

_SUM_WORDS = re.compile(r"(?i)(row |col\w* )?(sum|summe|total|rank|jumlah|[σ∑])(s|ing)?\W*")
_SUMMARY_WORDS = re.compile(
    r"\b(sum|som|total|jumlah|toplam|averag|avg|mean|m[eé]dia|promedio|moyenne|mittel|rata|"
    r"weight|wt|gewicht|peso|poids|bobot|priorit|eigen|geo|product|rank|norm|ve[ck]tor|root|"
    r"lambda|[ck]onsisten|score|([wσ∑λ]|c[imr]|ri)\b|сумм|итог|вес)|合计|合計|总|和|权重|重み|平均|합계",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(r".*\d\W*|\W*|n/?a|unused|none|empty|spare|\w", re.IGNORECASE)


def run_length(holds: Callable[[int], object]) -> int:
    """Count the k = 0, 1, … for which it holds, but stop just past the size limit."""
    return next(k for k in count() if k > MAX_SIZE or not holds(k))


@dataclass(frozen=True)
class Block:
    """Index −1 is the row above or the column to the left, where labels would be."""

    grid: Grid
    top: int
    left: int
    step: int = 1
    """−1 if it is written from right to left. Then left and right change places."""
    n: int = 1
    unused: int = 0
    """How many items of a template follow the first n."""

    def place(self, i: int, j: int) -> Place:
        return self.top + i, self.left + self.step * j

    def __getitem__(self, place: Place) -> Cell:
        return self.grid[self.place(*place)]

    def name(self, i: int, j: int) -> str:
        return self.grid.cell_name(self.place(i, j))

    def places(self, more: int = 0) -> list[Place]:
        return [self.place(i, j) for i, j in product(range(self.n + more), repeat=2)]

    def cells(self, n: int = 0) -> list[list[Cell]]:
        return [[self[i, j] for j in range(n or self.n)] for i in range(n or self.n)]

    def label(self, place: Place) -> str:
        return self[place].text if self[place].kind in (Kind.TEXT, Kind.SPOILT) else ""

    def sides(self, k: int = -1) -> tuple[list[str], list[str]]:
        """Return the labels of its rows and of its columns, as column k and row k have them."""
        items = range(self.n)
        return [self.label((i, k)) for i in items], [self.label((k, j)) for j in items]

    def same_label(self, k: int) -> bool:
        return self.label((-1, k)).casefold() == self.label((k, -1)).casefold() != ""

    @cached_property
    def is_reordered(self) -> bool:
        rows, columns = self.sides()
        return all(rows) and rows != columns and sorted(rows) == sorted(columns)

    @cached_property
    def has_like_labels(self) -> bool:
        distinct = self.n == 1 or len(set(self.sides()[0])) > 1
        return self.is_reordered or (distinct and all(map(self.same_label, range(self.n))))

    def grown(self) -> "Block":
        """Take in rows and columns for as long as they belong."""
        named = run_length(lambda k: self.label((k, -1)) and self.label((-1, k)))
        for n in (named, named - 1):  # the last may be sums
            if 1 < n <= MAX_SIZE and (block := replace(self, n=n)).is_reordered:
                return block
        if (n := run_length(lambda k: not k or self._belongs(k))) > MAX_SIZE:
            where = f"the matrix with a corner at cell {self.name(0, 0)}"
            raise LimitError(f"{where} is too large: the size limit is {MAX_SIZE}")
        while n > 2 and self._is_unused(n - 1, n - 1):
            n -= 1
        return replace(self, n=n, unused=run_length(lambda k: n > 1 and self._is_unused(n + k, n)))

    def _belongs(self, t: int) -> bool:
        """Tell whether row t and column t continue the matrix, with or without mistakes."""
        row, column = [self[t, k] for k in range(t)], [self[k, t] for k in range(t)]
        fitting = sum(reconcile(a, b) is not None for a, b in zip(column, row, strict=True))
        marked = self[t, t].marks_diagonal
        named = bool(_SUMMARY_WORDS.search(f"{self.label((-1, t))} {self.label((t, -1))}"))
        if self.same_label(t):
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

    def _are_column_sums(self, row: Sequence[Cell]) -> bool:
        numbers = all(cell.value >= 1 for cell in row)
        return numbers and derived.shows(row, derived.array(self.cells(len(row))).sum(axis=0))

    def _is_unused(self, t: int, n: int) -> bool:
        """Tell whether item t has no name of its own, and only a filler against the first n."""
        cells = [self[place] for k in range(n) for place in ((t, k), (k, t))]
        names = self.label((t, -1)), self.label((-1, t))
        if not all(cell.is_empty or (cell.value in (0, 1) and cell.is_number) for cell in cells):
            return False
        if any(cell.value for cell in cells):  # 1s are judgements, unless only this one is nameless
            named = self.same_label(0) and self.same_label(1) and self[t, t].value == 1
            return named and not any(names) and not self.same_label(t + 1)
        filled = any(cell.is_number or cell.problem for cell in cells)
        return filled and not self[t, t].value > 1 and all(map(_PLACEHOLDER.fullmatch, names))

    def edges(self, taken: Collection[Place]) -> Iterator[tuple[str, str | None]]:
        """Name each line of numbers along its sides, but for those of other matrices.

        A line that shows no sums or the like comes with a word on what may be missing.
        """
        gap = self.grid.gap_above  # which parts nothing if the block's own rows have such gaps
        for kind, k in (("column", self.n), ("row", self.n), ("column", -1), ("row", -1)):
            line = [(i, k) if kind == "column" else (k, i) for i in range(-1, self.n)]
            free = (p for p in line[1:] if self.place(*p) not in taken)
            places = [place for place in free if self[place].is_number]
            numbers = [self[place] for place in places]
            heading = self.label(line[0]) or self.label(line[1])
            apart = kind == "row" and gap(self.top + max(k, 0)) > gap(self.top + 1)
            # A title or a remark, such as "Round, 2", may hold a number.
            most = self.n // 2 if heading else int((kind, k) == ("row", -1))
            if len(places) > most and not apart:
                other = "row" if kind == "column" else "column"
                beyond = replace(self, n=self.n + 9).sides()[other == "column"]
                other = f"some {other}" if heading in ("", *beyond) else f"the {other} {heading}"
                summary = self._is_summary(kind, heading, numbers)
                yield f"the {kind} with cell {self.name(*places[0])}", None if summary else other

    def _is_summary(self, kind: str, heading: str, numbers: Sequence[Cell]) -> bool:
        """Tell whether a line's heading or its values show that it holds no judgements."""
        whole = len(numbers) == self.n
        typed = all(map(is_typed, numbers)) and sum(x.value for x in numbers) not in (1, 100)
        # An item may be called Weight or Total cost, so the heading must then say no more.
        if _SUM_WORDS.fullmatch(heading) if typed else _SUMMARY_WORDS.search(heading):
            return True
        a = derived.array(self.cells())
        if whole and derived.shows(numbers, a.sum(axis=int(kind == "column"))):
            size_is_known = self.n > 2 or (kind == "row" and self.label((-1, 0)))
            return bool(size_is_known) or not all(map(is_on_scale, numbers))
        if all(map(is_on_scale, numbers)) and not _SUMMARY_WORDS.search(heading):
            return False  # judgements resemble weights too easily
        if whole and any(derived.shows(numbers, x) for x in derived.summaries(a)):
            return True
        # Beside judgements that people typed, neither 12000 nor 1.0437 is another.
        foreign = (not is_in_range(x) or (len(x.text) > 5 and not is_typed(x)) for x in numbers)
        own = (is_typed(cell) for row in self.cells() for cell in row if cell.value)
        return bool(heading) and 2 * sum(foreign) > len(numbers) and all(own)
