"""Guesses at a Perron vector. They are certified elsewhere, so only speed depends on them."""

from collections.abc import Iterator

import numpy as np
from flint import fmpz, fmpz_mat


def guesses(matrix: fmpz_mat, places: int, largest: int) -> Iterator[list[fmpz]]:
    """Yield a guess that floats refine, then the row sums of high powers of A, in integers.

    `matrix` is A times 2^places, and no entry of A exceeds `largest`.
    """
    n = matrix.nrows()
    if largest < 2**32 and (places <= 256 or n > 15):
        yield from _refined(matrix, places)
    matrix = _shifted(matrix, 4 * largest.bit_length())
    # A contracts by 1 − 2/(M² + 1) at worst, so this many squarings reach any useful power.
    for _ in range(2 * largest.bit_length() + places.bit_length()):
        entries = (matrix * matrix).entries()
        excess = max(entries).bit_length() - places
        matrix = fmpz_mat(n, n, [entry >> excess for entry in entries])
        yield [total + 1 for total in (matrix * fmpz_mat(n, 1, [1] * n)).entries()]


def _refined(matrix: fmpz_mat, places: int) -> Iterator[list[fmpz]]:
    """Newton's method, with exact residuals and one inverse in floats: n² work for each step."""
    n, unit = matrix.nrows(), 1 << places
    a = power = np.array([int(entry) / unit for entry in matrix.entries()]).reshape(n, n)
    for _ in range(12):
        power = power @ power
        power /= power.max()
    start = power.sum(axis=1)
    x = [fmpz(_scaled(v, places)) + 1 for v in start.tolist()]
    yield x
    root = float(a[0] @ start / start[0])
    # The unknowns are the changes of the root and of each weight but the first.
    inverse = np.linalg.pinv(np.column_stack([-start, (a - root * np.eye(n))[:, 1:]]))
    exact_root, before = _scaled(root, places), 3 * places
    while True:
        image = (matrix * fmpz_mat(n, 1, x)).entries()
        residual = [int(exact_root * v - y) for v, y in zip(x, image, strict=True)]
        length = max(map(abs, residual)).bit_length()
        if length > before - 4:
            break
        change = (inverse @ [r / (1 << length) for r in residual]).tolist()
        first, *rest = (_scaled(c, length - places) for c in change)
        x = [x[0], *(v + c for v, c in zip(x[1:], rest, strict=True))]
        exact_root, before = exact_root + first, length
    yield [max(v, fmpz(1)) for v in x]


def _scaled(value: float, shift: int) -> int:
    p, q = value.as_integer_ratio()
    return (p << max(shift, 0)) // (q << max(-shift, 0))


def _shifted(matrix: fmpz_mat, steps: int) -> fmpz_mat:
    """Add about the root to the diagonal. That keeps the vector, and damps a dominant cycle."""
    n = matrix.nrows()
    logs = np.array([entry.bit_length() - 1 for entry in matrix.entries()]).reshape(n, n)
    heaviest = np.zeros(n, dtype=int)  # the logarithm of the heaviest walk from each vertex
    for _ in range(steps):
        heaviest = (logs + heaviest).max(axis=1)
    shift = 1 << int(heaviest.max()) // steps
    return matrix + fmpz_mat([[shift * (i == j) for j in range(n)] for i in range(n)])
