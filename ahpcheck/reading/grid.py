"""A sheet of cells, whatever kind of file it came from."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ahpcheck.reading.cells import BLANK, Cell, Kind, read_cell
from ahpcheck.reading.judgements import Reading
from refimpl import InputError, LimitError

MAX_CELLS = 500_000

_NOTHING = Reading("", (), None)
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")

Place = tuple[int, int]
Rows = Iterable[tuple[int, Sequence[str | Cell]]]


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells that are not blank. Blank rows are left out, so each row keeps its own number."""

    cells: Mapping[Place, Cell]
    numbers: Sequence[int]
    name: str = ""
    """The sheet, or the place in a text."""
    lettered: bool = True
    """Whether its cells go by names such as B3. If not, brackets or the like mark its outline."""
    by_line: bool = False
    """Whether its cells go by their lines, as in Markdown."""
    span: range = range(0)
    """The lines of text that it was cut from, if its rows are not those lines."""
    blank: str = "empty"
    """What can be said of a cell that shows nothing."""
    signs: str | None = None
    """What the user says a negative answer means."""
    given: Reading = _NOTHING
    """The labels, title, notes and error that the text around the cells supplies."""

    @staticmethod
    def of(rows: Rows, name: str = "", *, lettered: bool = True) -> "Grid":
        """Build a grid from numbered rows of text."""
        cells, numbers = dict[Place, Cell](), list[int]()
        for number, texts in rows:
            read = (read_cell(x) if isinstance(x, str) else x for x in texts)
            if row := {(len(numbers), c): x for c, x in enumerate(read) if x is not BLANK}:
                cells |= row
                numbers.append(number)
            check_cell_count(len(cells))
        return Grid(cells, numbers, name, lettered)

    def __getitem__(self, place: Place) -> Cell:
        return self.cells.get(place, BLANK)

    def gap_above(self, row: int) -> bool:
        return not 0 < row < len(self.numbers) or self.numbers[row] > self.numbers[row - 1] + 1

    def number(self, row: int) -> int:
        return self.numbers[min(row, len(self.numbers) - 1)] + max(row + 1 - len(self.numbers), 0)

    def cell_name(self, place: Place) -> str:
        number, column = self.number(place[0]), place[1]
        if self.by_line:
            return f"{column + 1} of line {number}"
        return f"{_letters(column)}{number}" if self.lettered else f"[{number - 1}][{column}]"

    def area(self, places: Iterable[Place]) -> "Area":
        return Area(self, frozenset(places))

    @cached_property
    def numeric(self) -> frozenset[Place]:
        return frozenset(place for place, cell in self.cells.items() if cell.is_numeric)

    @cached_property
    def number_tables(self) -> list["Area"]:
        """The groups of numbers that touch, with no blank row between them."""
        waiting, tables = set(self.numeric), []
        while waiting:
            table = [waiting.pop()]
            for r, c in table:
                rows = (k for k in (r - 1, r + 1) if not self.gap_above(max(k, r)))
                table += (near := waiting & {(r, c - 1), (r, c + 1), *((k, c) for k in rows)})
                waiting -= near
            tables.append(self.area(table))
        return tables

    def only(self, is_kept: Callable[[int, int], bool]) -> "Grid":
        return replace(self, cells={p: cell for p, cell in self.cells.items() if is_kept(*p)})

    def without_lines(self, lines: set[int]) -> "Grid":
        return self.only(lambda r, c: self.numbers[r] not in lines)

    def cropped(self, where: str) -> "Grid":
        """Keep only a place as `Area.where` names it, and any labels just above and to its left."""
        left, right = 0, MAX_CELLS
        if match := re.fullmatch(r"lines? (\d{1,7})(?: to (\d{1,7}))?", where):
            top, bottom = int(match[1]), int(match[2] or match[1])
        elif match := _RANGE.fullmatch(where.upper().replace("$", "")):
            digits = ([ord(x) - 64 for x in match[g][::-1]] for g in (1, 3))
            left, right = sorted(sum(d * 26**k for k, d in enumerate(x)) - 1 for x in digits)
            top, bottom = sorted(int(match[g]) for g in (2, 4))
        elif re.match(r"\$($|[.\[])", where):
            return self.only(lambda r, c: self.name == where)
        else:
            raise InputError(f"the range must be like B2:F6, lines 5 to 8 or $.key, not {where!r}")
        if self.span and where.startswith("line"):
            return self.only(lambda r, c: top <= self.span[0] <= bottom)
        rows = [r for r, number in enumerate(self.numbers) if top <= number <= bottom] or [-1]

        def is_kept(r: int, c: int) -> bool:
            border = int(self[r, c].kind is Kind.TEXT)
            return rows[0] - border <= r <= rows[-1] and left - border <= c <= right

        return self.only(is_kept)


class Area(NamedTuple):
    """Some cells of a grid."""

    grid: Grid
    places: frozenset[Place]

    @property
    def corners(self) -> tuple[Place, Place]:
        rows, columns = zip(*self.places, strict=True)
        return (min(rows), min(columns)), (max(rows), max(columns))

    @property
    def lines(self) -> range:
        top, bottom = (self.grid.number(r) for r, _ in self.corners)
        return range(top, bottom + 1) if self.grid.lettered else self.grid.span

    @property
    def where(self) -> str:
        """Name the rectangle around the cells, as `--range` takes it."""
        if not self.grid.lettered:
            return self.grid.name
        if self.grid.by_line:
            return name_lines(self.lines)
        cells = ":".join(map(self.grid.cell_name, self.corners))
        return f"{self.grid.name}!{cells}" if self.grid.name else cells


def name_lines(lines: range) -> str:
    return f"lines {lines[0]} to {lines[-1]}" if len(lines) > 1 else f"line {lines[0]}"


def check_cell_count(count: int) -> None:
    if count > MAX_CELLS:
        raise LimitError(f"the file has more than the limit of {MAX_CELLS:,} filled cells")


def _letters(column: int) -> str:
    return "" if column < 0 else _letters(column // 26 - 1) + chr(65 + column % 26)
