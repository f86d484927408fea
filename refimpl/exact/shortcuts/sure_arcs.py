"""Settle at once the pairs that are provably far from a tie.

Each of w_i, w_j and a_ij is taken within a relative 2^-23 of its true value and between 1e-100 and
1e100. So the float w_i/(w_j·a_ij) neither overflows nor errs by 2^-21, and a value above
1 + 2^-20 proves the arc i → j and rules out j → i. A NaN proves nothing.
"""

from collections.abc import Callable, Sequence
from itertools import permutations
from operator import is_

import numpy as np
from numpy.typing import NDArray

from refimpl.exact import shortcuts
from refimpl.exact.balls import working_at
from refimpl.exact.real import Number, Real, enclose
from refimpl.exact.rows import Arcs, Pair, Rows
from refimpl.exact.shortcuts import float_bounds

MARGIN = 2.0**-20
WEIGHT_BITS = 23
_FINE_BITS = 128


def sure_and_unknown(
    rows: Rows,
    w: Sequence[Number],
    beyond: float = 0,
    is_enough: Callable[[Arcs, Arcs], bool] | None = None,
) -> tuple[Arcs, Arcs]:
    """Return arcs with w_i/w_j > (1 + `beyond`)·a_ij, and both arcs of every other pair.

    No balls are computed if what floats give `is_enough`.
    """
    n = len(w)
    if not shortcuts.ENABLED:
        return frozenset(), frozenset(permutations(range(n), 2))
    x = np.array(_in_floats(rows, w))
    is_sure = x[:, None] / (x * float_bounds.entries(rows)[0]) > (1 + MARGIN) * (1 + beyond)
    sure = _places(is_sure)
    if 2 * len(sure) == n * (n - 1):
        return sure, frozenset()
    unknown = _places(~(is_sure | is_sure.T | np.eye(n, dtype=bool)))
    is_real = [isinstance(weight, Real) for weight in w]
    costly = [(i, j) for i, j in unknown if is_real[i] or is_real[j]]  # fractions compare quickly
    if len(costly) > 8 * n and not (is_enough and is_enough(sure, unknown)):
        more = _sure_in_balls(rows, w, costly, beyond)
        return sure | more, unknown.difference(more, ((j, i) for i, j in more))
    return sure, unknown


def _in_floats(rows: Rows, w: Sequence[Number]) -> list[float]:
    """The floats of the matrix's own Perron vector are mostly at hand."""
    if rows.perron_vector and all(map(is_, w, rows.perron_vector)):
        x, error = float_bounds.perron_vector(rows)
        if error < 2**-WEIGHT_BITS:
            return x
    return [float_bounds.approximate(weight, WEIGHT_BITS) for weight in w]


def _sure_in_balls(rows: Rows, w: Sequence[Number], arcs: list[Pair], beyond: float) -> Arcs:
    """In a nearly consistent matrix all pairs are near a tie, and a formula for each is slow."""
    with working_at(_FINE_BITS):
        x = [enclose(weight, _FINE_BITS) for weight in w]
        raised = [ball + ball * beyond for ball in x]
        return frozenset(
            (i, j) for i, j in arcs if x[i] > raised[j] * enclose(rows[i][j], _FINE_BITS)
        )


def _places(flags: NDArray[np.bool_]) -> Arcs:
    first, second = flags.nonzero()
    return frozenset(zip(first.tolist(), second.tolist(), strict=True))
