"""The runner and `verify`, on claims made to fail in each way."""

import re
import subprocess
import sys

import pytest

import refimpl
from properties.cases import Case
from properties.claims import CLAIMS
from properties.claims.inputs import Source, all_digraphs
from properties.claims.model import Claim, Kind, premise, require
from properties.claims.runner import run_claim
from properties.strategies import families


def claim_of(check, **options):
    inputs = {"saaty": Source(families.saaty, 2)}
    return Claim("made-up", Kind.CONJECTURE, "here", "A statement.", check, inputs, **options)


def no_three(matrix):
    require(3 not in matrix.upper, "it has a 3")


@pytest.mark.slow
def test_only_distinct_cases_within_the_premise_are_counted():
    met = []

    def check(matrix):
        premise(len(matrix) == 7)
        met.append(matrix)

    result = run_claim(claim_of(check), 30)
    assert (result.status, result.cases, result.by_size) == ("held", 30, {7: 30})
    assert len(met) == len(set(met)) == 30


@pytest.mark.parametrize("rare", [lambda matrix: False, lambda matrix: len(matrix) == 2])
def test_a_premise_seldom_met_is_undecided(rare):
    inputs = {"tiny": Source(families.saaty, 2, 2)}  # 17 matrices
    claim = Claim("rare", Kind.CONJECTURE, "", "", lambda matrix: premise(rare(matrix)), inputs)
    result = run_claim(claim, 40)
    assert result.status == "undecided"
    assert result.reason.endswith("of the tiny cases, short of 20")


def test_a_counterexample_is_shrunk():
    result = run_claim(claim_of(no_three))
    assert (result.status, result.reason) == ("refuted", "it has a 3")
    assert result.case == Case(refimpl.ReciprocalMatrix.from_upper([3]))


def test_an_error_is_undecided_and_not_a_refutation():
    result = run_claim(claim_of(lambda matrix: matrix[5]))
    assert (result.status, result.reason) == ("undecided", "IndexError: tuple index out of range")


def test_a_seed_repeats_a_run():
    def inputs(seed):
        seen = []
        run_claim(claim_of(lambda matrix: seen.append(matrix)), 20, seed)
        return seen

    assert inputs(1) == inputs(1) != inputs(2)


def test_every_semicomplete_digraph_comes_up_once():
    graphs = [refimpl.digraph(case.matrix, case.weights) for case in all_digraphs(4)]
    assert len(graphs) == len(set(graphs)) == 3**6


def test_verify_json(ahpcheck):
    options = "--examples", 9, "--seed", 5, "--workers", 1, "--json"
    run = ahpcheck("verify", "theorem-1", "example-6", *options)
    assert (run.status, run.json["format"], run.json["seed"]) == (0, 1, 5)
    claims = [(claim["id"], claim["status"], claim["cases"]) for claim in run.json["claims"]]
    assert claims == [("theorem-1", "held", 9 + 2), ("example-6", "held", 1)]
    assert run.json["claims"][0]["cases_by_input"]["unconstrained"] == 3
    assert "checking 2 claims with seed 5" in run.err


def test_one_claim_is_singular(ahpcheck):
    run = ahpcheck("verify", "corollary-3", "--examples", 1, "--seed", 0)
    assert "checking 1 claim with" in run.err
    assert "1 of 1 claim held" in run.out


@pytest.mark.parametrize("command", ["verify", "prove"])
def test_the_help_explains_the_argument_in_words(command, ahpcheck):
    out = ahpcheck(command, "--help").out
    assert "A CLAIM is an id" in out
    assert "[[" not in out
    assert "list[" not in out


def test_verify_prints_a_counterexample_to_paste(ahpcheck, monkeypatch):
    monkeypatch.setitem(CLAIMS, "made-up", claim_of(no_three))
    run = ahpcheck("verify", "made-up", "--seed", 3)
    assert run.status == 1
    assert "REFUTED" in run.out
    assert "ahpcheck verify made-up --examples 100 --seed 3" in run.out
    pasted = {}
    exec(run.out[run.out.index("from refimpl") : run.out.index("Run it again")], pasted)
    assert pasted["matrix"].upper == (3,)


def test_verify_lists_claims_and_suggests_an_id(ahpcheck):
    assert all(name in ahpcheck("verify", "--list").out for name in ("theorem-1", "example-8"))
    run = ahpcheck("verify", "theorem1")
    assert (run.status, run.out) == (2, "")
    assert "Did you mean theorem-1?" in run.err
    assert ahpcheck("verify", "--examples", 0).status == 2


@pytest.mark.slow
def test_a_claim_still_fails_under_python_optimize():
    script = (
        "import refimpl; from ahpcheck.cli.main import main\n"
        "refimpl.is_efficient = lambda *_: False\n"
        "main(['verify', 'corollary-3'])"
    )
    run = subprocess.run([sys.executable, "-OO", "-c", script], capture_output=True, text=True)
    assert run.returncode == 1
    assert "corollary-3 is refuted" in run.stdout


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, claim in CLAIMS.items() if claim.on_digraphs])
def test_exhaustion_counts_every_digraph_within_the_premise(name):
    result = run_claim(CLAIMS[name], 3, exhaustive_up_to=4)
    cases = [case for n in range(1, 5) for case in all_digraphs(n)]
    strong = sum(refimpl.is_efficient(case.matrix, case.weights) for case in cases)
    outside = {"section-2-semicomplete": 1, "section-2-condensation": strong, "theorem-5": strong}
    assert (result.status, result.exhaustive_up_to) == ("held", 4)
    assert result.by_input["exhaustive"] == 1 + 3 + 27 + 729 - outside.get(name, 0)


@pytest.mark.slow
def test_exhaustion_finds_what_sampling_misses():
    def rare(matrix, weights):
        require(matrix.upper != (2, 1, 2, 1, 1, 2), "the one bad digraph")

    claim = claim_of(lambda matrix: None, on_digraphs=rare)
    assert run_claim(claim).status == "held"
    assert run_claim(claim, exhaustive_up_to=4).reason == "the one bad digraph"


@pytest.mark.slow
def test_the_report_tells_exhaustion_from_samples_and_theorems_from_conjectures(
    ahpcheck, monkeypatch
):
    monkeypatch.setattr("ahpcheck.cli.verify.EXHAUSTIVE_UP_TO", 3)
    names = "saaty-revision", "converse-of-theorem-1", "theorem-5", "corollary-11-is-sharp"
    out = ahpcheck("verify", *names, "--exhaustive", "--examples", 3, "--workers", 1).out
    assert re.search(
        r"paper's.*theorem-5.*held on every case up to n = 3, and on 4 samples"
        r".*proved.*120 +held on every case up to n = 9"
        r".*9 +held on every case up to n = 10"
        r".*Conjectures.*held on 3 samples",
        out,
        re.DOTALL,
    )


def test_a_builder_that_breaks_leaves_its_claim_undecided():
    broken = Claim("made-up", Kind.CONJECTURE, "", "", no_three, fixed=lambda: 1 / 0)
    assert run_claim(broken).reason == "building a case raised ZeroDivisionError: division by zero"


@pytest.mark.slow
def test_shrinking_does_not_use_up_the_share():
    def short(matrix):
        premise(set(matrix.upper) <= set(families.SAATY))
        require(len(set(matrix.upper)) < 6, "six values")

    result = run_claim(claim_of(short), 5)
    assert (result.status, result.case.size) == ("refuted", 4)
