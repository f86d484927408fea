"""Judgements listed one to a row, as `A, B, 1/5`, or with a side as `A, B, B, 5`."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ahpcheck.reading.candidates import Candidate, Evidence
from ahpcheck.reading.cells import BLANK, Cell, Kind, is_in_range, is_on_scale
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.judgements import Reading, Square
from ahpcheck.reading.surveys import answers
from ahpcheck.reading.surveys.headings import Question
from ahpcheck.reading.tables.unsupported import FUZZY
from refimpl import LimitError
from refimpl.internal import MAX_SIZE

# Matched against two headings joined by \0: stock pairs of words, or two that start or end alike.
_PAIR_HEADINGS = re.compile(
    r"first.*second|left.*right|from.*to|source.*target|row.*col|^.\0.$|^(\w{3}).*\0\1|(\w{3})\0.*\2$|\b1.*2",
    re.IGNORECASE | re.DOTALL,
)
_SIDE_HEADING = re.compile(r"(?i)direction|\bside\b|winner|invers|revers|favou?red|preferred$")


class Triple(NamedTuple):
    first: str
    second: str
    value: Cell
    place: str


def item_labels(names: Iterable[str], where: str) -> tuple[str, ...]:
    labels = tuple(dict.fromkeys(names))
    if len(labels) > MAX_SIZE:
        raise LimitError(f"{where} names {len(labels):,} items, but the size limit is {MAX_SIZE}")
    return labels


def listed_square(reading: Reading, triples: Sequence[Triple]) -> Square:
    index = {label: k for k, label in enumerate(reading.labels)}
    cells = [[BLANK] * len(index) for _ in index if triples]
    names: dict[Place, str] = {}
    for first, second, value, place in triples:
        i, j = index[first], index[second]
        if cells[i][j] is BLANK:
            cells[i][j], names[i, j], names[j, i] = value, place, names.get((j, i), place)
        elif value is not BLANK and value.value != cells[i][j].value and not reading.error:
            twice = f"{first} vs {second} is given twice, in cells {names[i, j]} and {place}"
            reading = replace(reading, error=twice)
    return Square(reading, cells, lambda i, j: names.get((i, j), ""), listed=True)


def lists(grid: Grid) -> Iterator[Candidate]:
    """Propose each run of rows that have two items and then a number."""
    values = [(c, r) for r, c in grid.numeric if _is_triple(grid, r, c)]
    for column, group in groupby(sorted(values), key=lambda value: value[0]):
        for rows in _runs(grid, column, [r for _, r in group]):
            left = column - 2 - _has_sides(grid, column, rows)
            if evidence := _evidence(grid, left, column, rows):
                squares = list(_squares(grid, left, column, rows))
                if sum(s.fitting - s.misfitting for s in squares) <= 0:
                    evidence = min(evidence, Evidence.SHAPE)  # too few pairs are there, or agree
                area = grid.area((r, c) for r in rows for c in range(left, column + 1))
                yield Candidate(area, evidence, squares if evidence > Evidence.NONE else [])


def _is_triple(grid: Grid, r: int, c: int) -> bool:
    """Tell whether two items stand before a cell."""
    first, second = grid[r, c - 2], grid[r, c - 1]
    numbered = c == 2 and first.text.isdigit() and second.text.isdigit() and first != second
    return first.kind is second.kind is Kind.TEXT or (numbered and grid[r, 3] is BLANK)


def _evidence(grid: Grid, left: int, column: int, rows: Sequence[int]) -> Evidence | None:
    """Return None for rows that are plainly something else, such as two flags and an age."""
    pairs = [(grid[r, left], grid[r, left + 1]) for r in rows]
    values = [grid[r, column] for r in rows]
    uses = Counter(item for pair in pairs for item in pair)
    worded = all(item.kind is Kind.TEXT for item in uses)
    odd = sum(x.is_number and not is_in_range(x) for x in values)
    sized = 2 * odd <= len(rows) or any(map(answers.is_fraction, values))
    off_diagonal = sum(a == b and x.value != 1 for (a, b), x in zip(pairs, values, strict=True))
    if len(uses) < 2 or 5 * off_diagonal > len(rows):
        return None
    if not {a for a, _ in pairs}.isdisjoint(b for _, b in pairs):
        if worded:
            return Evidence.LABELS if sized else Evidence.PARTIAL
        return Evidence.PARTIAL if len(rows) > 2 and 3 * len(rows) >= len(grid.numeric) else None
    # A single row is a judgement if it is all there is, or its headings name a pair.
    a, b, c = (grid[rows[0] - 1, left + k].text[:40] for k in range(3))
    named = c and not grid[rows[0] - 1, column].is_number
    headed = named and (_PAIR_HEADINGS.search(f"{a}\0{b}") or values[0].value < 1)
    if worded and (max(uses.values()) > 1 if rows[1:] else headed or len(grid.cells) <= 4):
        return Evidence.SHAPE if len(uses) <= MAX_SIZE else None
    return Evidence.NONE if worded and is_on_scale(values[0]) and not rows[1:] else None


def _has_sides(grid: Grid, column: int, rows: Sequence[int]) -> bool:
    """Tell whether the cells before the values choose between the two cells before them."""
    named = [r for r in rows if grid[r, column - 3].kind is grid[r, column - 2].kind is Kind.TEXT]
    lettered = any(grid[r, column - 2].text.casefold() in ("a", "b") for r in named)
    texts = ([grid[r, column - k].text for k in (3, 2, 1)] for r in named)
    chosen = sum(bool(answers.choice(x, Question(0, a, b), lettered)) for a, b, x in texts)
    return 3 * chosen > 2 * len(rows)


def _runs(grid: Grid, column: int, rows: list[int]) -> Iterator[list[int]]:
    """Cut the rows into lists at titles, and at blank rows that part one list from the next."""
    left = column - 2 - _has_sides(grid, column, rows)

    def pairs(rows: Iterable[int]) -> list[tuple[str, str]]:
        return [(grid[r, left].text, grid[r, left + 1].text) for r in rows]

    items = {item for pair in pairs(rows) for item in pair}
    # A row beside a list that names one of its items has lost its value.
    beside = {other for r in rows for other in (r - 1, r + 1)}.difference(rows)
    lost = [r for r in beside if _is_triple(grid, r, column) and items & {*pairs([r])[0]}]
    for _, numbered in groupby(enumerate(sorted(rows + lost)), key=lambda x: x[1] - x[0]):
        whole = [r for _, r in numbered]
        cuts = [k for k, r in enumerate(whole) if k and grid.gap_above(r)]
        last = {item: k for k, pair in enumerate(pairs(whole)) for item in pair}
        start, reach, seen = 0, 0, set[tuple[str, str]]()
        for before, cut in zip([0, *cuts], cuts, strict=False):
            seen.update(piece := pairs(whole[before:cut]))
            reach = max(reach, *(last[item] for pair in piece for item in pair))
            if reach < cut or (cut - start > 2 and pairs([whole[cut]])[0] in seen):
                yield whole[start:cut]  # its items do not come again, or its pairs start over
                start, seen = cut, set()
        yield whole[start:]


def _squares(grid: Grid, left: int, column: int, rows: Sequence[int]) -> Iterator[Square]:
    """Yield the list, or a list for each respondent or node that the column before it names."""
    pairs = {r: (grid[r, left].text, grid[r, left + 1].text) for r in rows}
    items = dict.fromkeys(name for pair in pairs.values() for name in pair)
    lettered = any(name.casefold() in ("a", "b") for name in items)
    people = bool(answers.WHO.search(grid[rows[0] - 1, left - 1].text[:40]))
    block = f"the list at cell {grid.cell_name((rows[0], left))}"
    parts = _parts(pairs, {r: grid[r, left - 1].text for r in rows})
    for other in (left - 2, column + 1):  # a second column may name the criterion, or the person
        names = {r: f"{grid[r, left - 1].text} {grid[r, other].text}".strip() for r in rows}
        finer = _parts(pairs, names)
        whole = all(part[2:] and _is_whole([pairs[r] for r in part]) for part in finer.values())
        if whole and len(finer) > len(parts):
            parts, people = finer, False
    for name, part in parts.items():
        labels = item_labels(items if people else (x for r in part for x in pairs[r]), block)
        where = grid.area([(part[0], left), (part[-1], column)]).where
        reading = Reading(where, labels, None, (), _beside(grid, left, column, part, rows[0]), name)
        if people and name:
            reading = replace(reading, respondent=name, block=block)
        yield listed_square(reading, [_triple(grid, r, left, column, lettered) for r in part])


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
    a, b, value, reverse = grid[r, left].text, grid[r, left + 1].text, grid[r, column], False
    if column > left + 2:
        value, reverse = answers.sided(grid[r, column - 1], value, Question(0, a, b), lettered)
    return Triple(b if reverse else a, a if reverse else b, value, grid.cell_name((r, column)))


def _beside(grid: Grid, left: int, column: int, rows: Sequence[int], top: int) -> str | None:
    """Refuse a list if a column beside it may change what it means. Its headings are over `top`."""
    terms = ([grid[r, column + k].value for k in range(4)] for r in rows)
    if all(0 < low <= middle <= high <= 5 * low and not more for low, middle, high, more in terms):
        return f"the list holds {FUZZY}"
    undirected = column == left + 2 and not any(answers.is_fraction(grid[r, column]) for r in rows)
    for other in (left - 1, column + 1) if undirected else ():
        texts = ([grid[r, c].text for c in (left, left + 1, other)] for r in rows)
        sides = [answers.choice(x, Question(0, a, b), lettered=other < left) for a, b, x in texts]
        chosen = all(sides) and any(side and side[0] < 0 for side in sides)
        if chosen or _SIDE_HEADING.search(grid[top - 1, other].text[:40]):
            return (
                f"the column with cell {grid.cell_name((rows[0], other))} seems to say which item "
                "is the greater. Name that item just before the value, as in 'A,B,B,5'"
            )
    names = (grid.cell_name((r, column)) for r in rows if grid[r, column + 1].is_number)
    advice = "has another number beside it: pick three columns with --range"
    return next((f"cell {name} {advice}" for name in names), None)
