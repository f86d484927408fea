"""Search one layout of a file for every form of judgements, and weigh what was found."""

import re
from dataclasses import dataclass, field, replace
from itertools import permutations

from ahpcheck.reading.cells import Kind, is_on_scale
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.judgements import Square
from ahpcheck.reading.surveys.respondents import find_surveys
from ahpcheck.reading.tables import unsupported
from ahpcheck.reading.tables.block import Block
from ahpcheck.reading.tables.squares import find_squares
from ahpcheck.reading.tables.triples import find_triples

_UNIT_FRACTION = re.compile(r"(?<![\w/.])1/[2-9](?![\w/])")


@dataclass
class Found:
    grids: list[Grid]
    sure: list[Square] = field(default_factory=list)
    doubtful: list[Square] = field(default_factory=list)
    """These are read only if nothing is sure."""
    unsupported: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    """Other places that look like judgements."""

    @property
    def squares(self) -> list[Square]:
        return self.sure or self.doubtful

    @property
    def explained(self) -> int:
        """Count the judgements that fit, less what speaks against their squares."""
        return sum(max(s.fitting - s.misfitting - s.words, 0) for s in self.squares)

    def merit(self) -> tuple[int, ...]:
        """The right layout explains the most. If none explains any, it has the most numbers."""
        squares = self.squares
        labelled = sum(square.like_labels for square in squares)
        if self.explained:
            return bool(self.sure), self.explained, labelled, sum(s.is_clean for s in squares)
        cells = [s.cells[i][j] for s in squares for i, j in permutations(range(len(s.cells)), 2)]
        cells = cells if squares else [cell for grid in self.grids for cell in grid.cells.values()]
        return bool(self.sure), 0, labelled, bool(squares), sum(cell.is_number for cell in cells)


def search(grids: list[Grid], signs: str | None) -> Found:
    found = Found(grids)
    for whole in grids:
        grid = replace(whole, cells=dict(whole.cells))  # what is recognised leaves it
        found.unsupported += unsupported.cut_from_grid(grid)
        surveys, doubtful_surveys = find_surveys(grid, signs)
        leftwards = _cut_leftwards(grid)
        squares, doubtful, taken = find_squares(grid)
        lists, doubtful_lists, single_rows = find_triples(grid, taken)
        sure = surveys + leftwards + squares + lists
        if not any(square.is_clean for square in sure) and not doubtful_surveys and not surveys:
            sure = find_surveys(grid, signs, lone=True)[0] or sure
        doubtful = doubtful_surveys or doubtful_lists or doubtful
        found.sure += sure
        found.doubtful += doubtful
        found.unread += single_rows if lists else []
        found.unread += _unread(grid, {p for square in sure + doubtful for p in square.places})
    return found


def _cut_leftwards(grid: Grid) -> list[Square]:
    """Take out the squares that are clearly written from right to left."""
    units = (Block(grid, *place) for place, cell in grid.cells.items() if cell.marks_diagonal)
    if not any(map(_may_start_leftwards, units)):
        return []
    mirrored, last = grid.mirrored(), max(c for _, c in grid.cells)
    clear = [
        s for s in find_squares(mirrored)[0] if s.like_labels or (s.is_clean and s.fitting > 1)
    ]
    rivals = find_squares(replace(grid, cells=dict(grid.cells)))[0] if clear else []
    merits = {place: (s.like_labels, s.fitting) for s in rivals for place in s.places}
    found = []
    for square in clear:
        places = [(r, last - c) for r, c in square.places]
        if all(merits.get(p, (False, -1)) < (square.like_labels, square.fitting) for p in places):
            found.append(replace(square, places=frozenset(places)))
            for place in places:
                grid.cells.pop(place, None)
    return found


def _may_start_leftwards(block: Block) -> bool:
    if block[0, 1].is_number or not block[1, -1].marks_diagonal:
        return False
    at_top = not block[-1, 0].is_number or block.grid.gap_above(block.top)
    labelled = block.label((0, 1)).casefold() == block.label((-1, 0)).casefold() != ""
    return labelled or (at_top and block[2, -2].marks_diagonal)


def _unread(grid: Grid, read: set[Place]) -> list[str]:
    """Name the other groups of numbers on the scale, and lines of text full of fractions."""
    found = []
    for table in grid.number_tables():
        cells = [grid[place] for place in table] if read.isdisjoint(table) else []
        on_scale = sum(is_on_scale(cell, signed=True) for cell in cells)
        telling = any(cell.value < 1 and is_on_scale(cell, signed=True) for cell in cells)
        if telling and on_scale >= max(3, 0.75 * len(cells)):
            rows, columns = zip(*table, strict=True)
            found.append(grid.where((min(rows), min(columns)), (max(rows), max(columns))))
    texts = (p for p, cell in grid.cells.items() if cell.kind is Kind.TEXT and p not in read)
    return found + [grid.where(p, p) for p in texts if _UNIT_FRACTION.search(grid[p].text)]
