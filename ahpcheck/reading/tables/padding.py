"""The unused rows and columns of a template."""

import re
from dataclasses import replace

from ahpcheck.reading.tables.block import Block
from refimpl.internal import MAX_SIZE

_PLACEHOLDER = re.compile(r".*\d\W*|\W*|n/?a|unused|none|empty|spare|\w", re.IGNORECASE)


def unpadded(block: Block) -> tuple[Block, int]:
    """Take the unused items at a block's end out of the grid. Return the rest, and their count."""
    n = block.n
    while n > 2 and _is_unused(block, n - 1, n - 1):
        n -= 1
    end = n
    while 1 < n <= end < MAX_SIZE and _is_unused(block, end, n):
        end += 1
    for k in range(n, end):
        for m in range(-1, end):
            for i, j in ((k, m), (m, k)):
                block.grid.cells.pop((block.top + i, block.left + j), None)
    return (block if n == block.n else replace(block, n=n)), end - n


def _is_unused(block: Block, t: int, n: int) -> bool:
    """Tell whether item t has no name of its own, and only a filler against the first n items."""
    cells = [block[place] for k in range(n) for place in ((t, k), (k, t))]
    names = block.label((t, -1)), block.label((-1, t))
    if not all(cell.is_empty or (cell.value in (0, 1) and cell.is_number) for cell in cells):
        return False
    if any(cell.value for cell in cells):  # ones are judgements, unless only this item is nameless
        named = block.same_label(0) and block.same_label(1) and block[t, t].value == 1
        return named and not any(names) and not _has_later_name(block, t)
    filled = any(cell.is_number or cell.problem for cell in cells)
    return filled and not block[t, t].value > 1 and all(map(_PLACEHOLDER.fullmatch, names))


def _has_later_name(block: Block, t: int) -> bool:
    return any(map(block.same_label, range(t, block.n)))
