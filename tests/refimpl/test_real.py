import decimal
import math
import pickle
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import (
    InputError,
    LimitError,
    Real,
    ReciprocalMatrix,
    perron_vector,
    to_decimal,
)
from refimpl.exact.real import as_fraction, sign

U = ReciprocalMatrix.from_upper


def cube_root(k):
    """The Perron vector of U(1, 1/k, 1) is (1, k^(1/3), k^(2/3))."""
    return perron_vector(U([1, 1 / F(k), 1]))[1]


@pytest.fixture
def x():
    return cube_root(2)


def test_identities_that_need_the_field(x):
    assert x**3 == 2
    assert x * x * x - 2 == 0
    assert 1 / (x - 1) == x**2 + x + 1
    assert (x + 1) ** 3 == 3 * (x**2 + x + 1)
    assert (1 + x) * (1 - x) == 1 - x**2
    assert x**-3 == F(1, 2)
    assert 1 / x + 1 / x**2 == (x * x + x) / 2
    assert as_fraction(x**3 / 3) == F(2, 3)
    assert as_fraction(x) is None
    assert x != x**2


def test_cancelled_atoms_leave_a_fraction(x):
    for one in (x / x, x**0, x - x + 1, (x + 1) / (x + 1), x * 0 + 1, 2 * (x + 1) - x - x - 1):
        assert isinstance(one, F)
        assert one == 1


@pytest.mark.parametrize("gap", [F(1, 10**k) for k in (5, 40, 900)])
def test_tiny_gaps_have_the_right_sign(x, gap):
    assert x**3 - gap < 2 < x**3 + gap
    assert sign(1 / (x**3 + gap - 2)) == 1
    assert x**3 != 2 + gap


def test_every_comparison_at_and_beside_a_tie(x):
    two = x**3
    for other, expected in ((1, 1), (2, 0), (3, -1), (math.inf, -1), (-math.inf, 1)):
        assert (two < other, two <= other) == (expected < 0, expected <= 0)
        assert (two > other, two >= other) == (expected > 0, expected >= 0)
        assert (two == other, two != other) == (expected == 0, expected != 0)
    assert (two == math.nan, two < math.nan, two == "2") == (False, False, False)


def test_mixes_with_other_numbers(x):
    assert x**3 * (1 / 3) == F(2, 3)
    assert Decimal("0.5") * x**3 == 1
    assert np.int64(3) - x**3 == 1
    assert abs(1 - x) == x - 1 == -(1 - x) == abs(x - 1)
    assert abs(x**3 - 2) == 0
    assert (bool(x), bool(-x), bool(x**3 - 2)) == (True, True, False)
    with pytest.raises(TypeError):
        x + "1"
    with pytest.raises(TypeError, match=r"^only rational powers are exact: use root"):
        x**0.5


def test_dividing_by_a_hidden_zero(x):
    for divide in (lambda: 1 / (x**3 - 2), lambda: x / 0, lambda: (x**3 - 2) ** -1):
        with pytest.raises(ZeroDivisionError):
            divide()
    assert (x**3 - 2) ** 0 == 1


@pytest.mark.parametrize("digits", [1, 2, 15, 40, 1000, 5000])
def test_digits_agree_with_mpmath(x, digits):
    with mpmath.workdps(digits + 20):
        expected = mpmath.nstr(mpmath.cbrt(2), digits, strip_zeros=False)
    assert to_decimal(x, digits) == Decimal(expected)


def test_rounding_exactly_at_a_boundary_is_half_to_even(x):
    two = x**3
    assert isinstance(two, Real)
    assert (round(two + F(1, 2)), round(two + F(3, 2)), round(two / 16, 2)) == (2, 4, F(12, 100))
    assert (math.floor(two), math.ceil(two), math.floor(x), math.ceil(x)) == (2, 2, 1, 2)
    assert to_decimal(two / 16, 2) == Decimal("0.12")
    assert float(two - 2) == 0
    assert float(two / 2 + F(1, 2**53)) == 1
    assert round(x * 1000, -2) == 1300


def test_formats(x):
    assert float(x) == 1.2599210498948732
    assert f"{x}|{x:>14}|{x:f}|{x:.0f}" == "1.259921050…|  1.259921050…|1.259921|1"
    assert f"{-x:8.3f}|{x:.2F}|{x:.1%}" == "  -1.260|1.26|126.0%"
    assert f"{x * 100:.2e}|{x:.3g}|{x:.3}|{x:.0g}|{x:.1E}" == "1.26e+2|1.26|1.26|1|1.3E+0"
    assert f"{x:.1g}|{x:.0e}|{x:.2G}|{x / 1000:.4%}|{x * 100:,.1f}" == "1|1e+0|1.3|0.1260%|126.0"
    assert f"{x**3 * F('0.0337499'):.1%}" == "6.7%"  # rounding twice would give 6.8
    assert f"{x**3 * F('0.74999'):.0e}|{x**3 * F('0.74999'):.1g}" == "1e+0|1"
    assert f"{x:.40f}" == "1.2599210498948731647672106072782283505703"


def test_digit_limits(x):
    assert to_decimal(F(1, 4), 100_000) == Decimal("0.25")
    with pytest.raises(LimitError, match="digits is 100001, but the limit is 100000"):
        to_decimal(x, 100_001)
    with pytest.raises(InputError, match="digits is 0") as error:
        to_decimal(x, 0)
    assert not isinstance(error.value, LimitError)


def test_equal_numbers_hash_alike(x):
    assert hash(x**3 / 6) == hash(F(1, 3))
    assert len({x, 2 / x**2, cube_root(2), pickle.loads(pickle.dumps(x))}) == 1
    assert hash(x) != hash(x * x)
    assert hash(x + cube_root(3)) != hash(x + cube_root(5))
    assert hash(x + cube_root(3)) == hash(cube_root(3) + x)


def test_numbers_from_different_fields_compare_and_tie(x):
    other = cube_root(16)  # twice x, in a matrix with another root
    assert x < other < 3 * x
    assert 2 * x < other + F(1, 10**500)
    assert other == 2 * x


def test_a_rational_perron_vector_belongs_to_every_field(x):
    assert cube_root(8) * x == x * cube_root(27) - x


@pytest.mark.slow
@given(st.lists(st.tuples(st.sampled_from("+-*/"), st.integers(1, 3)), max_size=8))
def test_arithmetic_agrees_with_mpmath(steps):
    def evaluate(x):
        value = x
        for operator, k in steps:
            value = eval(f"value {operator} (x**k + 1)", {"value": value, "x": x, "k": k})
        return value

    with mpmath.workdps(60):
        expected = F(mpmath.nstr(evaluate(mpmath.cbrt(5)), 55))
    assert abs(evaluate(cube_root(5)) - expected) < F(1, 10**40)


def test_the_global_precision_of_mpmath_is_neither_read_nor_changed():
    before = mpmath.iv.prec
    with mpmath.workprec(5):
        assert f"{cube_root(2):.20f}" == "1.25992104989487316477"
        assert (mpmath.mp.prec, mpmath.iv.prec) == (5, before)


def test_the_default_decimal_context_is_ignored(x, monkeypatch):
    monkeypatch.setattr(decimal.DefaultContext, "rounding", decimal.ROUND_DOWN)
    assert to_decimal(x, 2) == Decimal("1.3")


def test_a_number_outside_any_field_prints_to_any_length(x):
    total = x + cube_root(3)
    with mpmath.workdps(3100):
        expected = F(mpmath.nstr(mpmath.cbrt(2) + mpmath.cbrt(3), 3001))
    assert round(total, 3000) == to_decimal(total, 3001) == expected


def test_formulas_compare_by_form(x):
    assert (x + 1)._formula == (1 + x)._formula != (x + 2)._formula
    assert (x + 1)._formula != 1


@pytest.mark.parametrize(
    ("spec", "text"),
    [(">14s", "  1.259921050…"), ("*=14", "***1.259921050"), (",>7.2f", ",,,1.26")],
)
def test_padding(spec, text):
    assert format(cube_root(2), spec) == text


def test_an_irrational_shows_its_digits_and_a_hidden_fraction_its_terms():
    x = cube_root(2)
    assert (repr(x), repr(x**3 * 500 / 7)) == ("1.259921050…", "Fraction(1000, 7)")
    assert f"{round(x, 2):.3f}" == "1.260"
    assert to_decimal("1/3", 2) == Decimal("0.33")


def test_a_float_is_never_minus_zero():
    assert str(float(-cube_root(2) / 10**400)) == "0.0"


def test_the_default_range_of_decimals_is_ignored(monkeypatch):
    monkeypatch.setattr(decimal.DefaultContext, "Emax", 9)
    monkeypatch.setattr(decimal.DefaultContext, "Emin", -9)
    assert str(to_decimal(F(10**50, 3), 3)) == "3.33E+49"
    assert str(to_decimal(F(1, 3 * 10**50), 3)) == "3.33E-51"


def test_another_type_gets_its_turn_at_arithmetic():
    assert cube_root(2).__add__("1") is NotImplemented
