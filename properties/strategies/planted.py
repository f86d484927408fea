"""Builders of cases whose components have sizes chosen in advance."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import TypeAlias

from properties.strategies.choices import Choices
from properties.strategies.families import (
    consistent,
    disguise,
    rescale,
    select,
    tabulate,
    tiny_number,
    vector,
)
from refimpl import Cone, Number, ReciprocalMatrix, Weights, condensation, perron_vector
from refimpl.internal import trusted_weights

Profile: TypeAlias = tuple[int, ...]

_CLEAR_GAPS = tuple(map(Fraction, ("2", "3", "3/2", "5")))


def all_profiles(n: int) -> Iterator[Profile]:
    """Yield every way to write n as an ordered sum."""
    yield (n,)
    for first in range(n - 1, 0, -1):
        yield from ((first, *rest) for rest in all_profiles(n - first))


def is_perron_profile(profile: Profile) -> bool:
    """Tell whether Theorem 1 allows the profile."""
    return len(profile) == 1 or profile[0] >= 3


def draw_profile(choose: Choices, n: int, least_source: int, *, inefficient: bool) -> Profile:
    """Pick a profile of n, the fewer components the simpler."""
    sizes = [min(least_source, n)]
    for vertex in range(sizes[0], n):
        must_cut = inefficient and vertex == n - 1 and len(sizes) == 1
        if must_cut or choose.below(2):
            sizes.append(0)
        sizes[-1] += 1
    return tuple(sizes)


def pair_with_profile(choose: Choices, profile: Profile) -> tuple[ReciprocalMatrix, Weights]:
    """Return a matrix and a rational vector with this profile."""
    n = sum(profile)
    gaps = (*_CLEAR_GAPS, Fraction(9), Fraction(11, 10), 1 + tiny_number(choose))
    pattern = _pattern(choose, profile, gaps, (Fraction(1), *gaps))
    weights = vector(choose, n)
    return rescale(select(pattern, choose.permutation(n)), weights), weights


def efficient_vector(choose: Choices, matrix: ReciprocalMatrix) -> Weights:
    """Combine some or all rays of a cone, or else fit a tree, whose ties need follow no cycle."""
    n = len(matrix)
    if choose.below(4) == 3:
        return exact_on_a_tree(choose, matrix)
    tour = (0, *choose.sample(range(1, n), n - 1), 0)
    product = math.prod((matrix[arc] for arc in pairwise(tour)), start=matrix[0, 0])
    if product > 1:
        tour, product = tour[::-1], 1 / product
    rays = Cone(tour[:-1], product, matrix).rays
    count = len(rays) if choose.below(2) else 1 + choose.below(len(rays))
    return combination(vector(choose, count), choose.sample(rays, count))


def combination(factors: Sequence[Number], vectors: Sequence[Weights]) -> Weights:
    """Return the sum of each vector times its factor."""
    terms = ([factor * x for x in v] for factor, v in zip(factors, vectors, strict=True))
    return trusted_weights(sum(column, Fraction(0)) for column in zip(*terms, strict=True))


def exact_on_a_tree(choose: Choices, matrix: ReciprocalMatrix) -> Weights:
    """Return a vector that ties on every edge of some spanning tree."""
    root, *others = choose.permutation(len(matrix))
    weights = {root: matrix[0, 0]}
    for child in others:
        parent = choose.of(list(weights))
        weights[child] = matrix[child, parent] * weights[parent]
    return trusted_weights(weights[i] for i in range(len(matrix)))


def matrix_with_perron_profile(choose: Choices, profile: Profile) -> ReciprocalMatrix:
    """Return a matrix whose Perron vector has this profile; docs/proofs.md says why it works.

    With equal row sums the Perron vector is all ones, so the entries alone fix the digraph. Each
    row reaches the common sum by raising one entry that is above 1 already. A component of size 2
    needs an exact tie, so it is one vertex, cloned.
    """
    if sum(profile) < 3:
        return consistent(choose, sum(profile))
    source = profile[0]
    copies = [c for size in profile for c in ([2] if size == 2 else [1] * size)]
    pattern = _pattern(choose, [1 if s == 2 else s for s in profile], _CLEAR_GAPS, _CLEAR_GAPS)
    raised = [(i - 1) % source if i < source else choose.below(source) for i in range(len(copies))]
    vertices = [i for i, count in enumerate(copies) for _ in range(count)]
    least = max(_row_sum(row, copies) for row in pattern) + 1
    # Whole entries keep the case readable but the sums only nearly equal. That error fades as
    # the common sum grows, so take the first sum that is large enough.
    for doublings in range(20):
        matrix = select(_level_rows(pattern, copies, raised, least * 2**doublings), vertices)
        if condensation(matrix, perron_vector(matrix)).profile == profile:
            return disguise(choose, matrix)
    raise RuntimeError(f"the construction missed the Perron profile {profile}")


def _pattern(
    choose: Choices, profile: Sequence[int], between: Sequence[Fraction], inside: Sequence[Fraction]
) -> ReciprocalMatrix:
    """Return a matrix for which the all-ones vector has this profile: i → j when a_ij ≤ 1."""
    ends = list(accumulate(profile))
    parts = [range(end - size, end) for size, end in zip(profile, ends, strict=True)]
    part_of = [part for part in parts for _ in part]

    def entry(i: int, j: int) -> Fraction:
        part = part_of[i]
        if j not in part:
            return 1 / choose.of(between)
        if len(part) == 2:
            return Fraction(1)
        gap = choose.of(inside)
        if j == i + 1:  # a cycle runs through the component in order
            return 1 / gap
        return gap if (i, j) == (part[0], part[-1]) else choose.of((1 / gap, gap))

    return tabulate(ends[-1], entry)


def _level_rows(
    pattern: ReciprocalMatrix, copies: Sequence[int], raised: Sequence[int], total: Number
) -> ReciprocalMatrix:
    """Bring the sum of each row i near `total`, by a whole entry in the column `raised[i]`."""
    rows = [list(row) for row in pattern]
    for _ in range(3):  # each change also moves another row's sum, but by less than 1
        for i, j in enumerate(raised):
            rows[i][j] = Fraction(max(2, round(rows[i][j] + total - _row_sum(rows[i], copies))))
            rows[j][i] = 1 / rows[i][j]
    return tabulate(len(rows), lambda i, j: rows[i][j])


def _row_sum(row: Sequence[Number], copies: Sequence[int]) -> Number:
    return sum((entry * count for entry, count in zip(row, copies, strict=True)), Fraction(0))
