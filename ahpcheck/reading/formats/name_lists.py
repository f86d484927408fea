"""Match the lists of names in JSON or code with the matrices whose items they name."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from ahpcheck.reading.grid import Grid, check_cell_count
from refimpl.internal import MAX_SIZE

PEOPLE = re.compile(r"(?i)expert|respond|partici|deci[ds]|rater|judge(?!me)|user|author")
_LEVELS = {"sub": "sub", "crit": "criteria", "krit": "criteria", "alt": "alternatives"}
_NAMING = re.compile(r"(?i)label|name|item|column|index|child|node|factor|option|attribut|^$")


class Table(NamedTuple):
    grid: Grid
    trail: Sequence[str]
    """The keys that lead to it, and the names of the objects on the way. In code, its variable."""
    beside: Mapping[str, tuple[str, ...]]
    """The lists of names in its own object, by their keys."""
    around: Mapping[str, tuple[str, ...]]
    """And those in the objects around that."""


def of_items(lists: Iterable[tuple[str, tuple[str, ...]]]) -> dict[str, tuple[str, ...]]:
    """Keep the last few lists that, by their keys and their names, may name items."""
    keyed = ((k, x) for k, x in lists if (_level(k) or _NAMING.search(k)) and not PEOPLE.search(k))
    return dict([(k, x) for k, x in keyed if 0 < len(set(x)) == len(x) <= MAX_SIZE][-10:])


def labelled(tables: Iterable[Table]) -> list[Grid]:
    """Give each grid the one list that belongs to it, if there is such a list."""
    choices, count = [], 0
    for table in tables:
        check_cell_count(count := count + len(table.grid.cells) + 1)
        choices.append((table.grid, *_choice(table)))
    # A list that merely fits may as well belong to another matrix of that size.
    uses = Counter(names for grid, names, _ in choices if grid[0, 0].marks_diagonal)
    chosen = ((grid, names if sure or uses[names] < 2 else ()) for grid, names, sure in choices)
    return [replace(grid, given=replace(grid.given, labels=names)) for grid, names in chosen]


def _choice(table: Table) -> tuple[tuple[str, ...], bool]:
    """Return the names that fit a table, and whether more than their number speaks for them."""
    size, own_key = len(table.grid.numbers), "".join(table.trail[-1:])
    lists = {**table.around, **table.beside}
    path = f" {_words(' '.join(table.trail))} "
    # A matrix that is filed under Cost compares other things than Cost and its fellows.
    outer = (key for key in lists if _level(key) or key not in table.beside)
    parents = {key for key in outer if any(f" {_words(name)} " in path for name in lists[key])}
    said = [level for level in map(_level, table.trail) if level]
    level = said[-1] if said and not (parents and said[-1] == "criteria") else ""
    fitting = [key for key in lists if len(lists[key]) == size and key not in parents]
    plain = [k for k in fitting if not _level(k) and _level(own_key) in ("", "criteria")]
    if level:
        near = [key for key in plain if key in table.beside or level == "criteria"]
        keys = [key for key in fitting if _level(key) == level] or near
    else:
        keys = [key for key in fitting if key in table.beside] or fitting
    if len({lists[key] for key in keys}) != 1:
        return () if fitting else table.beside.get("labels", ()), True  # too few is an error
    if level == "criteria" and table.grid.name.endswith("]") and fitting[1:]:
        return (), True  # a stack of "criteria matrices" may hold one for each criterion
    by_elimination = {"criteria", "alternatives"} <= set(map(_level, lists))
    if _level(keys[0]) == "alternatives" and not (level or parents or by_elimination):
        return lists[keys[0]] if keys[0] in table.beside else (), False
    of_people = any(map(PEOPLE.search, table.trail))
    return lists[keys[0]], bool(level or parents or by_elimination or of_people or keys[0] in plain)


def _level(key: str) -> str:
    """Tell which level of a hierarchy a key speaks of first."""
    match = re.search(rf"\b({'|'.join(_LEVELS)})", _words(key))
    return _LEVELS[match[1]] if match else ""


@lru_cache(maxsize=4096)
def _words(key: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", key[-999:]))).lower()
