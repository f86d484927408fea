"""Each error bound, on deliberately bad vectors and against the worst case of its derivation.

A term that matters on real input is pinned by such an input. A term that only covers roundings,
which never all conspire, is pinned against the sum of their worst cases in exact arithmetic.
"""

import math
import random
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb, arb_mat, ctx, fmpz_poly

from properties.strategies import families
from properties.strategies.choices import Choices
from refimpl import (
    LimitError,
    ReciprocalMatrix,
    UndecidedError,
    digraph,
    dominant_eigenvector,
    perron_root,
    perron_vector,
    root,
    to_decimal,
)
from refimpl.exact import enclosure, separation, starting_vectors
from refimpl.exact.balls import bounds
from refimpl.exact.real import enclosures, formula_of
from refimpl.exact.rows import Rows
from refimpl.exact.shortcuts import float_bounds, revision_screen, sure_arcs

U = ReciprocalMatrix.from_upper
UNIT = F(1, 2**53)
CYCLE = U([50, "1/50", 50])  # its Perron vector is all ones
# Two blocks that hardly touch: x = (1, t) looks almost like an eigenvector, for t far from 1.
APART = Rows([(F(1), F(1, 1000)), (F(1, 1000), F(1))])
SLOW = U([
    "1/2", 1000, "1/2", 2, 30000, 30000, "1/30000", "1/2", "1/30000", 100, "1/1000", "1/30000",
    100, 30000, 30000,
])  # fmt: skip


def saaty(n, seed=0):
    return families.saaty(Choices(random.Random(seed).randrange), n)


def certified(rows, x):
    with ctx.workprec(100):
        matrix = enclosure.as_balls(rows, 64)
        return enclosure.certified(matrix, enclosure.spread_of(rows), list(map(arb, x)))


@pytest.mark.parametrize("x", [(1, 1.001), (1.001, 1), (3, 3.3), (1, 2), (5, 1)])
def test_birkhoffs_ball_holds_the_vector_from_a_bad_start(x):
    assert all(ball.contains(1) for ball in certified(APART, x))
    assert all(ball.contains(1) for ball in certified(CYCLE.rows, (*x, 1)))


def test_birkhoffs_bound_is_attained():
    """Here d(x, w)/d(x, Ax) tends to (R + 1)/2, so no part of that factor can go."""
    for spread in (1, 2, 1000):
        rows = Rows([(F(spread), F(1)), (F(1), F(spread))])
        ball = certified(rows, (1, 1 + 2**-20))[1]
        assert ball.contains(1)
        assert ball.rad() < 1.001 * 2**-20


def test_a_start_that_is_not_positive_certifies_nothing():
    for x in ((1, -1), (-1, -1), (1, 0), (1, math.nan)):  # (1, −1) is another eigenvector
        assert not any(ball.is_finite() for ball in certified(APART, x))


def test_the_certificate_allows_for_the_balls_of_the_entries():
    matrix = arb_mat([[1, arb(1, 0.01)], [1, 1]])
    assert enclosure.certified(matrix, arb(1.01), [arb(1)] * 2)[1].contains(arb(0.99).rsqrt())


@pytest.mark.parametrize("bits", [32, 128, 2048])
@pytest.mark.parametrize("upper", [[2, 7, 3], ["1e30", "3e-30", 7], [1, "2e-999", 1]])
def test_balls_hold_the_true_vector_and_are_tight(upper, bits):
    rows = U(upper).rows
    cubes = [math.prod(row) for row in rows]  # at n = 3, w is the geometric mean
    balls = enclosure.enclose_perron(rows, bits, enclosure.spread_of(rows), [arb(1)] * 3)
    for (low, high), cube in zip(map(bounds, balls), cubes, strict=True):
        assert low**3 <= cube / cubes[0] <= high**3
        assert high / low - 1 < F(1, 2**bits)


def test_a_wrong_starting_vector_changes_no_digit(monkeypatch):
    sound = starting_vectors.improved

    def spoilt(matrix, start, accuracy, guard):
        *x, last = sound(matrix, start, accuracy, guard)
        with ctx.workprec(accuracy):
            return [*x, (last * (1 + arb(2) ** (-accuracy // 3))).mid()]

    monkeypatch.setattr(starting_vectors, "improved", spoilt)
    assert to_decimal(perron_vector(U([1, "1/2", 1]))[2], 60) == to_decimal(root(4, 3), 60)


def test_chained_cycles_of_huge_entries_are_enclosed(monkeypatch):
    big = F(10**100)
    special = {(0, 1): big, (1, 2): big, (0, 2): 1 / big, (0, 3): big, (1, 5): F(2)}
    special |= {(3, 4): big, (4, 5): big, (3, 5): 1 / big}
    matrix = families.tabulate(6, lambda *pair: special.get(pair, F(1)))
    w, r = perron_vector(matrix), perron_root(matrix)
    image = sum(a * x for a, x in zip(matrix[4], w, strict=True))
    assert to_decimal(image / w[4], 120) == to_decimal(r, 120)
    monkeypatch.setattr(starting_vectors, "_solved", lambda a, x, shift: x)
    monkeypatch.setattr(starting_vectors, "_MAX_WORK", 0)
    with pytest.raises(UndecidedError, match="ill-conditioned"):
        float(perron_vector(U([2, 7, 3]))[1])


def test_a_precision_that_would_fill_the_memory_is_refused():
    with pytest.raises(LimitError, match="too many at size 50"):
        to_decimal(perron_vector(saaty(50))[1], 100_000)


@pytest.mark.parametrize("matrix", [SLOW, *(saaty(n, n) for n in range(2, 12))])
def test_the_float_vector_and_its_ball_hold_the_true_vector(matrix):
    x, error = float_bounds.perron_vector(matrix.rows)
    assert error < 2**-26 or (matrix is SLOW and math.isnan(error))
    for value, weight in zip(x, perron_vector(matrix), strict=True):
        low, high = next(enclosures(weight, 128))
        rough_low, rough_high = next(enclosures(weight, 32))
        assert rough_low <= low <= high <= rough_high
        assert math.isnan(error) or abs(low / F(value) - 1) <= error


@pytest.mark.parametrize("t", [1.0001, 1.01, 1.1, 1.3])
def test_the_float_bound_holds_for_a_bad_vector(t):
    a, x = np.array(APART, dtype=float), np.array([1, t])
    ratios = a @ x / x
    bound = float_bounds.birkhoff_error(2, 0, 1000, ratios.max() / ratios.min())
    assert t - 1 <= bound < 2.1 * (t - 1)


@pytest.mark.parametrize("n", [1, 9, 300])
@pytest.mark.parametrize("error", [0, 2**-52, 2**-46, 2**-30])
@pytest.mark.parametrize(("spread", "stretch"), [(1, 1), (1, 1.25), (81, 1), (81, 1.001)])
def test_the_float_bound_covers_the_worst_roundings(n, error, spread, stretch):
    """The steps of docs/exactness.md, with each rounding at its greatest."""
    eta = 2 * (n + 4) * UNIT + 2 * F(error)
    assert (1 + UNIT) ** (n + 1) / (1 - F(error)) - 1 <= eta
    epsilon = F(spread + 1, 2) * (F(stretch) - 1 + 5 * eta)
    bound = F(float_bounds.birkhoff_error(n, error, spread, stretch))
    assert 2 * epsilon + 5 * eta <= bound <= 2 * epsilon + 4 * eta * (spread + 1)


def test_the_float_bound_is_given_the_matrixs_own_figures(monkeypatch):
    calls = []
    monkeypatch.setattr(float_bounds, "birkhoff_error", lambda *given: calls.append(given) or 1)
    float_bounds.perron_vector(U([4, root(2, 2), 3]).rows)
    float_bounds.perron_vector(U(SLOW.upper).rows)
    assert calls[0] == (3, 2**-46, 16, pytest.approx(1))
    assert calls[4][:3] == (6, 2**-52, pytest.approx(9e8))
    assert calls[4][3] > 1 + 1e-12


def test_floats_are_used_only_when_they_are_close_and_in_range():
    x = perron_vector(U([1, "1/2", 1]))[1]
    assert float_bounds.approximate(F(10**99), 23) == 1e99
    for bits in (23, 46):
        for gap in (F(1, 2**k) for k in range(5, 110, 3)):
            assert abs(F(float_bounds.approximate(x**3 - 2 + gap, bits)) / gap - 1) <= 2**-bits
    for number in (F(10**100), F(1, 10**100), F(10**400), x * 10**400):
        assert math.isnan(float_bounds.approximate(number, 23))
        array, _ = float_bounds.entries(Rows([(F(1), number), (F(2), F(1))]))
        assert np.isnan(array).tolist() == [[False, True], [False, False]]
    with np.errstate(all="raise"):
        for scale in (F(10**30), F(1, 10**30)):
            assert math.isnan(float_bounds.perron_vector(Rows([(scale, scale)] * 2))[1])


def test_the_ball_of_a_float_weight_has_its_whole_error():
    matrix = U(["1/9", "1/90", "1/2"])
    x, error = float_bounds.perron_vector(matrix.rows)
    assert formula_of(perron_vector(matrix)[2]).enclose(32).rad() >= x[2] * error > 9 * error


def test_irrational_entries_are_within_their_stated_error():
    for k in range(10, 40):
        entry = root(2, 2) ** 2 * root(3, 2) - root(12, 2) + (root(5, 2) + 1) * (root(5, 2) - 1)
        entry = entry - 4 + F(1, 3 * 2**k)
        array, error = float_bounds.entries(Rows([(entry,)]))
        assert abs(F(array[0, 0]) * 3 * 2**k - 1) <= error


def test_the_margin_of_a_sure_arc_covers_the_worst_roundings():
    weight, entry = F(1, 2**sure_arcs.WEIGHT_BITS), F(1, 2**46)
    worst = (1 + weight) / (1 - weight) / (1 - entry) * (1 + UNIT) ** 4
    assert worst < 1 + F(sure_arcs.MARGIN)


@pytest.mark.parametrize("scale", [F(10) ** k for k in (0, 99, -99, 200, -400)])
def test_arcs_are_exact_on_both_sides_of_the_margin(scale):
    for entry in (F(p, 3) * scale for p in (1, 7, 13)):
        for gap in (F(1, 2**k) for k in (1, 19, 21, 52, 54, 140)):
            for side, arcs in ((-1, {(1, 0)}), (0, {(0, 1), (1, 0)}), (1, {(0, 1)})):
                assert digraph(U([entry]), [entry * (1 + side * gap) / 11, F(1, 11)]).arcs == arcs


def test_a_rough_perron_vector_settles_no_arc():
    matrix = U([2, 7, 3])
    w = perron_vector(matrix)
    sure = sure_arcs.sure_and_unknown(matrix.rows, w)
    matrix.rows.perron_floats = [1.0, 9.0, 9.0], 2**-20
    assert sure_arcs.sure_and_unknown(matrix.rows, w) == sure


def changed(a, pair, new):
    i, j = (np.array([vertex]) for vertex in pair)
    return revision_screen.Changed(np.array(a, dtype=float), 2**-46, i, j, np.array([new]))


@pytest.mark.parametrize(("new", "spread"), [(2.0, 81), (20.0, 400), (0.05, 400)])
def test_the_screen_bounds_the_changed_matrix(new, spread):
    one, x = changed(U([9, 3, 5]), (0, 2), new), np.array([[1.0, 2.0, 3.0]])
    b = np.array(U([9, new, 5]), dtype=float)
    before, image = one.iterate(x, 2)
    assert np.allclose(before, x @ b.T)
    assert np.allclose(image, x @ b.T @ b.T)
    ratios = np.array([[4, 4 + 2**-40, 4]])
    expected = float_bounds.birkhoff_error(3, 2**-46, spread, 1 + 2**-42)
    assert one.vector_error(ratios) == pytest.approx([expected], rel=1e-9, abs=0)


@pytest.mark.parametrize("side", [1, -1])
def test_the_screen_parts_vertices_only_past_the_error_of_a_bad_vector(side):
    def stay_apart(lead, error):
        x = np.array([[lead, 2 * lead, 1, 0.5]]) ** side
        return changed(U([1] * 6), (0, 1), 9.0).stay_apart(x, np.array([error]), [0, 1], side)[0]

    assert stay_apart(1.1, 0.09)
    assert not stay_apart(1.1, 0.11)
    assert not stay_apart(1 + 2**-21, 0)
    assert not stay_apart(9, 1.0)  # where the bound is not valid


def test_the_screen_keeps_a_change_that_keeps_the_root(monkeypatch):
    n = 300
    assert (1 + UNIT) ** (n + 2) * (1 + F(1, 2**46)) < 1 + F(revision_screen._ROOT_MARGIN)
    monkeypatch.setattr(revision_screen.Changed, "stay_apart", lambda _, x, *rest: x[:, 0] < 0)
    matrix = saaty(10)
    x, _ = float_bounds.perron_vector(matrix.rows)
    matrix.rows.perron_floats = [1.0, *(v * (1 - 1e-6) for v in x[1:])], 2e-6  # a bad vector
    same, worse = ((0, 1), matrix[0, 1]), ((0, 1), F(1000))
    assert revision_screen.not_ruled_out(matrix.rows, [[0], [1]], [same, worse], True) == [same]


@pytest.mark.parametrize(
    ("least", "greatest", "is_kept"),
    [(2**-45, 2**-45, True), (-0.1, 0.1, True), (2**-30, 1, False)],
)
def test_the_screen_needs_every_ratio_plainly_above_the_root(monkeypatch, least, greatest, is_kept):
    matrix, change = U([1] * 45), ((0, 1), F(2))
    matrix.rows.perron_floats = [1.0] * 10, 0.0
    image = 10 * (1 + np.array([[least] + [greatest] * 9]))
    monkeypatch.setattr(revision_screen.Changed, "iterate", lambda _, x, steps: (x, image))
    kept = revision_screen.not_ruled_out(matrix.rows, [[0], [1]], [change], True)
    assert kept == [change] * is_kept


def test_the_degree_counts_each_matrix_once_and_each_root(monkeypatch):
    v, w = perron_vector(U([2, 3, 5, 7, 4, 9])), perron_vector(U([2, 7, root(5, 2)]))
    copy = perron_vector(U([2, 3, 5, 7, 4, 9]))
    x = formula_of(v[1] + copy[2] + w[1] * root(2, 3) + root(1 + root(3, 2), 7))
    monkeypatch.setattr(separation, "MAX_DEGREE", 4 * 3 * 2 * 3 * 7 * 2)
    assert separation.degree(x) == 4 * 3 * 2 * 3 * 7 * 2
    monkeypatch.setattr(separation, "MAX_DEGREE", 4 * 3 * 2 * 3 * 7 * 2 - 1)
    with pytest.raises(UndecidedError, match="degree"):
        separation.degree(x)
    assert separation.degree(formula_of(root(2, 2) + root(3, 2) + root(6, 2) + root(2, 4))) == 8


def test_each_term_of_the_height():
    def h(number):
        return separation.log_height(formula_of(number))

    assert (h(F(1024, 3)), h(F(3, 1024)), h(F(-1025)), h(F(1))) == (10, 10, 11, 0)
    x = root(1021, 2)  # 10 bits, halved
    assert (h(x), h(8 * x), h(x / 8), h(root(1021, 3))) == (5, 8, 8, 4)
    assert (h(x + 1), h(x / 3 + F(1, 5)), h(x + root(251, 2) + 1)) == (5 + 1, 5 + 4 + 1, 9 + 2)
    y = x + 1
    assert (h(y**3), h(y**-2), h(y**3 + y**-2), h(y**3 + y**2)) == (18, 12, 30 + 1, 18 + 1)
    w = perron_vector(U([2, 4, 1]))  # the entries have the height 4 · 4
    whole = 2 * (4 + 4)
    assert (h(w[1]), h(w[1] / w[2]), h(1 / w[1]), h(w[1] + w[2])) == (whole,) * 3 + (whole + 1,)
    assert (h(w[1] * w[2]), h(w[1] + 1 / w[2]), h(1 / w[1] + 1 / w[2])) == (32, 33, 33)
    assert h(dominant_eigenvector([[1, x], [2, 3]])[1]) == 2 + 5 + 4


@pytest.mark.parametrize("seed", range(5))
def test_the_height_is_above_that_of_the_minimal_polynomial(seed):
    a, b, c, d = (random.Random(seed + k).randrange(1, 10**6) for k in range(4))
    # The second weight solves b·x² + (a − d)·x − c = 0, and its height is half the Mahler measure.
    polynomial = fmpz_poly([-c, a - d, b]) // math.gcd(c, a - d, b)
    sizes = (max(1, abs(complex(z))) for z, _ in polynomial.complex_roots())
    true = math.log2(int(polynomial[2]) * math.prod(sizes)) / 2
    assert true <= separation.log_height(formula_of(dominant_eigenvector([[a, b], [c, d]])[1]))


@pytest.mark.parametrize("steps", [25, 1200, 2500])
def test_the_nearest_misses_are_not_ties(steps):
    """Pell's equation gives the fractions nearest to √2, which press on Liouville's bound."""
    p, q = 1, 1
    for _ in range(steps):
        p, q = p + 2 * q, p + q
    gap = root(3 + 2 * root(2, 2), 2) - 1 - F(p, q)
    assert (gap > 0) == (p * p < 2 * q * q) != (gap < 0)


def test_a_float_allows_for_the_worst_ball_and_its_own_rounding(monkeypatch):
    monkeypatch.setattr(float_bounds, "tight_ball", lambda _, bits: arb(1 + 2.0**-bits))
    assert F(float_bounds.approximate(root(2, 2), 23)) - 1 + UNIT <= F(1, 2**23)


def test_a_sure_arc_is_beyond_the_given_gap():
    rows, both = U([1]).rows, {(0, 1), (1, 0)}
    assert sure_arcs.sure_and_unknown(rows, [F(105), F(100)], 0.1) == (set(), both)
    assert sure_arcs.sure_and_unknown(rows, [F(115), F(100)], 0.1) == ({(0, 1)}, set())


def test_balls_settle_no_tie():
    """A sure arc rules out its reverse, so it must be strict even between exact balls."""
    both, x = [(0, 1), (1, 0)], root(2, 2)
    assert not sure_arcs._sure_in_balls(U([3]).rows, [F(3), F(1)], both, 0)
    assert not sure_arcs._sure_in_balls(U([x]).rows, [x, F(1)], both, 0)
    assert sure_arcs._sure_in_balls(U([x]).rows, [x + F(1, 2**99), F(1)], both, 0) == {(0, 1)}
