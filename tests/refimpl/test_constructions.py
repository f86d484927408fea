"""What the claims leave open: defaults, traces, refusals, and irrational ties."""

import re
from fractions import Fraction as F

import pytest
from hypothesis import given, settings

from properties.claims.perturbation import check_closest_fix
from properties.claims.repairing import check_every_step
from properties.strategies import perron_profile_matrices, profiles
from refimpl import (
    InputError,
    ReciprocalMatrix,
    closest_perturbation,
    digraph,
    extend,
    is_efficient,
    perron_vector,
    perturb,
    repair,
    repair_step,
)
from refimpl.exact import field

U = ReciprocalMatrix.from_upper
ONES = U([1] * 6)
TWO_AND_TWO = [1, 1, 3, 3]


def test_the_default_pair_is_the_lowest_vertex_of_source_and_sink():
    assert perturb(ONES, TWO_AND_TWO) == U([1, "1/3", 1, 1, 1, 1])
    assert repair_step(ONES, TWO_AND_TWO) == (3, 1, 3, 3)
    assert extend(ONES, TWO_AND_TWO) == (U([1, 1, 1, 2, 1, 1, 1, 1, 6, 1]), (1, 1, 3, 3, F(1, 2)))


def test_the_first_of_equal_scores_wins():
    closest = closest_perturbation(ONES, TWO_AND_TWO)
    assert closest.scores == dict.fromkeys([(2, 0), (2, 1), (3, 0), (3, 1)], 4 + F(4, 9))
    assert (closest.pair, closest.matrix) == ((2, 0), perturb(ONES, TWO_AND_TWO))
    assert "pair=(2, 0), scores={(2, 0): Fraction(40, 9)," in repr(closest)


def test_the_trace_follows_the_callers_choices():
    repaired = repair(ONES, TWO_AND_TWO, lambda parts: parts.pairs[-1])
    assert repaired.steps == (((3, 1), (1, 3, 3, 3)), ((3, 0), (3, 3, 3, 3)))
    assert repaired.weights == (3, 3, 3, 3)
    assert repair(ONES, [1] * 4) == ((1, 1, 1, 1), ())


@pytest.mark.parametrize(
    "construct", [perturb, extend, repair_step, lambda a, w, pair: repair(a, w, lambda _: pair)]
)
@pytest.mark.parametrize("pair", [(0, 2), (2, 3), (0, 1)])
def test_a_pair_must_run_from_source_to_sink(construct, pair):
    message = f"{pair} is not a source-sink pair: the source is [2, 3] and the sink is [0, 1]"
    with pytest.raises(InputError, match=re.escape(message)):
        construct(ONES, TWO_AND_TWO, pair)


@pytest.mark.parametrize("fix", [perturb, closest_perturbation, repair_step])
def test_an_efficient_vector_needs_no_fix(fix):
    with pytest.raises(
        InputError, match=r"^the vector is already efficient, so there is nothing to fix$"
    ):
        fix(ONES, [2] * 4)


def test_extension_of_one_vertex_and_by_a_bad_weight():
    assert extend([[1]], [4], new_weight="8") == (U(["1/2"]), (4, 8))
    with pytest.raises(InputError, match=r"^the new weight is 0"):
        extend([[1]], [4], new_weight=0)


@pytest.mark.slow
@settings(max_examples=max(10, settings().max_examples // 3))
@given(perron_profile_matrices(profiles(max_size=6, perron=True, inefficient=True)))
def test_constructions_on_irrational_weights(matrix):
    weights = perron_vector(matrix)
    check_closest_fix(matrix, weights)
    check_every_step(matrix, weights)


def test_ties_made_on_purpose_need_no_algebra(monkeypatch):
    monkeypatch.setattr(field, "MAX_WORK", 0)
    matrix = U(["1.2", 4, 9, 7, 5, 4])
    weights = perron_vector(matrix)
    assert {(0, 1), (1, 0)} <= digraph(perturb(matrix, weights), weights).arcs
    assert is_efficient(*extend(matrix, weights, new_weight=sum(weights)))
    assert is_efficient(matrix, repair(matrix, weights).weights)


def test_a_result_past_the_input_limits_can_still_be_used():
    weights = [10**900, F(1, 10**900)]
    fixed = perturb(U([1]), weights)
    assert fixed[0, 1] == 10**1800
    assert is_efficient(fixed, weights)


def test_the_closest_fix_changes_the_pair_that_it_names():
    closest = closest_perturbation(U([1, 2, 3]), [1, 1, 5])
    assert (closest.pair, closest.matrix) == ((2, 1), U([1, 2, "1/5"]))
