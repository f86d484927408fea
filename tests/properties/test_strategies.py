"""What the strategies promise, reach and shrink to."""

import math
import random
from fractions import Fraction as F
from itertools import pairwise, permutations

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from properties import strategies as ahp
from properties.claims import definitions
from properties.claims.inputs import EXAMPLE_6
from properties.claims.reference import near_ties
from properties.strategies import families, planted
from properties.strategies.choices import Choices
from refimpl import (
    ReciprocalMatrix,
    condensation,
    digraph,
    efficient_cones,
    is_consistent,
    is_efficient,
    perron_root,
    perron_vector,
    plain,
    root,
    to_decimal,
)
from refimpl.internal import pairs

U = ReciprocalMatrix.from_upper
FEWER = settings(max_examples=max(settings().max_examples // 3, 10))
MATRICES = [
    ahp.reciprocal_matrices,
    ahp.saaty_matrices,
    ahp.rational_matrices,
    ahp.wide_range_matrices,
    ahp.near_consistent_matrices,
    ahp.tie_rich_matrices,
    ahp.consistent_matrices,
]


def smallest(strategy, condition=lambda _: True, phases=(Phase.generate, Phase.shrink)):
    options = settings(max_examples=2000, database=None, phases=phases)
    return find(strategy, condition, settings=options, random=random.Random(0))


def reaches(strategy, condition):
    return condition(smallest(strategy, condition, [Phase.generate]))


def perron_profile(matrix):
    return condensation(matrix, perron_vector(matrix)).profile


def ties(matrix):
    arcs = digraph(matrix, perron_vector(matrix)).arcs
    return [(i, j) for i, j in arcs if (j, i) in arcs]


@pytest.mark.parametrize("matrices", MATRICES)
def test_matrices_shrink_to_ones_and_reach_the_largest_size(matrices):
    assert smallest(matrices(3)) == U([1, 1, 1])
    assert reaches(matrices(), lambda matrix: len(matrix) == 9 and len(set(matrix.upper)) > 3)


@FEWER
@given(st.sampled_from(MATRICES).flatmap(lambda matrices: matrices(2, 5)))
def test_matrices_are_valid_and_of_the_size_asked(matrix):
    assert ReciprocalMatrix(matrix.rows) == matrix
    assert 2 <= len(matrix) <= 5


@pytest.mark.slow
def test_each_kind_reaches_what_its_name_says():
    assert reaches(ahp.saaty_matrices(), lambda m: len(set(m.upper)) >= 15)
    assert reaches(ahp.rational_matrices(), lambda m: len(set(m.upper) - set(families.SAATY)) > 9)
    assert reaches(ahp.wide_range_matrices(2), lambda m: min(m.upper) < 1e-29 < 1e29 < max(m.upper))
    assert reaches(ahp.positive_vectors(), lambda w: max(w) / min(w) > 1e40)
    assert reaches(
        ahp.near_consistent_matrices(3, 3),
        lambda m: 0 < abs(m[0, 1] * m[1, 2] * m[2, 0] - 1) < F(1, 10**39),
    )
    assert reaches(ahp.near_consistent_matrices(), lambda m: len(perron_profile(m)) > 1)
    assert reaches(ahp.tie_rich_matrices(), lambda m: 2 in perron_profile(m)[1:])
    assert reaches(
        ahp.tie_rich_matrices(5),
        lambda m: len({tuple(x / row[0] for x in row) for row in m}) == len(m),
    )


def depth(matrix, weights):
    """Return the d for which the nearest miss of a tie is about 10⁻ᵈ, or None if all pairs tie."""
    gaps = (abs(weights[i] / weights[j] / matrix[i, j] - 1) for i, j in pairs(len(matrix)))
    least = min(filter(None, gaps), default=None)
    return least and round(-to_decimal(least, 3).log10())


@pytest.mark.slow
def test_the_near_ties_of_the_reference_claim_have_the_depth_asked():
    choose = Choices(random.Random(0).randrange)
    for d in range(300, 2, -11):
        case = near_ties([d], choose, 3 + d % 4)
        assert depth(case.matrix, case.weights) == d
        assert depth(case.matrix, perron_vector(case.matrix)) in (d, d + 1)


def test_tiny_numbers_have_every_depth_down_to_1e_300():
    choose = Choices(random.Random(0).randrange)
    drawn = {families.tiny_number(choose) for _ in range(30_000)}
    assert drawn == {F(1, 10**d) for d in range(1, 301)}


@pytest.mark.slow
@pytest.mark.parametrize("band", [range(41, 100), range(100, 200), range(200, 301)], ids=str)
def test_the_public_strategies_reach_deep_near_ties(band):
    assert reaches(ahp.near_consistent_matrices(3, 3), lambda m: depth(m, perron_vector(m)) in band)
    assert reaches(ahp.matrix_vector_pairs((1, 1, 1)), lambda pair: depth(*pair) in band)


def is_tied_by_algebra_alone(matrix):
    """Clones, and vertices that a symmetry swaps, have the same products round their triangles."""

    def triangles(i):
        others = permutations(range(len(matrix)), 2)
        return sorted(matrix[i, j] * matrix[j, k] * matrix[k, i] for j, k in others)

    arcs = plain.perron_arcs(matrix)
    return any((j, i) in arcs and triangles(i) != triangles(j) for i, j in arcs)


@pytest.mark.slow
def test_some_ties_come_from_no_clone_no_symmetry_and_no_rational_root():
    choose = Choices(random.Random(0).randrange)
    for n in (6, 6, 6, 6, 7, 8, 9):
        matrix = families.algebraic_tie(choose, n)
        assert is_tied_by_algebra_alone(matrix)
        scaled = perron_root(matrix) * math.lcm(*(x.denominator for r in matrix for x in r))
        assert scaled != round(scaled)  # an algebraic integer is whole or irrational
    assert reaches(ahp.tie_rich_matrices(6, 6), is_tied_by_algebra_alone)
    for way in (families.cloned, families.circulant):
        assert not is_tied_by_algebra_alone(way(choose, 6))


@FEWER
@given(ahp.tie_rich_matrices(2))
def test_tie_rich_matrices_always_tie(matrix):
    assert ties(matrix)


@FEWER
@given(ahp.consistent_matrices())
def test_consistent_matrices_are_consistent(matrix):
    assert definitions.consistent(matrix)


@pytest.mark.parametrize("k", [1, 2, 3])
@FEWER
@given(data=st.data())
def test_perturbed_matrices_differ_in_k_pairs(k, data):
    matrix = data.draw(ahp.perturbed_matrices(k, 2 * k + 2))
    columns = (ReciprocalMatrix.from_weights(column) for column in matrix.transpose())
    assert min(len(definitions.changed_pairs(matrix, fit)) for fit in columns) == k
    assert not is_consistent(matrix)


@FEWER
@given(st.data(), ahp.profiles())
def test_pairs_have_the_profile_asked(data, profile):
    assert condensation(*data.draw(ahp.matrix_vector_pairs(profile))).profile == profile


@pytest.mark.slow
@FEWER
@given(st.data(), ahp.profiles(max_size=12, perron=True))
def test_perron_vectors_have_the_profile_asked(data, profile):
    assert perron_profile(data.draw(ahp.perron_profile_matrices(profile))) == profile


def test_profiles_reach_everything_allowed():
    choose = Choices(random.Random(0).randrange)
    everything = set(planted.all_profiles(6))
    assert len(everything) == 32
    for source, inefficient in [(1, False), (1, True), (3, False), (3, True)]:
        drawn = {
            planted.draw_profile(choose, 6, source, inefficient=inefficient) for _ in range(999)
        }
        assert drawn == {p for p in everything if p[0] >= source and len(p) > inefficient}


@FEWER
@given(st.data(), ahp.reciprocal_matrices(max_size=5))
def test_efficient_vectors_are_efficient_by_the_definition(data, matrix):
    assert definitions.efficient(matrix, data.draw(ahp.efficient_vectors(matrix)))


@pytest.mark.parametrize("matrix", [U([root(2, 2), 3, root(5, 3)]), U([2, 3, 5] * 22)])
@settings(max_examples=10)
@given(data=st.data())
def test_efficient_vectors_of_irrational_and_large_matrices(matrix, data):
    assert is_efficient(matrix, data.draw(ahp.efficient_vectors(matrix)))


@pytest.mark.slow
def test_efficient_vectors_reach_every_face_of_every_cone_and_ties_across_it():
    choose, a = Choices(random.Random(0).randrange), EXAMPLE_6
    graphs = {digraph(a, planted.efficient_vector(choose, a)).arcs for _ in range(999)}
    for cone in efficient_cones(a):
        tour = list(pairwise((*cone.cycle, 0)))
        faces = {tuple((j, i) in arcs for i, j in tour) for arcs in graphs if arcs >= set(tour)}
        assert len(faces) == 2**4 - 1  # any arcs of the cycle can tie, but not all
    assert reaches(ahp.efficient_vectors(a), lambda w: len(digraph(a, w).arcs) == 6)
    column = [row[0] for row in a]
    assert reaches(ahp.efficient_vectors(a), lambda w: [x / w[0] for x in w] == column)
    assert smallest(ahp.efficient_vectors([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]])) == (1, 0.5, 0.5)


@pytest.mark.slow
def test_planted_cases_shrink_to_small_whole_numbers():
    assert smallest(ahp.matrix_vector_pairs((1, 2))) == (U(["1/2", "1/2", 1]), (1, 1, 1))
    matrix = smallest(ahp.perron_profile_matrices(), lambda m: len(perron_profile(m)) > 1)
    assert len(matrix) == 4
    assert set(matrix.upper) <= set(families.SAATY)
    assert reaches(ahp.perron_profile_matrices(), lambda m: perron_profile(m)[1:] == (2, 2))


@pytest.mark.parametrize(
    "make",
    [
        lambda: ahp.saaty_matrices(0),
        lambda: ahp.saaty_matrices(5, 4),
        lambda: ahp.positive_vectors(1, 31),
        lambda: ahp.perturbed_matrices(4, 1, 3),
        lambda: ahp.perturbed_matrices(-1),
        lambda: ahp.profiles(max_size=3, perron=True, inefficient=True),
        lambda: ahp.matrix_vector_pairs(()),
        lambda: ahp.matrix_vector_pairs((2, 0)),
        lambda: ahp.perron_profile_matrices((2, 3)),
        lambda: ahp.efficient_vectors([[1, 2], [2, 1]]),
    ],
)
def test_impossible_arguments_are_refused(make):
    with pytest.raises(InvalidArgument):
        make()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Generating overly large repr")
@pytest.mark.parametrize("matrices", MATRICES)
def test_the_largest_size_can_be_drawn(matrices):
    assert reaches(matrices(30, 30), lambda matrix: len(set(matrix.upper)) > 3)
