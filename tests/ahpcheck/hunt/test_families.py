"""--scale and --max-cr. Membership is checked with NumPy, apart from the hunter's own test."""

import random
from fractions import Fraction as F

import numpy as np
import pytest

from ahpcheck.guess.family import Family
from ahpcheck.guess.running import load_guess
from ahpcheck.hunt.case_sources import Sources
from ahpcheck.hunt.fitting import Fitter
from properties.cases import Case
from refimpl.beyond.scales import parse_scale
from refimpl.perron import RANDOM_INDEX


def ratio(matrix):
    n, root = len(matrix), np.linalg.eigvals(np.array(matrix, dtype=float)).real.max()
    return (root - n) / (n - 1) / float(RANDOM_INDEX[n])


@pytest.mark.slow
@pytest.mark.parametrize("scale", [None, "saaty", "3,5"])
@pytest.mark.parametrize("n", [4, 7, 9])
def test_cases_are_constructed_inside_the_family_and_reach_its_edge(guess, scale, n):
    family = Family(parse_scale(scale) if scale else (), F(1, 10))
    name = guess("def guess(matrix, other): return True")
    sources = Sources(random.Random(0), load_guess(name), Fitter(family))
    cases = [sources.case(n) for _ in range(25)]
    cases += list(map(sources.mutated, cases))
    matrices = [a for case in cases for a in (case.matrix, case.other)]
    ratios = [ratio(a) for a in matrices if max(map(max, a)) < 10**6]
    assert 0.08 < max(ratios) < 0.1 + 1e-9
    assert len(set(matrices)) > 35
    assert not scale or {x for a in matrices for x in a.upper} <= set(family.scale)


@pytest.mark.slow
def test_a_find_is_shrunk_inside_the_family(hunt, guess):
    name = guess("def guess(matrix): return is_efficient(matrix, perron_vector(matrix))")
    run = hunt(name, "--scale", "3,5,7", "--max-cr", "0.08", "--sizes", "4-7", "--json")
    matrix = Case.from_json(run.json["counterexample"]).matrix
    assert (run.status, run.json["max_cr"]) == (1, "2/25")
    assert {max(x, 1 / x) for x in matrix.upper} <= {1, 3, 5, 7}
    assert ratio(matrix) <= 0.08


@pytest.mark.slow
def test_a_guess_that_is_false_only_outside_the_family_stands(hunt, guess):
    name = guess("def guess(matrix): return consistency_ratio(matrix, 2) <= 0.05")
    family = ("--max-cr", "1/20", "--random-index", 2)
    assert (hunt(name, *family, rounds=3).status, hunt(name).status) == (0, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--max-cr", "-1"], "is negative"),
        (["--random-index", "1"], "has no effect without --max-cr"),
        (["--max-cr", "0.1", "--sizes", "16"], "no random index for size 16"),
        (["--scale", "saaty", "--strategy", "x"], "either --strategy"),
        (["--scale", "1e40"], "beyond 1e±30"),
    ],
)
def test_a_family_that_cannot_be_searched_is_refused(hunt, options, message):
    run = hunt("theorem-1", *options)
    assert run.status == 2
    assert message in run.err
