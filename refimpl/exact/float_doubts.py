"""Find out, after a decision, whether the last bits of floats could have changed it.

Each `about_…` function says what is in doubt, or returns None. No result depends on one.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, combinations, pairwise, permutations
from typing import Any, TypeAlias

from refimpl.errors import UndecidedError
from refimpl.exact.convert.float_warnings import MUTED, NO_BLUR, blur, doubt, is_float
from refimpl.exact.real import Number, apparent_sign, nearly_equal
from refimpl.exact.rows import Arcs, Pair, Rows, greatest_blur
from refimpl.exact.shortcuts.sure_arcs import sure_and_unknown

Vector: TypeAlias = Sequence[Number]


@contextmanager
def one_warning(about: Callable[..., str | None], rows: Rows, *vectors: Any) -> Iterator[None]:
    """Mute the comparisons inside, and then warn once if `about` these numbers has a doubt."""
    if greatest_blur(rows) is NO_BLUR and blur(*chain(*vectors)) is NO_BLUR:
        yield
        return
    what, token = None, MUTED.set(True)
    try:
        yield
        with suppress(UndecidedError):
            what = about(rows, *vectors)
    finally:
        MUTED.reset(token)
    if what:
        doubt(what)


def about_consistency(a: Rows) -> str | None:
    """There is doubt if some triple fails, and all that fail are nearly consistent."""
    first = None
    for j, k in combinations(range(len(a)), 2):
        if nearly_equal(a[0][j] * a[j][k], a[0][k]):
            first = first or (j, k)
        elif apparent_sign(a[0][j] * a[j][k] - a[0][k]):
            return None
    return first and f"at the pair {first}, the entry is consistent with those of row [0]"


def about_dominance(a: Rows, v: Vector, w: Vector) -> str | None:
    """There is doubt if v is nowhere plainly worse, and somewhere nearly as good as w."""
    doubtful = {}
    for i, j in permutations(range(len(a)), 2):
        gain = abs(a[i][j] - w[i] / w[j]) - abs(a[i][j] - v[i] / v[j])
        side = apparent_sign(gain)
        if side and apparent_sign(w[i] / w[j] * blur(gain) - gain * side) >= 0:
            doubtful[side] = i, j
        elif side < 0:
            return None
    pair = doubtful.get(-1) or doubtful.get(1)
    return pair and f"at the pair {pair}, the two vectors fit the entry equally well"


def about_ranking(_: Rows, w: Vector) -> str | None:
    order = sorted(range(len(w)), key=w.__getitem__, reverse=True)
    pair = next(((i, j) for i, j in pairwise(order) if nearly_equal(w[i], w[j])), None)
    return pair and f"at the pair {pair}, the two weights are equal"


def about_arcs(question: Callable[[Arcs], object], a: Rows, w: Vector) -> str | None:
    """There is doubt if the answer changes with the arcs of the pairs that nearly tie."""
    sure, near = sure_and_unknown(a, w, 4 * float(max(greatest_blur(a), blur(*w))))
    sides = {(i, j): apparent_sign(w[i] - a[i][j] * w[j]) for i, j in sorted(near) if i < j}
    doubtful = [pair for pair, side in sides.items() if _hangs(a, w, pair, side)]
    plain = sides.keys() - set(doubtful)
    firm = sure.union(
        (pair for pair in plain if sides[pair] >= 0), ((j, i) for i, j in plain if sides[i, j] <= 0)
    )

    def with_ties(count: int) -> object:
        return question(firm.union(doubtful[:count], ((j, i) for i, j in doubtful[:count])))

    if not doubtful or with_ties(0) == (last := with_ties(len(doubtful))):
        return None
    enough = bisect_left(range(len(doubtful)), True, key=lambda count: with_ties(count) == last)
    i, j = doubtful[enough - 1]  # the pair that changed the answer
    return f"at the pair ({i}, {j}), weight [{i}] over weight [{j}] equals entry [{i}][{j}]"


def _hangs(a: Rows, w: Vector, pair: Pair, side: int) -> bool:
    """Tell whether the last bits of floats could change the arcs of this pair."""
    i, j = pair
    if side:
        moved = a[i][j] * (1 + side * blur(w[i], w[j], a[i][j]))
        return apparent_sign(w[i] - moved * w[j]) != side
    # A tie that a construction made is exact. One between two floats may be luck.
    return is_float(w[i]) and is_float(w[j]) and (is_float(a[i][j]) or blur(a[i][j]) is NO_BLUR)
