"""The edges of `efficient_cones` and `ratio_bounds`. Two claims check the mathematics."""

import math
import pickle
from fractions import Fraction as F
from itertools import combinations, permutations

import pytest

from refimpl import (
    InputError,
    LimitError,
    ReciprocalMatrix,
    efficient_cones,
    is_efficient,
    perron_vector,
    ratio_bounds,
    root,
)

U = ReciprocalMatrix.from_upper
EXAMPLE_6 = U(["1.2", 4, 9, 7, 5, 4])


def test_the_cones_of_example_6():
    cones = list(efficient_cones(EXAMPLE_6))
    assert [(cone.cycle, cone.product) for cone in cones] == [
        ((0, 1, 3, 2), F(3, 8)),
        ((0, 2, 1, 3), F(20, 63)),
        ((0, 3, 2, 1), F(15, 56)),
    ]
    assert cones[0].rays[-1] == (1, F(5, 6), F(2, 3), F(1, 6))
    assert pickle.loads(pickle.dumps(cones)) == cones
    assert f"{cones[0].product:.2f} {ratio_bounds(EXAMPLE_6, (0, 3))[0]:.2f}" == "0.38 2.86"


def test_the_union_need_not_be_convex():
    rays = [ray for cone in efficient_cones(EXAMPLE_6) for ray in cone.rays]
    sums = ([x + y for x, y in zip(v, w, strict=True)] for v, w in combinations(rays, 2))
    assert {is_efficient(EXAMPLE_6, w) for w in sums} == {True, False}


@pytest.mark.parametrize("w", [[1], [1, 3], [1, 2, "1/3", 5], perron_vector(EXAMPLE_6)])
def test_a_consistent_matrix_has_one_ray_in_every_cone(w):
    a, n = ReciprocalMatrix.from_weights(w), len(w)
    cones = list(efficient_cones(a))
    assert len(cones) == math.factorial(n - 1)
    assert all(cone.product == 1 and cone.rays == (a.transpose()[0],) for cone in cones)
    assert all(ratio_bounds(a, (i, n - 1)) == (a[i, n - 1],) * 2 for i in range(n))


@pytest.mark.parametrize(
    ("nudge", "cycles"),
    [(0, [(0, 1, 2), (0, 2, 1)]), (F(1, 10**300), [(0, 1, 2)]), (-F(1, 10**300), [(0, 2, 1)])],
)
def test_an_irrational_product_is_compared_with_1_exactly(nudge, cycles):
    a = U([1 + root(2, 2), 3 + 2 * root(2, 2) + nudge, 1 + root(2, 2)])
    cones = list(efficient_cones(a))
    assert [cone.cycle for cone in cones] == cycles
    assert len(cones[0].rays) == (3 if nudge else 1)
    low, high = ratio_bounds(a, (0, 2))
    assert high - low == abs(nudge)


def test_the_bounds_are_the_products_along_simple_paths_at_size_7():
    a = U([F(k * k % 11 + 1, k % 7 + 1) for k in range(21)])
    products = [
        math.prod(a[i, j] for i, j in zip((0, *between), (*between, 6), strict=True))
        for length in range(6)
        for between in permutations(range(1, 6), length)
    ]
    assert ratio_bounds(a, (0, 6)) == (min(products), max(products))
    assert ratio_bounds(a, (3, 3)) == (1, 1)


def test_refusals_come_at_the_call():
    largest, too_large = (ReciprocalMatrix.from_weights([1] * n) for n in (10, 11))
    assert next(efficient_cones(largest)).cycle == tuple(range(10))
    for call in (efficient_cones, lambda a: ratio_bounds(a, (0, 1))):
        with pytest.raises(LimitError, match="size is 11, but the efficient set is limited to 10"):
            call(too_large)
        with pytest.raises(InputError, match="not reciprocal"):
            call([[1, 2], [2, 1]])
    with pytest.raises(InputError, match="not two vertices from 0 to 3"):
        ratio_bounds(EXAMPLE_6, (0, 4))


def test_each_ray_ties_on_all_arcs_of_the_cycle_but_its_own():
    a = ReciprocalMatrix.from_upper([2, 3, 5, 7, 4, 9])
    cones = list(efficient_cones(a))
    assert len(cones) == 3
    for cone in cones:
        steps = [(cone.cycle[k], cone.cycle[(k + 1) % 4]) for k in range(4)]
        slack = [[a[i, j] * w[j] / w[i] for i, j in steps] for w in cone.rays]
        assert slack == [[cone.product if k == ray else 1 for k in range(4)] for ray in range(4)]
