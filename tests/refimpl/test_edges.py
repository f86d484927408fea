"""Any expression gives its value, UndecidedError or LimitError, and prints as expected."""

import copy
import math
import operator
import pickle
import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import acb_mat, arb, ctx, fmpq
from hypothesis.vendor.pretty import pretty

from properties.strategies import families
from properties.strategies.choices import Choices
from refimpl import (
    InputError,
    LimitError,
    ReciprocalMatrix,
    UndecidedError,
    Weights,
    aggregate,
    condensation,
    is_efficient,
    perron_root,
    perron_vector,
    root,
    to_decimal,
)
from refimpl.exact import separation

U = ReciprocalMatrix.from_upper
GROUP = [U(["1.2", 4, 9, 7, 5, 4]), U([2, 3, 5, 2, 7, 3]), U([3, "1/2", 4, 6, 2, 8])]
ZERO = root(3 + 2 * root(2, 2), 2) - 1 - root(2, 2)
EXPONENTS = [0, 1, 2, 3, -1, -2, 25, F(1, 2), F(-2, 3), F(7, 5), F(10**40, 10**40 + 1), F(1, 2**33)]


def ball(q):
    return arb(fmpq(*F(q).as_integer_ratio()))


@pytest.fixture(scope="module")
def leaves():
    """Numbers beside their balls. Those of the weights come from Arb's own eigenvectors."""
    with ctx.workprec(700):
        found = [(root(q, k), ball(q).root(k)) for q, k in ((2, 2), (F(5, 3), 3), (10403, 2))]
        for matrix in GROUP[:2]:
            values, right = acb_mat([list(map(ball, row)) for row in matrix]).eig(right=True)
            k = max(range(4), key=lambda k: values[k].real.mid())
            found.append((perron_root(matrix), values[k].real))
            found += [(perron_vector(matrix)[i], (right[i, k] / right[0, k]).real) for i in (1, 3)]
        return found


def expression(rng, leaves, depth):
    if not depth:
        x, theirs = rng.choice(leaves)
        q = F(rng.randint(-9, 9) or 10**30, rng.randint(1, 9))
        return rng.choice([(x, theirs), (x * q, theirs * ball(q)), (x + q, theirs + ball(q))])
    x, theirs = expression(rng, leaves, depth - 1)
    if rng.random() < 0.3 and (theirs > 0 or theirs < 0):
        k = F(rng.choice(EXPONENTS))
        if k.denominator == 1:
            return x**k, theirs**k.numerator
        return root(abs(x), k.denominator) ** k.numerator, abs(theirs) ** ball(k)
    y, other = expression(rng, leaves, rng.randrange(depth))
    operations = [operator.add, operator.sub, operator.mul, operator.truediv]
    operation = rng.choice(operations[: 3 if other.contains(0) else 4])
    return operation(x, y), operation(theirs, other)


@pytest.mark.parametrize("seed", range(10))
def test_random_expressions_agree_with_arb(leaves, seed):
    rng, compared = random.Random(seed), 0
    for _ in range(20):
        with ctx.workprec(700):
            x, theirs = expression(rng, leaves, rng.randint(1, 4))
            if theirs.rel_accuracy_bits() < 200 or theirs.is_zero():
                continue
            compared += 1
            assert abs(arb(str(to_decimal(x, 40))) / theirs - 1) < 5.0001e-40
            assert (x > 0, x < 0) == (theirs > 0, theirs < 0)
            if 1e-15 < abs(theirs) < 1e15 and not theirs.contains_integer():
                assert float(x) == float(theirs)
                assert math.floor(x) == theirs.floor().unique_fmpz()
        assert x == pickle.loads(pickle.dumps(x))
    assert compared > 12


def test_long_exponents_and_high_roots():
    shares = [0.6369616873214543, 0.2697867137638703, 0.04097352393619469, 0.016527635528529094]
    assert f"{aggregate([U([2]), U([3]), U([5]), U([7])], shares)[0, 1]:.6f}" == "2.379762"
    assert 1 < root(2, 2) ** F(10**40, 10**40 + 1) < root(2, 2)
    assert root(F(2, 3), 10**40) ** 10**40 == F(2, 3)
    assert 1 < root(2, 10**400) < root(3, 10**400)
    assert (root(0, 1), root(ZERO, 1), root(ZERO, 2), ZERO**2) == (0, 0, 0, 0)
    w = perron_vector(GROUP[0])
    assert 0 < w[1] ** 10**30 < w[1] ** 10**29
    assert (w[1] - 1) ** (10**30 + 1) < 0


@pytest.mark.parametrize(
    "too_much",
    [
        lambda: root(2, 2) ** 10**30,
        lambda: (3 * root(1 + root(2, 2), 2)) ** -(10**30),
        lambda: perron_vector(U([3]))[1] ** 10**30,
        lambda: str(perron_root(GROUP[0]) ** 10**30),
        lambda: round(root(2, 2), 10**12),
        lambda: f"{root(2, 2):.999999999f}",
    ],
)
def test_a_number_that_would_fill_the_memory_is_refused(too_much):
    with pytest.raises(LimitError):
        too_much()


def test_a_sign_that_costs_too_much_is_undecided():
    with pytest.raises(UndecidedError):
        _ = (1 + root(2, 2)) ** 10**30 > (3 + 2 * root(2, 2)) ** (5 * 10**29)


def test_a_deep_formula_is_refused_and_a_shared_one_is_compared_once():
    def nested(depth):
        x = root(2, 2)
        for _ in range(depth):
            x = (x + 1) * (x - 1)
        return x

    assert nested(40) == nested(40)
    with pytest.raises(LimitError, match="nested too deeply"):
        float(nested(1000))


@pytest.mark.parametrize("third", [perron_vector(U([3]))[1], Weights([1 / 3 + 1e-16])[0]])
def test_numpy_integers_do_not_overflow(third):
    plain = F(third)
    assert third ** np.int64(50) == plain**50
    assert third**39 * np.int64(10**18) == plain**39 * 10**18
    assert third**39 < np.int64(10**18)
    assert root(3, 2) ** np.int64(100) == 3**50
    assert round(root(3, 2), np.int64(30)) == to_decimal(root(3, 2), np.int64(31))


@pytest.mark.parametrize("value", [F(1, 3), F(-7, 10**700)])
def test_a_number_too_long_for_a_proof_hashes_as_its_fraction(value):
    y = perron_vector(families.saaty(Choices(random.Random(1).randrange), 4))[1] ** 999
    x = (y + root(2, 2)) * (y - root(2, 2)) - y * y + 2 + value
    assert len({x, value}) == 1


def test_a_number_equals_its_own_copy():
    w = perron_vector(aggregate(GROUP))
    assert w == copy.deepcopy(w) == pickle.loads(pickle.dumps(w)) == perron_vector(aggregate(GROUP))
    assert w[1] ** 2000 == perron_vector(aggregate(GROUP))[1] ** 2000
    other = GROUP[0].with_entry((2, 3), 5)  # with the same first row
    assert perron_vector(other)[1] != perron_vector(GROUP[0])[1]


def test_ties_across_matrices():
    g = aggregate(GROUP[:2])
    assert perron_root(g) < perron_root(g.transpose()) + F(1, 10**200)
    a, b = U(["1/137", "1/29512", "1/1213"]), U(["1/1213", 137, 29512])
    assert perron_root(aggregate([a, b])) == perron_root(a) == perron_root(b)
    r, same = perron_root(GROUP[0]), perron_root(GROUP[0].transpose())
    assert sum(r**k for k in range(-9, 40)) == sum(same**k for k in range(-9, 40))
    swapped = families.select(GROUP[0], [0, 2, 1, 3])
    assert perron_vector(swapped)[2] ** 500 == perron_vector(GROUP[0])[1] ** 500


def test_a_plain_sink_waits_for_no_tie(monkeypatch):
    monkeypatch.setattr(separation, "MAX_DEGREE", 1)
    w = [1 + ZERO, 1, F(1, 2)]
    assert not is_efficient(U([1, 1, 1]), w)
    assert condensation(U([1, 9, "1/2", 9, "1/2", 9]), [*w, 1]).profile == (4,)
    with pytest.raises(UndecidedError):
        condensation(U([1, 1, 1]), w)


def test_an_error_in_a_generator_is_the_callers_own():
    with pytest.raises(TypeError, match="NoneType"):
        Weights(x + None for x in (1, 2))


def test_conversions():
    x = root(2, 2)
    assert (int(x), int(-x), math.trunc(10 * x), int(ZERO - 2), +x) == (1, -1, 14, -2, x)
    assert str(float(ZERO)) == str(float(-ZERO)) == str(float(ZERO * 10**400)) == "0.0"
    assert f"{ZERO:.2f} {-ZERO:.1e} {ZERO:g}" == "0.00 0.0e+00 0"
    assert math.floor(x * 10**1000) == math.isqrt(2 * 10**2000)
    with pytest.raises(OverflowError):
        float(-x * 10**400)


@pytest.mark.parametrize(
    "spec",
    ["+.2f", " .2f", "012.2f", "*^+14,.3f", "_.1f", "=+12.1f", "#.2f", "z.0f", "+.1%", ".5n", "F"],
)
def test_format_flags_mean_what_they_mean_for_floats(spec):
    for x in (root(2, 2) * 1000, -root(3, 2)):
        assert format(x, spec) == format(float(x), spec)


def test_flags_alone_print_ten_digits():
    x = root(2, 2) * 1000
    assert f"{x:+}|{x:,}|{x:013}" == "+1414.213562|1,414.213562|001414.213562"
    assert f"{x:*<13}" == "1414.213562…*"


def test_a_rational_prints_as_one():
    w = Weights([ZERO + 1, ZERO + F(2, 3), root(2, 2)])
    assert repr(w) == "Weights([1, '2/3', 1.414213562…])"
    assert (repr(w[1]), str(-w[1]), f"{w[0]}", str(ZERO)) == ("Fraction(2, 3)", "-2/3", "1", "0")


def test_shares_add_up_to_1():
    w = perron_vector(GROUP[0])
    assert sum(w.shares) == 1
    assert w.shares == w / sum(w) == tuple(x / sum(w) for x in w)
    assert (Weights([1, 3]) / np.array([1, 2])).tolist() == [1, F(3, 2)]
    with pytest.raises(InputError, match="the divisor is 0"):
        w / 0


def test_display_in_a_notebook_and_by_hypothesis():
    assert U(["1/2"])._repr_latex_() == (
        r"$\left(\begin{array}{cc} 1 & \frac{1}{2} \\ 2 & 1 \end{array}\right)$"
    )
    assert Weights([root(2, 2), root(2, 2) / 10**9])._repr_latex_() == (
        r"$\left(\begin{array}{cc} 1.414213562\ldots & 1.414213562\ldots \cdot 10^{-9} "
        r"\end{array}\right)$"
    )
    assert Weights([1] * 31)._repr_latex_() is None
    for value in (GROUP[0], Weights(GROUP[0][1])):
        assert pretty(value) == repr(value)


def test_a_complex_column_gets_a_hint():
    values, vectors = np.linalg.eig(np.array(GROUP[0], dtype=float))
    column = vectors[:, values.argmax()]
    with pytest.raises(InputError, match=r"^weight \[0\] is complex.*abs\(column\)"):
        is_efficient(GROUP[0], column)
    assert not is_efficient(GROUP[0], abs(column))
