"""Find the comparison matrices of a grid, with their labels."""

from dataclasses import replace
from itertools import count

from ahpcheck.reading.cells import Kind, together
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.judgements import Square
from ahpcheck.reading.tables.block import Block
from ahpcheck.reading.tables.numeric_labels import mark_numeric_labels
from ahpcheck.reading.tables.padding import unpadded
from refimpl.internal import MAX_SIZE


def find_squares(grid: Grid) -> tuple[list[Square], list[Square], set[Place]]:
    """Return the squares meant as comparison matrices, the doubtful ones, and the cells used."""
    mark_numeric_labels(grid)
    blocks, taken = _blocks(grid)
    sure, doubtful = list[Square](), list[Square]()
    sizes = (
        {place: len(table) for table in grid.number_tables() for place in table} if blocks else {}
    )
    for block, unused in blocks:
        edges = dict(block.edges(taken))
        square = _square(block, edges, unused)
        around = max(sizes.get(place, 0) for place in block.places())
        if _is_reordered(block):
            sure.append(square)
        elif _is_chance(block, square, around):
            taken.difference_update(block.places())
        else:
            (sure if _is_sure(block, square) else doubtful).append(square)
    return sure, doubtful, taken


def _blocks(grid: Grid) -> tuple[list[tuple[Block, int]], set[Place]]:
    """Return each square with its count of unused items, and the cells of the likely ones."""
    blocks: list[tuple[Block, int]] = []
    taken: set[Place] = set()
    closed: set[Place] = set()  # cells at which no other matrix can start
    numbers = [place for place, cell in grid.cells.items() if cell.is_numeric]
    for start in sorted({p for r, c in numbers for p in ((r, c), (r, c - 1), (r - 1, c))}):
        if start not in closed and min(start) >= 0 and _can_start(Block(grid, *start), taken):
            block = _reordered(Block(grid, *start)) or Block(grid, *start).grown()
            if block.n > 1 and taken.isdisjoint(block.places()):
                block, unused = unpadded(block)
                blocks.append((block, unused))
                if block.has_evidence or block.is_sound:
                    taken.update(block.places())
                if block.n > 2 or start in taken:
                    closed.update(block.places())
    if len(numbers) == 1 and grid[numbers[0]].value == 1 and not blocks:
        lone = Block(grid, *numbers[0])
        if len(grid.cells) == 1 or lone.same_label(0):
            blocks.append((lone, 0))
    return blocks, taken


def _is_chance(block: Block, square: Square, around: int) -> bool:
    """Tell whether it is a piece of some other table, which has `around` numbers."""
    if square.like_labels:
        return False
    apart = all(map(all, _labels(block, block.n)))  # its rows and columns have unlike labels
    if block.n == 2 and apart:
        telling = block.is_sound and bool({block[0, 1].value, block[1, 0].value} - {0, 1})
        return not (telling and block.is_alone and block.has_unit_diagonal)
    if block.is_alone and not square.problem:
        return False
    inside = block[0, -1].is_number or (
        block[-1, 0].is_number and not block.grid.gap_above(block.top)
    )
    if around >= 2 * block.n**2:
        telling = block.has_evidence and square.fitting > square.misfitting
        return block.n == 2 or apart or inside or not telling
    if block.n == 2:
        return inside and bool(square.problem)
    flawed = square.misfitting or not block.has_unit_diagonal
    return around > block.n**2 and (square.fitting < square.misfitting or (apart and bool(flawed)))


def _is_sure(block: Block, square: Square) -> bool:
    """A square without like labels must show by its numbers, or by standing apart, what it is."""
    if block.n == 1:
        return square.like_labels or not (block.grid.lettered or block.grid.bracketed)
    if block.is_other_table or (square.problem and not block.has_evidence):
        return False
    if square.like_labels or (block.has_evidence and square.fitting >= square.misfitting):
        return True
    if block.n > 2:
        plain = block.has_unit_diagonal and not square.words
        return plain or square.fitting > square.misfitting + square.words
    low, high = sorted((block[0, 1].value, block[1, 0].value))
    unnamed = block.is_sound and not block.label((0, -1))
    return block.has_unit_diagonal and not square.words and (0 < low < 1 < high or unnamed)


def _can_start(block: Block, taken: set[Place]) -> bool:
    first, right, below = block[0, 0], block[0, 1], block[1, 0]
    if block.same_label(0) and block.same_label(1):
        return True
    pair = together(right, below)
    if pair and pair != 1 and first.marks_diagonal and block[1, 1].marks_diagonal:
        return True  # even amid other numbers, which will then be reported
    is_entry = pair or first.is_number or first.kind is Kind.DASH
    if not is_entry or right.kind is below.kind is Kind.TEXT:
        return False
    around = [(0, -1), (1, -1), *([] if block.grid.gap_above(block.top) else [(-1, 0)])]
    blocking = (p for p in around if block[p].is_number or block[p].marks_diagonal)
    return all((block.top + i, block.left + j) in taken for i, j in blocking)


def _labels(block: Block, n: int) -> tuple[list[str], list[str]]:
    return [block.label((k, -1)) for k in range(n)], [block.label((-1, k)) for k in range(n)]


def _is_reordered(block: Block) -> bool:
    rows, columns = _labels(block, block.n)
    return all(rows) and rows != columns and sorted(rows) == sorted(columns)


def _reordered(block: Block) -> Block | None:
    """Recognise a table whose columns have the labels of its rows in another order."""
    n = next(k for k in count() if not (block.label((k, -1)) and block.label((-1, k))))
    n = min(n, MAX_SIZE)
    return next(filter(_is_reordered, (replace(block, n=k) for k in (n, n - 1))), None)


def _square(block: Block, edges: dict[str, bool], unused: int) -> Square:
    n, given = block.n, block.grid.labels
    rows, columns = _labels(block, n)
    header = None if block[-1, n].is_number else columns  # or it is a title, as "Round two 2026"
    labels = next((x for x in (given, rows, header) if x and len(x) == n and all(x)), None)
    notes = [f"Left out {' and '.join(edges)}, as sums, weights or the like."] if edges else []
    if unused:
        notes.append(f"Left out the template's unused rows and columns, {unused} of each.")
    problem = None
    if stray := [edge for edge, is_stray in edges.items() if is_stray]:
        problem = (
            f"the table is not square: {stray[0]} touches a {n}×{n} matrix, but is neither part "
            "of it nor its sums or weights. Mend it, or pick the matrix with --range"
        )
    elif given is not None and len(given) != n:
        problem = f"it has size {n}, but {len(given)} labels are given"
    cells = [[block[i, j] for j in range(n)] for i in range(n)]
    order = list(range(n))
    if _is_reordered(block):
        order = [columns.index(label) for label in rows]
        notes.append("The columns are in another order than the rows, and were matched by label.")
    elif all(rows) and all(columns) and not all(map(block.same_label, range(n))):
        notes.append("The rows and columns are labelled differently; the rows' labels are used.")
    corners = (block.top, block.left), (block.top + n - 1, block.left + n - 1)
    if block.grid.mirror is not None:
        notes.append("The table is read from right to left.")
    return Square(
        block.grid.where(*corners),
        tuple(labels or map(str, range(1, n + 1))),
        [[row[j] for j in order] for row in cells],
        lambda i, j: block.name(i, order[j]),
        (*block.grid.notes, *notes),
        problem,
        lines=block.grid.lines(*corners),
        places=frozenset(block.places()),
        like_labels=all(map(block.same_label, range(n))),
        blank=block.grid.blank,
    )
