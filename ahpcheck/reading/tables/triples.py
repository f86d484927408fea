"""Judgements listed one to a row, as `A, B, 1/5`, or with a side as `A, B, B, 5`."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ahpcheck.reading.cells import BLANK, Cell, Kind, is_in_range
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.judgements import Square
from ahpcheck.reading.surveys import answers
from ahpcheck.reading.surveys.headings import Question
from ahpcheck.reading.tables.unsupported import FUZZY
from refimpl import LimitError
from refimpl.internal import MAX_SIZE

_PAIR_HEADINGS = re.compile(
    r"first.*second|left.*right|from.*to|source.*target|row.*col|^.\0.$|^(\w{3}).*\0\1|(\w{3})\0.*\2$|\b1.*2",
    re.IGNORECASE | re.DOTALL,
)


class Triple(NamedTuple):
    first: str
    second: str
    value: Cell
    place: str


def item_labels(triples: Iterable[Triple], where: str, more: Sequence[str] = ()) -> tuple[str, ...]:
    labels = tuple(dict.fromkeys([*(name for triple in triples for name in triple[:2]), *more]))
    if len(labels) > MAX_SIZE:
        raise LimitError(f"{where} names {len(labels):,} items, but the size limit is {MAX_SIZE}")
    return labels


def listed_square(
    where: str, labels: tuple[str, ...], triples: Sequence[Triple], problem: str | None
) -> Square:
    index = {label: k for k, label in enumerate(labels)}
    cells = [[BLANK] * len(labels) for _ in labels if triples]
    names: dict[Place, str] = {}
    for first, second, value, place in triples:
        i, j = index[first], index[second]
        if (i, j) in names and value.value != cells[i][j].value:
            twice = f"{first} vs {second} is given twice, in cells {names[i, j]} and {place}"
            problem = problem or twice
        cells[i][j], names[i, j] = value, place
    return Square(
        where, labels, cells, lambda i, j: names.get((i, j), ""), problem=problem, listed=True
    )


def find_triples(
    grid: Grid, taken: Collection[Place]
) -> tuple[list[Square], list[Square], list[str]]:
    """Return the lists that surely hold judgements, the doubtful ones, and the stray rows.

    A list is sure if its items are words, some item turns up in both of their columns, and its
    values are of a judgement's size. Any other list counts only if the grid has no other numbers.
    """
    sure, doubtful, strays = list[Square](), list[Square](), list[str]()
    numbers = sum(cell.is_numeric for cell in grid.cells.values())
    values = [(c, r) for r, c in grid.cells if (r, c) not in taken and _is_triple(grid, r, c)]
    for column, group in groupby(sorted(values), key=lambda value: value[0]):
        for rows in _lists(grid, column, [r for _, r in group]):
            left = column - 2 - _has_sides(grid, column, rows)
            firsts, seconds = ({grid[r, left + k] for r in rows} for k in (0, 1))
            worded = all(cell.kind is Kind.TEXT for cell in firsts | seconds)
            alone = len(rows) * (1 if worded else 3) >= numbers
            odd = sum(grid[r, column].is_number and not is_in_range(grid[r, column]) for r in rows)
            meant = len(firsts | seconds) > 1 and (rows[1:] or _is_meant(grid, rows[0], left))
            linked = bool(firsts & seconds)
            sized = 2 * odd <= len(rows) or any(answers.is_fraction(grid[r, column]) for r in rows)
            if meant and worded and linked and sized:
                sure += _squares(grid, left, column, rows)
            elif meant and (alone or linked if worded else alone and linked and len(rows) > 2):
                doubtful += _squares(grid, left, column, rows)
            elif worded and not odd:
                strays.append(grid.where((rows[0], left), (rows[-1], column)))
    return sure, doubtful, strays


def _is_triple(grid: Grid, r: int, c: int) -> bool:
    if not grid[r, c].is_numeric:
        return False
    items = grid[r, c - 2], grid[r, c - 1]
    worded = all(item.kind is Kind.TEXT for item in items)
    numbered = c == 2 and all(item.text.isdigit() for item in items) and grid[r, 3] is BLANK
    return worded or (numbered and items[0] != items[1])


def _is_meant(grid: Grid, r: int, left: int) -> bool:
    """A single row is a judgement if it is all there is, or its headings name a pair."""
    header = [grid[r - 1, left + k] for k in range(3)]
    headings = "\0".join(cell.text[:40] for cell in header[:2])
    telling = _PAIR_HEADINGS.search(headings) or answers.is_fraction(grid[r, left + 2])
    return len(grid.cells) <= 4 or (bool(telling) and all(x.kind is Kind.TEXT for x in header))


def _question(grid: Grid, r: int, left: int) -> Question:
    return Question(0, grid[r, left].text, grid[r, left + 1].text, "", versus=True)


def _has_sides(grid: Grid, column: int, rows: Sequence[int]) -> bool:
    """Tell whether the cells before the values choose between the two cells before them."""
    named = [r for r in rows if grid[r, column - 3].kind is grid[r, column - 2].kind is Kind.TEXT]
    lettered = any(grid[r, column - 2].text.casefold() in ("a", "b") for r in named)
    texts = ((grid[r, column - 1].text, _question(grid, r, column - 3)) for r in named)
    chosen = sum(bool(answers.choice(*text, lettered)) for text in texts)
    return 3 * chosen > 2 * len(rows)


def _lists(grid: Grid, column: int, rows: list[int]) -> Iterator[Sequence[int]]:
    """Cut the rows into lists at titles, and at blank rows if those part whole lists."""
    items = {grid[r, column - k] for r in rows for k in (2, 1)}
    members = set(rows)
    for r in rows:  # a row beside a list that names one of its items has lost its value
        for other in (r - 1, r + 1):
            named = {grid[other, column - 2], grid[other, column - 1]}
            if BLANK not in named and named & items:
                members.add(other)
    for _, run in groupby(enumerate(sorted(members)), key=lambda x: x[1] - x[0]):
        whole = [r for _, r in run]
        cuts = [k for k, r in enumerate(whole) if k == 0 or grid.gap_above(r)]
        pieces = [whole[a:b] for a, b in zip(cuts, [*cuts[1:], None], strict=True)]
        for linked in _linked(grid, column, pieces):
            apart = min(map(len, linked)) > 2 and not _is_one_list(grid, column, linked)
            yield from linked if apart else [[r for piece in linked for r in piece]]


def _linked(grid: Grid, column: int, pieces: list[list[int]]) -> Iterator[list[list[int]]]:
    """Cut the pieces into runs that have no item in common."""
    items = [{grid[r, column - k] for r in piece for k in (2, 1)} for piece in pieces]
    last = {item: k for k, own in enumerate(items) for item in own}
    start = reach = 0
    for k, own in enumerate(items):
        reach = max(reach, *map(last.__getitem__, own))
        if k == reach:
            yield pieces[start : k + 1]
            start = k + 1


def _is_one_list(grid: Grid, column: int, pieces: list[list[int]]) -> bool:
    """Pieces belong together if they share items with the first and repeat no pair."""
    pairs = [{(grid[r, column - 2], grid[r, column - 1]) for r in piece} for piece in pieces]
    items = [{item for pair in piece for item in pair} for piece in pairs]
    return not any(pairs[0] & p for p in pairs[1:]) and all(items[0] & i for i in items[1:])


def _squares(grid: Grid, left: int, column: int, rows: Sequence[int]) -> Iterator[Square]:
    """Yield the list, or a list for each respondent or node that the column before it names."""
    lettered = any(grid[r, left + k].text.casefold() in ("a", "b") for r in rows for k in (0, 1))
    triples = {r: _triple(grid, r, left, column, lettered) for r in rows}
    pairs = {r: (grid[r, left].text, grid[r, left + 1].text) for r in rows}
    parts = _parts(pairs, {r: grid[r, left - 1].text for r in rows})
    people = bool(answers.WHO.search(grid[rows[0] - 1, left - 1].text[:40]))
    where = f"the list at cell {grid.cell_name((rows[0], left))}"
    for name, part in parts.items():
        named = [Triple(*pairs[r], BLANK, "") for r in (part if not people else rows)]
        labels = item_labels(named, where)
        corners = (part[0], left), (part[-1], column)
        square = listed_square(
            grid.where(*corners), labels, [triples[r] for r in part], _beside(grid, column, part)
        )
        places = frozenset((r, c) for r in part for c in range(left, column + 1))
        square = replace(square, lines=grid.lines(*corners), places=places)
        yield square.named(name, name, where) if people and name else square.named(name, None, "")


def _parts(pairs: dict[int, tuple[str, str]], names: dict[int, str]) -> dict[str, list[int]]:
    """Part the rows by their names, if they make no one matrix but the parts do."""
    parts: dict[str, list[int]] = {}
    for r, name in names.items():
        parts.setdefault(name, []).append(r)
    numbered = len(parts) == len(pairs) and len(set(pairs.values())) > 1
    whole = [_is_whole([pairs[r] for r in rows]) for rows in parts.values()]
    if "" in parts or numbered or _is_whole(list(pairs.values())) or 2 * sum(whole) < len(whole):
        return {"": list(pairs)}
    return parts


def _is_whole(pairs: list[tuple[str, str]]) -> bool:
    """Tell whether no pair is repeated, and none of their items' pairs is missing."""
    n = len({name for pair in pairs for name in pair})
    return len(set(pairs)) == len(pairs) and 2 * len(pairs) >= n * (n - 1)


def _triple(grid: Grid, r: int, left: int, column: int, lettered: bool) -> Triple:
    question, value, reverse = _question(grid, r, left), grid[r, column], False
    if column > left + 2:
        value, reverse = answers.sided(grid[r, column - 1], value, question, lettered)
    first, second = (question.first, question.second)[:: -1 if reverse else 1]
    return Triple(first, second, value, grid.cell_name((r, column)))


def _beside(grid: Grid, column: int, rows: Sequence[int]) -> str | None:
    terms = ([grid[r, column + k].value for k in range(4)] for r in rows)
    if all(0 < low <= middle <= high <= 5 * low and not more for low, middle, high, more in terms):
        return f"the list holds {FUZZY}"
    for r in rows:
        if grid[r, column + 1].is_number:
            name = grid.cell_name((r, column))
            return f"cell {name} has another number beside it: pick three columns with --range"
    return None
