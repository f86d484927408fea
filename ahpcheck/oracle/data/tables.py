"""Tables of the random index: the known ones, and one that a user declares."""

import reprlib
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from importlib.resources import files

import numpy as np

from refimpl import InputError
from refimpl.internal import MAX_SIZE, positive, to_fraction

FORMULAS: dict[str, tuple[str, Callable[[int], Fraction]]] = {
    "alonso-lamata-fit": (
        "Alonso and Lamata's (2006) formula (1.7699n − 4.3513)/(n − 1), as in R's ahp",
        lambda n: (Fraction("1.7699") * n - Fraction("4.3513")) / (n - 1),
    ),
    "fit-1.98": (
        "the formula 1.98(n − 2)/n, as in many public programs",
        lambda n: Fraction("1.98") * (n - 2) / n,
    ),
}


@dataclass(frozen=True)
class Table:
    """The random index by size, from size 3."""

    name: str
    source: str
    values: Mapping[int, Fraction]

    @property
    def family(self) -> str:
        return self.name.partition("/")[0]

    def nearest(self, n: int) -> Fraction:
        """Return the index of this size or, past the end, the last one."""
        return self.values[max((k for k in self.values if k <= n), default=min(self.values))]

    def bounds(self, n: int) -> tuple[Fraction, Fraction]:
        """Bound the index. Past the table's end it may be any that could carry the table on."""
        last = self.nearest(n)
        return (last, last) if n in self.values else (last * 9 / 10, max(last * 5 / 4, Fraction(2)))


@cache
def known_tables() -> dict[str, Table]:
    listed = tomllib.loads(files(__package__).joinpath("tables.toml").read_text("utf-8"))
    tables = [
        Table(name, entry["source"], dict(enumerate(map(Fraction, entry["values"].split()), 3)))
        for name, entry in listed.items()
    ]
    for name, (source, formula) in FORMULAS.items():
        tables.append(Table(name, source, {n: formula(n) for n in range(3, MAX_SIZE + 1)}))
    return {table.name: table for table in tables}


def read_table(given: object) -> Table:
    """Read a known table's name, a mapping from sizes, or a list of values.

    Lists start at size 0, 1, 2 or 3, as their authors like, so a list counts from its first value
    between 0.1 and 1.

    >>> read_table([0, 0, 0.5, 0.9]).values == read_table({"2": 0, "3": "1/2", "4": 0.9}).values
    True
    """
    if isinstance(given, str) and given in known_tables():
        return known_tables()[given]
    if isinstance(given, str) and not given[:1].isdigit():
        names = ", ".join(known_tables())
        raise InputError(f"no random index is called {reprlib.repr(given)}; they are {names}")
    values = {n: positive(x, f"the random index of size {n}") for n, x in _by_size(given).items()}
    if not values:
        raise InputError("the random index must have values by size, and below 1 at size 3")
    table = Table(
        "declared", "as declared", {n: Fraction(to_fraction(x)) for n, x in values.items()}
    )
    for known in known_tables().values():
        for step in (1, -1):
            shared = [n for n in values if n + step in known.values]
            if len(shared) > 2 and all(values[n] == known.values[n + step] for n in shared):
                raise InputError(f"the random index is the table {known.name} shifted by one size")
    return table


def _by_size(given: object) -> dict[int, object]:
    if isinstance(given, Mapping):
        sizes = {int(k): x for k, x in given.items() if str(k).isdecimal() and len(str(k)) < 9}
        return {n: x for n, x in sizes.items() if n >= 3} if len(sizes) == len(given) else {}
    listed = given.split(",") if isinstance(given, str) else given
    numbers = [to_fraction(x, "a random index") for x in listed] if np.iterable(listed) else []
    start = next((k for k, x in enumerate(numbers) if Fraction(1, 10) < x < 1), len(numbers))
    return dict(enumerate(numbers[start:], 3))
