"""Perron profiles of many matrices at once, in floats, with a proved bound on every error.

An array of matrices has shape (n, n, count): with the batch last, each operation runs over long
contiguous rows. The type of the array, float32 or float64, sets the precision. An estimate of the
Perron vector need only lie between a floor and 1: `error_bounds` and `certify` do the proving.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Integers = NDArray[np.signedinteger[Any]]
T = TypeVar("T", bound=np.generic)
Passes = Sequence[tuple[type, int]]

OUT_OF_BOUND = -1
"""The code of a matrix whose consistency ratio is too high."""
PASSES: Passes = (np.float32, 7), (np.float64, 24)
"""The precision and the steps of the estimate, in each quick pass. Only speed depends on them."""


def profile_code(profile: tuple[int, ...]) -> int:
    """Pack a profile into an integer: set bit k for each component that reaches k vertices.

    >>> bin(profile_code((3, 1))), code_profile(0b10010)
    ('0b10010', (3, 1))
    """
    return sum(1 << sum(profile[k:]) for k in range(len(profile)))


def code_profile(code: int) -> tuple[int, ...]:
    reach = [k for k in range(code.bit_length(), 0, -1) if code >> k & 1]
    return tuple(a - b for a, b in zip(reach, [*reach[1:], 0], strict=True))


def matrices(n: int, upper: NDArray[T], lower: NDArray[T], diagonal: int = 1) -> NDArray[T]:
    """Assemble matrices from their entries above the diagonal, by columns, and the mirrors."""
    j, i = np.tril_indices(n, -1)
    a = np.full((n, n, upper.shape[1]), diagonal, upper.dtype)
    a[i, j], a[j, i] = upper, lower
    return a


def estimate_quickly(a: Floats, steps: int) -> Floats:
    """Approximate the Perron vectors by Chebyshev's iteration.

    The other eigenvalues lie near an upright segment. The traces of A and A², which are n and n²,
    give its place and length from an estimate of the root.
    """
    n, x = len(a), a.sum(axis=1)
    for done in range(0, steps, 8):
        product = _times(a, x)
        root = product.sum(axis=0) / x.sum(axis=0)
        shift, momentum = (root - n) * (1.5 / max(n - 1, 1)), (root * root - n * n) / 7
        older, x = x, product + shift * x
        for _ in range(min(steps - done, 8) - 1):
            older, x = x, _times(a, x) + shift * x + momentum * older
        x = _in_range(x)
    return np.asarray(x)


def estimate_by_squaring(a: Floats, squarings: int) -> Floats:
    """Approximate the Perron vectors by a high power of A + 2I, which converges more surely."""
    power = a + np.eye(len(a), dtype=a.dtype)[:, :, None] * 2
    for _ in range(squarings):
        power = np.einsum("ikb,kjb->ijb", power, power)
        power /= np.trace(power)
    x = power.sum(axis=1)
    for _ in range(3):
        x = _times(power, x)
    return _in_range(x)


def error_bounds(n: int, eps: float, largest: Any, low: Any, high: Any) -> tuple[Any, Any, Any]:
    """Return a margin m and two bounds on the Perron root, for NumPy and the kernel alike.

    `low` and `high` are the extremes of (Ax)_i/x_i in floats. If m < 2 and x_i > a_ij·x_j·m in
    floats, the arc i → j is *sure*: w_i > a_ij·w_j for the Perron vector w, as follows.

    Let each operation round by at most u = eps/2, and each stored entry be off by at most 12u.
    All terms are positive, so however they are summed, a ratio is right within a factor e^η, for
    η = (n + 16)u. So d(x, Ax) ≤ s − 1 + 3η in Hilbert's metric, for s = high/low. By Birkhoff's
    theorem, d(x, w) ≤ ε = (M² + 1)/2·(s − 1 + 3η), where M is the largest entry. Even after
    rounding, m ≥ 1 + 1.9ε + 9η. So m < 2 gives ε < 0.53, and then m ≥ e^ε·(1 + 4η). That 4η
    outweighs the 14u of error in the test. Also M < 2⁹ in single precision and 2²³ in double, so
    with x between the floor and 1 nothing overflowed or underflowed.

    The exact ratios enclose the root (Collatz and Wielandt). The second η pays for rounding the
    bounds and the user's limit. Entries within 1e±30, or 1e±2 in single, keep this in range.
    """
    eta = (n + 16) * eps / 2
    margin = 1 + (largest * largest + 1) * (high / low - 1 + 8 * eta)
    return margin, low * (1 - 2 * eta), high * (1 + 2 * eta)


def certify(a: Floats, x: Floats, limit: float = math.inf, ties: Flags | None = None) -> Integers:
    """Return each profile's code, OUT_OF_BOUND if the root exceeds `limit`, or 0 if unproved.

    The true digraph has every sure arc, and no arc that opposes one. If a path of sure arcs and
    known `ties` joins the ends of each unopposed arc, all such digraphs have the same components.
    """
    ratios = _times(a, x) / x
    eps, low, high = float(np.finfo(a.dtype).eps), ratios.min(axis=0), ratios.max(axis=0)
    margin, root_low, root_high = error_bounds(len(a), eps, a.max(axis=(0, 1)), low, high)
    sure = x[:, None] > a * (x * margin)
    reach = _closure(sure if ties is None else sure | ties)
    proved = (reach | sure.transpose(1, 0, 2)).all(axis=(0, 1)) & (margin < 2)
    counts = reach.sum(axis=1, dtype=np.uint16)
    bits = np.left_shift(1, counts.astype(np.int64 if len(a) < 63 else object))
    codes = np.bitwise_or.reduce(bits, axis=0) * (proved & (root_high < limit))
    return np.where(root_low > limit, OUT_OF_BOUND, codes)


def in_passes(attempt: Callable[[Any, type, int], Integers], passes: Passes) -> Integers:
    """Call `attempt(which, precision, steps)` on all matrices, and then on those still open."""
    codes = attempt(slice(None), *passes[0])
    for precision, steps in passes[1:]:
        if (again := np.flatnonzero(codes == 0)).size:
            codes[again] = attempt(again, precision, steps)
    return codes


def _times(a: Floats, x: Floats) -> Floats:
    return np.asarray(np.einsum("ijb,jb->ib", a, x))


def _in_range(x: Floats) -> Floats:
    """Scale each estimate to at most 1, and raise it to a floor, even if it holds a NaN."""
    floor = float(np.finfo(x.dtype).tiny) ** (1 / 3)
    return np.asarray(np.fmin(np.fmax(x / x.max(axis=0), floor), 1))


def _closure(arcs: Flags) -> Flags:
    reach = np.ascontiguousarray(arcs) | np.eye(len(arcs), dtype=bool)[:, :, None]
    for k in range(len(reach)):
        reach |= reach[:, k, None] & reach[k]
    return reach
