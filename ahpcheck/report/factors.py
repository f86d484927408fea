"""Factors that can be typed, and that turn inefficient weights into efficient ones that dominate.

Rounded weights do not dominate, as rounding changes the ratios inside a component. One factor for
each component keeps those. Candidates are only guesses: `_is_improvement` alone accepts one.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from ahpcheck.report.short_numbers import rounded_past
from refimpl import (
    Number,
    ReciprocalMatrix,
    Weights,
    condensation,
    dominate,
    is_efficient,
    to_decimal,
)
from refimpl.internal import Pair, trusted_weights

Case = tuple[ReciprocalMatrix, Weights]


def dominating_factors(cases: Sequence[Case]) -> Weights | None:
    """Find short factors that work for all these versions of one case. The first is rational.

    >>> a, w = ReciprocalMatrix.from_upper([2, 4, 3]), Weights([9, 5, 1])
    >>> [float(factor) for factor in dominating_factors([(a, w)])]
    [1.111, 1.0, 1.667]
    """
    good = (f for f in _candidates(cases) if all(_is_improvement(*case, f) for case in cases))
    return next(good, None)


def multiplied(weights: Weights, factors: Weights) -> Weights:
    return trusted_weights(w if f == 1 else w * f for w, f in zip(weights, factors, strict=True))


def _is_improvement(a: ReciprocalMatrix, w: Weights, f: Weights) -> bool:
    """Tell whether f·w is efficient, and fits better each entry whose two factors differ.

    Let s = w_i/(a_ij·w_j), and t = f_j/f_i > 1. The error at (j, i) goes from a_ji·|1 − 1/s| to
    a_ji·|1 − t/s|, so it falls exactly when t < 2s − 1. The error at (i, j) then falls too.
    """
    items, least = range(len(a)), min(f)
    raised = [(i, j) for j in items if f[j] > least for i in items if f[j] > f[i]]
    fits_better = all(f[j] / f[i] < 2 * _excess(a, w, i, j) - 1 for i, j in raised)
    return bool(raised) and fits_better and is_efficient(a, multiplied(w, f))


def _candidates(cases: Sequence[Case]) -> Iterator[Weights]:
    """Yield ever longer roundings of the factors that `dominate` applies.

    Each of those makes a tie, which has both arcs, and a rounding keeps one. Rounding up keeps the
    new arc and usually works. Failing that, some of the first five factors are rounded down.
    """
    a, w = cases[0]
    steps = list(_steps(a, w))
    least_gap = min(_excess(a, w, *tie) for _, tie in steps) - 1
    fewest = max(4, 1 - to_decimal(least_gap, 1).adjusted())
    for digits, downward in product(range(fewest, fewest + 3), range(2 ** min(len(steps), 5))):
        factors = [Fraction(1)] * len(a)
        for k, (items, (i, j)) in enumerate(steps):
            up = not downward & (1 << k)
            ends = [rounded_past(factors[i] * _excess(*c, i, j), digits, upward=up) for c in cases]
            factor = max(*factors, max(ends) if up else min(ends))
            factors = [factor if m in items else old for m, old in enumerate(factors)]
        yield trusted_weights(factors)


def _steps(a: ReciprocalMatrix, w: Weights) -> Iterator[tuple[list[int], Pair]]:
    """Yield the items that `dominate` raises together, and the pair (earlier, raised) that ties."""
    better, (source, *later) = dominate(a, w), condensation(a, w).components
    earlier, items = list(source), list[int]()
    for component in later:
        items += component
        ties = ((i, j) for j in component for i in earlier if _excess(a, better, i, j) == 1)
        if tie := next(ties, None):
            yield items, tie
            earlier, items = earlier + items, []


def _excess(a: ReciprocalMatrix, w: Weights, i: int, j: int) -> Number:
    return w[i] / w[j] / a[i, j]
