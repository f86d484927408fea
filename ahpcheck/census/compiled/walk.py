"""`orbits.representatives` as a walk through the tree of digits, one level for each entry.

A *rival* is a permutation that may yet lower the matrix's number, or leave it as it is. Each level
keeps those of its parent that the digits so far have not ruled out. What a rival adds is linear in
the next digit, so the digits that it allows form an interval.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from ahpcheck.batch import OUT_OF_BOUND, Floats, Integers
from ahpcheck.census.compiled.cache import compiled
from ahpcheck.census.compiled.lanes import RUN, store_run
from ahpcheck.census.job import Job
from ahpcheck.census.orbits import gain_table
from ahpcheck.census.tally import Tally

_PIECE = 2**15
_DIGIT, _LAST, _RIVALS, _NUMBER = range(4)
"""For each level: its digit, the last it may take, how many rivals, and the prefix's number."""
_MATRICES, _CLASSES, _EXAMPLE = range(3)


def representatives(job: Job, shard: int, beyond: Tally) -> Iterator[tuple[Integers, Integers]]:
    """Yield (digits, class sizes) for one shard, in pieces of bounded size, for n ≥ 3.

    Classes whose triangles prove the consistency ratio too high are only counted, in `beyond`.
    """
    n, base = job.size, len(job.scale)
    gain, slack, spans, columns = _tables(n, base)
    places, orders = gain.shape
    levels = np.zeros((places, 4), np.int64)
    levels[0] = -(base // 2) - 1, base // 2, orders, 0
    rivals, added = np.empty((2, places, orders), np.int64)
    rivals[0], added[0] = np.arange(orders), 0
    tree = gain, slack, levels, rivals, added
    dropped = np.zeros(_EXAMPLE + places, np.int64)
    triangles = columns, np.log(job.floats), np.zeros(places), _most_squares(job), dropped
    depth = 0
    while depth >= 0:
        out = np.empty((places + 1, _PIECE + base + RUN), np.int16)
        depth, count = _walk(tree, triangles, spans, shard, job.shards, depth, out)
        yield np.ascontiguousarray(out[:-1, :count]), out[-1, :count]
    matrices, classes, *example = dropped.tolist()
    if classes:
        beyond.add_rows([(OUT_OF_BOUND, matrices, classes, example)])


def _most_squares(job: Job) -> float:
    """Bound Σ log²(a_ij·a_jk·a_ki) over all triangles, if the root r is within the limit.

    With l_ij = log(a_ij·w_j/w_i), the rows of Aw = rw give n(r − n) = Σ (2·cosh l_ij − 2) ≥ Σ l_ij²
    over i < j. The triangles' sum is n·Σ l_ij² − Σ_i (Σ_j l_ij)², so it is at most n²(r − n).
    Raising the limit by 10⁻⁶ of itself adds over a thousand times what rounding can cost.
    """
    if job.root_limit == math.inf:
        return math.inf
    return job.size**2 * (job.root_limit * (1 + 1e-6) - job.size)


@cache
def _tables(n: int, base: int) -> tuple[Integers, Integers, Integers, Integers]:
    """Return, for each level: what its digit adds for each rival, the most that the later digits
    can add, how many prefixes lie under one node, and the column of its entry.
    """
    gain = np.ascontiguousarray(gain_table(n, base).T)
    most = np.abs(gain) * (base // 2)
    spans = np.ascontiguousarray(base ** np.arange(math.comb(n - 1, 2), dtype=np.int64)[::-1])
    columns = np.repeat(np.arange(n, dtype=np.int64), np.arange(n))
    return gain, most.sum(axis=0) - most.cumsum(axis=0), spans, columns


@compiled
def _walk(
    tree: Any, triangles: Any, spans: Integers, shard: int, shards: int, depth: int, out: Integers
) -> tuple[int, int]:
    """Walk on until `out` is nearly full. Return the depth, which is −1 at the end, and a count."""
    columns, logs, squares, most_squares, dropped = triangles
    levels, top, count = tree[2], len(logs) // 2, 0
    while depth >= 0 and count + len(logs) + RUN <= out.shape[1]:
        digit = levels[depth, _DIGIT] = levels[depth, _DIGIT] + 1
        if digit > levels[depth, _LAST]:
            depth -= 1
            continue
        if depth < len(spans):
            number = levels[depth, _NUMBER] + (digit + top) * spans[depth]
            if (shard - number) % shards >= spans[depth]:
                continue  # no prefix of this shard lies under here
            levels[depth + 1, _NUMBER] = number
        first, last = _descend(tree, depth, digit, top)
        if first > last:
            continue
        squares[depth + 1] = squares[depth]
        if squares[depth] <= most_squares < np.inf:
            squares[depth + 1] += _new_squares(levels, depth, columns[depth], logs)
        if depth + 2 < len(levels):
            depth += 1
            levels[depth, _DIGIT], levels[depth, _LAST] = first - 1, last
        elif squares[depth + 1] > most_squares:
            _drop(levels, first, last, _sizes(tree, first, last), dropped)
        else:
            _write(levels, first, last, _sizes(tree, first, last), out, count)
            count += last - first + 1
    return depth, count


@compiled
def _descend(tree: Any, depth: int, digit: int, top: int) -> tuple[int, int]:
    """List the rivals of the next level, and return the interval of digits that they allow."""
    gain, slack, levels, rivals, added = tree
    first, last, kept = -top, top, 0
    here, below = np.uintp(depth), np.uintp(depth + 1)  # an unsigned index needs no test of sign
    for k in range(levels[here, _RIVALS]):
        rival = np.uintp(rivals[here, k])
        total = added[here, k] + gain[here, rival] * digit
        if total > slack[here, rival]:
            continue
        rivals[below, np.uintp(kept)], added[below, np.uintp(kept)] = rival, total
        kept += 1
        most, step = total + slack[below, rival], gain[below, rival]
        while most + step * first < 0:
            first += 1
            if first > last:
                return first, last
        while most + step * last < 0:
            last -= 1
    levels[below, _RIVALS] = kept
    return first, last


@compiled
def _new_squares(levels: Integers, place: int, j: int, logs: Floats) -> float:
    """Sum log²(a_ki·a_ij/a_kj) over the triangles k < i < j that the entry (i, j) completes."""
    i, one, total = place - j * (j - 1) // 2, len(logs) // 2, 0.0
    for k in range(i):
        ki, kj = levels[i * (i - 1) // 2 + k, _DIGIT], levels[place - i + k, _DIGIT]
        total += (logs[one + ki] + logs[one + levels[place, _DIGIT]] - logs[one + kj]) ** 2
    return total


@compiled
def _sizes(tree: Any, first: int, last: int) -> tuple[Any, Any, Any]:
    """Return the class sizes for the first of the last digits, for those between, and the last.

    A rival that depends on the last digit can leave the number as it is only at one of the ends.
    """
    gain, _, levels, rivals, added = tree
    end = np.uintp(len(levels) - 1)
    fix_first = fix_all = fix_last = 0
    for k in range(levels[end, _RIVALS]):
        total, step = added[end, k], gain[end, np.uintp(rivals[end, k])]
        if total + step * first == 0:
            fix_first += 1
            fix_all += step == 0
        fix_last += total + step * last == 0
    orders, small = np.uint32(gain.shape[1]), np.uint32
    return orders // small(fix_first), orders // small(fix_all), orders // small(fix_last)


@compiled
def _write(levels: Integers, first: int, last: int, sizes: Any, out: Integers, count: int) -> None:
    """Write the matrices that end in `first` to `last`, and in the last row their class sizes."""
    end, width = len(levels) - 1, out.shape[1]
    for digit in range(first, last + 1, RUN):
        start = count + digit - first
        for place in range(end):
            store_run(out, place * width + start, levels[place, _DIGIT], 0)
        store_run(out, end * width + start, digit, 1)
        store_run(out, (end + 1) * width + start, sizes[1], 0)
    out[end + 1, count], out[end + 1, count + last - first] = sizes[0], sizes[2]


@compiled
def _drop(levels: Integers, first: int, last: int, sizes: Any, dropped: Integers) -> None:
    """Count those matrices, and keep one as an example if there is none yet."""
    if not dropped[_CLASSES]:
        for place in range(len(levels)):
            dropped[_EXAMPLE + place] = levels[place, _DIGIT]
        dropped[-1] = first
    dropped[_CLASSES] += last - first + 1
    dropped[_MATRICES] += np.int64(sizes[0])
    if last > first:
        dropped[_MATRICES] += np.int64(sizes[1]) * (last - first - 1) + np.int64(sizes[2])
