"""Builders of numbers, vectors and matrices, from a source of choices."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from properties.strategies.choices import Choices
from refimpl import Number, ReciprocalMatrix, Weights
from refimpl.internal import Pair, pairs, trusted_matrix

SAATY = (Fraction(1), *(Fraction(k) ** sign for k in range(2, 10) for sign in (1, -1)))
"""The scale 1/9, …, 9, simplest first."""


def saaty_number(choose: Choices) -> Fraction:
    return choose.of(SAATY)


def rational_number(choose: Choices) -> Fraction:
    return Fraction(1 + choose.below(99), 1 + choose.below(99))


def wide_number(choose: Choices) -> Fraction:
    """Return a number from 1e-30 to 1e30."""
    size = Fraction((1 + choose.below(10)) * 10 ** choose.below(30))
    return choose.of((size, 1 / size))


def whole_number(choose: Choices) -> Fraction:
    return Fraction(1 + choose.below(9))


def tiny_number(choose: Choices) -> Fraction:
    """Return a power of ten from 1e-1 to 1e-300. Those below 1e-40 are rare, as they are slow."""
    return Fraction(1, 10 ** (choose.of((1, 2, 3, 6, 12, 20, 40, None)) or 1 + choose.below(300)))


def vector(choose: Choices, n: int) -> Weights:
    number = choose.of((whole_number, whole_number, saaty_number, rational_number, wide_number))
    return Weights(number(choose) for _ in range(n))


def vertex(choose: Choices, n: int) -> int:
    return choose.below(n)


def two_vertices(choose: Choices, n: int) -> Pair:
    """Return two different vertices, in either order."""
    i, j = choose.sample(range(n), 2)
    return i, j


def factor(choose: Choices, n: int) -> Fraction:
    """Return a number above 1: a small one, one very near 1, or a large one."""
    match choose.below(4):
        case 0:
            return 1 + whole_number(choose)
        case 1:
            return 1 + rational_number(choose)
        case 2:
            return 1 + Fraction(1, 10 ** choose.of((1, 2, 3, 6)))
    return 1 + whole_number(choose) * Fraction(10) ** choose.of((-1, -2, 1, 2, 6))


ARGUMENTS: dict[str, Callable[[Choices, int], Any]] = {
    "weights": vector,
    "draws": vector,
    "vertex": vertex,
    "pair": two_vertices,
    "factor": factor,
}
"""Builders of what a check may take beside a matrix of size n."""


def tabulate(n: int, entry: Callable[[int, int], Number]) -> ReciprocalMatrix:
    """Fill the upper triangle column by column, so that a smaller n keeps the earlier choices."""
    upper = {(i, j): entry(i, j) for j in range(n) for i in range(j)}
    return trusted_matrix(n, (upper[pair] for pair in pairs(n)))


def select(matrix: ReciprocalMatrix, vertices: Sequence[int]) -> ReciprocalMatrix:
    """Permute, drop or clone vertices."""
    return tabulate(len(vertices), lambda i, j: matrix[vertices[i], vertices[j]])


def rescale(matrix: ReciprocalMatrix, d: Sequence[Number]) -> ReciprocalMatrix:
    """Return D·A·D⁻¹, the diagonal similarity that multiplies each weight w_i by d_i."""
    return tabulate(len(matrix), lambda i, j: matrix[i, j] * d[i] / d[j])


def disguise(choose: Choices, matrix: ReciprocalMatrix) -> ReciprocalMatrix:
    """Permute and perhaps rescale, which keeps the profile of the Perron vector."""
    matrix = select(matrix, choose.permutation(len(matrix)))
    return rescale(matrix, [whole_number(choose) for _ in matrix]) if choose.below(2) else matrix


def saaty(choose: Choices, n: int) -> ReciprocalMatrix:
    return tabulate(n, lambda i, j: saaty_number(choose))


def rational(choose: Choices, n: int) -> ReciprocalMatrix:
    return tabulate(n, lambda i, j: rational_number(choose))


def wide_range(choose: Choices, n: int) -> ReciprocalMatrix:
    return tabulate(n, lambda i, j: wide_number(choose))


def consistent(choose: Choices, n: int) -> ReciprocalMatrix:
    number = choose.of((whole_number, rational_number))
    return ReciprocalMatrix.from_weights(number(choose) for _ in range(n))


def near_consistent(choose: Choices, n: int) -> ReciprocalMatrix:
    """Multiply entries of a consistent matrix by 1 + kt, for |k| ≤ 3 and t down to 1e-300.

    Either all entries move, or only those on one cycle. The latter leaves gaps of order t².
    """
    t = tiny_number(choose)
    if n < 3 or not choose.below(2):
        noise = tabulate(n, lambda i, j: 1 + t * choose.of((0, 1, -1, 2, -2, 3, -3)))
    else:
        last = 2 + choose.below(n - 2)
        cycle = {(i, i + 1): 1 + t for i in range(last)} | {(0, last): 1 / (1 + t)}
        noise = tabulate(n, lambda i, j: cycle.get((i, j), Fraction(1)))
    return disguise(choose, noise)


def perturbed(choose: Choices, n: int, count: int) -> ReciprocalMatrix:
    """Change exactly `count` pairs of a consistent matrix."""
    matrix = consistent(choose, n)
    for pair in choose.sample(list(pairs(n)), count):
        matrix = matrix.with_entry(pair, matrix[pair] * choose.of(SAATY[1:]))
    return matrix


def bordered(choose: Choices, n: int) -> ReciprocalMatrix:
    """Change one row and column of a consistent matrix."""
    matrix, k = consistent(choose, n), choose.below(n)
    return tabulate(n, lambda i, j: saaty_number(choose) if k in (i, j) else matrix[i, j])


def tie_rich(choose: Choices, n: int) -> ReciprocalMatrix:
    """Tie two Perron weights, in any way that the size allows."""
    ways = [way for way, least in ((cloned, 1), (circulant, 4), (algebraic_tie, 6)) if n >= least]
    return disguise(choose, choose.of(ways)(choose, n))


def cloned(choose: Choices, n: int) -> ReciprocalMatrix:
    """Repeat some vertices. A vertex ties with its clone, as their rows are equal."""
    core = saaty(choose, 1 + choose.below(max(n - 1, 1)))
    clones = [choose.below(len(core)) for _ in range(n - len(core))]
    return select(core, [*range(len(core)), *clones])


def circulant(choose: Choices, n: int) -> ReciprocalMatrix:
    """Tie by symmetry: m ≥ 4 vertices form a circulant, and each other vertex treats them alike."""
    m = 4 + choose.below(n - 3)
    step, outer = choose.of(SAATY[1:]), saaty(choose, n - m + 1)

    def entry(i: int, j: int) -> Number:
        if j >= m:
            return outer[max(i - m + 1, 0), j - m + 1]
        return {1: step, m - 1: 1 / step}.get(j - i, Fraction(1))

    return tabulate(n, entry)


def algebraic_tie(choose: Choices, n: int) -> ReciprocalMatrix:
    """Tie the vertices 0 and 1, for n ≥ 6, though they are no clones and no symmetry swaps them.

    Their rows differ only in columns 2 to 5, by (c − 1)·(p, p′, −q, −q′) with p + p′ = q + q′.
    Rows 2 to 5 differ only in columns 0 and 1. So y = (1, −1, 0, …) has yA² = −2(c − 1)²/c · y.
    With Aw = rw that forces y·w = 0, since r² is positive.
    """
    c, p, step = 1 + whole_number(choose), whole_number(choose), whole_number(choose)
    q = p + step, p + step + whole_number(choose)
    p_prime = sum(q) - p
    rows = (c * p, c * p_prime, *q), (p, p_prime, c * q[0], c * q[1])
    outer = select(saaty(choose, n - 4), [0, 0, 1, 1, 1, 1, *range(2, n - 4)])
    return tabulate(n, lambda i, j: rows[i][j - 2] if i < 2 <= j < 6 else outer[i, j])


def near_tie(choose: Choices, n: int, t: Fraction) -> ReciprocalMatrix:
    """Break a tie of two Perron weights by a relative amount of about t, for n ≥ 3."""
    if n >= 6 and choose.below(2):
        tied = algebraic_tie(choose, n)
    else:
        tied = select(saaty(choose, n - 1), [0, *range(n - 1)])
    return disguise(choose, tied.with_entry((0, 1), 1 + t))


def any_matrix(choose: Choices, n: int) -> ReciprocalMatrix:
    return choose.of((saaty, rational, tie_rich, near_consistent, wide_range))(choose, n)
