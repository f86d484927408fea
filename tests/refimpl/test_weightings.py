"""Roots and the field's other weightings: against mpmath, and on ties made on purpose."""

import math
import pickle
import random
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from properties.claims import definitions
from properties.strategies import families, reciprocal_matrices, saaty_matrices, tie_rich_matrices
from properties.strategies.choices import Choices
from refimpl import (
    InputError,
    Real,
    ReciprocalMatrix,
    UndecidedError,
    aggregate,
    closest_perturbation,
    column_average,
    consistency_index,
    digraph,
    dominant_eigenvector,
    dominate,
    dominates,
    extend,
    geometric_mean,
    is_consistent,
    is_efficient,
    left_vector,
    perron_root,
    perron_vector,
    perturb,
    ranking,
    repair,
    root,
    to_decimal,
)
from refimpl.exact.real import as_fraction

U = ReciprocalMatrix.from_upper
FEW = settings(max_examples=min(30, settings().max_examples))
GROUPS = st.integers(2, 5).flatmap(lambda n: st.lists(saaty_matrices(n, n), min_size=1, max_size=4))


@pytest.fixture(autouse=True)
def precision():
    with mpmath.workdps(400):
        yield


def mp(number):
    return mpmath.mpf(str(to_decimal(number, 400)))


def assert_close(ours, theirs):
    for x, y in zip(ours, theirs, strict=True):
        assert abs(mpmath.mpf(str(to_decimal(x, 60))) * theirs[0] / y - 1) < 1e-58


def eig(rows):
    values, vectors = mpmath.eig(mpmath.matrix(rows))
    k = max(range(len(rows)), key=lambda k: values[k].real)
    return values[k].real, [abs(vectors[i, k]) for i in range(len(rows))]


def seeded(family, n, seed=0):
    return family(Choices(random.Random(seed).randrange), n)


@pytest.mark.slow
@FEW
@given(reciprocal_matrices(2, 5))
def test_the_weightings_agree_with_mpmath(matrix):
    a, n = np.array([[mp(x) for x in row] for row in matrix]), len(matrix)
    assert_close(geometric_mean(matrix), [mpmath.root(mpmath.fprod(row), n) for row in a])
    assert_close(column_average(matrix), (a / a.sum(axis=0)).sum(axis=1))
    value, left = eig(a.T.tolist())
    assert_close(left_vector(matrix), left)
    assert abs(mp(consistency_index(matrix)) - (value - n) / (n - 1)) < value * 1e-200
    exact = np.array(matrix.rows, dtype=object)
    assert_close(dominant_eigenvector(exact @ exact.T), eig((a @ a.T).tolist())[1])


@pytest.mark.slow
@FEW
@given(GROUPS, st.lists(st.fractions(F(1, 9), 9, max_denominator=9), min_size=4, max_size=4))
def test_an_aggregate_and_its_perron_vector_agree_with_mpmath(group, shares):
    shares = shares[: len(group)]
    arrays = [np.array([[mp(x) for x in row] for row in matrix]) for matrix in group]
    mean = math.prod(a ** mp(s / sum(shares)) for a, s in zip(arrays, shares, strict=True))
    ours = aggregate(group, shares)
    assert_close([x for row in ours for x in row], mean.ravel())
    assert_close(perron_vector(ours), eig(mean.tolist())[1])


@FEW
@given(GROUPS)
def test_the_two_geometric_means_commute(group):
    each = zip(*map(geometric_mean, group), strict=True)
    assert geometric_mean(aggregate(group)) == tuple(root(math.prod(w), len(group)) for w in each)


@pytest.mark.slow
@given(st.fractions(F(1, 10**6), 10**6), st.integers(1, 40) | st.just(10**15 + 37))
def test_roots_agree_with_mpmath(x, k):
    assert_close([F(1), root(x, k)], [1, mp(x) ** (1 / mpmath.mpf(k))])


def test_identities_between_roots():
    two, three = root(2, 2), root(3, 2)
    assert isinstance(root(8 * 101**3, 3), F)
    assert (two**2, two ** F(4), root(two, 2) ** -4, root(0, 5)) == (2, 4, F(1, 2), 0)
    assert root(101 * 103, 2) == root(101, 2) * root(103, 2) != -root(101 * 103, 2)
    assert root(5 + 2 * root(6, 2), 2) == two + three
    assert root(root(2, 3) - 1, 3) == root(F(1, 9), 3) - root(F(2, 9), 3) + root(F(4, 9), 3)
    assert root((1 - two) * (1 - three), 2) ** 2 == (two - 1) * (three - 1)
    assert root((1 - two) ** 2, 2) == two - 1
    assert as_fraction(root(3 + 2 * two, 2) - two) == 1
    assert len({root(3 + 2 * two, 2), 1 + two, pickle.loads(pickle.dumps(two)) + 1}) == 1
    assert hash(root(3 + 2 * two, 2) - two) == hash(1)


@pytest.mark.slow
@FEW
@given(reciprocal_matrices(3, 3))
def test_at_size_3_three_weightings_tie(matrix):
    inverse_left = tuple(1 / v for v in left_vector(matrix))
    assert geometric_mean(matrix) == perron_vector(matrix) == inverse_left
    squared = U([x * x for x in matrix.upper])
    assert perron_vector(squared) == tuple(w * w for w in perron_vector(matrix))


@FEW
@given(tie_rich_matrices(2, 9))
def test_the_digraph_of_a_geometric_mean_is_that_of_its_powers(matrix):
    powers = U([x ** len(matrix) for x in matrix.upper]), [math.prod(row) for row in matrix]
    assert digraph(matrix, geometric_mean(matrix)).arcs == definitions.arcs(*powers)


@pytest.mark.parametrize("gap", [0, F(1, 10**60)])
def test_a_tie_of_a_geometric_mean_at_size_60(gap):
    # Rows 0 and 1 differ, but have the same product once their common entry is set aside.
    rng, matrix = random.Random(0), seeded(families.saaty, 60)
    entries = [F(rng.randrange(10**9), rng.randrange(1, 10**9)) for _ in range(58)]
    for j in range(2, 60):
        matrix = matrix.with_entry((0, j), entries[j - 2]).with_entry((1, j), entries[j - 3] / 7)
    matrix = matrix.with_entry((0, 1), 7 * (1 + gap))
    arcs = digraph(matrix, geometric_mean(matrix)).arcs
    assert ((0, 1) in arcs, (1, 0) in arcs) == (not gap, True)


def test_a_tie_of_the_geometric_mean_of_irrational_entries():
    x = perron_root(U([2, 3, 5, 7, 4, 9]))
    matrix = U([1, x + 1, x - 1, x * x - 1, 1, 3])
    assert {(0, 1), (1, 0)} <= digraph(matrix, geometric_mean(matrix)).arcs


def test_a_tie_in_the_perron_vector_of_an_aggregate():
    def circle(step):  # ties that neither equal rows nor a visible symmetry explain
        pattern = U([step, 1, 1 / step, 3, step, 1, 3, step, 3, 3])
        return families.rescale(pattern, [F(k) for k in (1, 2, 3, 5, 7)])

    mean = aggregate([circle(F(2)), circle(F(7))])
    arcs = digraph(mean, perron_vector(mean)).arcs
    assert {(i, j) for i, j in arcs if (j, i) in arcs and i < j} == {(0, 2), (1, 3)}


def test_shares_of_a_large_geometric_mean_add_up_to_1():
    w = geometric_mean(seeded(families.rational, 12))
    assert sum(x / sum(w) for x in w) == 1


def test_a_tie_past_the_degree_is_undecided_and_a_gap_is_not():
    x = sum(root(p, 2) for p in (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31))
    square = sum(s * t for s in [x - 1, 1] for t in [x - 1, 1])
    assert root(square, 2) < x + F(1, 10**300)
    with pytest.raises(UndecidedError, match="degree may be above the limit of 1,024"):
        _ = root(square, 2) + 1 == x + 1


def test_a_tie_between_long_numbers_is_undecided():
    x = root(F(10**999 + 1, 10**998 + 3), 100)
    with pytest.raises(UndecidedError, match="at degree 200 would take more than 262,144 bits"):
        _ = root(x * x + 2 * x + 1, 2) - x == 1


@pytest.mark.parametrize("weighting", [geometric_mean, column_average, left_vector, perron_vector])
def test_every_cure_takes_every_weighting(weighting):
    a = aggregate([U([2, 3, 5, 7, 4, 9]), U([3, 1, 2, 1, 5, 1])])
    w = weighting(U([9, "1/7", 2, 3, "1/5", 8]))
    assert not is_efficient(a, w)
    assert dominates(a, dominate(a, w), w)
    cured = (
        (perturb(a, w), w),
        (closest_perturbation(a, w).matrix, w),
        extend(a, w),
        (a, repair(a, w).weights),
    )
    assert all(definitions.strongly_connected(definitions.arcs(*c), len(c[1])) for c in cured)


def test_a_column_average_of_long_entries_is_worked_out_on_demand():
    rng = np.random.default_rng(0)
    matrix = U([F(int(p), 10**15) for p in rng.integers(10**14, 10**16, 30 * 29 // 2)])
    w, a = column_average(matrix), np.array(matrix, dtype=float)
    expected = (a / a.sum(axis=0)).sum(axis=1)
    assert isinstance(w[1], Real)
    assert np.allclose(np.array(w, dtype=float), expected / expected[0], rtol=1e-12)
    assert w[1] == column_average(matrix)[1]


def test_small_cases():
    for weighting in (geometric_mean, column_average, left_vector, dominant_eigenvector):
        assert weighting([[1]]) == (1,)
    assert consistency_index([[1]]) == consistency_index(U([5])) == 0
    assert dominant_eigenvector([[7]]) == (1,)
    assert dominant_eigenvector([["1e-50", "2e-50"], ["3e-50", "2e-50"]]) == (1, F(3, 2))
    assert aggregate([U([2]), U([16])], [0.5, 0.25]) == U([4])
    assert is_consistent(aggregate([U([2, 6, 3]), U([1, 5, 5])]))
    assert ranking([root(4, 4), 1, root(2, 2), root(3, 3)]) == ((3,), (0, 2), (1,))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: root(-8, 3), "-8 is negative"),
        (lambda: (1 - root(2, 2)) ** F(1, 2), "-0.414214 is negative"),
        (lambda: root(2, 0), "must be a positive integer"),
        (lambda: root(2, 2.0), "must be a positive integer"),
        (lambda: root(None, 2), "NoneType"),
        (lambda: dominant_eigenvector([[1, 0], [1, 1]]), r"entry \[0\]\[1\] is 0"),
        (lambda: dominant_eigenvector([[1, 2]]), "not square"),
        (lambda: aggregate([]), "the group is empty"),
        (lambda: aggregate(U([2])), r"matrix \[0\] of the group: row \[0\] must be a list"),
        (lambda: aggregate([U([2]), U([])]), r"matrix \[1\] has size 1, but the first 2"),
        (lambda: aggregate([U([2])], [1, 2]), "1 matrices, but 2 weights"),
        (lambda: aggregate([U([2])], [0]), r"weight \[0\] is 0"),
        (lambda: aggregate([U([2])], [root(2, 2)]), r"weight \[0\] is irrational"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_the_consistency_index_divides_by_one_less_than_the_size():
    assert consistency_index(U([2, 1, "1/2", 2, 1, 2])) == (F(9, 2) - 4) / 3  # equal row sums
    assert consistency_index([[1]]) == consistency_index(U([7])) == 0


def test_the_geometric_mean_has_first_weight_1():
    assert geometric_mean(U([2, 4, 2])) == (1, F(1, 2), F(1, 4))


def test_a_root_takes_text_but_no_truth_value():
    assert (root("8/27", 3), root(0, 1)) == (F(2, 3), 0)
    assert isinstance(root(0, 1), F)
    with pytest.raises(InputError, match="True, of type bool"):
        root(True, 2)


def test_a_group_may_outnumber_the_largest_size():
    assert aggregate([U([4]), U([1])] * 200, [1] * 400) == U([2])


def test_the_column_average_is_plain_for_short_fractions_and_takes_irrationals():
    assert all(isinstance(x, F) for x in column_average(U([1, 2, 1])))
    assert column_average(U([root(2, 2)])) == (1, 1 / root(2, 2))
