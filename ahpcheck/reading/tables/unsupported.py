"""Propose tables that are not read but deserve a word: fuzzy judgements, and lookalikes."""

import re
from collections.abc import Iterator
from itertools import groupby

from ahpcheck.reading.candidates import Candidate, Evidence
from ahpcheck.reading.cells import Kind, is_on_scale
from ahpcheck.reading.grid import Area, Grid

FUZZY = (
    "fuzzy triples (l, m, u), which are not supported: efficiency is defined for crisp judgements"
)
_PACKED = re.compile(r"[(\[<]? ?[\d./]{1,25}(?:(?:[,;] ?| )[\d./]{1,25}){2} ?[)\]>]?")
_UNIT_FRACTION = re.compile(r"(?<![\w/.])1/[2-9](?![\w/])")


def fuzzy_tables(grid: Grid) -> Iterator[Candidate]:
    """An entry's three terms may lie in one cell, side by side, or one above another."""
    texts = (place for place, cell in grid.cells.items() if cell.kind is Kind.TEXT)
    packed = [place for place in texts if _PACKED.fullmatch(grid[place].text)]
    rows = ([grid[p].text for p in row] for _, row in groupby(packed, key=lambda p: p[0]))
    if any(row[1:] and re.sub(r"\.0+|\W", "", row[0]) == "111" for row in rows):
        yield Candidate(grid.area(packed), Evidence.UNMISTAKABLE, doubt=FUZZY)
    for area in filter(_holds_triples, grid.number_tables):
        yield Candidate(area, Evidence.UNMISTAKABLE, doubt=FUZZY)


def _holds_triples(area: Area) -> bool:
    """Tell whether a table that is no crisp matrix ascends in threes, one of which is 1, 1, 1."""
    grid, ((top, left), (bottom, right)) = area.grid, area.corners
    steps = range(min(bottom - top, right - left) + 1)
    ones = (all(grid[top + k, abs(x + k)].value == 1 for k in steps) for x in (left, -right))
    if len(area.places) % 3 or len(steps) < 2 or any(ones):  # a diagonal, either way round
        return False
    for axis in (0, 1):
        places = iter(sorted(area.places, key=lambda place: (place[axis], place)))
        threes = list(zip(places, places, places, strict=True))
        terms = [[grid[place].value for place in three] for three in threes]
        if all(a[axis] == c[axis] for a, _, c in threes) and all(x == sorted(x) for x in terms):
            units = sum(set(x) == {1} for x in terms)  # if stacked, there is one in each column
            return units > axis * (right - left) and any(x[0] < x[2] for x in terms)
    return False


def lookalikes(grid: Grid) -> Iterator[Candidate]:
    """Find text with fractions, and groups of numbers on the scale, so that a note names them."""
    texts = (place for place, cell in grid.cells.items() if cell.kind is Kind.TEXT)
    found = [frozenset([place]) for place in texts if _UNIT_FRACTION.search(grid[place].text)]
    for _, table in grid.number_tables:
        on_scale = [grid[place] for place in table if is_on_scale(grid[place], signed=True)]
        if len(on_scale) >= max(3, 0.75 * len(table)) and any(x.value < 1 for x in on_scale):
            found.append(table)
    doubt = "like judgements, but in no form that is read"
    return (Candidate(grid.area(places), Evidence.NONE, doubt=doubt) for places in found)
