"""Read a weight vector that the user typed or saved. Its numbers are taken as they stand."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from ahpcheck.reading.cells import BLANK, Cell, read_cell
from ahpcheck.reading.formats import detection, json_text
from ahpcheck.reading.grid import Place, check_cell_count
from ahpcheck.text import first_few
from refimpl import InputError

# A known label or any other name, and then a figure that no second figure follows.
_ITEM = (
    r"(?<!\w)(KNOWN|[^\W\d][^,;:=\d]{0,80}?(?:\B\d+)?)(?: ?[:=] ?| )"
    r"(\d(?:[\d./]|,(?=\d)|[eE][+-]?(?=\d))*+(?: ?%)?+)(?! \d)"
)


_Vector = tuple[list[Cell], Sequence[str]]  # the figures, and their names if they have any


@lru_cache(maxsize=16)  # one set of weights may be held against many matrices
def match_weights(
    data: bytes, labels: tuple[str, ...], encoding: str | None = None
) -> tuple[list[Cell], list[str]]:
    """Return a cell for each label, matched by name if the weights have names, and notes."""
    expected = f"the weights must be one row or column of {len(labels)} numbers"
    vectors, numbered = list(_vectors(data, labels, encoding)), all(map(str.isdigit, labels))
    fitting = [(cells, names) for cells, names in vectors if len(cells) == len(labels)]
    fitting = [(x, names) for x, names in fitting if all(c.is_numeric for c in x)] or fitting[:1]
    fitting = [v for v in fitting if _matches(v[1], labels) and not numbered] or fitting
    if not fitting:
        count = max((len(cells) for cells, _ in vectors), default=0)
        cause = f"but there are {count}" if count else "with no other numbers"
        raise InputError(f"{expected}, {cause}")
    if len({tuple(cell.value for cell in cells) for cells, _ in fitting}) > 1:
        raise InputError("the commas in the weights are ambiguous: part the numbers with ;")
    (cells, names), notes = max(fitting, key=lambda vector: any(vector[1])), []
    if _matches(names, labels):
        cells = [cells[_keys(names).index(key)] for key in _keys(labels)]
    elif any(names) and list(names) != list(labels):
        if not numbered:
            raise InputError(f"the weights are labelled {names}, but the matrix {list(labels)}")
        notes = [f"The matrix has no labels, so these keep their order: {first_few(names, 8)}."]
    for label, cell in zip(labels, cells, strict=True):
        if cell.value <= 0:
            cause = "is not positive" if cell.is_number else cell.problem or "is not a number"
            raise InputError(f"the weight of {label}, {cell.text[:40]!r}, {cause}")
    if len({cell.text.endswith("%") for cell in cells}) > 1:
        raise InputError(f"{expected}, all or none of them with %")
    return cells, notes


def _keys(names: Sequence[str]) -> list[str]:
    keys = [name.casefold().rstrip(":= ") for name in names]
    return keys if len(set(keys)) == len(keys) else list(names)


def _matches(names: Sequence[str], labels: Sequence[str]) -> bool:
    return len(set(names)) == len(labels) and sorted(_keys(names)) == sorted(_keys(labels))


def _vectors(data: bytes, labels: Sequence[str], encoding: str | None) -> Iterator[_Vector]:
    """Yield each way to read the weights: as JSON, as a sentence, and from each layout's table."""
    content = detection.content(data, None, encoding)
    text = content.text.strip()
    if text.startswith(("[", "{", "(")):
        with suppress(ValueError, RecursionError):
            value = json_text.parse(text)
            value = value.get("weights", value) if isinstance(value, dict) else value
            names = list(value) if isinstance(value, dict) else []
            values = value.values() if names else value if isinstance(value, list) else [value]
            yield [_figure(read_cell(str(x))) for x in values], names
            return
        text = re.sub(r"[\[\](){}'\"]", "", text)
    # As in the report's own line: "…: Price 0.43, Battery 0.41." or "…: 0.43, 0.41."
    known = "|".join(map(re.escape, sorted((x for x in labels if not x.isdigit()), key=len)[::-1]))
    if len(items := re.findall(_ITEM.replace("KNOWN", known or "$^"), " ".join(text.split()))) > 1:
        yield [_figure(read_cell(x.removesuffix("."))) for _, x in items], [x for x, _ in items]
    text = re.sub(r"^[^\d]*: (?=[\d.,;/%e\s-]*$)|(?<=[\d%])\.$", "", text)
    for grids in content._replace(text=text).layouts():
        for grid in grids:
            figures = {place: _figure(cell) for place, cell in grid.cells.items()}
            yield from _column(figures, labels)
            yield from _column({(c, r): cell for (r, c), cell in figures.items()}, labels)


def _column(cells: Mapping[Place, Cell], labels: Sequence[str]) -> Iterator[_Vector]:
    """Yield a table's one column of weights, with the names that stand anywhere beside it."""
    numeric = sorted(place for place, cell in cells.items() if cell.is_numeric)
    rows = range(numeric[0][0], numeric[-1][0] + 1) if numeric else range(0)
    indices = sorted({c for r, c in cells if r in rows})
    check_cell_count(len(rows) * len(indices))
    columns = {c: [cells.get((r, c), BLANK) for r in rows] for c in indices}
    texts = {c: [cell.text for cell in column] for c, column in columns.items()}
    weights = [c for c in indices if any(cell.is_numeric for cell in columns[c])]
    naming = [c for c in indices if _matches(texts[c], labels) and weights != [c]][:1]
    words = {c: set(texts[c]) - {""} for c in indices if c not in weights}
    naming += [c for c, names in words.items() if len(names) > 1 or names & set(labels)]
    headings = {c: cell.text for (r, c), cell in sorted(cells.items()) if r < rows.start}
    weights = [c for c in weights if c not in naming[:1] and headings.get(c, "").lower() != "rank"]
    if [headings.get(c) for c in weights[:-1]] == ["now"]:  # the report's table of new weights
        del weights[0]
    if len(weights) == 1:
        yield columns[weights[0]], texts[naming[0]] if naming else ()


def _figure(cell: Cell) -> Cell:
    """Read 42% as 42, since scaling all weights alike changes nothing. It counts as rounded."""
    number = read_cell(cell.text.removesuffix("%"))
    if not (cell.text.endswith("%") and number.is_number):
        return cell
    return replace(number, text=cell.text, unit=number.unit or Fraction(1))
