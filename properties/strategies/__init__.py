"""Hypothesis strategies for reciprocal matrices and weight vectors.

They construct their values and never filter. They shrink towards small sizes and entries of 1.
Impossible arguments raise `hypothesis.errors.InvalidArgument`.

>>> from hypothesis import find
>>> find(saaty_matrices(min_size=3), lambda matrix: matrix[0, 2] > 2)
ReciprocalMatrix.from_upper([1, 3, 1])
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from properties.strategies import families, planted
from properties.strategies.choices import Choices
from refimpl import InputError, ReciprocalMatrix, Weights
from refimpl.internal import MatrixLike, as_matrix

__all__ = [
    "consistent_matrices",
    "efficient_vectors",
    "matrix_vector_pairs",
    "near_consistent_matrices",
    "perron_profile_matrices",
    "perturbed_matrices",
    "positive_vectors",
    "profiles",
    "rational_matrices",
    "reciprocal_matrices",
    "saaty_matrices",
    "tie_rich_matrices",
    "wide_range_matrices",
]

T = TypeVar("T")
Matrices = st.SearchStrategy[ReciprocalMatrix]
Profiles = st.SearchStrategy[tuple[int, ...]]

MAX_SIZE = 30
"""Past this, a matrix takes more choices than Hypothesis allows one example."""


def reciprocal_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw from all five kinds: Saaty scale, rational, tie-rich, near-consistent, wide-range."""
    return sized(families.any_matrix, min_size, max_size)


def saaty_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw entries from 1/9, …, 1/2, 1, 2, …, 9."""
    return sized(families.saaty, min_size, max_size)


def rational_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw entries p/q with p and q below 100."""
    return sized(families.rational, min_size, max_size)


def wide_range_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw entries from 1e-30 to 1e30."""
    return sized(families.wide_range, min_size, max_size)


def near_consistent_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw a consistent matrix and move its entries by relative amounts from 0.3 to 1e-300."""
    return sized(families.near_consistent, min_size, max_size)


def tie_rich_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw matrices whose Perron vector fits some entry exactly, at every size from 2.

    The tie comes from equal rows, from a symmetry or, from size 6, from neither.
    """
    return sized(families.tie_rich, min_size, max_size)


def consistent_matrices(min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw matrices w_i/w_j."""
    return sized(families.consistent, min_size, max_size)


def perturbed_matrices(pairs: int, min_size: int = 1, max_size: int = 9) -> Matrices:
    """Draw a consistent matrix and change exactly this many reciprocal pairs of it."""
    _check_sizes(min_size, max_size)
    fitting = [n for n in range(min_size, max_size + 1) if 0 <= pairs <= math.comb(n, 2)]
    if not fitting:
        raise InvalidArgument(f"no matrix up to size {max_size} has {pairs} pairs to change")
    return sized(lambda choose, n: families.perturbed(choose, n, pairs), fitting[0], max_size)


def positive_vectors(min_size: int = 1, max_size: int = 9) -> st.SearchStrategy[Weights]:
    """Draw small whole numbers, fractions, or numbers from 1e-30 to 1e30."""
    return sized(families.vector, min_size, max_size)


def efficient_vectors(matrix: MatrixLike) -> st.SearchStrategy[Weights]:
    """Draw vectors that are efficient for this matrix: inside its cones, and on their faces.

    It lists no cones, so the size limit of `efficient_cones` does not apply.
    """
    try:
        checked = as_matrix(matrix)
    except InputError as error:
        raise InvalidArgument(str(error)) from None
    return _built(lambda choose: planted.efficient_vector(choose, checked))


def profiles(
    min_size: int = 1, max_size: int = 9, *, perron: bool = False, inefficient: bool = False
) -> Profiles:
    """Draw component sizes, source first, that add up to a size in the range.

    `perron` keeps to those that a Perron vector can have, `inefficient` to two parts or more.
    """
    source = 3 if perron else 1
    _check_sizes(min_size, max_size)
    if inefficient and max_size <= source:
        raise InvalidArgument(f"no such inefficient profile has a size up to {max_size}")
    return sized(
        lambda choose, n: planted.draw_profile(choose, n, source, inefficient=inefficient),
        max(min_size, source + 1) if inefficient else min_size,
        max_size,
    )


def matrix_vector_pairs(
    profile: Sequence[int] | Profiles | None = None,
) -> st.SearchStrategy[tuple[ReciprocalMatrix, Weights]]:
    """Draw (matrix, weights) with the given profile, or one drawn from the given strategy."""
    return _profiled(planted.pair_with_profile, profiles() if profile is None else profile, False)


def perron_profile_matrices(profile: Sequence[int] | Profiles | None = None) -> Matrices:
    """Draw matrices whose Perron vector has the given profile, or one drawn from a strategy."""
    wanted = profiles(perron=True) if profile is None else profile
    return _profiled(planted.matrix_with_perron_profile, wanted, True)


def sized(build: Callable[[Choices, int], T], min_size: int, max_size: int) -> st.SearchStrategy[T]:
    """Let Hypothesis pick a size and then make the choices of a builder."""
    _check_sizes(min_size, max_size)
    return _built(lambda choose: build(choose, choose.of(range(min_size, max_size + 1))))


def _built(build: Callable[[Choices], T]) -> st.SearchStrategy[T]:
    @st.composite
    def values(draw: st.DrawFn) -> T:
        return build(Choices.drawn_by(draw))

    return values()


def _profiled(
    build: Callable[[Choices, planted.Profile], T], profile: Sequence[int] | Profiles, perron: bool
) -> st.SearchStrategy[T]:
    if isinstance(profile, st.SearchStrategy):
        return profile.flatmap(lambda drawn: _profiled(build, drawn, perron))
    sizes = tuple(profile)
    if not all(isinstance(size, int) and size > 0 for size in sizes):
        raise InvalidArgument(f"the profile {sizes} must hold positive whole numbers")
    _check_sizes(sum(sizes), sum(sizes))
    if perron and not planted.is_perron_profile(sizes):
        raise InvalidArgument(f"by Theorem 1, no Perron vector has the profile {sizes}")
    return _built(lambda choose: build(choose, sizes))


def _check_sizes(min_size: int, max_size: int) -> None:
    if not 1 <= min_size <= max_size <= MAX_SIZE:
        raise InvalidArgument(
            f"sizes must satisfy 1 <= min_size <= max_size <= {MAX_SIZE}, "
            f"but they are {min_size} and {max_size}"
        )
