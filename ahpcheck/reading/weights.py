"""Read a weight vector that the user typed or saved. Its numbers are taken as they stand."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from ahpcheck.reading.cells import Cell, read_cell
from ahpcheck.reading.formats import detection, json_text
from ahpcheck.reading.grid import Grid
from refimpl import InputError

Named = list[tuple[str, Cell]]


def read_weights(data: bytes, labels: Sequence[str], encoding: str | None = None) -> list[Cell]:
    """Return a cell for each label, from one row or column, matched by name if it has names."""
    lines = _parsed(data, encoding)
    fitting = [line for line in lines if len(line) == len(labels)]
    fitting = [line for line in fitting if all(c.is_numeric for _, c in line)] or fitting[:1]
    if not fitting:
        count = max(map(len, lines), default=0)
        raise InputError(
            f"the weights must be one row or column of {len(labels)} numbers"
            + (f", but there are {count}" if count else ", with no other numbers")
        )
    if len({tuple(cell.value for _, cell in line) for line in fitting}) > 1:
        raise InputError("the commas in the weights are ambiguous: part the numbers with ;")
    line = max(fitting, key=lambda line: sum(name in labels for name, _ in line))
    names = [name for name, _ in line]
    if sorted(names) == sorted(labels) and len(set(names)) == len(names):
        line = sorted(line, key=lambda named: labels.index(named[0]))
    elif all(names) and names != list(labels) and not all(label.isdigit() for label in labels):
        raise InputError(f"the weights are labelled {names}, but the matrix {list(labels)}")
    for label, (_, cell) in zip(labels, line, strict=True):
        if cell.value <= 0:
            cause = "is not positive" if cell.is_number else cell.problem or "is not a number"
            raise InputError(f"the weight of {label}, {cell.text[:40]!r}, {cause}")
    return [cell for _, cell in line]


@lru_cache(maxsize=1)  # one set of weights may be held against many matrices
def _parsed(data: bytes, encoding: str | None) -> list[Named]:
    return [line for line in _lines(data, encoding) if line]


def _lines(data: bytes, encoding: str | None) -> Iterator[Named]:
    content = detection.content(data, None, encoding)
    text = content.text
    if text.lstrip().startswith(("[", "{", "(")):
        with suppress(ValueError, RecursionError):
            value = json_text.parse(text)
            value = value.get("weights", value) if isinstance(value, dict) else value
            value = value if isinstance(value, dict | list) else [value]
            items = value.items() if isinstance(value, dict) else (("", x) for x in value)
            yield [(name, read_cell(str(x))) for name, x in items]
            return
        content = detection.content(re.sub(r"[\[\]()]", "", text).encode(), None, None)
    yield from (_line(grid) for grids in content.layouts() for grid in grids)


def _line(grid: Grid) -> Named:
    """If the numbers lie in one row or column, return its cells from the first to the last."""
    if not any(cell.is_numeric for cell in grid.cells.values()):
        grid.cells = {place: _from_percent(cell) for place, cell in grid.cells.items()}
    places = sorted(p for p, cell in grid.cells.items() if cell.is_numeric)
    if not places:
        return []
    (top, left), (bottom, right) = places[0], places[-1]
    if top == bottom:
        return [(grid[top - 1, c].text, grid[top, c]) for c in range(left, right + 1)]
    if all(c == left for _, c in places):
        return [(grid[r, left - 1].text, grid[r, left]) for r in range(top, bottom + 1)]
    return []


def _from_percent(cell: Cell) -> Cell:
    """Scaling all weights alike changes nothing. A whole percentage is a rounded figure."""
    number = read_cell(cell.text.removesuffix("%"))
    return replace(number, unit=number.unit or Fraction(1)) if number.is_number else cell
