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
    """Tell whether the numbers ascend in threes, one of which is 1, 1, 1."""
    (top, left), (bottom, right) = area.corners
    diagonal = (area.grid[top + k, left + k] for k in range(min(bottom - top, right - left) + 1))
    if len(area.places) % 3 or all(cell.value == 1 for cell in diagonal):
        return False
    for order in (sorted(area.places), sorted(area.places, key=lambda place: place[::-1])):
        terms = (area.grid[place].value for place in order)
        triples = list(zip(terms, terms, terms, strict=True))
        if all(low <= middle <= high for low, middle, high in triples):
            return any(x[0] == x[2] == 1 for x in triples) and any(x[0] < x[2] for x in triples)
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
