"""`tally.rows_of`, in one pass."""

import numpy as np

from ahpcheck.batch import Integers
from ahpcheck.census.compiled.cache import compiled

_CODE, _MATRICES, _CLASSES, _SIMPLEST = range(4)


def rows_of(digits: Integers, sizes: Integers, codes: Integers) -> list[list[int]]:
    """Return [code, matrices, classes, the column of the simplest] for each code but 0."""
    digits, sizes = (np.ascontiguousarray(array, np.int16) for array in (digits, sizes))
    return [row for row in _rows(digits, sizes, codes).tolist() if row[_CODE]]


@compiled
def _rows(digits: Integers, sizes: Integers, codes: Integers) -> Integers:
    steps = np.zeros(len(codes), np.int32)
    for place in range(len(digits)):
        for k in range(len(codes)):
            steps[k] += abs(digits[place, k])
    rows, used = np.empty((len(codes), 4), np.int64), 0
    for k in range(len(codes)):
        row = 0
        while row < used and rows[row, _CODE] != codes[k]:
            row += 1
        if row == used:
            rows[row], used = (np.int64(codes[k]), 0, 0, k), used + 1
        rows[row, _MATRICES] += sizes[k]
        rows[row, _CLASSES] += 1
        best = np.uintp(rows[row, _SIMPLEST])
        if steps[k] < steps[best] or (steps[k] == steps[best] and _follows(digits, k, best)):
            rows[row, _SIMPLEST] = k
    return rows[:used]


@compiled
def _follows(digits: Integers, one: int, other: np.uintp) -> bool:
    for place in range(len(digits)):
        if digits[place, one] != digits[place, other]:
            return bool(digits[place, one] > digits[place, other])
    return False
