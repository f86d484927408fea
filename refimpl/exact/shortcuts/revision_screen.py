"""Speed for a search over changes of one entry, in a large matrix. No result depends on it."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from refimpl.exact.eigenvector import eigenvalue
from refimpl.exact.real import formula_of, sign
from refimpl.exact.rows import Rows, floats
from refimpl.exact.shortcuts.float_bounds import (
    Floats,
    birkhoff_error,
    of_fraction,
    of_perron_vector,
)
from refimpl.exact.shortcuts.lumping import have_one_root

T = TypeVar("T")
Change: TypeAlias = tuple[tuple[int, int], Fraction]
Indices: TypeAlias = NDArray[np.intp]

_LEAST_SIZE = 10
_CELLS = 2**15
_STEPS = 60


def compare_roots(a: Rows, b: Rows) -> int:
    """Return the sign of the difference of two Perron roots. Symmetry explains most ties."""
    (x, error), (y, more) = (formula_of(eigenvalue(rows)).estimate for rows in (a, b))
    if abs(x - y) > 2 * (x * error + y * more):
        return 1 if x > y else -1
    return 0 if have_one_root(a, b) else sign(eigenvalue(a) - eigenvalue(b))


def by_root(
    items: Sequence[T], rows: Callable[[T], Rows], keep: Callable[[T], bool]
) -> Iterable[T]:
    """Give the items to keep, the least Perron root first, and in their order for a tie."""
    kept, is_large = filter(keep, items), items and len(rows(items[0])) >= _LEAST_SIZE
    if is_large and all(have_one_root(rows(items[0]), rows(item)) for item in items[1:]):
        return kept  # which asks only as far as the caller goes
    key = cmp_to_key(compare_roots)
    return sorted(kept, key=lambda item: key(rows(item)))


def hopeful(
    rows: Rows, components: Sequence[Sequence[int]], changes: list[Change], lower_root_only: bool
) -> list[Change]:
    """Drop changes that provably keep the source or the sink apart, or raise the root if asked."""
    a, error = floats(rows)
    if len(a) < _LEAST_SIZE or len(components) == 1:
        return changes
    start, start_error = of_perron_vector(a, error)
    new = np.array([of_fraction(entry)[0] for _, entry in changes])
    if not (start_error < 1 and 2**-16 < new.min() <= new.max() < 2**16):
        return changes
    most = float(a[0] @ start) * (1 + 2 * start_error) if lower_root_only else np.inf
    end = (components[0], 1) if len(components[0]) < len(components[-1]) else (components[-1], -1)
    i, j = np.array([pair for pair, _ in changes]).T
    batches = np.array_split(np.arange(len(new)), -(-len(new) * len(a) // _CELLS))
    left = (k[_unrefuted(a, error, start, i[k], j[k], new[k], end, most)] for k in batches)
    return [changes[k] for batch in left for k in batch.tolist()]


def _unrefuted(
    a: Floats,
    error: float,
    start: Sequence[float],
    i: Indices,
    j: Indices,
    new: Floats,
    end: tuple[Sequence[int], int],
    most: float,
) -> Indices:
    """Iterate all changed matrices at once, with one guess to a row of x, and certify each."""
    spread = max(a.max(), new.max(), 1 / new.min()) ** 2
    left, x = np.arange(len(new)), np.tile(start, (len(new), 1))
    (part, side), rest = end, np.setdiff1d(np.arange(len(a)), end[0])

    def changed_rows(vertex: Indices) -> Floats:
        found = a[vertex]
        for row, column, value in ((i, j, new), (j, i, 1 / new)):
            [hit] = np.nonzero(row[left] == vertex)
            found[hit, column[left][hit]] = value[left][hit]
        return found

    for _ in range(_STEPS // 4):
        changed = [(vertex, changed_rows(vertex)) for vertex in (i[left], j[left])]
        for _ in range(4):
            before, x = x, x @ a.T
            for vertex, row in changed:
                x[np.arange(len(left)), vertex] = np.einsum("kj,kj->k", row, before)
        ratios, x = x / before, before / before[:, :1]
        low = ratios.min(axis=1)
        bound = birkhoff_error(len(a), 2 * error, spread, ratios.max(axis=1) / low)
        apart = bound < 1
        for v in part:
            quotient = x[:, [v]] / x / changed_rows(np.full(len(left), v))
            apart &= (quotient[:, rest] ** side).min(axis=1) > 1 + bound + 2**-20
        kept = ~(apart | (low > most * (1 + 2**-40)))
        left, x = left[kept], x[kept]
        if (bound[kept] < 2**-20).all():
            break
    return left
