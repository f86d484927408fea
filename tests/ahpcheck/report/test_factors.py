"""The printed factors, read from the text and applied, dominate by the definition."""

import random
import re
from fractions import Fraction as F
from itertools import count, islice, permutations

import pytest

from refimpl import ReciprocalMatrix, Weights, aggregate, condensation, perron_vector, to_decimal
from tests.ahpcheck.report.helpers import (
    EXAMPLE_6,
    LABELS,
    SAATY,
    U,
    as_json,
    efficient,
    printed,
    worked_out,
)

PARTS = {"verdict", "aggregate", "weights", "dominating"}


def read_factors(text, n):
    [sentence] = re.findall(r"^Multiply (.*)\. The result is efficient", text, re.MULTILINE)
    factors = [F(1)] * n
    for whose, factor in re.findall(r"(.*?) by (\d+(?:\.\d+)?)", sentence):
        for label in re.findall("[A-Z]", whose):
            factors[LABELS.index(label)] = F(factor)
    return factors


def read_weights(text):
    [listed] = re.findall(r"^(?:That comes to|Use these).*: (.*)\.$", text, re.MULTILINE)
    return [named.split()[1] for named in listed.split(", ")]


def fits_better(matrix, new, old):
    """The definition, with no code of the report: no error grows, and one shrinks."""
    changes = [
        abs(matrix[i][j] - new[i] / new[j]) - abs(matrix[i][j] - old[i] / old[j])
        for i, j in permutations(range(len(matrix)), 2)
    ]
    return max(changes) <= 0 and min(changes) < 0


def fractions(numbers):
    """Irrationals are cut to 100 digits. That keeps each ratio that the factors leave alone."""
    return [x if isinstance(x, F) else F(to_decimal(x, 100)) for x in numbers]


def assert_factors_work(members, typed=None):
    found = worked_out(*members, given=typed, wanted=PARTS)
    text, report = printed(found), as_json(found)
    factors = read_factors(text, found.size)
    assert list(map(F, report["dominating"]["factors"])) == factors
    for matrix in aggregate(members), ReciprocalMatrix(report["matrix"]):
        exact = Weights(typed) if typed else perron_vector(matrix)
        for weights in exact, Weights(report["weights"]):
            old = fractions(weights)
            new = [w * f for w, f in zip(old, factors, strict=True)]
            assert fits_better(list(map(fractions, matrix)), new, old)
            assert efficient(matrix, [w * f for w, f in zip(weights, factors, strict=True)])
        shares = list(map(F, read_weights(text)))
        assert efficient(matrix, shares)
        assert [float(x / sum(shares)) for x in shares] == pytest.approx(
            [float(x / sum(new)) for x in new], rel=2e-3
        )
    return found


def inefficient_cases(members, is_typed, seed=0):
    draw = random.Random(seed)
    for k in count():
        n = 4 + k % 3
        group = [U(draw.choices(SAATY, k=n * (n - 1) // 2)) for _ in range(members)]
        typed = [f"{10 ** draw.uniform(-2, 0):.3f}" for _ in range(n)] if is_typed else None
        if not efficient(aggregate(group), typed):
            yield group, typed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("members", "is_typed", "cases"), [(1, False, 40), (1, True, 60), (3, False, 6), (3, True, 10)]
)
def test_factors_work_on_random_judgements(members, is_typed, cases):
    drawn = islice(inefficient_cases(members, is_typed), cases)
    counts = {len(assert_factors_work(*case).verdict.components) for case in drawn}
    assert counts >= ({2, 3, 4} if is_typed else {2})


def test_example_6():
    text = printed(assert_factors_work([EXAMPLE_6]))
    assert "\nMultiply A's weight by 1.033. The result" in text
    assert "that comes to these shares (rounded): a 0.4307, b 0.4128" in text.lower()
    assert "only the factors are sure to fit no judgement worse" in text


def test_a_near_tie_gets_the_digits_that_it_needs():
    t = F(1, 10**40)
    assert_factors_work([U([1 - t, 1 + 2 * t, 1 - t, 1 + t, 1 + 2 * t, 1 + 3 * t])])


@pytest.mark.parametrize(
    ("upper", "typed", "sentence"),
    [
        ([2, 4, 3], [9, 5, 1], "Multiply C's weight by 1.667 and A's weight by 1.111."),
        ([2], [3, 1], "Multiply B's weight by 1.5."),
        ([1, 1, 1], [3, 2, 2], "Multiply the weights of B and C by 1.5."),
    ],
    ids=["one factor rounded down", "an exact tie", "one factor for two"],
)
def test_the_sentence(upper, typed, sentence):
    assert sentence in printed(assert_factors_work([U(upper)], typed))


def test_a_perron_vector_with_many_components():
    matrix = U([9, "1/9", "1/2", "1/2", 9, "1/2", "1/2", "1/2", "1/2", "1/2"])
    assert condensation(matrix, perron_vector(matrix)).profile == (3, 1, 1)
    assert_factors_work([matrix])


def test_without_factors_weights_that_all_tie_still_dominate():
    """Only multiples of (6, 3, 1) are efficient, and no decimal takes 7 to a sixth of 61."""
    matrix, typed = U([2, 6, 3]), [F(61), F(30), F(7)]
    found = worked_out(matrix, given=typed)
    text = printed(found)
    assert as_json(found)["dominating"]["factors"] is None
    assert "Use these dominating weights, which are efficient: " in text
    assert fits_better(matrix, list(map(F, read_weights(text))), typed)


def test_without_factors_rounded_weights_are_not_said_to_dominate():
    """D must tie with all the others at once: a larger factor leaves it overvalued."""
    found = worked_out(U([3, "1/3", 1, 3, 1, 1]), U([2, "1/2", 1, 2, 1, 1]), given=[10, 10, 10, 7])
    text = printed(found)
    assert "Use these dominating weights (rounded), which are efficient" in text
    assert "only the exact dominating weights of the rounded matrix are sure to fit" in text


def test_an_irrational_factor_that_must_be_exact():
    text = printed(worked_out(U([2, "1/2", 2, 2, 2, 2])))
    assert "Use these dominating weights, which are efficient: A 2/7, B 2/7, C 2/7, D 1/7." in text
