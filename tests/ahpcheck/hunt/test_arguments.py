"""Guesses that take more than a matrix, and the guesses from the literature."""

import json
import random
from collections import Counter
from fractions import Fraction as F
from pathlib import Path

import pytest

from ahpcheck.guess.family import Family
from ahpcheck.guess.running import Verdict, load_guess
from ahpcheck.hunt.case_sources import Sources
from ahpcheck.hunt.fitting import Fitter
from properties.cases import Case
from properties.engine import inside_a_test
from properties.strategies.families import SAATY
from refimpl import ReciprocalMatrix

LITERATURE = Path(__file__).parents[3] / "examples" / "literature.py"
U = ReciprocalMatrix.from_upper
ON_SAATY = Family(tuple(sorted(SAATY)))
TRUE = [
    "geometric_mean_is_efficient",
    "geometric_mean_is_perron_at_3",
    "inverse_left_is_right_at_3",
    "squaring_keeps_the_ranking_at_3",
    "group_keeps_a_geometric_preference",
]
FALSE = {
    "inverse_left_is_right": 4,
    "squaring_keeps_the_ranking": 4,
    "raising_never_lowers_the_share": 4,
    "group_keeps_a_perron_preference": 4,
    "dropping_keeps_the_ranking": 3,
    "singular_vector_is_efficient": 4,
    "rankings_are_never_opposite": 4,
}
ALL_FOUR = """
def guess(other, factor, matrix, *, pair, vertex):
    assert len(other) == len(matrix) and factor > 1 and len({*pair}) == 2
    return vertex in pair or other[pair] * factor < 6 * matrix[pair] or factor > 2
"""


def verdicts(name, family, n, count):
    guess = load_guess(f"{LITERATURE}:{name}")
    sources = Sources(random.Random(0), guess, Fitter(family))
    return inside_a_test(lambda: Counter(guess.test(sources.case(n))[0] for _ in range(count)))


@pytest.mark.slow
def test_arguments_are_shrunk_printed_saved_and_replayed(hunt, ahpcheck, guess, tmp_path):
    name, out = guess(ALL_FOUR), tmp_path / "find.json"
    run = hunt(name, "--sizes", "2-7", "--out", out)
    case = Case.from_json(json.loads(out.read_text()))
    assert (run.status, case.size, case.factor, {case.vertex, *case.pair}) == (1, 3, 2, {0, 1, 2})
    assert sum(x != 1 for x in (*case.matrix.upper, *case.other.upper)) <= 2
    pasted = {}
    exec(run.out.partition("Python:\n")[2].partition("\n\nLaTeX")[0], pasted)
    assert Case(pasted["matrix"], **{k: pasted[k] for k in case.arguments}) == case
    assert ahpcheck("replay", out).status == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vertex": 3}, "not a whole number from 0 to 2"),
        ({"pair": [1, 1]}, "not two different vertices"),
        ({"factor": "1"}, "must be a rational above 1"),
        ({"other": [["1"]]}, "the other matrix has size 1"),
    ],
)
def test_a_saved_argument_is_checked(ahpcheck, guess, tmp_path, change, message):
    case = Case(U([1, 1, 1]), vertex=2, pair=(0, 1), factor=F(2), other=U([3, 1, 1]))
    document = {"format": 1, "kind": "counterexample", **case.to_json(), **change}
    (tmp_path / "find.json").write_text(json.dumps(document))
    run = ahpcheck("replay", tmp_path / "find.json", "--guess", guess(ALL_FOUR))
    assert run.status == 2
    assert message in run.err


@pytest.mark.parametrize(
    ("parameters", "arguments"),
    [
        ("a", ()),
        ("a, w", ("weights",)),
        ("matrix, x", ("weights",)),
        ("matrix, vertex=0", ()),
        ("a, pair", ("pair",)),
        ("weights, matrix, factor", ("weights", "factor")),
    ],
)
def test_parameters_go_by_name_and_released_forms_keep_their_meaning(guess, parameters, arguments):
    assert load_guess(guess(f"def guess({parameters}): return True")).arguments == arguments


def test_every_vertex_and_ordered_pair_is_drawn(guess):
    sources = Sources(random.Random(0), load_guess(guess(ALL_FOUR)), Fitter(Family()))
    cases = [sources.case(3) for _ in range(100)]
    assert (len({c.vertex for c in cases}), len({c.pair for c in cases})) == (3, 6)
    assert min(c.factor for c in cases) < F(102, 100) < 5 < max(c.factor for c in cases)


@pytest.mark.slow
@pytest.mark.parametrize("name", FALSE)
def test_a_false_guess_falls(hunt, name):
    run = hunt(f"{LITERATURE}:{name}", "--sizes", f"{FALSE[name]}-6", "--json")
    case = Case.from_json(run.json["counterexample"])
    assert (run.status, case.size, run.json["counterexample"]["floats"]) == (1, FALSE[name], None)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*TRUE, *FALSE])
def test_no_case_is_undecided_and_no_true_guess_falls(name):
    counts = verdicts(name, Family(), 3, 60)
    counts += verdicts(name, ON_SAATY, 4, 30) + verdicts(name, ON_SAATY, 5, 30)
    allowed = {Verdict.HELD, Verdict.OUTSIDE_PREMISE, *[Verdict.REFUTED] * (name in FALSE)}
    assert set(counts) <= allowed
    assert counts.total() - counts[Verdict.OUTSIDE_PREMISE] >= 20
