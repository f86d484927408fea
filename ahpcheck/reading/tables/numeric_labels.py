"""Numbers that serve as labels, such as a header 1, 2, 3."""

from collections.abc import Callable, Iterator
from itertools import count

from ahpcheck.reading.cells import Cell, Kind, together
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.tables.block import Block
from refimpl.internal import MAX_SIZE


def mark_numeric_labels(grid: Grid) -> None:
    """Turn such labels into text, so that they are not taken for judgements."""
    for r, c in [place for place, cell in grid.cells.items() if cell.marks_diagonal]:
        block = Block(grid, r, c)
        if block[0, 0].marks_diagonal and not block[-1, -1].is_number:
            for i, j in _on_both_sides(block) or list(_on_one_side(block)):
                grid.cells[r + i, c + j] = Cell(block[i, j].text, Kind.TEXT)


def _on_both_sides(block: Block) -> list[Place]:
    """The same distinct numbers above and to the left are labels."""
    n = _run(lambda k: block[-1, k].is_number and block[-1, k].value == block[k, -1].value)
    distinct = len({block[-1, k].value for k in range(n)}) == n
    return [p for k in range(n) for p in ((-1, k), (k, -1))] if n > 1 and distinct else []


def _on_one_side(block: Block) -> Iterator[Place]:
    """Numbers that count up along the outer edge of a table are labels."""
    if block[-1, -1].kind is Kind.DASH or not (block[-1, 0].is_number or block[0, -1].is_number):
        return
    n = _run(lambda k: block[k, k].marks_diagonal)
    above, left = [(-1, k) for k in range(n)], [(k, -1) for k in range(n)]
    is_top = not block[-2, 0].is_number or block.grid.gap_above(block.top - 1)
    if is_top and not block[-1, n].is_number and _counts_up(block, above):
        yield from above
    if not (block[0, -2].is_number or block[n, -1].is_number) and _counts_up(block, left):
        yield from left


def _counts_up(block: Block, line: list[Place]) -> bool:
    """Tell whether three or more cells count from 0 or 1, or are years in a row."""
    (i, j), first = line[0], block[line[0]].value
    counting = all(
        block[p].text.isdigit() and block[p].value == first + k for k, p in enumerate(line)
    )
    # A first row 1, 2, 3 is told from a header by the matrix that starts in it.
    ones = all(block[i + k, j + k].value == 1 for k in range(len(line)))
    starts_matrix = ones and together(block[i, j + 1], block[i + 1, j])
    return len(line) > 2 and counting and not 1 < first < 1000 and not starts_matrix


def _run(holds: Callable[[int], bool]) -> int:
    return next(k for k in count() if k > MAX_SIZE or not holds(k))
