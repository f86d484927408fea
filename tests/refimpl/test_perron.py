"""The Perron root and vector, against mpmath.eig and on the cases that floats get wrong."""

import random
from fractions import Fraction as F

import mpmath
import pytest
from hypothesis import given, settings

from properties.claims import definitions
from properties.strategies import (
    consistent_matrices,
    families,
    reciprocal_matrices,
    saaty_matrices,
    tie_rich_matrices,
)
from properties.strategies.choices import Choices
from refimpl import (
    InputError,
    ReciprocalMatrix,
    UndecidedError,
    condensation,
    consistency_ratio,
    digraph,
    is_consistent,
    is_efficient,
    perron_root,
    perron_vector,
    to_decimal,
)
from refimpl.exact import field, separation
from refimpl.exact.shortcuts import lumping

U = ReciprocalMatrix.from_upper


def eig(matrix):
    rows = [[mpmath.mpf(str(to_decimal(x, mpmath.mp.dps))) for x in row] for row in matrix]
    values, vectors = mpmath.eig(mpmath.matrix(rows))
    k = max(range(len(rows)), key=lambda k: values[k].real)
    return values[k].real, [(vectors[i, k] / vectors[0, k]).real for i in range(len(rows))]


def circulant(n, step=F(2)):
    return families.tabulate(n, lambda i, j: {1: step, n - 1: 1 / step}.get(j - i, F(1)))


def assert_agrees_with_eig(matrix):
    with mpmath.workdps(250):
        root, vector = eig(matrix)
        ours = [perron_root(matrix), *perron_vector(matrix)]
        for number, theirs in zip(ours, [root, *vector], strict=True):
            assert abs(mpmath.mpf(str(to_decimal(number, 50))) / theirs - 1) < 1e-48


@pytest.mark.slow
@settings(max_examples=max(10, settings().max_examples // 3))
@given(reciprocal_matrices(2, 6))
def test_agrees_with_mpmath_eig(matrix):
    assert_agrees_with_eig(matrix)


@pytest.mark.slow
def test_agrees_with_mpmath_eig_at_size_9_and_on_irrational_entries():
    matrix = families.saaty(Choices(random.Random(0).randrange), 9)
    assert_agrees_with_eig(matrix)
    assert_agrees_with_eig(matrix.with_entry((0, 1), perron_root(matrix)))


@pytest.mark.slow
@settings(max_examples=max(10, settings().max_examples // 3))
@given(tie_rich_matrices(2, 6))
def test_ties_agree_with_mpmath_eig(matrix):
    with mpmath.workdps(80):
        _, w = eig(matrix)
        places = [(i, j) for i in range(len(w)) for j in range(len(w)) if i != j]
        gaps = {
            (i, j): w[i] / w[j] * matrix[i, j].denominator - matrix[i, j].numerator
            for i, j in places
        }
    assert digraph(matrix, perron_vector(matrix)).arcs == {p for p in gaps if gaps[p] > -1e-50}


@given(consistent_matrices())
def test_a_consistent_matrix_has_plain_fractions_and_every_arc(matrix):
    n, weights = len(matrix), perron_vector(matrix)
    assert weights == tuple(row[0] for row in matrix)
    assert all(isinstance(w, F) for w in weights)
    assert perron_root(matrix) == n
    assert len(digraph(matrix, weights).arcs) == n * (n - 1)


@given(saaty_matrices(max_size=4) | consistent_matrices())
def test_consistency_follows_the_definition(matrix):
    assert is_consistent(matrix) == definitions.consistent(matrix)


@pytest.mark.parametrize("t", [F(1, 10**k) for k in (12, 40, 400)])
def test_tiny_gaps_are_not_ties(t):
    matrix = U([1 - t, 1 + 2 * t, 1 - t, 1 + t, 1 + 2 * t, 1 + 3 * t])
    assert condensation(matrix, perron_vector(matrix)).components == ((0, 2, 3), (1,))


def test_two_rival_cycles_of_huge_entries():
    big, other = F(10**30), F(10**30 + 1)
    special = {(0, 1): big, (1, 2): big, (0, 2): 1 / big, (3, 4): other, (4, 5): other}
    assert_agrees_with_eig(
        families.tabulate(6, lambda *p: (special | {(3, 5): 1 / other}).get(p, F(1)))
    )


def test_entries_beyond_the_range_of_floats():
    matrix = U([1, "1e-999", 1])
    assert perron_vector(matrix) == (1, 10**333, 10**666)
    assert is_efficient(matrix, perron_vector(matrix))


@pytest.mark.parametrize("n", [4, 9, 20])
def test_ties_from_symmetry_alone(n):
    matrix = circulant(n)
    assert perron_vector(matrix) == (1,) * n
    assert perron_root(matrix) == n + F(1, 2)
    assert len(digraph(matrix, perron_vector(matrix)).arcs) == n * (n - 2)


@pytest.mark.slow
def test_size_200_with_a_cloned_vertex():
    core = families.saaty(Choices(random.Random(0).randrange), 199)
    matrix = families.select(core, [*range(199), 7])
    arcs = digraph(matrix, perron_vector(matrix)).arcs
    assert {(i, j) for i, j in arcs if (j, i) in arcs} == {(7, 199), (199, 7)}


def test_the_left_perron_vector_shares_the_field():
    matrix = U([2, 3, 5, 7, 4, 9])
    assert perron_root(matrix.transpose()) == perron_root(matrix)


def disguised(matrix):
    """Hide a matrix's symmetry behind a diagonal similarity, so that only algebra sees its ties."""
    return families.rescale(matrix, [F(k + 1) for k in range(len(matrix))])


@pytest.mark.parametrize("n", [4, 9, 20])
def test_ties_that_only_algebra_sees(n):
    matrix = disguised(circulant(n))
    assert perron_vector(matrix) == tuple(range(1, n + 1))
    assert len(digraph(matrix, perron_vector(matrix)).arcs) == n * (n - 2)


def test_a_tie_in_a_matrix_of_irrational_entries():
    matrix = disguised(circulant(4, perron_root(U([1, 2, 1]))))
    assert len(digraph(matrix, perron_vector(matrix)).arcs) == 8


@pytest.mark.parametrize("n", [4, 12])
def test_algebra_past_its_limit_is_undecided(monkeypatch, n):
    def second_weight():
        return perron_vector(circulant(n, F(35, 3)))[1]

    monkeypatch.setattr(lumping, "classes", lambda rows: None)
    monkeypatch.setattr(separation, "MAX_DEGREE", 3)
    monkeypatch.setattr(field, "MAX_WORK", n**4 * 7)  # the denominator 105 has 7 bits
    assert second_weight() == 1
    monkeypatch.setattr(field, "MAX_WORK", n**4 * 7 - 1)
    with pytest.raises(UndecidedError, match=r"2048 bits, and their degree may be above"):
        _ = second_weight() == 1


def test_consistency_ratio():
    assert consistency_ratio(circulant(4)) == F(1, 2) / 3 / F("0.9")
    assert consistency_ratio(circulant(3)) == F(1, 2) / 2 / F("0.58")
    assert consistency_ratio(circulant(15)) == F(1, 2) / 14 / F("1.59")
    assert consistency_ratio(circulant(16), "1.6") == F(1, 2) / 15 / F("1.6")
    assert consistency_ratio(circulant(4), 0.884) == F(1, 2) / 3 / F("0.884")
    assert consistency_ratio(U([5])) == consistency_ratio(U([])) == 0
    with pytest.raises(InputError, match="no random index for size 16"):
        consistency_ratio(circulant(16))
    with pytest.raises(InputError, match=r"^the random index is 0"):
        consistency_ratio(circulant(4), 0)


def test_a_quadratic_root():
    # The three vertices of the cycle act as one, which leaves the matrix [[7/2, 1], [3, 1]].
    root = perron_root(U([2, "1/2", 1, 2, 1, 1]))
    assert (root - F(7, 2)) * (root - 1) == 3
