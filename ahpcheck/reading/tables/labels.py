"""The names of a matrix's items, and its title."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ahpcheck.reading.cells import Cell, Kind, reconcile
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.tables.block import Block, run_length

_STOCK_CORNER = re.compile(
    r"(?i)\W*\w?\W*|([ck]rit|item|alternati|factor|option|name|label|matri|index|крит)\w*|"
    r"unnamed.*|.*[\\/→↓].*|vs\.?"
)


def labels(block: Block) -> tuple[str, ...] | None:
    """Take a full set of distinct names. Where the items are numbered, those may lie beyond."""
    rows, columns = block.sides()
    # A line that runs on past the matrix, as "Round two 2026" does, is no header.
    after, below = block[-1, block.n], block[0, block.n]
    sides = [rows] if after.is_number or (after.text and not below.text) else [rows, columns]
    both = zip((rows, columns), block.sides(-2), strict=True)
    beyond = [outer for inner, outer in both if all(map(str.isdigit, inner))]
    full = (x for x in (block.grid.given.labels, *beyond, *sides) if len(x) == block.n and all(x))
    return next((tuple(x) for x in full if len(set(x)) == block.n or block.has_like_labels), None)


def title(block: Block) -> str:
    """Join a short line just above the table, and its corner unless that says only "Criteria"."""
    numbered = block.label((-1, 0)).isdigit() and all(block.sides(-2)[1])
    top = -all(block.sides()[1]) - numbered
    left = -all(block.sides()[0])
    corner = block.label((-1, -1)) if top and left else ""
    above = [cell for j in range(left, block.n) if (cell := block[top - 1, j]).text]
    line = " ".join(cell.text for cell in above).replace("**", "").strip("#*_:： ")
    is_title = (
        len(above) in (1, 2)
        and above[0].kind is Kind.TEXT
        and all(cell.kind is Kind.TEXT or cell.text.isdigit() for cell in above)
        and not re.search(r".{61}|[.,;]$|[\[=|]", line)  # a sentence, a citation or a result
        # A line that clings to the table before is that table's footnote.
        and block.grid.gap_above(block.top + top - 1) >= block.grid.gap_above(block.top + top)
    )
    corner = "" if _STOCK_CORNER.fullmatch(corner) else corner
    return ": ".join(dict.fromkeys(filter(None, (block.grid.given.title, line * is_title, corner))))


def with_numbers_as_labels(grid: Grid, step: int) -> Grid:
    """Return a copy in which a header such as 1, 2, 3 is text, and so is not taken for entries."""
    cells = dict(grid.cells)
    copy = replace(grid, cells=cells)
    for (r, c), cell in grid.cells.items():
        if cell.marks_diagonal and cells[r, c] is cell and not copy[r - 1, c - step].is_number:
            block = Block(copy, r, c, step)
            for place in _on_both_sides(block) or list(_on_one_side(block)):
                cells[block.place(*place)] = Cell(block[place].text, Kind.TEXT)
    return grid if cells == grid.cells else copy


def _on_both_sides(block: Block) -> list[Place]:
    """The same distinct numbers above and to the left are labels."""
    n = run_length(lambda k: block[-1, k].is_number and block[-1, k].value == block[k, -1].value)
    distinct = len({block[-1, k].value for k in range(n)}) == n
    entries = block[-1, -1].kind is Kind.DASH and block[-1, 0].value > 1  # of a symmetric table
    sides = [place for k in range(n) for place in ((-1, k), (k, -1))]
    return sides if n > 1 and distinct and not entries else []


def _on_one_side(block: Block) -> Iterator[Place]:
    """Numbers that count up along the outer edge of a table are labels."""
    if block[-1, -1].kind is Kind.DASH or not (block[-1, 0].is_number or block[0, -1].is_number):
        return
    n = run_length(lambda k: block[k, k].marks_diagonal)
    above, left = [(-1, k) for k in range(n)], [(k, -1) for k in range(n)]
    is_top = not block[-2, 0].is_number or block.grid.gap_above(block.top - 1)
    if is_top and not block[-1, n].is_number and _counts_up(block, above):
        yield from above
    if not (block[0, -2].is_number or block[n, -1].is_number) and _counts_up(block, left):
        yield from left


def _counts_up(block: Block, line: list[Place]) -> bool:
    """Tell whether three or more cells count from 0 or 1, or are years in a row."""
    (i, j), first = line[0], block[line[0]].value
    counting = all(block[place].text == str(first + k) for k, place in enumerate(line))
    # A first row 1, 2, 3 is told from a header by the matrix that starts in it.
    ones = all(block[i + k, j + k].value == 1 for k in range(len(line)))
    starts_matrix = ones and reconcile(block[i, j + 1], block[i + 1, j])
    return len(line) > 2 and counting and not 1 < first < 1000 and not starts_matrix
