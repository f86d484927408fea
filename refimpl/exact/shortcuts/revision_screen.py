"""Rule out changes of one entry that cannot cure a large matrix, many at a time, in floats.

A change is dropped only with a proof, from a positive vector x and its image Bx under the changed
matrix B. Either Birkhoff's bound shows that all arcs between one part and the rest point the same
way, or the least (Bx)_i/x_i, which is at most B's Perron root, is above the root allowed.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from refimpl.exact import shortcuts
from refimpl.exact.rows import Floats, Pair, Rows
from refimpl.exact.shortcuts import float_bounds, lumping
from refimpl.exact.shortcuts.float_bounds import MAX_ENTRY
from refimpl.exact.shortcuts.sure_arcs import MARGIN

Change: TypeAlias = tuple[Pair, Fraction]
Indices: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

_LEAST_SIZE = 10
_CELLS = 2**15
_ROUNDS = 15
_ROOT_MARGIN = 2.0**-40
"""This exceeds the error of a computed (Bx)_i/x_i at every size up to 300."""


class Changed(NamedTuple):
    """Many matrices: the k-th is `a` with the entry [i[k]][j[k]] set to new[k]."""

    a: Floats
    error: float
    i: Indices
    j: Indices
    new: Floats

    def only(self, which: Indices) -> "Changed":
        return Changed(self.a, self.error, self.i[which], self.j[which], self.new[which])

    def row(self, vertices: Indices) -> Floats:
        """Return row vertices[k] of the k-th matrix, for each k."""
        found = self.a[vertices]
        for row, column, value in ((self.i, self.j, self.new), (self.j, self.i, 1 / self.new)):
            [hit] = np.nonzero(row == vertices)
            found[hit, column[hit]] = value[hit]
        return found

    def iterate(self, x: Floats, steps: int) -> tuple[Floats, Floats]:
        """Multiply x[k] by the k-th matrix repeatedly, and return the last two vectors."""
        changed_rows = [(vertices, self.row(vertices)) for vertices in (self.i, self.j)]
        for _ in range(steps):
            before, x = x, x @ self.a.T
            for vertices, row in changed_rows:
                x[np.arange(len(x)), vertices] = np.einsum("kj,kj->k", row, before)
        return before, x

    def vector_error(self, ratios: Floats) -> Floats:
        """Bound the error of each vector from its ratios (Bx)_i/x_i."""
        spread = float(max(self.a.max(), self.new.max(), 1 / self.new.min())) ** 2
        stretch: Floats = ratios.max(axis=1) / ratios.min(axis=1)
        return float_bounds.birkhoff_error(len(self.a), self.error, spread, stretch)

    def stay_apart(self, x: Floats, error: Floats, part: Sequence[int], side: int) -> Flags:
        """Tell for each k if `part` is surely a source (side 1) or a sink (side −1)."""
        rest, apart = np.setdiff1d(np.arange(len(self.a)), part), error < 1
        for v in part:
            quotients = x[:, [v]] / x / self.row(np.full(len(x), v))
            apart &= (quotients[:, rest] ** side).min(axis=1) > 1 + error + MARGIN
        return apart


def not_ruled_out(
    rows: Rows, components: Sequence[Sequence[int]], changes: list[Change], lower_root_only: bool
) -> list[Change]:
    """Drop changes that provably keep the source or the sink apart, or raise the root if asked."""
    if not shortcuts.ENABLED or len(rows) < _LEAST_SIZE or len(components) == 1:
        return changes
    a, error = float_bounds.entries(rows)
    start, start_error = float_bounds.perron_vector(rows)
    new = np.array([float_bounds.approximate(entry, 52) for _, entry in changes])
    if not (start_error < 1 and 1 / MAX_ENTRY < new.min() <= new.max() < MAX_ENTRY):
        return changes
    most = float(a[0] @ start) * (1 + 2 * start_error) if lower_root_only else np.inf
    end = (components[0], 1) if len(components[0]) < len(components[-1]) else (components[-1], -1)
    i, j = np.array([pair for pair, _ in changes]).T
    every, kept = Changed(a, error, i, j, new), []
    for left in np.array_split(np.arange(len(new)), -(-len(new) * len(a) // _CELLS)):
        x = np.tile(start, (len(left), 1))
        for _ in range(_ROUNDS):
            changed = every.only(left)
            x, image = changed.iterate(x / x[:, :1], 4)
            errors = changed.vector_error(ratios := image / x)
            is_higher = ratios.min(axis=1) > most * (1 + _ROOT_MARGIN)
            is_left = ~(changed.stay_apart(x, errors, *end) | is_higher)
            left, x = left[is_left], x[is_left]
            if (errors[is_left] < MARGIN).all():  # more rounds would drop no more
                break
        kept += left.tolist()
    return [changes[k] for k in kept]


def need_no_sorting(matrices: Sequence[Rows]) -> bool:
    """Tell whether symmetry gives these large matrices one root. The first cure is then least."""
    is_large = shortcuts.ENABLED and all(len(rows) >= _LEAST_SIZE for rows in matrices)
    return is_large and all(lumping.have_one_root(matrices[0], rows) for rows in matrices[1:])
