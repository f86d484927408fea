"""`batch.estimate_quickly` and `batch.certify`, for 64 matrices at a time.

Row i·n + j of the array `a` holds entry (i, j) of each matrix. Its type sets the precision.
"""

from typing import Any

import numpy as np

from ahpcheck.batch import OUT_OF_BOUND, Floats, Integers, error_bounds
from ahpcheck.census.compiled.cache import compiled
from ahpcheck.census.compiled.lanes import (
    WIDTH,
    larger,
    load,
    lowest_lane,
    multiply_add,
    smaller,
    store,
)

_error_bounds = compiled(error_bounds)


def digit_codes(n: int, digits: Integers, values: Floats, steps: int, limit: float) -> Integers:
    """Certify columns of digits, in the precision of the scale's `values`."""
    codes = np.empty(digits.shape[1], np.int32)
    workspace = _workspace(n, values.dtype)
    _digit_codes(np.ascontiguousarray(digits, np.int16), values, workspace, steps, limit, codes)
    return codes


def stack_codes(stack: Floats, precision: type, steps: int) -> Integers:
    """Certify an array of shape (m, n, n), by its entries above the diagonal."""
    codes = np.empty(len(stack), np.int32)
    _stack_codes(np.ascontiguousarray(stack), _workspace(stack.shape[1], precision), steps, codes)
    return codes


def _workspace(n: int, precision: Any) -> Any:
    """Make what `_settle` works in: the matrices, two vectors, and two digraphs."""
    floats = np.ones((n * n + 2 * n + 1) * WIDTH, precision)
    start = -floats.ctypes.data % 64 // floats.itemsize  # no load then straddles two cache lines
    rows = floats[start : start - WIDTH].reshape(-1, WIDTH)
    return rows[2 * n :], rows[:n], rows[n : 2 * n], *np.zeros((2, n, n), np.int64)


@compiled
def _digit_codes(
    digits: Integers, values: Floats, workspace: Any, steps: int, limit: float, codes: Integers
) -> None:
    a, n, one = workspace[0], len(workspace[1]), len(values) // 2
    for start in range(0, len(codes), WIDTH):
        block = codes[start : start + WIDTH]
        for j in range(n):
            for i in range(j):
                place = j * (j - 1) // 2 + i
                for lane in range(len(block)):  # an unsigned index is not checked for a sign
                    digit = digits[place, np.uintp(start + lane)]
                    a[i * n + j, lane] = values[np.uintp(one + digit)]
        _settle(workspace, steps, limit, block)


@compiled
def _stack_codes(stack: Floats, workspace: Any, steps: int, codes: Integers) -> None:
    a, n = workspace[0], len(workspace[1])
    for start in range(0, len(codes), WIDTH):
        block = codes[start : start + WIDTH]
        for lane in range(len(block)):
            for i in range(n):
                for j in range(i + 1, n):
                    a[i * n + j, lane] = stack[start + lane, i, j]
        _settle(workspace, steps, np.inf, block)


@compiled
def _settle(workspace: Any, steps: int, limit: float, codes: Integers) -> None:
    """Write each profile's code, OUT_OF_BOUND if the root exceeds `limit`, or 0 for neither.

    With no steps, the estimates that are already in the workspace are certified.
    """
    a, x, spare, sure, reach = workspace
    n = len(x)
    largest = _mirror(a, n)
    if steps:
        _estimate(a, x, spare, steps)
    low = high = _product(a, x, 0, load(x, 0) * 0) / load(x, 0)
    for i in range(1, n):
        ratio = _product(a, x, i, load(x, 0) * 0) / load(x, i)
        low, high = smaller(ratio, low), larger(ratio, high)
    margin, root_low, root_high = _error_bounds(n, np.finfo(a.dtype).eps, largest, low, high)
    beyond = root_low > limit  # a mask with one bit for each lane, so −1 means all
    proved = (limit > root_high) & (2 > margin)  # noqa: SIM300
    codes[:] = OUT_OF_BOUND if beyond == -1 else 0
    if proved:
        for j in range(n):
            raised = load(x, j) * margin
            for i in range(n):
                sure[i, j] = load(x, i) > load(a, i * n + j) * raised
        _write_profiles(reach, proved & _close(sure, reach), codes)
    if beyond != -1 and beyond:
        for lane in range(len(codes)):
            codes[lane] |= OUT_OF_BOUND * (beyond >> lane & 1)


@compiled
def _mirror(a: Floats, n: int) -> Any:
    """Fill in the entries below the diagonal, and return the largest entry."""
    largest = load(a, 0)
    for i in range(n):
        for j in range(i + 1, n):
            above = load(a, i * n + j)
            below = 1 / above
            store(a, j * n + i, below)
            largest = larger(larger(above, below), largest)
    return largest


@compiled
def _product(a: Floats, x: Floats, i: int, total: Any) -> Any:
    """Add (Ax)_i to `total`."""
    for j in range(len(x)):
        total = multiply_add(load(a, i * len(x) + j), load(x, j), total)
    return total


@compiled
def _estimate(a: Floats, x: Floats, y: Floats, steps: int) -> None:
    """Leave estimates in x. All that the proof needs is that they lie between the floor and 1."""
    n, floor = len(x), np.finfo(a.dtype).tiny ** (1 / 3)
    zero = load(a, 0) * 0
    for i in range(n):
        total = zero
        for j in range(n):
            total = total + load(a, i * n + j)
        store(x, i, total)
    for done in range(0, steps, 8):
        before = after = zero
        for i in range(n):
            total = _product(a, x, i, zero)
            store(y, i, total)
            before, after = before + load(x, i), after + total
        root = after / before
        shift, momentum = (root - n) * (1.5 / max(n - 1, 1)), (root * root - n * n) * (1 / 7)
        for i in range(n):
            store(y, i, multiply_add(shift, load(x, i), load(y, i)))
        older, newer = x, y
        for _ in range(min(steps - done, 8) - 1):
            for i in range(n):
                total = multiply_add(shift, load(newer, i), momentum * load(older, i))
                store(older, i, _product(a, newer, i, total))
            older, newer = newer, older
        top = zero
        for i in range(n):
            top = larger(load(newer, i), top)
        scale = 1 / top
        for i in range(n):
            store(x, i, smaller(larger(load(newer, i) * scale, floor), 1))


@compiled
def _close(sure: Any, reach: Any) -> int:
    """Find what the sure arcs reach. Return the lanes where no other arc could add to that."""
    n, settled = len(sure), -1
    for i in range(n):
        for j in range(n):
            reach[i, j] = -1 if i == j else sure[i, j]
    for k in range(n):
        for i in range(n):
            through = reach[i, k]
            for j in range(n):
                reach[i, j] |= through & reach[k, j]
    for i in range(n):
        for j in range(n):
            settled &= reach[i, j] | sure[j, i]
    return settled


@compiled
def _write_profiles(reach: Any, proved: int, codes: Integers) -> None:
    n, efficient = len(reach), proved
    for i in range(n):
        efficient &= reach[i, 0] & reach[0, i]
    for lane in range(len(codes)):
        codes[lane] = (efficient >> lane & 1) << n
    others = proved & ~efficient
    if len(codes) < WIDTH:
        others &= (1 << len(codes)) - 1
    while others:
        lane = lowest_lane(others)
        others &= others - 1
        code = 0
        for i in range(n):
            reached = 0
            for j in range(n):
                reached += reach[i, j] >> lane & 1
            code |= 1 << reached
        codes[lane] = code
