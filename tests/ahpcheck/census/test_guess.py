"""census --guess, against plain loops over every matrix."""

import json
import subprocess
import sys
from collections import Counter
from fractions import Fraction as F
from functools import partial
from itertools import permutations, product

import pytest

from ahpcheck.census import checkpoint, run, trial
from ahpcheck.census.count import count_shards
from ahpcheck.census.job import Trial
from ahpcheck.census.orbits import relabelled
from ahpcheck.census.summary import summarise_trial
from properties.strategies.families import select
from refimpl import InputError, ReciprocalMatrix, consistency_ratio
from refimpl.internal import parse_scale
from tests.ahpcheck.census import helpers

SOURCE = """
import decimal, math, os
import mpmath
from hypothesis import assume
from refimpl import *

def efficient(matrix):
    return is_efficient(matrix, perron_vector(matrix))

def mixed(matrix, pair, vertex):
    i, j = pair
    assume(vertex not in pair and matrix[i, j] > 1)
    if matrix[i, vertex] == matrix[j, vertex] == 2:
        raise UndecidedError("too hard")
    assert matrix[i, vertex] * 2 >= matrix[j, vertex], "overtaken"

def labelled(matrix):
    return matrix[0, 1] < 2

def needs_more(matrix, factor):
    return True

def crashes(matrix):
    return 1 / (max(matrix.upper) - 2) < 5

def rude(matrix):
    print("python"), os.write(1, b"descriptor")
    while matrix.upper == (1,):
        pass
    return True

def never_ends(matrix):
    while True:
        pass

def dies(matrix):
    os._exit(3)

def forgot_to_return(matrix):
    is_efficient(matrix, perron_vector(matrix))

def plainly_true(matrix):
    assert perron_root(matrix) >= len(matrix)

def with_mpmath(matrix):
    return all(mpmath.mpmathify(x) > 0 for x in matrix.upper)

def with_decimal(matrix):
    return all(decimal.Decimal(x.numerator) / 3 > 0 for x in matrix.upper)

def with_log(matrix):
    return max(map(max, matrix)) < 2 or math.log(max(map(max, matrix))) > 0

def fails_with_log(matrix):
    return math.log(max(map(max, matrix))) < 0.5

def cancels(matrix):
    return float(matrix[0, 1]) + 1e9 - 1e9 == float(matrix[0, 1])

def in_floats(matrix):
    return is_efficient(matrix, [float(w) for w in perron_vector(matrix)])
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "g.py").write_text(SOURCE)
    return tmp_path / "g.py"


@pytest.fixture
def in_this_process(monkeypatch):
    """Spare the start of two processes, for a guess that neither hangs nor crashes."""

    def results(job, state, hung, *_):
        work = partial(trial.try_shards, job, hung) if job.trial else partial(count_shards, job)
        return ((bundle, work(bundle)) for bundle in state.pending(job, 1))

    monkeypatch.setattr(run, "_results", results)
    monkeypatch.setattr(trial, "check_guess", trial._recheck)


@pytest.fixture
def census(ahpcheck, file):
    def run(function, *options):
        return ahpcheck("census", "--guess", f"{file}:{function}", "--workers", 1, *options)

    return run


def job_of(function, size, scale, max_cr=None, every=False, **settings):
    """The file does not exist, as on a machine of a cluster."""
    guess = Trial(f"nowhere/g.py:{function}", SOURCE.encode(), every)
    return helpers.job_of(size, scale, max_cr, trial=guess, **settings)


def here(job):
    """Spare the start of a process."""
    return summarise_trial(job, job.trial, trial.try_shards(job, (), tuple(range(job.shards))))


def mixed_verdict(a):
    cases = [(a[i, k], a[j, k]) for i, j, k in permutations(range(len(a)), 3) if a[i, j] > 1]
    if any(2 * x < y for x, y in cases):
        return "refuted"
    return "undecided" if (2, 2) in cases else "held" if cases else "outside"


@pytest.mark.slow
@pytest.mark.parametrize("every", [False, True])
@pytest.mark.parametrize("max_cr", [None, F(1, 4), F(1, 4) - F(1, 10**20)])
def test_the_counts_are_those_of_a_plain_loop(every, max_cr):
    matrices = map(ReciprocalMatrix.from_upper, product(parse_scale("2,4"), repeat=3))
    counted = [a for a in matrices if not max_cr or consistency_ratio(a, 1) <= max_cr]
    result = here(job_of("mixed", 3, "2,4", max_cr, every=every))
    assert Counter(result["guess"]) == Counter(map(mixed_verdict, counted))
    assert (result["total"], result["covered"]) == (len(counted), 125)
    assert (result["examined"] == 125) == every
    assert len(result["counterexamples"]) == min(
        result.get("up_to_permutation", result)["guess"]["refuted"], 5
    )
    for case in result["counterexamples"]:
        a, (i, j), k = ReciprocalMatrix(case["matrix"]), case["pair"], case["vertex"]
        assert a[i, j] > 1
        assert 2 * a[i, k] < a[j, k]
        assert "overtaken" in case["reason"]


@pytest.mark.slow
def test_a_refuted_guess_agrees_with_the_census_of_profiles(census, ahpcheck, in_this_process):
    options = "--size", 4, "--scale", 3
    plain = ahpcheck("census", *options, "--workers", 1, "--json").json
    refuted = census("efficient", *options, "--json")
    assert (refuted.status, refuted.json["format"], refuted.json["total"]) == (1, 1, 729)
    assert refuted.json["guess"] == {
        "held": plain["profiles"]["4"],
        "refuted": plain["inefficient"],
        "outside": 0,
        "undecided": 0,
    }
    assert refuted.json["counterexamples"][0]["matrix"] == plain["examples"]["3,1"]
    assert refuted.json["relabellings_checked"] == 729 - refuted.json["examined"]


def test_a_claim_may_be_the_guess(ahpcheck, in_this_process):
    held = ahpcheck("census", "--size", 3, "--scale", 2, "--guess", "corollary-3", "--workers", 1)
    assert held.status == 0
    assert "corollary-3 holds for every matrix counted, by exhaustion" in held.out


def test_a_sample_needs_no_premise_on_labels():
    result = here(job_of("labelled", 6, "2", sample=600, seed=0))
    low, high = result["intervals"]["refuted"]
    assert result["total"] == 600
    assert low < 1 / 3 < high


@pytest.mark.parametrize(("size", "scale"), [(2, "2"), (4, "saaty"), (6, "2")])
def test_a_guess_that_reads_labels_is_stopped(size, scale):
    with pytest.raises(InputError, match=r"(?s)depends on the labels.*--every-labelling.*fails on"):
        here(job_of("labelled", size, scale))


def test_rounding_is_named_where_it_may_be_why_a_relabelling_differs():
    with pytest.raises(InputError, match="on the labels, or on its inexact arithmetic on line"):
        here(job_of("cancels", 2, "7"))


def test_every_labelling_counts_such_a_guess():
    assert here(job_of("labelled", 4, "2", every=True))["guess"]["refuted"] == 3**5


def test_relabelling_digits_permutes_the_matrix():
    job, digits = helpers.job_of(4, "saaty"), (1, -2, 3, 4, -5, 6)
    for order in permutations(range(4)):
        assert job.matrix(relabelled(digits, order)) == select(job.matrix(digits), order)


@pytest.mark.parametrize(
    ("function", "size", "message"),
    [
        ("needs_more", 3, "takes factor, but a census can only go through"),
        ("mixed", 1, "size 1 has none"),
        ("crashes", 3, r"(?s)ZeroDivisionError on line.*from_upper"),
        ("forgot_to_return", 3, "Is a `return` missing"),
        ("missing", 3, "defines no missing"),
    ],
)
def test_a_faulty_guess_is_no_counterexample(function, size, message):
    with pytest.raises(InputError, match=message):
        here(job_of(function, size, "2"))


@pytest.mark.slow
def test_a_failure_in_floats_is_no_counterexample(census, in_this_process):
    rounded = census("in_floats", "--size", 3, "--scale", "3,9", "--json")
    assert (rounded.status, rounded.json["guess"]["refuted"]) in ((0, 0), (2, 0))
    assert rounded.json["guess"]["undecided"] > 0
    assert "inexact arithmetic" in rounded.err


def test_of_a_users_guess_the_proof_is_only_conditional(census, in_this_process, monkeypatch):
    held = census("plainly_true", "--size", 3, "--scale", 2)
    assert held.status == 0
    assert held.out.endswith("That is a proof by exhaustion if its arithmetic is exact.\n")
    monkeypatch.setattr(trial, "_CHECKS", 0)
    held = census("plainly_true", "--size", 3, "--scale", 2)
    assert held.out.endswith("if its arithmetic is exact and it ignores labels.\n")


@pytest.mark.parametrize("function", ["with_mpmath", "with_decimal", "with_log", "fails_with_log"])
def test_inexact_arithmetic_is_named_whatever_the_verdict(census, function, file, in_this_process):
    finished = census(function, "--size", 3, "--scale", 2)
    line = SOURCE[: SOURCE.index(f"def {function}(")].count("\n") + 2
    assert f"used inexact arithmetic on line {line} of {file}" in finished.out
    assert finished.status == function.startswith("fails")
    assert not any(word in finished.out for word in ("exhaustion", "exactly"))


@pytest.mark.slow
def test_a_guess_that_prints_and_hangs_once(file):
    options = ["--size", "2", "--scale", "2", "--timeout", "0.5", "--workers", "1", "--json"]
    command = [sys.executable, "-m", "ahpcheck", "census", "--guess", f"{file}:rude", *options]
    finished = subprocess.run(command, capture_output=True, text=True)
    result = json.loads(finished.stdout)
    assert result["guess"] == {"held": 2, "refuted": 0, "outside": 0, "undecided": 1}
    assert (finished.returncode, result["hung"]) == (0, 1)
    assert "descriptor" in finished.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "message"), [("never_ends", "did not finish in 0.2 s"), ("dies", "crashed")]
)
def test_a_guess_that_keeps_hanging_or_dying_stops_the_run(census, function, message, monkeypatch):
    monkeypatch.setattr(run, "_MAX_HUNG", 0)
    monkeypatch.setattr(run, "_RESTARTS", 0)
    monkeypatch.setattr(trial, "check_guess", lambda job, finds: set())
    stopped = census(function, "--size", 3, "--timeout", 0.2)
    assert (stopped.status, stopped.out) == (2, "")
    assert message in stopped.err
    assert "from_upper" in stopped.err


@pytest.mark.slow
def test_a_checkpoint_resumes_for_the_same_guess_only(
    census, ahpcheck, file, tmp_path, in_this_process
):
    job, state = job_of("mixed", 3, "2,4"), checkpoint.State()
    for shard in (0, 2):
        state = state.including((shard,), trial.try_shards(job, (), (shard,)))
    checkpoint.save(tmp_path, job, state)
    assert checkpoint.load(tmp_path, job) == state
    options = "--size", 3, "--scale", "2,4", "--checkpoint", tmp_path
    resumed = census("mixed", *options, "--json")
    assert "from the checkpoint" in resumed.err
    assert resumed.json == {"format": 1, **here(job), "guess_name": f"{file}:mixed"}
    refusals = [census("efficient", *options), ahpcheck("census", *options)]
    refusals.append(census("mixed", *options, "--every-labelling"))
    file.write_text(SOURCE.replace("* 2 >=", "* 3 >="))
    for refused in (*refusals, census("mixed", *options)):
        assert refused.status == 2
        assert "comes from other settings" in refused.err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--every-labelling"], "no effect without --guess"),
        (["--timeout", 1], "no effect without --guess"),
        (["--guess", "theorem-1", "--timeout", 0], "must be above 0"),
        (["--guess", "nowhere.py:f"], "nowhere.py"),
        (["--guess", "g.py"], "must have the form"),
    ],
)
def test_bad_options(ahpcheck, options, message):
    refused = ahpcheck("census", "--size", 3, *options)
    assert refused.status == 2
    assert message in refused.err
