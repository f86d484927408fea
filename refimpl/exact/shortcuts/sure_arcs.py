"""Answer a question about the arcs w_i/w_j ≥ a_ij, with as little exact arithmetic as it needs.

Floats settle the pairs that are provably far from a tie. Each of w_i, w_j and a_ij is taken
within a relative 2^-24 of its true value and between 1e-100 and 1e100, so the float quotient
w_i/(w_j·a_ij) neither overflows nor errs by 2^-22. A pair that it leaves within 2^-20 of 1 is
*open*, and goes to exact arithmetic if the answer could depend on it.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from refimpl.exact.convert.float_warnings import NO_BLUR, blur, doubt, is_float
from refimpl.exact.formula import Formula
from refimpl.exact.real import Number, enclosures, formula_of, sign
from refimpl.exact.rows import Rows, approximate, floats, greatest_blur

T = TypeVar("T")
Pair: TypeAlias = tuple[int, int]
Arcs: TypeAlias = frozenset[Pair]
Compare: TypeAlias = Callable[[int, int, Number], int]

_MARGIN = 2.0**-20
_FINE_BITS = 128


def ask_of_arcs(rows: Rows, w: Sequence[Number], question: Callable[[Arcs], T]) -> T:
    """Return `question` of the arcs of a reciprocal matrix and a positive vector.

    If it has one answer for two sets of arcs, it must have that answer for each set between them.
    """
    x = np.array([approximate(weight, 2**-24) for weight in w])
    amount = max(greatest_blur(rows), blur(*w))
    margin = _MARGIN if amount is NO_BLUR else _MARGIN + 4 * float(amount)
    is_sure = x[:, None] / (x * floats(rows)[0]) > 1 + margin
    sure = frozenset(_places(is_sure))
    if 2 * len(sure) == len(w) * (len(w) - 1):
        return question(sure)
    unsure = frozenset((i, j) for i, j in _places(~(is_sure | is_sure.T)) if i != j)
    if (answer := question(sure)) == question(sure | unsure):
        return answer
    open_pairs = sorted((i, j) for i, j in unsure if i < j)
    compare = _comparer(w, is_busy=len(open_pairs) > 4 * len(w))
    signs = {(i, j): compare(i, j, rows[i][j]) for i, j in open_pairs}
    forward = {(i, j) for (i, j), side in signs.items() if side >= 0}
    arcs = sure | forward | {(j, i) for (i, j), side in signs.items() if side <= 0}
    if amount is not NO_BLUR:
        doubtful = [pair for pair, side in signs.items() if _hangs(rows, w, pair, side, compare)]
        _warn_if_they_matter(doubtful, arcs, question)
    return question(arcs)


def _places(flags: NDArray[np.bool_]) -> Iterator[Pair]:
    first, second = flags.nonzero()
    return zip(first.tolist(), second.tolist(), strict=True)


def _comparer(w: Sequence[Number], *, is_busy: bool) -> Compare:
    """Give the sign of w_i − entry·w_j. For many pairs, integer bounds on the weights go first."""
    ends = [_integer_bounds(weight) for weight in w] if is_busy else None
    first: dict[Formula, int] = {}
    alike = [first.setdefault(formula_of(weight), i) for i, weight in enumerate(w)]

    def compare(i: int, j: int, entry: Number) -> int:
        side = 0
        if isinstance(entry, Fraction):
            p, q = entry.as_integer_ratio()
            if alike[i] == alike[j]:
                return (q > p) - (q < p)
            if ends:
                side = (ends[i][0] * q > ends[j][1] * p) - (ends[i][1] * q < ends[j][0] * p)
        return side or sign(w[i] - entry * w[j])

    return compare


def _integer_bounds(weight: Number) -> tuple[int, int]:
    low, high = next(enclosures(weight, _FINE_BITS))
    return int(low * 4**_FINE_BITS) - 1, int(high * 4**_FINE_BITS) + 1


def _hangs(rows: Rows, w: Sequence[Number], pair: Pair, side: int, compare: Compare) -> bool:
    """Tell whether the last bits of floats could change the arcs of this pair."""
    i, j = pair
    entry = rows[i][j]
    if side:
        amount = blur(w[i], w[j], entry)
        return amount is not NO_BLUR and compare(i, j, entry * (1 + side * amount)) != side
    # A tie that a construction made is exact. One between two floats may be luck.
    return is_float(w[i]) and is_float(w[j]) and (is_float(entry) or blur(entry) is NO_BLUR)


def _warn_if_they_matter(
    doubtful: Sequence[Pair], arcs: Arcs, question: Callable[[Arcs], T]
) -> None:
    both = frozenset([*doubtful, *((j, i) for i, j in doubtful)])
    last = question(arcs | both)

    def suffice(count: int) -> bool:
        some = {arc for i, j in doubtful[:count] for arc in ((i, j), (j, i))}
        return question(arcs - both | some) == last

    if not suffice(0):
        i, j = doubtful[
            bisect_left(range(len(doubtful)), True, key=suffice) - 1
        ]  # one that matters
        doubt(f"at the pair ({i}, {j}), weight [{i}] over weight [{j}] equals entry [{i}][{j}]")
