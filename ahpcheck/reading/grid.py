"""A sheet of cells, whatever kind of file it came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ahpcheck.reading.cells import BLANK, Cell, Kind, read_cell
from refimpl import InputError, LimitError

MAX_CELLS = 250_000

Place = tuple[int, int]
Rows = Iterable[tuple[int, Sequence[str | Cell]]]


@dataclass
class Grid:
    """The cells that are not blank. Blank rows are left out, so each row keeps its own number."""

    cells: dict[Place, Cell]
    numbers: list[int]
    name: str = ""
    """The sheet, or the place in a text."""
    lettered: bool = True
    """Whether its cells go by names such as B3."""
    labels: Sequence[str] | None = None
    """Labels that the file gives apart from the cells."""
    notes: Sequence[str] = ()
    bracketed: bool = False
    """Whether it was cut out of Python or MATLAB code."""
    by_line: bool = False
    """Whether its cells go by their lines, as in Markdown."""
    span: range = range(0)
    """The lines of text that it was cut from, if its rows are not those lines."""
    mirror: int | None = None
    """If its columns were reversed, the index of the last one."""
    blank: str = "empty"
    """What can be said of a cell that shows nothing."""

    @staticmethod
    def of(rows: Rows, name: str = "", *, lettered: bool = True) -> "Grid":
        """Build a grid from numbered rows of text."""
        grid = Grid({}, [], name, lettered)
        for number, texts in rows:
            row = {
                (len(grid.numbers), c): read_cell(text) if isinstance(text, str) else text
                for c, text in enumerate(texts)
                if text
            }
            if row := {place: cell for place, cell in row.items() if cell is not BLANK}:
                grid.cells |= row
                grid.numbers.append(number)
            check_cell_count(len(grid.cells))
        return grid

    def __getitem__(self, place: Place) -> Cell:
        return self.cells.get(place, BLANK)

    def gap_above(self, row: int) -> bool:
        return not 0 < row < len(self.numbers) or self.numbers[row] > self.numbers[row - 1] + 1

    def cell_name(self, place: Place) -> str:
        row, column = place
        number = self.numbers[min(row, len(self.numbers) - 1)] + max(row + 1 - len(self.numbers), 0)
        column = column if self.mirror is None else self.mirror - column
        if self.by_line:
            return f"{column + 1} of line {number}"
        return f"{_letters(column)}{number}" if self.lettered else f"[{number - 1}][{column}]"

    def where(self, first: Place, last: Place) -> str:
        """Name a rectangle of cells. In a sheet, do so as `--sheet` and `--range` take it."""
        if not self.lettered:
            return self.name
        if self.by_line:
            return name_lines(self.lines(first, last))
        if self.mirror is not None:
            first, last = (first[0], last[1]), (last[0], first[1])
        cells = f"{self.cell_name(first)}:{self.cell_name(last)}"
        return f"{self.name}!{cells}" if self.name else cells

    def lines(self, first: Place, last: Place) -> range:
        top, bottom = (self.numbers[min(r, len(self.numbers) - 1)] for r, _ in (first, last))
        return range(top, bottom + 1) if self.lettered else self.span

    def mirrored(self) -> "Grid":
        last = max(c for _, c in self.cells)
        cells = {(r, last - c): cell for (r, c), cell in self.cells.items()}
        return replace(self, cells=cells, mirror=last)

    def number_tables(self) -> Iterator[set[Place]]:
        """Yield each group of numbers that touch, with no blank row between them."""
        waiting = {place for place, cell in self.cells.items() if cell.is_numeric}
        for start in sorted(waiting):
            table, edge = set(), [start]
            while edge:
                if (place := edge.pop()) in waiting:
                    waiting.remove(place)
                    table.add(place)
                    r, c = place
                    edge += [(r, c - 1), (r, c + 1)]
                    edge += [(k, c) for k in (r - 1, r + 1) if not self.gap_above(max(k, r))]
            if table:
                yield table

    def cropped(self, cell_range: str) -> "Grid":
        """Keep only a range such as B2:F6, and any labels just above and to the left of it."""
        match = re.fullmatch(
            r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})", cell_range.upper().replace("$", "")
        )
        if not match:
            raise InputError(f"the range must be like B2:F6, not {cell_range!r}")
        left, right = sorted(
            sum((ord(x) - 64) * 26**k for k, x in enumerate(match[g][::-1])) - 1 for g in (1, 3)
        )
        top, bottom = sorted(int(match[g]) for g in (2, 4))
        rows = [r for r, number in enumerate(self.numbers) if top <= number <= bottom] or [-1]

        def is_kept(r: int, c: int, cell: Cell) -> bool:
            border = int(cell.kind is Kind.TEXT)
            return rows[0] - border <= r <= rows[-1] and left - border <= c <= right

        return replace(self, cells={p: cell for p, cell in self.cells.items() if is_kept(*p, cell)})


def name_lines(lines: range) -> str:
    return f"lines {lines[0]} to {lines[-1]}" if len(lines) > 1 else f"line {lines[0]}"


def check_cell_count(count: int) -> None:
    if count > MAX_CELLS:
        raise LimitError(f"the file has more than the limit of {MAX_CELLS:,} filled cells")


def _letters(column: int) -> str:
    return "" if column < 0 else _letters(column // 26 - 1) + chr(65 + column % 26)
