"""Each path that only saves time, against the exact one, on ties and near-ties."""

import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given
from hypothesis import strategies as st

from properties.claims import definitions
from properties.strategies import families, reciprocal_matrices, tie_rich_matrices
from properties.strategies.choices import Choices
from refimpl import (
    ReciprocalMatrix,
    condensation,
    digraph,
    geometric_mean,
    is_efficient,
    perron_vector,
    root,
)
from refimpl.exact import eigenvector, starting_vectors
from refimpl.exact.enclosure import _fixed_point, distance_bound, enclose_perron
from refimpl.exact.real import enclosures, formula_of
from refimpl.exact.rows import floats
from refimpl.exact.shortcuts import float_bounds, lumping
from refimpl.graph import strong_components

U = ReciprocalMatrix.from_upper


@st.composite
def near_ties(draw):
    """A matrix with ties, and one entry moved by about a margin of the floats."""
    matrix = draw(tie_rich_matrices(3, 7))
    j = draw(st.integers(1, len(matrix) - 1))
    gap = F(draw(st.sampled_from([-1, 0, 1])), 2 ** draw(st.sampled_from([19, 21, 25, 45, 53, 99])))
    return matrix.with_entry((0, j), matrix[0, j] * (1 + gap))


def assert_holds(estimate, low, high):
    value, error = estimate
    if error == error:
        assert F(value) - abs(F(value)) * F(error) <= low <= high
        assert high <= F(value) + abs(F(value)) * F(error)


@given(near_ties() | reciprocal_matrices(2, 7))
def test_the_verdict_is_the_same_with_no_floats_and_no_lumping(matrix):
    w = perron_vector(matrix)
    fast = digraph(matrix, w), condensation(matrix, w).components, is_efficient(matrix, w)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(float_bounds, "of_perron_vector", lambda a, _: ([np.nan] * len(a), np.nan))
        patch.setattr(eigenvector._Problem, "may_lump", lambda self: False)
        twin = U(matrix.upper)
        arcs = definitions.arcs(twin, perron_vector(twin))
    assert fast[0].arcs == arcs
    assert fast[1] == strong_components(fast[0])
    assert fast[2] == definitions.strongly_connected(arcs, len(matrix))


@given(near_ties() | reciprocal_matrices(2, 9))
def test_the_float_vector_is_within_its_bound(matrix):
    vector, error = float_bounds.of_perron_vector(*floats(matrix.rows))
    for value, ends in zip(vector, enclose_perron(matrix.rows, 128), strict=True):
        assert_holds((value, error), *ends)


def test_floats_settle_nearly_every_saaty_matrix():
    choose = Choices(random.Random(0).randrange)
    errors = [
        float_bounds.of_perron_vector(*floats(families.saaty(choose, 9).rows))[1] for _ in range(99)
    ]
    assert all(error < 2**-26 for error in errors)


@given(st.lists(st.tuples(st.sampled_from("+-*/"), st.integers(-3, 3)), max_size=8))
def test_the_float_value_of_a_formula_is_within_its_bound(steps):
    x = value = perron_vector(U([2, 3, 5, 7, 4, 9]))[2]
    for operator, k in steps:
        value = eval(f"value {operator} y", {"value": value, "y": x**k - root(F(1, 99), 3)})
    assert_holds(formula_of(value).estimate, *next(enclosures(value, 512)))


@pytest.mark.parametrize("gap", [F(1, 2**k) for k in (30, 127, 250, 400)])
def test_many_open_pairs_at_once(gap):
    rng = random.Random(0)
    matrix = families.tabulate(12, lambda i, j: 1 + gap * rng.randrange(-1, 2) * (j < 10))
    for w in (perron_vector(matrix), geometric_mean(matrix), matrix[0]):
        assert digraph(matrix, w).arcs == definitions.arcs(matrix, w)


def test_newtons_guess_is_certified_at_size():
    rows, places = families.saaty(Choices(random.Random(0).randrange), 20).rows, 2000
    matrix = fmpz_mat([[_fixed_point(entry, places) for entry in row] for row in rows])
    *_, guess = starting_vectors._refined(matrix, places)
    assert distance_bound(matrix, guess, 10) * 2**1950 < 1


def test_a_collision_of_hashes_lumps_nothing(monkeypatch):
    monkeypatch.setattr(lumping, "_mixed", lambda x: x * np.uint64(0))
    a, b = U([2, 3, 5]).rows, U([2, 3, 7]).rows
    assert lumping.by_symmetry(a) == [(0, 1), (1, 1), (2, 1)]
    assert not lumping.have_one_root(a, b)


def test_a_changed_matrix_keeps_no_stale_result():
    matrix = U(["1.2", 4, 9, 7, 5, 4])
    assert not is_efficient(matrix, perron_vector(matrix))
    changed = matrix.with_entry((3, 0), "1/8")
    assert (floats(changed.rows)[0] == np.array(changed, dtype=float)).all()
    assert is_efficient(changed, perron_vector(changed))
    assert not is_efficient(matrix, perron_vector(matrix))
