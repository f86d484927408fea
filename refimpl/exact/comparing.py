"""Exact comparisons of many numbers at once, which warn only if floats decide the outcome."""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from itertools import pairwise

from refimpl.exact.convert.float_warnings import NO_BLUR, blur, doubt
from refimpl.exact.real import Number, nearly_equal, sign

Pair = tuple[int, int]


def all_equal(sides: Iterable[tuple[Pair, Number, Number]], what: str) -> bool:
    """Tell whether x = y in each (pair, x, y)."""
    doubtful = None
    for pair, x, y in sides:
        if sign(x - y):
            if not nearly_equal(x, y):
                return False
            doubtful = doubtful or pair
    if doubtful:
        doubt(f"at the pair {doubtful}, {what}")
    return not doubtful


def none_greater_some_less(sides: Iterable[tuple[Pair, Number, Number, Number]], what: str) -> bool:
    """Tell whether x ≤ y in each (pair, x, y, size), and x < y in some. Blur scales by size."""
    clear, doubtful = set(), {}
    for pair, x, y, size in sides:
        side, amount = sign(y - x), blur(x, y)
        if side and amount is not NO_BLUR and sign(size * amount - (y - x) * side) >= 0:
            doubtful[side] = pair
        else:
            clear.add(side)
        if -1 in clear:
            return False
    if doubtful:
        doubt(f"at the pair {doubtful[min(doubtful)]}, {what}")
    return -1 not in doubtful and (1 in clear or 1 in doubtful)


def descending_groups(numbers: Sequence[Number]) -> tuple[tuple[int, ...], ...]:
    """Sort the indices from the greatest number to the least, and group those of equal ones."""

    def compare(i: int, j: int) -> int:
        return sign(numbers[j] - numbers[i])

    order = sorted(range(len(numbers)), key=cmp_to_key(compare))
    groups = [[order[0]]]
    for i, j in pairwise(order):
        if nearly_equal(numbers[i], numbers[j]):
            doubt(f"at the pair ({i}, {j}), the two weights are equal")
        if compare(i, j):
            groups.append([])
        groups[-1].append(j)
    return tuple(map(tuple, groups))
