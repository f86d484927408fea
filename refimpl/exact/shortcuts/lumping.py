"""Find vertices whose Perron weights are in a known ratio, so that their ties need no algebra.

Both kinds of class below span a subspace that A maps into itself and that has a positive vector.
The Perron vector lies in any such subspace, and is that of a smaller matrix.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from refimpl.errors import UndecidedError
from refimpl.exact.convert.printing import Rational
from refimpl.exact.real import Number, sign
from refimpl.exact.rows import Rows, written
from refimpl.exact.shortcuts import float_bounds

Lumping: TypeAlias = list[tuple[int, Number]]
"""For each vertex i, a pair (k, c) with w_i = c·w_k, where k is the first vertex of its class."""

_ONE = Rational(1)


def classes(rows: Rows) -> Lumping | None:
    """Return a lumping into fewer vertices, if one is found."""
    # Lumped vertices have equal weights, or weights in the ratio of their first entries.
    x, firsts = float_bounds.perron_vector(rows)[0], float_bounds.entries(rows)[0][:, 0].tolist()
    lists = x, [weight / first for weight, first in zip(x, firsts, strict=True)]
    if all(low * (1 + 2**-20) < high for v in lists for low, high in pairwise(sorted(v))):
        return None
    found = (find(rows) for find in (by_proportional_rows, by_symmetry))
    return next((one for one in found if any(k != i for i, (k, _) in enumerate(one))), None)


def by_proportional_rows(rows: Rows) -> Lumping:
    """If row i is c times row k, then Aw = rw gives w_i = c·w_k."""
    a = float_bounds.entries(rows)[0]
    keys = (a @ np.sqrt(np.arange(2, len(a) + 2)) / a[:, 0]).tolist()  # alike for such rows, or NaN
    firsts: list[int] = []
    lumping: Lumping = []
    for i, row in enumerate(rows):
        likely = (k for k in firsts if not abs(keys[k] / keys[i] - 1) > 2**-30)
        k = next((k for k in likely if _is_multiple(row, rows[k])), i)
        firsts += [i] * (k == i)
        lumping.append((k, _ONE if k == i else row[0] / rows[k][0]))
    return lumping


def by_symmetry(rows: Rows) -> Lumping:
    """Group the vertices so that those of a class have the same entries towards each class."""
    first: dict[int, int] = {}
    return [(first.setdefault(colour, i), _ONE) for i, colour in enumerate(_colouring(rows)[0])]


def have_one_root(a: Rows, b: Rows) -> bool:
    """Return True, which is a proof, if symmetry lumps both matrices into the same one."""
    ours, theirs = _colouring(a)[1], _colouring(b)[1]
    return ours is not None and ours == theirs


def lumped(rows: Rows, lumping: Lumping) -> Rows:
    """Return the matrix that acts on the first weights of the classes."""
    members: dict[int, list[tuple[int, Number]]] = {}
    for j, (k, c) in enumerate(lumping):
        members.setdefault(k, []).append((j, c))

    def entry(row: Sequence[Number], part: list[tuple[int, Number]]) -> Number:
        return sum((row[j] * c for j, c in part[1:]), row[part[0][0]])

    return Rows(tuple(entry(rows[i], part) for part in members.values()) for i in members)


def _is_multiple(row: Sequence[Number], other: Sequence[Number]) -> bool:
    with suppress(UndecidedError):
        pairs = zip(reversed(row), reversed(other), strict=True)
        return not any(sign(a * other[0] - b * row[0]) for a, b in pairs)
    return False


def _colouring(rows: Rows) -> tuple[list[int], object]:
    """Return a colour for each vertex, and the entries that each colour has towards each colour.

    Hashes suggest the colours, the same for any labelling. They are then checked exactly.
    """
    if rows.colouring is None:
        codes, is_universal = _codes(rows)
        mixed, hashes, count = _mixed(codes), np.ones(len(rows), np.uint64), 0
        while count < (count := len(set(hashes.tolist()))):
            hashes = _mixed(mixed @ hashes + hashes)
        order = np.lexsort((codes, np.broadcast_to(hashes, codes.shape)))
        by_colour = np.take_along_axis(codes, order, axis=1)
        colours: list[int] = hashes.tolist()
        kinds = {(colour, row.tobytes()) for colour, row in zip(colours, by_colour, strict=True)}
        if len(kinds) > count:
            colours, is_universal = list(range(len(rows))), False
        rows.colouring = colours, (sorted(colours), kinds) if is_universal else None
    return rows.colouring


def _codes(rows: Rows) -> tuple[NDArray[np.uint64], bool]:
    """Number the entries so that only equal ones share a code.

    The flag says that a code packs its fraction's two terms, and so means the same in any matrix.
    """
    with suppress(AttributeError, OverflowError):
        ratios = [x.as_integer_ratio() for row in rows for x in row]  # type: ignore[union-attr]
        terms = np.fromiter(chain.from_iterable(ratios), np.uint64)
        if terms.max() < 2**32:
            return terms.astype(np.uint32).view(np.uint64).reshape(len(rows), -1), True
    known: dict[object, int] = {}
    codes = [[known.setdefault(written(x), len(known) + 1) for x in row] for row in rows]
    return np.array(codes, np.uint64), False


def _mixed(x: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Hash each integer."""
    x = x * np.uint64(0x9E3779B97F4A7C15)
    return x ^ (x >> np.uint64(31))
