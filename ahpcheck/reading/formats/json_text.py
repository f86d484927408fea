"""Tables anywhere in a JSON document."""

import json
import re
import reprlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ahpcheck.reading.cells import read_cell
from ahpcheck.reading.formats.name_lists import PEOPLE, Table, of_items
from ahpcheck.reading.grid import Grid, check_cell_count
from refimpl import InputError

_NAME_KEYS = ("name", "title", "label", "expert", "respondent", "criterion", "id")
_LAST_COMMA = r",(?=\s*+[]}])"
_ROOT = Table(Grid({}, [], "$"), [], {}, {})


def parse(text: str) -> Any:
    """Parse JSON with numbers kept as they were typed. Raises ValueError if it is not JSON."""
    if re.search(_LAST_COMMA, text):
        text = re.sub(rf'("(?:[^"\\\n]|\\.)*+"?)|{_LAST_COMMA}', r"\1", text)
    return json.loads(
        text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_no_repeats
    )


def tables(value: Any, outer: Table = _ROOT) -> Iterator[Table]:
    """Yield each table of rows or records. `outer` has no cells, but the value's path and title."""

    def table(rows: list[list[str]], *notes: str) -> Table:
        grid = Grid.of(enumerate(rows, start=1), outer.grid.name, lettered=False)
        return outer._replace(grid=replace(grid, given=replace(outer.grid.given, notes=notes)))

    if (rows := _rows(value)) is not None:
        yield table(rows, *["Each key is read as a row, not a column."] * isinstance(value, dict))
    elif (rows := _rows_with_pairs(value)) is not None:
        yield table(rows, "A pair such as [1, 2] is read as the fraction 1/2.")
    elif isinstance(value, list) and _is_flat(value):
        yield table([_texts(value)])  # at most it gets a note
    elif isinstance(value, list):
        for k, child in enumerate(value):
            grid = replace(outer.grid, name=f"{outer.grid.name}[{k}]")
            yield from tables(child, outer._replace(grid=grid))
    elif isinstance(value, dict):
        own = {key: str(x) for key, x in value.items() if not isinstance(x, dict | list | None)}
        if sum(read_cell(text).is_number for text in own.values()) > 2:
            yield table([list(own), list(own.values())])  # it may be one respondent of a survey
        lists = of_items((key, _names(child)) for key, child in value.items())
        name, around = _name(value), {**outer.around, **outer.beside}
        person = outer.grid.given.title if PEOPLE.search(outer.grid.name) else ""
        given = replace(outer.grid.given, title=name or person)
        for key, child in value.items():
            grid = replace(outer.grid, name=f"{outer.grid.name}.{key}", given=given)
            yield from tables(child, Table(grid, [*outer.trail, name, key], lists, around))


def _name(value: Any) -> str:
    """Return a text itself, or what an object is called."""
    found = map(value.get, _NAME_KEYS) if isinstance(value, dict) else [value]
    return next((read_cell(x).text for x in found if isinstance(x, str)), "")


def _names(value: Any) -> tuple[str, ...]:
    """Return the names in a list of texts, in a list of objects, or in a mapping to objects."""
    if isinstance(value, dict) and all(isinstance(child, dict) for child in value.values()):
        return tuple(value)
    names = tuple(map(_name, value)) if isinstance(value, list) else ()
    return names if all(names) else ()


def _rows(value: Any) -> list[list[str]] | None:
    children = list(value.values()) if isinstance(value, dict) else value
    if not (isinstance(children, list) and children) or not all(map(_is_flat, children)):
        return None
    heads = [[key] for key in value] if isinstance(value, dict) else [[]] * len(children)
    if all(isinstance(child, list) for child in children):
        return [head + _texts(child) for head, child in zip(heads, children, strict=True)]
    if not all(isinstance(child, dict) for child in children):
        return None
    keys = dict.fromkeys([*(k for head in heads for k in head), *(k for c in children for k in c)])
    heads += [[key] for key in list(keys)[len(heads) :] if isinstance(value, dict)]
    check_cell_count(len(heads) * len(keys))
    body = (_texts(list(map(child.get, keys))) for child in children + [{}] * len(keys))
    header = [""] * len(heads[0]) + list(keys)
    return [header, *(head + row for head, row in zip(heads, body, strict=False))]


def _rows_with_pairs(value: dict[str, Any] | list[Any]) -> list[list[str]] | None:
    """Read a list of rows in which some cells are lists or objects, unless it is a stack."""
    if not (isinstance(value, list) and value and all(isinstance(row, list) for row in value)):
        return None
    nested = [cell for row in value for cell in row if isinstance(cell, dict | list)]
    if not all(map(_is_flat, nested)) or max(map(len, value)) > len(value) + 1:
        return None
    rows = [[_cell_text(cell) for cell in row] for row in value]
    if len(nested) < sum(map(len, rows)):
        return rows if min(map(len, rows)) > 1 else None
    # Two matrices of size 2 that have [1, 1] in these places are all ones.
    is_square = all(len(row) == len(rows) for row in rows)
    is_square = is_square and all(read_cell(row[k]).value == 1 for k, row in enumerate(rows))
    return rows if is_square and (len(rows) > 2 or rows != [["1"] * 2] * 2) else None


def _cell_text(cell: Any) -> str:
    if isinstance(cell, dict) and [key[:3].lower() for key in cell] == ["num", "den"]:
        cell = list(cell.values())
    if not (isinstance(cell, list) and _is_flat(cell)):
        return reprlib.repr(cell) if isinstance(cell, dict | list) else _texts([cell])[0]
    terms = [text.removesuffix(".0") for text in _texts(cell)]
    if len(terms) == 2 and all(map(str.isdigit, terms)):
        return "/".join(terms).removesuffix("/1")
    return f"[{', '.join(terms)}]"


def _is_flat(value: Any) -> bool:
    items = value.values() if isinstance(value, dict) else value
    return isinstance(value, dict | list) and not any(isinstance(x, dict | list) for x in items)


def _texts(values: list[Any]) -> list[str]:
    return ["" if value is None else str(value) for value in values]


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(mapping := dict(pairs)) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the JSON key {key!r} is given twice in one object")
    return mapping
