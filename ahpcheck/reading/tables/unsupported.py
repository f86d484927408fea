"""Recognise judgements of kinds that are not supported, so that no matrix is cut out of them."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import count

from ahpcheck.reading.cells import Cell, Kind, read_cell
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.tables.block import Block
from refimpl import InputError
from refimpl.internal import pairs

FUZZY = (
    "fuzzy triples (l, m, u), which are not supported: efficiency is defined for crisp judgements"
)
_TICKS = (
    "a questionnaire of tick marks, which is not supported. Write each answer as a row such as "
    "'A, B, 3' if A is 3 times B, or 'A, B, 1/3' if B is 3 times A"
)
_TERMS = r"([\d./]{1,25})(?:[,;] ?| )([\d./]{1,25})(?:[,;] ?| )([\d./]{1,25})"
_BRACKETED = re.compile(r"""[(\[]T[,;]?T[,;]?T[)\]]""".replace("T", r"""\s*+"?([\d./]++)"?\s*+"""))
_PACKED = re.compile(rf"[(\[<]? ?{_TERMS} ?[)\]>]?")
_MARK = re.compile(r"[xXvV✓✔√☑☒✗✘×*●•○◯✅①-⑨]\ufe0f?|[(\[]\d[)\]]")
_LARGEST = 30

Triple = Sequence[Cell]


def cut_from_text(text: str) -> tuple[str, list[str]]:
    """Refuse a SuperDecisions model. Blank out and name the fuzzy matrices of bracketed triples."""
    if re.search(r"\bgetTopNet\b|\breadAllCompares\b|^make(?:Cluster|Node) \$", text, re.MULTILINE):
        raise InputError(
            "this is a SuperDecisions model, which is not supported. Its comparison matrices can "
            "be checked if you write them out as tables"
        )
    matches = list(_BRACKETED.finditer(text))
    triples = [list(map(read_cell, match.groups())) for match in matches]
    pieces, found, done, k = [], list[str](), 0, 0
    while k < len(matches):
        size = _flat_fuzzy_size(triples, k)
        if size:
            line = text.count("\n", 0, matches[k].start()) + 1 if len(found) < 9 else 0
            found.append(f"the matrix at line {line} holds {FUZZY}")
        for match in matches[k : k + size**2]:
            pieces += [text[done : match.start()], "null" + "\n" * match[0].count("\n")]
            done = match.end()
        k += size**2 or 1
    return "".join([*pieces, text[done:]]), found


def _flat_fuzzy_size(triples: list[list[Cell]], start: int) -> int:
    """Return n if the next n² triples make a fuzzy matrix, and else 0."""
    if not _is_unit(triples[start]):
        return 0
    for n in range(min(math.isqrt(len(triples) - start), _LARGEST), 1, -1):
        if _is_fuzzy(n, lambda i, j, n=n: triples[start + n * i + j]):  # type: ignore[misc]
            return n
    return 0


def _is_unit(triple: Triple) -> bool:
    return len(triple) == 3 and all(cell.value == 1 for cell in triple)


def _is_fuzzy(n: int, triple: Callable[[int, int], Triple]) -> bool:
    """Tell whether the diagonal is 1, 1, 1, the others ascend, and most mirror each other."""
    if not all(_is_unit(triple(k, k)) for k in range(n)):
        return False
    mirrored = vague = 0
    for i, j in pairs(n):
        a, b = ([cell.value for cell in triple(*place)] for place in ((i, j), (j, i)))
        if a != sorted(a) or b != sorted(b):
            return False
        vague += len(set(a)) > 1 or len(set(b)) > 1
        products = (x * y for x, y in zip(a, b[::-1], strict=False))
        mirrored += any(a) != any(b) or all(0.8 < product < 1.25 for product in products)
    return vague > 0 and 2 * mirrored > math.comb(n, 2)


def cut_from_grid(grid: Grid) -> list[str]:
    """Take fuzzy matrices and questionnaires of tick marks out of the grid, and name them."""
    found = []
    for what, tables in ((FUZZY, _fuzzy_tables(grid)), (_TICKS, _tick_tables(grid))):
        for first, last in tables:
            found.append(f"the table at {grid.where(first, last)} holds {what}")
            for r in range(first[0], last[0] + 1):
                for c in range(first[1], last[1] + 1):
                    grid.cells.pop((r, c), None)
    return found


def _fuzzy_tables(grid: Grid) -> Iterator[tuple[Place, Place]]:
    """An entry's three terms may lie side by side, one above another, or in one cell."""
    for (r, c), cell in list(grid.cells.items()):
        inside = grid[r, c - 1].is_number or (grid[r - 1, c].is_number and not grid.gap_above(r))
        if not inside and cell.text.lstrip("([< ").startswith("1") and (r, c) in grid.cells:
            for height, width in ((1, 3), (3, 1), (1, 1)):
                if n := _fuzzy_size(Block(grid, r, c), height, width):
                    yield (r, c), (r + height * n - 1, c + width * n - 1)


def _fuzzy_size(block: Block, height: int, width: int) -> int:
    def triple(i: int, j: int) -> Triple:
        cells = [block[height * i + k, width * j + m] for k in range(height) for m in range(width)]
        if len(cells) == 1 and (match := _PACKED.fullmatch(cells[0].text)):
            return list(map(read_cell, match.groups()))
        return cells * (3 // len(cells))

    n = next(k for k in count() if k == _LARGEST or not _is_unit(triple(k, k)))
    packed = height == width and any(block[0, j].kind is Kind.TEXT for j in range(n))
    if n < 2 or not (packed or height != width) or not _is_fuzzy(n, triple):
        return 0
    return n if packed or block.grown().n < 3 * n else 0


def _tick_tables(grid: Grid) -> Iterator[tuple[Place, Place]]:
    """Find rows that have an item at each end and one mark between, or a scale 9 … 1 … 9."""
    rows: dict[int, list[int]] = {}
    for r, c in sorted(grid.cells):
        rows.setdefault(r, []).append(c)
    run: list[int] = []
    scale = range(0)
    for r, columns in [*rows.items(), (len(grid.numbers), [])]:
        cells = [grid[r, c] for c in columns]
        own = _scale_columns(columns, cells)
        marks = [grid[r, c] for c in columns if c in scale]
        named = any(cell.kind is Kind.TEXT and not _is_mark(cell) for cell in cells)
        ticked = len(marks) == 1 and (marks[0].is_number or len(marks[0].text) < 3)
        if named and ((own and own == scale) or ticked or _is_ticked_between(columns, cells)):
            run.append(r)
        elif marks or own or not columns or not scale:
            if len(run) > (0 if scale else 2):
                top = run[0] - bool(scale)
                yield (top, min(rows[run[0]] + [*scale])), (run[-1], max(rows[run[0]] + [*scale]))
            run, scale = [], own


def _scale_columns(columns: list[int], cells: list[Cell]) -> range:
    """Return the columns in which a row counts down from 9, 7 or 5 to the middle, and up again."""
    if not 7 <= len(columns) <= 25:
        return range(0)
    steps = {c: x for c, x in zip(columns, cells, strict=True) if x.is_number or _is_mark(x)}
    places = list(steps)[1 - len(steps) % 2 :]  # the row may be numbered
    if not 7 <= len(places) <= 19:
        return range(0)
    mirrored = zip(places, places[::-1], strict=True)
    values = [abs(steps[c].value or steps[d].value) for c, d in mirrored]
    sizes = [round(max(value, 1 / value)) if value else 0 for value in values]
    half = sizes[len(sizes) // 2 :]
    if sizes == sizes[::-1] and half == sorted(set(half)) and half[0] <= 1 and half[-1] <= 9:
        return range(places[0], places[-1] + 1)
    return range(0)


def _is_mark(cell: Cell) -> bool:
    return bool(_MARK.fullmatch(cell.text))


def _is_ticked_between(columns: list[int], cells: list[Cell]) -> bool:
    if len(cells) not in (3, 4) or columns[-1] - columns[-3] < 6:
        return False
    return _is_mark(cells[-2]) and cells[-3].kind is cells[-1].kind is Kind.TEXT
