"""Floats never pose as exact, and NumPy's integers never overflow."""

import copy
import math
import operator
import pickle
import random
import warnings
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from refimpl import (
    ReciprocalMatrix,
    RoundingWarning,
    UndecidedError,
    Weights,
    aggregate,
    closest_perturbation,
    condensation,
    consistency_ratio,
    digraph,
    dominate,
    dominates,
    extend,
    geometric_mean,
    is_consistent,
    is_efficient,
    perron_root,
    perron_vector,
    perturb,
    ranking,
    repair,
    root,
    to_decimal,
)
from refimpl.exact.convert.float_warnings import blur, is_float, watching_floats
from refimpl.exact.real import deferred, dot, simplified

pytestmark = pytest.mark.filterwarnings("error::refimpl.RoundingWarning")

U = ReciprocalMatrix.from_upper
CONSISTENT, ROWS = U([2, 4, 2]), [[1, 2, 4], [0.5, 1, 2], [0.25, 0.5, 1]]
X = 0.7308270028514952


def warned(function, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RoundingWarning)
        function(*arguments)
    return bool(caught)


def test_the_warning_names_the_pair_the_cure_and_the_caller():
    message = r"last bits of floats: at the pair \(\d, \d\).*To stay exact"
    with pytest.warns(RoundingWarning, match=message) as caught:
        assert not is_efficient(CONSISTENT, [4 * X, 2 * X, X])
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(RoundingWarning, match=r"\(1, 3\)"):  # and not (0, 1), which decides nothing
        is_efficient(U([1, 2, "1/9", "1/2", 3, "1/9"]), [X, X * (1 + 2**-52), X, X / 3])


@pytest.mark.parametrize("kind", [float, np.float32, mpmath.mpf])
def test_doubles_that_tie_never_pass_for_inefficient_in_silence(kind):
    rng = random.Random(0)
    cases = [[k * kind(x) for k in (4, 2, 1)] for x in (rng.random() for _ in range(100))]
    silent = [w for w in cases if not warned(is_efficient, CONSISTENT, w)]
    assert len(silent) < 10
    assert all(is_efficient(CONSISTENT, w) for w in silent)


@pytest.mark.parametrize(
    "verdict",
    [
        is_consistent,
        lambda a: consistency_ratio(a) == 0,
        lambda a: is_consistent(ReciprocalMatrix(a).transpose()),
        lambda a: is_efficient(a, perron_vector(a)),
        lambda a: condensation(a, geometric_mean(a)),
        lambda a: digraph(pickle.loads(pickle.dumps(ReciprocalMatrix(a))), perron_vector(a)),
        lambda a: is_efficient(aggregate([a, a]), copy.deepcopy(Weights(a[:, 0]))),
    ],
)
def test_a_matrix_of_float_ratios(verdict):
    w = np.random.default_rng(0).uniform(0.1, 1, 5)
    assert warned(verdict, w[:, None] / w)


def test_other_verdicts_that_hang():
    w, near = Weights([4 * X, 2 * X, X]), math.nextafter(X, 1)
    assert warned(is_efficient, CONSISTENT, [x / sum(w) for x in w])
    assert warned(is_efficient, ReciprocalMatrix.from_weights(w), [4, 2, 1])
    assert warned(is_efficient, CONSISTENT, [root(x, 2) for x in (16 * X, 4 * X, X)])
    assert warned(is_efficient, aggregate([U([2]), U([0.5])], [X, near]), [1, 1])
    assert warned(ranking, [X, near])
    assert warned(dominates, U([1]), [near, 1], [X, 1])
    assert warned(lambda: root(2, 2) == 2**0.5)


def test_a_verdict_that_does_not_hang_gives_no_warning():
    a = U([1, 2, "1/9", "1/2", 3, "1/9"])
    assert not is_efficient(U([1, 9, 9]), [X, math.nextafter(X, 1), X])  # the third is the source
    assert not is_efficient(CONSISTENT, [4 * X * (1 + 1e-11), 2 * X * (1 + 1e-12), X])
    assert not is_consistent(U([X, X, X]))
    assert is_consistent(ReciprocalMatrix.from_weights([X, 1 / 3, X * X]))
    assert ranking([X, 1, X]) == ((1,), (0, 2))
    assert not dominates(a, [X, X, 1, 1], [X, X, 1, 1])
    assert root(2, 2) > X


def test_ties_that_a_cure_made_from_floats_are_exact():
    w = np.random.default_rng(1).uniform(0.1, 1, 4)
    for a in (U([1] * 6), U(np.random.default_rng(2).uniform(8, 9, 6))):
        cured = [(perturb(a, w), w), (closest_perturbation(a, w).matrix, w), extend(a, w)]
        cured += [(a, repair(a, w).weights), (a, dominate(a, w))]
        cured += [(ReciprocalMatrix.from_weights(w), w)]
        assert all(is_efficient(*case) for case in cured)
        assert dominates(a, dominate(a, w), w)


@pytest.mark.parametrize("x", [0.75, 1 / 3, 0.1, 0.4227, 0.123456, 1e30, 1e-30, 2.0**-70, 7e22])
def test_short_floats_give_no_warning(x):
    assert is_efficient(U([1]), [x, x])
    assert is_efficient(U([x]), [x, 1.0])


def test_watched_code_is_doubted_even_for_short_floats():
    matrix = U([1 + F(1, 10**40)])
    assert not is_efficient(matrix, [float(matrix[0, 1]), 1.0])
    with watching_floats() as watch:
        is_efficient(matrix, [2, 1])
        assert not watch.floats_went_in
        is_efficient(matrix, [2.0, 1.0])
        assert (watch.floats_went_in, watch.doubts) == (True, [])
        is_efficient(matrix, [1.0, 1.0])
        is_efficient([[1.0, 1.0], [1.0, 1.0]], matrix[0])
    assert len(watch.doubts) == 2


def test_fractions_with_numpy_terms():
    def numpy(p, q):
        return F(np.int64(p), np.int64(q))

    big = 3_000_000_019
    ours = U([numpy(big, 2), numpy(5, big), numpy(7, 2)])
    assert ours == U([F(big, 2), F(5, big), F(7, 2)])
    assert is_efficient(ours, perron_vector(ours))
    assert is_efficient(U([numpy(big, big + 2)]), [numpy(big, big + 4), numpy(big + 2, big + 4)])
    assert (root(2, np.int64(2)) * big**2) ** np.int64(2) == 2 * big**4
    assert root(2, 2) * numpy(big, 1) * numpy(big, 1) * numpy(big, 1) == root(2 * big**6, 2)
    assert str(to_decimal(numpy(2, 3), 3)) == "0.667"


def test_every_number_handed_out_can_be_formatted():
    w, a = perron_vector(CONSISTENT), CONSISTENT.with_entry((0, 1), F(8, 3))
    numbers = [w[0], w[2], w[1] / sum(w), a[1, 0], a[0, 0], perron_root(CONSISTENT), -(w[1] ** 2)]
    numbers += [consistency_ratio(U([2])), root(2, 2) ** 2, F(1, 3) * w[0], Weights([X])[0]]
    assert " ".join(f"{x:.3f}" for x in numbers) == (
        "1.000 0.250 0.286 0.375 1.000 3.000 -0.250 0.000 2.000 0.333 0.731"
    )
    assert f"{w[2]}|{w[2]:>5}|{w[2]:.1%}|{w[2]!r}" == "1/4|  1/4|25.0%|Fraction(1, 4)"
    assert f"{w[2]:.3}|{w[2]:n}|{w[2]:+07.1}" == "0.25|0.25|+0000.2"
    assert (float(f"{w[2]:.1e}"), f"{w[0] - 1:.1e}") == (0.25, "0.0e+00")


def test_whatever_is_made_from_a_float_keeps_its_blur():
    x, rough = Weights([X, np.float32(X)])
    long, amount = x**20, blur(x)
    made = [x + 1, 1 / x, -x, x * root(2, 2), root(x, 2), root(x, 2) ** 3, deferred(long)]
    made += [simplified(x * (root(3 + 2 * root(2, 2), 2) - root(2, 2)))]  # a hidden x
    made += [dot([x], [root(2, 2)]), dot([root(2, 2)], [x]), perron_vector(U([X, 2, 3]))[1]]
    for number in made:
        copied = pickle.loads(pickle.dumps(number))
        assert (blur(number), blur(copied), is_float(copied)) == (amount, amount, False)
    assert is_float(pickle.loads(pickle.dumps(x)))
    assert blur(x, rough) == blur(rough, x) == blur(rough) > amount > 0
    assert (x + 1, x * 1.0) == (F(x) + 1, X)


@pytest.mark.parametrize("scale", [2.0**-40, 1.0, 2.0**40])
def test_a_doubt_does_not_depend_on_the_scale(scale):
    x, near, far = (X * scale * k for k in (1, 1 + 2**-50, 1 + 2**-30))
    for other, is_doubtful in ((near, True), (far, False)):
        assert warned(ranking, [x, 9 * scale, other]) == is_doubtful
        better, worse = [x, scale, scale], [other, scale, scale]
        assert warned(dominates, U(["1/2", "1/2", 1]), better, worse) == is_doubtful
        gap = root(x, 2) - root(other, 2)
        assert warned(operator.lt, gap, 0) == is_doubtful


def test_a_doubt_names_the_pair_that_changes_the_answer():
    """Every pair nearly ties. Those of vertex 0 join all but vertex 3, which needs (1, 3)."""
    w = [X * (1 + k * 2**-50) for k in (3, 2, 1, 0)]
    with watching_floats() as watch:
        assert not is_efficient(U([1, 1, "1/9", 1, 1, 1]), w)
        assert root(2, 2) < 2**0.5
    assert "at the pair (1, 3), weight [1] over weight [3]" in watch.doubts[0]
    assert "compared with 1.414213562, and equals it" in watch.doubts[1]


@pytest.mark.parametrize("place", [0, 1, 2])
def test_one_rough_float_is_enough_for_a_doubt(place):
    numbers = [F(X) * F(1_000_001, 1_000_000)] * 2 + [F(1)]
    numbers[place] = np.float32(X if place < 2 else 1.0000012)
    *w, entry = numbers
    assert warned(is_efficient, U([entry]), w)


@pytest.mark.parametrize("gap", [0, F(1, 10**9), F(-1, 10**9)])
@pytest.mark.parametrize(("entry", "needed"), [(F(9), 1), (F(1, 9), -1)])
def test_a_doubt_counts_the_arcs_of_a_near_tie_that_is_exact(gap, entry, needed):
    """The pair (0, 2) hangs on a float. It matters only if (0, 1) has the arc that is needed."""
    w = [F(X), F(X) * (1 + gap), X]
    assert warned(is_efficient, U([1, 1, entry]), w) == (gap * needed >= 0)


def test_a_tie_of_three_watched_floats_is_doubted():
    with watching_floats() as watch:
        assert is_efficient(U([2.0]), [2.0, 1.0])
    assert len(watch.doubts) == 1


def test_an_undecided_doubt_leaves_the_comparison_standing(monkeypatch):
    def undecided(x, y):
        raise UndecidedError

    monkeypatch.setattr("refimpl.exact.real.nearly_equal", undecided)
    monkeypatch.setattr("refimpl.exact.float_doubts.nearly_equal", undecided)
    assert root(2, 2) > X
    assert ranking([X, 1]) == ((1,), (0,))


def test_a_verdict_gives_one_doubt_for_all_its_comparisons():
    with watching_floats() as watch:
        digraph(U([root(2, 2)] * 3), [2.0, 2**0.5, 1.0])
    assert len(watch.doubts) == 1


def test_a_caller_with_no_module_is_warned_too():
    with pytest.warns(RoundingWarning):
        eval("x < 2**0.5", {"x": root(2, 2)})
