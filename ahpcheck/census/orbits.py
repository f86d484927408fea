"""One matrix from each class under permutation, with the size of its class.

A matrix is a column of digits from −k to k, one for each entry above the diagonal, taken by
columns. The digit 0 is the entry 1, and negating a digit inverts the entry. Read in base 2k + 1,
the digits make a number; the matrix with the least number represents its class. Permuting is
linear in the digits, so a table of integers tests all permutations.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations

import numpy as np

from ahpcheck.batch import Integers

_TABLE_CELLS = 2**19
_FIRST_RIVALS = 16
_PREFIXES_AT_ONCE = 2**14


def representatives(
    n: int, base: int, shard: int, shards: int
) -> Iterator[tuple[Integers, Integers]]:
    """Yield (digits, class sizes) for one shard, in pieces of bounded size.

    The *prefix* of a matrix is all but its last column. A shard has every `shards`-th prefix.
    """
    gains = gain_table(n, base)
    split = math.comb(n - 1, 2)
    prefixes = range(shard, base**split, shards)
    for numbers in _pieces(range(base ** (n - 1)), max(_TABLE_CELLS // len(gains), 3**6)):
        columns = digits_of(numbers, n - 1, base)
        column_gains = gains[:, split:] @ columns
        least, most = column_gains.min(axis=1), column_gains.max(axis=1)
        for piece in _pieces(prefixes, _PREFIXES_AT_ONCE):
            for prefix in _possibly_least(digits_of(piece, split, base), gains[:, :split], most).T:
                needed = -(gains[:, :split] @ prefix)
                rivals = np.flatnonzero(least <= needed)  # the others always raise the number
                kept, sizes = _unbeaten(column_gains, needed, rivals)
                heads = np.broadcast_to(prefix[:, None], (split, len(kept)))
                yield np.vstack([heads, columns[:, kept]]), sizes


def relabelled(digits: Sequence[int], order: Sequence[int]) -> tuple[int, ...]:
    """Return the digits of the matrix whose entry (i, j) is this one's (order[i], order[j]).

    >>> relabelled((1, 2, 3), (1, 0, 2))
    (-1, 3, 2)
    """

    def digit(i: int, j: int) -> int:
        return digits[math.comb(j, 2) + i] if i < j else -digit(j, i)

    return tuple(digit(order[i], order[j]) for j in range(len(order)) for i in range(j))


def _unbeaten(gains: Integers, needed: Integers, rivals: Integers) -> tuple[Integers, Integers]:
    """Return the last columns that no rival permutation lowers, and their class sizes."""
    # The first rivals move few vertices and rule out most columns, which spares the rest.
    first = rivals[:_FIRST_RIVALS]
    kept = np.flatnonzero((gains[first] >= needed[first, None]).all(axis=0))
    gain = gains[rivals].take(kept, axis=1) - needed[rivals, None]
    unbeaten = (gain >= 0).all(axis=0)
    return kept[unbeaten], len(gains) // np.count_nonzero(gain == 0, axis=0)[unbeaten]


def _possibly_least(prefixes: Integers, gains: Integers, most: Integers) -> Integers:
    """Drop the prefixes that some permutation lowers, whatever the last column is."""
    for start in range(0, len(gains), 24):
        block = slice(start, start + 24)
        prefixes = prefixes[:, (gains[block] @ prefixes + most[block, None] >= 0).all(axis=0)]
    return prefixes


@cache
def gain_table(n: int, base: int) -> Integers:
    """Row p, times the digits, is what permutation p adds to a matrix's number."""
    places = [(i, j) for j in range(n) for i in range(j)]
    index = {place: k for k, place in enumerate(places)}
    orders = sorted(permutations(range(n)), key=lambda p: sum(i != v for i, v in enumerate(p)))
    values = np.zeros((len(orders), len(places)), dtype=np.int64)
    for row, p in zip(values, orders, strict=True):
        for power, (i, j) in enumerate(reversed(places)):
            row[index[min(p[i], p[j]), max(p[i], p[j])]] = base**power * (1 if p[i] < p[j] else -1)
    gains: Integers = values - values[0]
    return gains


def _pieces(numbers: range, size: int) -> Iterator[Integers]:
    for start in range(0, len(numbers), size):
        piece = numbers[start : start + size]
        yield piece.start + piece.step * np.arange(len(piece), dtype=np.int64)


def digits_of(numbers: Integers, length: int, base: int) -> Integers:
    powers = base ** np.arange(length, dtype=np.int64)[::-1]
    return numbers // powers[:, None] % base - base // 2
