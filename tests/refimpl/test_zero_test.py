"""The steps that may declare a tie, each where a slip would declare a false one."""

import math
from fractions import Fraction as F

import pytest
from flint import arb, fmpq_poly

from properties.strategies import families
from refimpl import (
    ReciprocalMatrix,
    RoundingWarning,
    UndecidedError,
    dominates,
    perron_vector,
    root,
)
from refimpl.exact import effort, field, separation, signs, zero_test
from refimpl.exact.real import apparent_sign, as_fraction, enclosures, formula_of, sign

U = ReciprocalMatrix.from_upper
TINY = F(1, 2**3000)  # past the balls that go before algebra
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


def by(route, number):
    return getattr(zero_test, route)(formula_of(number), effort.MAX_WORK)


@pytest.mark.parametrize("gap", [0, TINY, -TINY])
def test_each_route_tells_a_tie_from_a_deep_near_tie(gap):
    x, y = perron_vector(U([1, "1/2", 1]))[1], perron_vector(U([1, "1/16", 1]))[1]
    roots = root(101 * 103, 2) - root(101, 2) * root(103, 2) * (1 + gap)
    products = (root(2, 2) + 1) * (root(3, 2) + 1) - root(6, 2) - root(2, 2) - root(3, 2) - 1
    assert by("_by_powers", roots) == by("_by_powers", x - root(2 + gap, 3)) == (gap == 0)
    assert zero_test._cancels(formula_of(products + gap)) == (gap == 0)
    assert by("_by_liouville", NESTED - PLAIN + gap) == (gap == 0)
    for near in (roots, products + gap, x**3 - 2 + gap, 2 / x - x**2 + gap, y - 2 * x + gap):
        assert by("is_zero", near) == (gap == 0)
    assert sign(1 / (x - 1) - x**2 - x - 1 + gap) == sign(y - 2 * x + gap) == sign(F(gap))


def test_equal_powers_do_not_make_opposite_numbers_equal():
    assert by("_by_powers", root(101 * 103, 2) + root(101, 2) * root(103, 2)) is False
    assert by("_by_powers", (NESTED - PLAIN) * root(3, 2) + TINY) is False
    assert by("_by_powers", TINY + (NESTED - PLAIN) * root(3, 2)) is False
    assert by("_by_powers", root(3, 10**9) - root(2, 10**9)) is None


def test_liouvilles_route_needs_a_ball_below_the_bound(monkeypatch):
    """Each ball here holds 0, so only its radius can tell a proof from a guess."""
    x = formula_of(NESTED - PLAIN)
    needed = separation.degree(x) * separation.log_height(x)
    for ball in (
        arb(0, (1, -needed)),
        arb((1, -needed), (1, -needed)),
        arb((-1, -needed), (1, -needed)),
    ):
        monkeypatch.setattr(x, "enclose", lambda bits, ball=ball: ball)
        with pytest.raises(UndecidedError):
            zero_test._by_liouville(x, effort.MAX_WORK)
    monkeypatch.setattr(x, "enclose", lambda bits: arb(0, (1, -needed - 1)))
    assert zero_test._by_liouville(x, effort.MAX_WORK)
    with pytest.raises(UndecidedError, match="would take more than"):
        zero_test._by_liouville(x, 100)


def test_the_field_keeps_to_one_root_and_to_its_limits(monkeypatch):
    x, y = perron_vector(U([1, "1/2", 1]))[1], perron_vector(U([1, "1/3", 1]))[1]
    assert formula_of(x**30 / 5).element.rational() == F(2**10, 5)
    for mixed in (x + y, x * y):
        with pytest.raises(UndecidedError, match="different Perron roots"):
            _ = formula_of(mixed).element
    monkeypatch.setattr(field, "MAX_PRODUCT_BITS", 10**4)
    with pytest.raises(UndecidedError, match="too long"):
        _ = formula_of(x ** (10**9)).element
    monkeypatch.setattr(field, "MAX_SMALL_WORK", 9)
    with pytest.raises(UndecidedError, match="common denominator"):
        _ = formula_of(perron_vector(U([1, "1/5", 1]))[1]).element


def test_a_fraction_is_found_only_with_a_proof():
    assert as_fraction(NESTED - PLAIN + F(22, 7)) == F(22, 7)
    assert as_fraction(NESTED - PLAIN - F(1, 10**200)) == -F(1, 10**200)
    assert as_fraction(1 + root(2, 2) / 2**200) is None
    loose = formula_of((NESTED - PLAIN) * 2**500 + F(1, 3))
    assert signs._short_fraction_near(loose, 2) == F(1, 3)
    near = NESTED - PLAIN + 1 + TINY
    assert (str(near), math.ceil(near), math.floor(2 - near)) == ("1.000000000…", 2, 0)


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


def test_a_fraction_that_is_only_near_is_not_the_value():
    n = 2**40
    near = formula_of(root(n**11 + 1, 11))
    assert signs._short_fraction_near(near, separation.log_height(near)) == n
    assert signs.rational_value(near) is None


def test_the_short_fraction_is_sought_in_a_ball_too_narrow_for_two():
    value = F(2**39 + 12345, 2**40)
    for k in range(190, 300, 7):  # the first ball is wider by 2^k
        loose = formula_of((NESTED - PLAIN) * 2**k + value)
        assert signs._short_fraction_near(loose, 40) == value
        assert signs._short_fraction_near(loose, 39) is None


def test_a_part_that_occurs_twice_hides_no_other():
    a, b, c = (1 + root(p, 2) for p in (2, 3, 5))
    x = formula_of(root(a, 2) + root(b, 2) + root(b, 3) + root(c, 2))
    assert separation.degree(x) == 4 * 12 * 4


def test_a_large_matrix_has_ties_too(monkeypatch):
    monkeypatch.setattr(effort, "SMALL_SIZE", 2)
    zero = perron_vector(U([1, "1/2", 1]))[1] ** 3 - 2
    assert [sign(zero + gap) for gap in (-TINY, 0, TINY)] == [-1, 0, 1]


def test_balls_go_on_past_the_precision_of_undecided():
    gap = root(2, 2) - F(math.isqrt(2 << 40_000), 2**20_000)
    assert 0 < effort.tight_ball(formula_of(gap), 32) < arb((1, -20_000))


@pytest.mark.parametrize("k", [2, 3])
def test_powers_prove_a_tie_of_any_degree(monkeypatch, k):
    monkeypatch.setattr(separation, "MAX_DEGREE", 1)
    assert root(101 * 103, k) == root(101, k) * root(103, k)


def test_an_element_is_rational_if_its_top_is_a_multiple_of_its_bottom():
    bottom, minimal = fmpq_poly([2, 4]), fmpq_poly([-2, 0, 1])
    assert field.Element(fmpq_poly([3, 6]), bottom, minimal).rational() == F(3, 2)
    assert field.Element(fmpq_poly([4, 6]), bottom, minimal).rational() is None


@pytest.mark.parametrize("gap", [F(-1, 2**300), F(1, 2**300)])
def test_the_minimal_polynomial_is_told_from_a_factor_with_a_root_close_by(gap):
    ours, other = fmpq_poly([-2, 0, 1]), fmpq_poly([-field.to_fmpq(2 + gap), 0, 1])
    characteristic = ours * other * fmpq_poly([-1, 1])
    assert field._minimal_polynomial(characteristic, formula_of(root(2, 2)).enclose) == ours
    close = formula_of(root(2 + gap, 2)).enclose
    assert field._minimal_polynomial(characteristic, close) == other * 2**300


def test_weights_with_a_rational_root_go_with_any_field():
    half = perron_vector(families.rescale(U([2, "1/2", 2]), [F(1), F(2), F(3)]))[1]
    x = perron_vector(U([1, "1/2", 1]))[1]
    assert formula_of(x**3 * half).element.rational() == 2 * as_fraction(half)
    assert formula_of(half**2).element.rational() == as_fraction(half) ** 2


@pytest.mark.parametrize("side", [1, -1])
def test_a_ball_that_touches_liouvilles_bound_proves_nothing(monkeypatch, side):
    x = formula_of(NESTED - PLAIN)
    least = arb((1, -separation.degree(x) * separation.log_height(x)))
    ball = arb(side * least / 2, (least * (1 - 2**-30) / 2).mid())  # Arb rounds the radius up
    assert ball.rad() == least / 2
    monkeypatch.setattr(x, "enclose", lambda bits: ball)
    with pytest.raises(UndecidedError):
        zero_test._by_liouville(x, effort.MAX_WORK)


def test_an_apparent_sign_asks_for_no_proof(monkeypatch):
    monkeypatch.setattr(separation, "MAX_DEGREE", 1)
    assert apparent_sign(NESTED - PLAIN) == 0


def test_formulas_with_one_hash_stay_apart():
    a, b = 3 - root(2, 2), 3 - 2 * root(2, 2)
    assert hash(formula_of(a)) == hash(formula_of(b))  # since −1 and −2 hash alike
    assert 1 / a < 1 / b


def test_a_hidden_zero_prints_as_0_even_from_a_wide_ball():
    assert str((NESTED - PLAIN) * 2**500) == "0"
