import math
from decimal import Decimal
from fractions import Fraction as F
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl import InputError, LimitError
from refimpl.exact.convert.float_warnings import blur, is_float
from refimpl.exact.convert.rationals import height, rounding_error, simplest_between, to_fraction


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (7, 7),
        (np.int64(7), 7),
        (F(2, 7), F(2, 7)),
        (type("Subclass", (F,), {})(2, 7), F(2, 7)),
        (Decimal("1.20"), F(6, 5)),
        (" 1 / 1.2 ", F(5, 6)),
        ("-.5e1", -5),
        ("3.", 3),
        ("1E-30", F(1, 10**30)),
        ("1e999", 10**999),
        pytest.param("1e4000/1e4000", 1, id="longest exponent"),
        pytest.param("0" * 3999 + "1", 1, id="longest text"),
        (0.0, 0),
        (1 / 3, F(1, 3)),
        (-1 / 3, F(-1, 3)),
        (1.2, F(6, 5)),
        (-3.0, -3),
        ("1/2e-1", 5),
        (np.float32(1 / 7), F(1, 7)),
        (np.longdouble(1) / 7, F(1, 7)),
        (1e30, 10**30),
        (1e23, 10**23),  # these two lie halfway between floats
        (7e22, 7 * 10**22),
        (1e-30, F(1, 10**30)),
        (2.0**70, 2**70),
        (2.0**-70, F(1, 2**70)),
        (mpmath.mpf(1) / 3, F(1, 3)),
        (-mpmath.mpf("1.2"), F(-6, 5)),
        (mpmath.mpf(3 * 2**100), 3 * 2**100),
    ],
)
def test_reads(value, expected):
    fraction = to_fraction(value)
    assert fraction == expected
    assert isinstance(fraction, F)
    assert type(fraction.numerator) is int


def test_an_mpf_keeps_the_precision_it_was_made_with():
    with mpmath.workdps(80):
        value = 1 + mpmath.mpf(10) ** -30
    assert to_fraction(value) == 1 + F(1, 10**30)


def test_rounding_error_is_half_a_unit_in_the_last_place():
    assert rounding_error(1.0) == rounding_error(mpmath.mpf(1)) == F(1, 2**53)
    assert rounding_error(np.float32(1)) == F(1, 2**24)
    assert rounding_error("1") == 0


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_reads_as_a_fraction_that_rounds_to_it(x):
    assert float(to_fraction(x)) == x


def test_every_half_precision_float_reads_as_the_simplest_fraction_that_rounds_to_it():
    simplest = {}
    for fraction in sorted({F(p, q) for p in range(1, 120) for q in range(1, 120)}, key=height):
        simplest.setdefault(np.float16(float(fraction)), fraction)
    assert len(simplest) > 4000
    for x, fraction in simplest.items():
        assert to_fraction(x) == fraction


def test_the_neighbours_of_a_power_of_two():
    for x in (np.nextafter(1.0, 0), np.nextafter(1.0, 2)):
        assert float(to_fraction(x)) == x


def test_a_long_mpf_is_read_up_to_a_limit():
    with mpmath.workprec(10_000):
        third = mpmath.mpf(1) / 3
        assert to_fraction(2 * third) == F(2, 3)
        with pytest.raises(LimitError):
            to_fraction(third)


@pytest.mark.slow
@given(st.lists(st.fractions(F(1, 20), 20, max_denominator=20), min_size=2, max_size=2))
def test_simplest_between_matches_a_search(ends):
    low, high = sorted(ends)
    found = (F(p, q) for q in range(1, 21) for p in range(1, 401) if low <= F(p, q) <= high)
    assert simplest_between(low, high) == next(found)


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (float("nan"), "is not a finite number: nan"),
        (-float("inf"), "is not a finite number: -inf"),
        (mpmath.mpf("inf"), "is not a finite number"),
        (Decimal("NaN"), "is not a finite number or fraction: 'NaN'"),
        ("", "is not a finite number or fraction: ''"),
        ("1/2/3", "is not a finite number or fraction: '1/2/3'"),
        ("1_0", "is not a finite"),
        ("٣", "is not a finite"),
        ("1/0", "divides by zero: '1/0'"),
        (None, "is not a real number: None"),
        (True, "is not a real number: True"),
        (1j, "is not a real number"),
    ],
)
def test_refuses_what_is_no_number(value, cause):
    with pytest.raises(InputError, match=f"^cell X {cause}"):
        to_fraction(value, "cell X")


@pytest.mark.parametrize(
    "make",
    [
        lambda: "1e999999999",
        lambda: "1/1e-999999999",
        lambda: "1e" + "9" * 3000,
        lambda: "9" * 10**6,
        lambda: "1e1000",
        lambda: "1e4001/1e4001",
        lambda: "0" * 4000 + "1",
        lambda: Decimal("1e-999999999"),
        lambda: mpmath.mpf(2) ** 10**9,
        lambda: mpmath.mpf(2) ** -(10**9),
        lambda: 10**1000,
        lambda: -(10**1000),
        lambda: F(1, 10**5000),
    ],
)
def test_refuses_past_the_digit_limit(make):
    with pytest.raises(LimitError, match=r"^the number has more than 1000 digits$"):
        to_fraction(make())


@pytest.mark.parametrize("value", ["1/2/3", mpmath.mpc(1, 1)])
def test_two_slashes_and_an_mpc_are_no_numbers(value):
    with pytest.raises(InputError, match="the number is not a"):
        to_fraction(value)


def test_only_a_long_float_is_blurred_and_by_ten_bits():
    for short in (0.0, 2.0**-70, 2.0**39 - 1, 3e40, 1e-40, F(1, 3)):
        assert blur(to_fraction(short)) == 0
        assert not is_float(to_fraction(short))
    for long in (2.0**39 + 1, 0.7308270028514952, (10**7 + 1) / 10**7):
        assert blur(to_fraction(long)) == F(1, 2**43)
        assert is_float(to_fraction(long))


def test_a_fraction_that_was_read_takes_a_format_and_numpys_integers():
    x = to_fraction(F(2**62, 3))
    assert f"{to_fraction(F(1, 4)):.2f} {1 / x * 2**62:.1f}" == "0.25 3.0"
    assert (x * np.int64(4), x < np.int64(2**62)) == (F(2**64, 3), True)


def test_the_powers_of_a_fraction_that_was_read():
    x = to_fraction("1/4")
    assert (x**2, x**-1, x**-2, x ** F(3), x ** F(1, 2), x**1.5) == (
        F(1, 16), 4, 16, F(1, 64), 0.5, 0.125
    )  # fmt: skip
    assert (x ** -(2**20)).numerator.bit_length() == 2**21 + 1
    for base, exponent in ((x, 2**20 + 1), (x**2**20, 2), (x**2**20, -2)):
        with pytest.raises(LimitError, match="a power has more than"):
            base**exponent


def test_the_least_denominator_is_found_on_either_side_of_0():
    for low in (F(k, 37) for k in range(-80, 80)):
        high = low + F(1, 50)
        nearest = (F(math.ceil(low * q), q) for q in range(1, 51))
        assert simplest_between(low, high) == next(x for x in nearest if x <= high)


@pytest.mark.parametrize("name", ["precision", "_prec"])
def test_another_librarys_float_is_read_at_its_own_precision_or_not_at_all(name):
    three_quarters = {"_mpf_": (0, 3, -2, 2)}
    assert rounding_error(SimpleNamespace(**three_quarters, **{name: 40})) == F(1, 2**40)
    assert rounding_error(SimpleNamespace(**three_quarters)) == 0
