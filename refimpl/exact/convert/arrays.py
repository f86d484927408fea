"""Read the lists, arrays and tables of other libraries, by protocol."""

import math
from collections.abc import Mapping, Set
from itertools import islice
from typing import Any

import numpy as np

from refimpl.errors import InputError, LimitError

MAX_SIZE = 300


def items(values: Any, place: str, most: int = MAX_SIZE) -> list[Any]:
    """List the rows of a matrix, or the numbers of a row."""
    shape = getattr(values, "shape", None)
    try:
        if isinstance(values, str | bytes | Mapping | Set):
            raise TypeError
        too_long = isinstance(shape, tuple) and max(shape, default=0) > most
        iterator = iter(() if too_long else _unwrapped(values))
    except TypeError:
        raise InputError(f"{place} must be a list, not {type(values).__name__}") from None
    found = list(islice(iterator, most + 1))  # an error inside a generator is the caller's own
    if too_long or len(found) > most:
        limit = MAX_SIZE if most == math.comb(MAX_SIZE, 2) else most
        raise LimitError(f"{place} is too long: the size limit is {limit}")
    return found


def vector_items(values: Any, place: str) -> list[Any]:
    """List the numbers of a vector, which in a library's own type may be one row or column."""
    found = items(values, place)
    is_table = hasattr(values, "tolist") or hasattr(values, "to_numpy")
    has_rows = found and all(isinstance(row, list | tuple | np.ndarray) for row in found)
    if is_table and has_rows and (len(found) == 1 or all(len(row) == 1 for row in found)):
        return items([x for row in found for x in row], place)
    return found


def check_same_order(first: Any, second: Any, places: str) -> None:
    """Refuse two labelled tables whose rows name the same items in different orders."""
    if hasattr(first, "iloc") and hasattr(second, "iloc"):
        ours, theirs = (list(map(str, table.index)) for table in (first, second))
        if ours != theirs and sorted(ours) == sorted(theirs):
            raise InputError(f"{places} have the same labels in different orders: reorder one")


def _unwrapped(values: Any) -> Any:
    if type(values) is list:
        return values
    if hasattr(values, "iloc") and hasattr(values, "columns"):  # each column has its own type
        check_same_order(values, values.T, "the rows and the columns")
        return zip(*(_unwrapped(column) for _, column in values.items()), strict=True)
    values = values.to_numpy() if hasattr(values, "to_numpy") else values
    if isinstance(values, np.ndarray) and values.dtype.kind == "f" and values.dtype != np.float64:
        return np.asarray(np.ma.filled(values, np.nan))  # a double would mean another fraction
    return values.tolist() if hasattr(values, "tolist") else values
