"""Propose the squares of a grid that may be comparison matrices."""

from collections.abc import Iterator

from ahpcheck.reading.candidates import Candidate, Evidence
from ahpcheck.reading.cells import Kind, reconcile
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.judgements import Reading, Square
from ahpcheck.reading.tables import labels
from ahpcheck.reading.tables.block import Block


def squares(grid: Grid, step: int = 1) -> Iterator[Candidate]:
    """Propose the squares whose diagonal runs down to the right, or with step −1 to the left."""
    own = labels.with_numbers_as_labels(grid, step)
    blocks, taken = _blocks(own, step)
    sizes = {p: len(table) for _, table in own.number_tables for p in table} if blocks else {}
    for block in blocks:
        square = _square(block, dict(block.edges(taken)))
        around = max(sizes.get(place, 0) for place in block.places())
        if block.has_like_labels or not _is_piece(block, square, around):
            evidence, doubt = _evidence(block, square)
            read = [square] if evidence > Evidence.NONE else []
            yield Candidate(grid.area(block.places()), evidence, read, doubt)


def leftward_squares(grid: Grid) -> Iterator[Candidate]:
    """Such tables are rare, so only matching labels or a flawless square will do."""
    ones = (Block(grid, *place, -1) for place, cell in grid.cells.items() if cell.marks_diagonal)
    corners = (x for x in ones if not x[0, -1].is_number and x[1, 1].marks_diagonal)
    worth_it = any(not x[-1, 0].is_number or grid.gap_above(x.top) for x in corners)
    for found in squares(grid, -1) if worth_it else ():
        flawless = found.explained > 1 and found.squares[0].is_clean
        if found.evidence >= (Evidence.RECIPROCAL if flawless else Evidence.LABELS):
            yield found


def _blocks(grid: Grid, step: int) -> tuple[list[Block], set[Place]]:
    """Return the squares in reading order, and the cells of those that others may touch."""
    blocks, taken, numbers = list[Block](), set[Place](), grid.numeric
    closed: set[Place] = set()  # cells at which no other matrix can start
    rim = [(r, c) for r, c in numbers if (r, c - step) not in numbers]
    starts = {p for r, c in rim for p in ((r, c), (r, c - step), (r - 1, c)) if min(p) >= 0}
    ones = {place for place in numbers if grid[place].marks_diagonal}
    starts |= {(r, c) for r, c in ones if (r + 1, c + step) in ones}
    for start in sorted(starts, key=lambda place: (place[0], step * place[1])):
        if start not in closed and _can_start(corner := Block(grid, *start, step), taken):
            block = corner.grown()
            if block.n > 1 and taken.isdisjoint(block.places()):
                blocks.append(block)
                square = Square(grid.given, block.cells())
                if block.has_like_labels or not square.misfitting or set(square.agreed) - {1}:
                    taken.update(block.places(block.unused))
                if block.n > 2 or start in taken:
                    closed.update(block.places(block.unused))
    if len(numbers) == 1 and not blocks and (lone := Block(grid, *min(numbers)))[0, 0].value == 1:
        blocks += [lone] if len(grid.cells) == 1 or lone.same_label(0) else []
    return blocks, taken


def _can_start(block: Block, taken: set[Place]) -> bool:
    first, right, below = block[0, 0], block[0, 1], block[1, 0]
    if block.same_label(0) and block.same_label(1):
        return True
    pair = reconcile(right, below)
    if pair and pair != 1 and first.marks_diagonal and block[1, 1].marks_diagonal:
        return True  # even amid other numbers, which will then be reported
    is_entry = pair or first.is_number or first.kind is Kind.DASH
    if not is_entry or right.kind is below.kind is Kind.TEXT:
        return False
    around = [(0, -1), (1, -1), *([] if block.grid.gap_above(block.top) else [(-1, 0)])]
    blocking = (p for p in around if block[p].is_number or block[p].marks_diagonal)
    return all(block.place(*place) in taken for place in blocking)


def _is_piece(block: Block, square: Square, around: int) -> bool:
    """Tell whether a square lies by chance in some other table, which has `around` numbers."""
    unlike = all(map(all, block.sides()))  # its rows and columns are both labelled, but not alike
    amid, touched = around >= 2 * block.n**2, bool(square.reading.error)
    above = block[-1, 0].is_number and not block.grid.gap_above(block.top)
    inside = block[0, -1].is_number or above
    if unlike and (block.n == 2 or amid):
        return not square.is_clean or square.all_ones
    if block.n == 2:
        return touched and (inside or amid)
    poor = square.fitting < square.misfitting or (unlike and square.misfitting + square.bad_cells)
    return bool((touched and poor) or (amid and inside and (touched or square.bad_cells)))


def _evidence(block: Block, square: Square) -> tuple[Evidence, str]:
    """Return what speaks for a square, and what to say if it is not judged."""
    n, mirrored, agreeing, doubt = block.n, square.mirrored, len(square.agreed), Candidate.doubt
    symmetric = all(a == b and a.is_number for a, b in mirrored)
    normalised = 2 * sum(square.cells[k][k].suits_diagonal for k in range(n)) <= n
    if square.is_unfilled:
        return Evidence.SHAPE, "not filled in"
    if square.all_ones and any("0" in (a.text, b.text) for a, b in mirrored):
        return Evidence.NONE, "only 0s and 1s, as in a table of wins"
    if 2 * agreeing <= len(mirrored) > 0 and (symmetric or normalised):
        slip = not normalised and block.has_like_labels and any(x.value > 1 for x in square.entries)
        return Evidence.PARTIAL if slip else Evidence.SHAPE, "no comparison matrix"
    # Pairs of 1s are reciprocal in any table, so they count only where its outline is plain.
    outlined = agreeing == len(mirrored) > 0 and (n > 2 or not block.grid.lettered)
    mostly = square.fitting >= max(square.misfitting, square.bad_cells + 1)
    reciprocal = (outlined and square.is_clean) or (mostly and set(square.agreed) - {1})
    if block.has_like_labels:
        sure = reciprocal or square.is_typed or square.bad_cells or n == 1
        return Evidence.LABELS if sure else Evidence.PARTIAL, doubt
    named = sum(map(all, block.sides()))
    cut_out = square.reading.error and not square.is_typed and not named  # of a computed table
    if (reciprocal and not cut_out) or (named and n > 2 and square.is_typed and square.is_clean):
        return Evidence.RECIPROCAL, doubt
    plain = not (square.bad_cells or named == 2 or square.reading.error)
    return Evidence.PARTIAL if square.is_typed and plain else Evidence.SHAPE, doubt


def _square(block: Block, edges: dict[str, str | None]) -> Square:
    n, given, (rows, columns) = block.n, block.grid.given, block.sides()
    notes, error = list(given.notes), given.error
    if left_out := [edge for edge, missing in edges.items() if not missing]:
        notes.append(f"Left out {' and '.join(left_out)}, as sums, weights or the like.")
    if block.unused:
        notes.append(f"Left out the template's unused rows and columns, {block.unused} of each.")
    if block.step < 0:
        notes.append("The table is read from right to left.")
    if stray := next(filter(edges.get, edges), None):
        error = (
            f"the table is not square: {stray} touches a {n}×{n} matrix, and does not show its "
            f"sums or weights. If it holds judgements, {edges[stray]} is missing. If not, pick the "
            "matrix with --range"
        )
    elif given.labels and len(given.labels) != n:
        error = f"it has size {n}, but {len(given.labels)} labels are given"
    order = list(range(n))
    if block.is_reordered:
        order = [columns.index(label) for label in rows]
        notes.append("The columns are in another order than the rows, and were matched by label.")
    names = labels.labels(block) or tuple(map(str, range(1, n + 1)))
    if all(columns) and list(names) == rows and not block.has_like_labels:
        notes.append("The rows and columns are labelled differently; the rows' labels are used.")
    where = block.grid.area(block.places()).where
    return Square(
        Reading(where, names, None, tuple(notes), error, labels.title(block)),
        [[row[j] for j in order] for row in block.cells()],
        lambda i, j: block.name(i, order[j]),
        blank=block.grid.blank,
    )
