"""The steps that may declare a tie, each where a slip would declare a false one."""

from fractions import Fraction as F

import pytest

from refimpl import (
    ReciprocalMatrix,
    RoundingWarning,
    UndecidedError,
    dominates,
    perron_vector,
    root,
)
from refimpl.exact import separation, zero_test
from refimpl.exact.real import enclosures, formula_of

U = ReciprocalMatrix.from_upper
TINY = F(1, 2**300)
NESTED, PLAIN = root(3 + 2 * root(2, 2), 2), 1 + root(2, 2)  # equal, but not as written


@pytest.mark.parametrize("gap", [0, TINY])
def test_a_product_is_zero_only_with_a_factor(gap):
    near = NESTED - PLAIN + gap
    assert (near * (root(3, 2) + 1) == 0) == (gap == 0)
    assert (near * (root(3, 2) + 1) + near * (root(5, 2) + 2) * root(7, 3) == 0) == (gap == 0)


def test_an_expansion_that_is_given_up_proves_nothing(monkeypatch):
    x, y = root(2, 2) + root(3, 2), root(5, 2) + 1
    zero = formula_of(x * y - root(10, 2) - root(15, 2) - root(2, 2) - root(3, 2))
    assert zero_test._cancels(zero)
    monkeypatch.setattr(zero_test, "_MAX_PRODUCTS", 0)
    assert not zero_test._cancels(zero)


def test_the_degree_counts_each_matrix_once_and_each_root(monkeypatch):
    v, w = perron_vector(U([2, 3, 5, 7, 4, 9])), perron_vector(U([2, 7, 3]))
    formula = formula_of(v[1] + v[2] + w[1] * root(2, 3) + root(3, 2))
    monkeypatch.setattr(separation, "MAX_DEGREE", 4 * 3 * 3 * 2)
    assert separation.Separation(formula)._degree() == 4 * 3 * 3 * 2
    monkeypatch.setattr(separation, "MAX_DEGREE", 4 * 3 * 3 * 2 - 1)
    with pytest.raises(UndecidedError, match="degree"):
        separation.Separation(formula).bits_for_zero()


@pytest.mark.parametrize("k", [2, 3, 7, 30])
def test_a_root_lies_inside_its_interval(k):
    for x in (F(p, q) for p in (2, 3, 97, 10**20 + 1) for q in (1, 5, 2**61 - 1)):
        low, high = next(enclosures(root(x, k), 8))
        assert low**k < x < high**k


def test_rounding_an_irrational_gives_the_types_that_a_fraction_would():
    assert (round(root(2, 2)), round(root(2, 2), 2)) == (1, F(141, 100))
    assert isinstance(round(root(2, 2)), int)
    assert isinstance(round(root(2, 2), 2), F)


def test_dominance_that_hangs_on_floats_warns_and_stays_exact():
    matrix, x = U([2]), 2.718281828459045
    lower, higher = [x, 1], [x * (1 + 2**-51), 1]
    with pytest.warns(RoundingWarning, match=r"at the pair \(\d, \d\), the two vectors fit"):
        assert dominates(matrix, lower, higher)
    with pytest.warns(RoundingWarning):
        assert not dominates(matrix, higher, lower)
