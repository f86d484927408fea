"""Ties and near-ties of exact numbers beside a yardstick, and what each shortcut buys.

Every time is processor time. Give `ties` or `shortcuts` to run only that part.
"""

import random
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from flint import arb, arb_mat, ctx

from properties.strategies import families
from properties.strategies.choices import Choices
from refimpl import (
    ReciprocalMatrix,
    UndecidedError,
    aggregate,
    digraph,
    is_efficient,
    perron_root,
    perron_vector,
    revise,
)

U = ReciprocalMatrix.from_upper
EXAMPLE_6: list[object] = ["1.2", 4, 9, 7, 5, 4]
SHORTCUTS = "refimpl.exact.shortcuts."


def seconds(run: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    run(*arguments)
    return time.process_time() - start


def saaty(n: int, seed: int = 0) -> ReciprocalMatrix:
    return families.saaty(Choices(random.Random(seed).randrange), n)


def yardstick(n: int = 6) -> None:
    """Newton's method on Aw = rw to 2^18 bits, with square roots as entries."""
    squares = saaty(n)
    values, vectors = np.linalg.eig(np.sqrt(np.array(squares, dtype=float)))
    column = abs(vectors[:, values.real.argmax()])
    r, w = arb(values.real.max()), [arb(x / column[0]) for x in column]
    for bits in (2**k for k in range(6, 19)):
        with ctx.workprec(bits + 32):
            ratios = [[Fraction(str(x)).as_integer_ratio() for x in row] for row in squares]
            shifted = arb_mat([[(arb(p) / q).sqrt() for p, q in row] for row in ratios]) - r
            residual = shifted * arb_mat(n, 1, w)
            for i in range(n):  # the unknowns are r and every weight but the first
                shifted[i, 0] = -w[i]
            step = shifted.solve(residual, algorithm="approx").entries()
            r, w = (r - step[0]).mid(), [w[0], *((w[i] - step[i]).mid() for i in range(1, n))]


def small_tie() -> bool:
    a, b = U(["1/137", "1/29512", "1/1213"]), U(["1/1213", 137, 29512])
    return perron_root(aggregate([a, b])) <= max(perron_root(a), perron_root(b))


def transposed_group(gap: Fraction = Fraction(0)) -> bool:
    group = aggregate([U(EXAMPLE_6), U([2, 3, 5, 2, 7, 3])])
    return perron_root(group) <= perron_root(group.transpose()) + gap


def large_power() -> bool:
    """The second matrix is relabelled, so that the two powers do not cancel as written."""
    a = U(EXAMPLE_6)
    relabelled = families.select(a, [0, 2, 1, 3])
    return perron_vector(a)[1] ** 2000 == perron_vector(relabelled)[2] ** 2000


def group_verdict() -> bool:
    def member(step: int, scale: Sequence[int]) -> ReciprocalMatrix:
        within = {1: Fraction(step), 2: Fraction(1, step)}
        cycles = families.tabulate(
            6, lambda i, j: within[j - i] if i // 3 == j // 3 else Fraction(1)
        )
        return families.rescale(cycles, list(map(Fraction, scale)))

    scales = [[1, 1, 1, k, k, k] for k in (3, 2, 7, 5)] + [[1, 2, 1, 1, 1, 2]]
    group = aggregate(map(member, (2, 3, 5, 7, 2), scales))
    return is_efficient(group, perron_vector(group))


def hardest_ties() -> float:
    """Return the longest time for a tie of two Perron roots, as entries grow past the limits."""

    def tie(a: ReciprocalMatrix) -> None:
        with suppress(UndecidedError):
            assert perron_root(a) == perron_root(a.transpose())

    def drawn(n: int, digits: int) -> ReciprocalMatrix:
        draw = partial(random.Random(digits).randrange, 1, 10**digits)
        return families.tabulate(n, lambda i, j: Fraction(draw(), draw()))

    rational = [drawn(n, digits) for n in (6, 9) for digits in (100, 200, 400, 990)]
    groups = [
        aggregate([families.rescale(drawn(n, 1), drawn(n, digits)[0]), U([2] * (n * (n - 1) // 2))])
        for n in (3, 6, 9)
        for digits in (1, 3)
    ]
    return max(seconds(tie, a) for a in rational + groups)


def ties() -> None:
    unit = min(seconds(yardstick) for _ in range(3))
    print(f"The yardstick: {unit:.3f} s")
    cases: dict[str, Callable[[], bool]] = {
        "A tie between 3×3 matrices": small_tie,
        "A near-tie at 1e-200": partial(transposed_group, Fraction(1, 10**200)),
        "A large power": large_power,
        "A 4×4 aggregate and its transpose": transposed_group,
        "The verdict on a group of five": group_verdict,
    }
    times = {name: seconds(case) for name, case in cases.items()}
    for name, spent in (times | {"The slowest tie up to size 9": hardest_ties()}).items():
        print(f"{name}: {spent:.3f} s, {spent / unit:.2f} yardsticks")


def whole_digraph(a: ReciprocalMatrix) -> None:
    digraph(a, perron_vector(a))


def cycle(n: int) -> ReciprocalMatrix:
    """All items but the last in a cycle of 9s, and all else 1."""
    special = {(i, i + 1): Fraction(9) for i in range(n - 2)} | {(0, n - 2): Fraction(1, 9)}
    return families.tabulate(n, lambda *pair: special.get(pair, Fraction(1)))


def shortcuts() -> None:
    """Time a task with every shortcut, and again with one replaced by what it falls back on."""
    nan, nines = float("nan"), [saaty(9, seed) for seed in range(100)]
    w = [random.Random(k).uniform(1, 9) for k in range(60)]
    rounded = families.tabulate(60, lambda i, j: Fraction(repr(w[i] / w[j])))
    clones = families.rescale(
        families.select(saaty(59), [*range(59), 0]), [Fraction(k + 1) for k in range(60)]
    )
    trials: list[tuple[str, Any, Callable[[Any], object], Sequence[Any]]] = [
        ("ENABLED", False, whole_digraph, nines),
        ("float_bounds._iterated", lambda a, _: ([nan] * len(a), nan), whole_digraph, nines),
        ("sure_arcs.MARGIN", nan, whole_digraph, nines),
        ("sure_arcs._sure_in_balls", lambda *_: frozenset(), whole_digraph, [rounded]),
        ("lumping.by_proportional_rows", lambda _: [], whole_digraph, [clones]),
        ("lumping.by_symmetry", lambda _: [], whole_digraph, [cycle(60)]),
        ("revision_screen._LEAST_SIZE", 300, revise, [cycle(30)]),
    ]
    for name, fallback, task, inputs in trials:
        fast = sum(seconds(task, U(a.upper)) for a in inputs)
        with patch(SHORTCUTS + name, fallback):
            slow = sum(seconds(task, U(a.upper)) for a in inputs)
        print(
            f"{name}: {fast / len(inputs) * 1e3:.2f} ms, and {slow / fast:.1f} times that without"
        )
    arrays = [np.array(a, dtype=float) for a in nines]
    fast = sum(seconds(ReciprocalMatrix, a) for a in arrays)
    with patch("refimpl.matrices.plain_reciprocal", lambda *_: None):
        slow = sum(seconds(ReciprocalMatrix, a) for a in arrays)
    print(f"plain_reciprocal: reading floats takes {slow / fast:.1f} times as long without")


if __name__ == "__main__":
    for part in (ties, shortcuts):
        if part.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            part()
