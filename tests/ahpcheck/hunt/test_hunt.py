import json
import os
import random
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from ahpcheck.guess.family import Family
from ahpcheck.guess.running import Verdict, load_guess
from ahpcheck.hunt import on_scale
from ahpcheck.hunt.case_sources import Sources
from ahpcheck.hunt.fitting import Fitter
from properties.cases import Case
from properties.shrink import shrink
from properties.strategies.choices import Choices
from properties.strategies.families import SAATY
from properties.strategies.planted import all_profiles, is_perron_profile
from refimpl import ReciprocalMatrix, condensation, is_consistent, is_efficient, perron_vector
from tests.waiting import wait_until

ROOT = Path(__file__).parents[3]
GUESSES = ROOT / "examples" / "guesses.py"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("theorem_1_for_any_vector", 3),
        ("source_of_four", 4),
        ("n_minus_4_steps", 5),
        ("repair_dominates", 3),
        ("theorem_7_with_outer_product", 4),
        ("fixed_matrix_is_cured", 4),
        ("low_inconsistency_is_safe", 4),
        ("no_profile_3_3", 6),
        ("no_profile_3_3_3", 9),
    ],
)
def test_each_example_is_refuted_from_a_cold_start(hunt, name, size):
    run = hunt(f"{GUESSES}:{name}", "--json")
    case = Case.from_json(run.json["counterexample"])
    assert (run.status, run.json["status"], case.size) == (1, "refuted", size)
    assert load_guess(f"{GUESSES}:{name}").test(case)[0] is Verdict.REFUTED
    assert all(max(x.numerator, x.denominator) < 30 for x in case.numbers)


@pytest.mark.slow
def test_the_sources_reach_every_perron_profile_and_rare_ones_on_the_saaty_scale():
    def profile(matrix):
        return condensation(matrix, perron_vector(matrix)).profile

    rng, claim = random.Random(0), load_guess("section-2-perron-root")
    seen = {profile(Sources(rng, claim, Fitter(Family())).case(6).matrix) for _ in range(300)}
    assert seen == set(filter(is_perron_profile, all_profiles(6)))
    walked = [on_scale.with_profile(Fitter(Family()), Choices(rng.randrange), 6) for _ in range(60)]
    assert (3, 3) in map(profile, walked)
    assert {x for matrix in walked for x in matrix.upper} <= set(SAATY)


@pytest.mark.slow
def test_gaps_of_a_hundred_digits_widen_in_few_steps():
    t, calls = Fraction(1, 10**100), []

    def inefficient(case):
        calls.append(case)
        return not is_efficient(case.matrix, perron_vector(case.matrix))

    upper = [1, 1, 1, 1 / (1 + t), 1 + t, 1 / (1 + t)]
    small = shrink(Case(ReciprocalMatrix.from_upper(upper)), inefficient, 600)
    assert max(max(x.numerator, x.denominator) for x in small.numbers) < 30
    assert len(calls) < 1000


def test_a_find_is_printed_saved_and_replayed(hunt, ahpcheck, guess, tmp_path):
    name = guess("def guess(matrix, weights):\n    assert matrix[0, 1] != 3, 'three'")
    run = hunt(name, "--sizes", "2-5", "--out", tmp_path / "find.json")
    assert run.status == 1
    assert "refuted at size 2: three" in run.out
    assert "from_upper([3])\nweights = Weights([1, 1])" in run.out
    assert "\\frac{1}{3} & 1\n\\end{pmatrix}" in run.out
    moved = tmp_path.rename(tmp_path.with_name(tmp_path.name + " moved"))
    replayed = ahpcheck("replay", moved / "find.json", "--json")
    assert (replayed.status, replayed.json["status"], replayed.json["reason"]) == (
        1,
        "refuted",
        "three",
    )
    (moved / "my guess.py").write_text("def guess(matrix, weights): return True")
    assert ahpcheck("replay", moved / "find.json").status == 0
    assert ahpcheck("replay", moved / "find.json", "--guess", "theorem-1").status == 0
    assert "needs draws" in ahpcheck("replay", moved / "find.json", "--guess", "theorem-9").err


def test_a_counterexample_of_format_1_still_replays(ahpcheck):
    run = ahpcheck("replay", ROOT / "tests" / "data" / "counterexample-1.json")
    assert run.status == 1
    assert "repair_dominates is refuted" in run.out


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"matrix": [["open('ran', 'w')"]]}, "entry [0][0] is not a finite number"),
        ({"weights": ["1e999999999"]}, "more than 1000 digits"),
        ({"weights": [1, 2]}, "has length 2"),
        ({"guess": "open('ran', 'w')"}, "no claim is called"),
        ({"guess": "script.py:main", "guess_file": "script.py"}, "cannot find its guess"),
        ({"guess": "a\0.py:\ud800", "guess_file": "\0"}, "cannot find its guess"),
        ({"guess": 7}, "names no guess"),
        ({"format": 2}, "has format 2"),
    ],
)
def test_a_saved_file_is_only_data(ahpcheck, tmp_path, monkeypatch, change, message):
    monkeypatch.chdir(tmp_path)
    Path("script.py").write_text("open('ran', 'w')")
    document = {"format": 1, "kind": "counterexample", "guess": "theorem-1", "matrix": [["1"]]}
    Path("find.json").write_text(json.dumps(document | change))
    run = ahpcheck("replay", "find.json")
    assert (run.status, Path("ran").exists()) == (2, False)
    assert message in run.err


@pytest.mark.slow
def test_no_find_gives_an_account_and_no_proof(hunt):
    run = hunt("theorem-1", "--sizes", "4", "--json", rounds=2)
    assert (run.status, run.json["status"]) == (0, "not-refuted")
    assert 0 < run.json["cases"] == run.json["cases_by_size"]["4"] < run.json["tried"]
    text = hunt("corollary-11", "--sizes", "4-5", rounds=1).out
    assert "met the premise" in text
    assert "prove" not in text


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def guess(matrix): assume(False); return True", "no case met the premise"),
        ("def guess(matrix): return 1 / 0", "raised ZeroDivisionError on line 4"),
        ("def guess(matrix): return perturb(matrix, [1])", "raised InputError on line 4"),
        ("def guess(matrix): raise SystemExit(1)", "raised SystemExit"),
        ("def guess(matrix): len(matrix) > 3", "must return True or False, not NoneType"),
        ("def guess(matrix): return []", "must return True or False, not list"),
        ("def guess(a, b, c): ...", "must be a function of (matrix) or of (matrix, weights)"),
        ("def other(matrix): ...", "defines no guess"),
        ("def guess(", "raised SyntaxError"),
        (
            "answers = [False]\ndef guess(m): return answers.pop() if answers else True",
            "two answers",
        ),
    ],
)
def test_a_faulty_guess_is_an_error_and_no_counterexample(hunt, guess, source, message):
    run = hunt(guess(source), "--sizes", 3, rounds=1)
    assert run.status == 2
    assert message in run.err


def test_an_undecided_case_is_counted_apart(hunt, guess):
    source = "def guess(m):\n    if len(m) == 1: raise UndecidedError\n    return True"
    run = hunt(guess(source), "--sizes", "1-2", "--json", rounds=1)
    assert run.status == 0
    assert run.json["undecided"] > run.json["cases_by_size"]["1"] == 0


@pytest.mark.slow
def test_a_find_stays_within_the_users_strategy(hunt, guess, monkeypatch):
    monkeypatch.setenv("CI", "true")
    name = guess("mine = consistent_matrices(4)\ndef guess(matrix): return max(matrix.upper) < 3")
    run = hunt(name, "--strategy", "mine", "--json")
    matrix = Case.from_json(run.json["counterexample"]).matrix
    assert (len(matrix), max(matrix.upper), is_consistent(matrix)) == (4, 3, True)


@pytest.mark.slow
def test_the_other_matrix_comes_from_the_users_strategy_too(hunt, guess):
    source = "mine = consistent_matrices(3, 4)\ndef guess(matrix, other): return other[0, 1] < 2"
    found = hunt(guess(source), "--strategy", "mine", "--json").json["counterexample"]
    case = Case.from_json(found)
    assert (case.size, case.other[0, 1], is_consistent(case.other)) == (3, 2, True)


@pytest.mark.slow
def test_a_strategy_must_fit_the_guess(hunt, guess):
    name = guess("def guess(matrix, weights): return True")
    assert "tuples (matrix, weights)" in hunt(name, "--strategy", "saaty_matrices").err
    assert "must be a Hypothesis strategy" in hunt(name, "--strategy", "__name__").err
    assert hunt(name, "--strategy", "matrix_vector_pairs", rounds=1).status == 0


@pytest.mark.slow
def test_a_score_leads_to_a_needle(hunt, guess):
    name = guess(
        "def sevens(matrix): return matrix.upper.count(7)\n"
        "def guess(matrix): return sevens(matrix) < 8 or len(set(matrix.upper)) < 3"
    )
    assert hunt(name, "--sizes", "5", "--score", "sevens").status == 1


@pytest.mark.slow
def test_a_seed_fixes_the_find_whatever_the_workers(hunt, guess, workers):
    name = guess("def guess(matrix): return hash(matrix) % 97 != 0")
    finds = [hunt(name, "--sizes", "3", "--workers", k, "--json").json for k in (1, 2)]
    assert finds[0]["counterexample"] == finds[1]["counterexample"]


def test_bad_options_are_refused_before_the_search(hunt, guess, tmp_path):
    name = guess("def guess(matrix): return False")
    for options, message in [
        ([name, "--out", tmp_path / "no" / "find.json"], "there is no folder"),
        ([name, "--out", tmp_path / "my guess.py"], "it is an input"),
        ([name, "--seconds", "nan"], "--seconds is nan"),
        (["absent.py:guess"], "cannot read absent.py"),
        (["guess.py"], "must have the form FILE.py:NAME"),
        (["example-6"], "is about fixed cases"),
    ]:
        run = hunt(*options)
        assert run.status == 2
        assert message in run.err


@pytest.mark.filterwarnings("error::hypothesis.errors.HypothesisDeprecationWarning")
def test_assume_is_only_ever_called_inside_a_hypothesis_test(hunt, ahpcheck, guess, tmp_path):
    name = guess(
        "import hypothesis\n"
        "def score(m):\n"
        "    if not hypothesis.currently_in_test_context(): open(__file__ + '.outside', 'w')\n"
        "    return assume(m[0, 1] > 1)\n"
        "def guess(m): return score(m) and (len(m) == 2 or m.upper.count(7) < 2)"
    )
    run = hunt(name, "--sizes", "2-3", "--score", "score", "--out", tmp_path / "find.json")
    assert (run.status, ahpcheck("replay", tmp_path / "find.json").status) == (1, 1)
    assert (
        load_guess(name).test(Case.from_json({"matrix": [[1, 1], [1, 1]]}))[0] == "outside-premise"
    )
    assert not list(tmp_path.glob("*.outside"))


@pytest.mark.slow
def test_ctrl_c_reports_what_was_searched(guess, tmp_path):
    marks = tmp_path / "marks"
    name = guess(f"def guess(matrix): return open({str(marks)!r}, 'a').write('.') > 0")
    command = [sys.executable, "-m", "ahpcheck", "hunt", name, "--seconds", "99", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*command, "--workers", "1"], start_new_session=True, **pipes) as process:
        assert wait_until(lambda: marks.exists() and marks.stat().st_size > 150)
        os.killpg(process.pid, signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, json.loads(out)["interrupted"]) == (130, True)
    assert json.loads(out)["cases"] >= 50
    assert b"Traceback" not in err
