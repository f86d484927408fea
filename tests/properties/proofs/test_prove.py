"""The runner and `prove`, on proofs made to fail in each way."""

# ruff: noqa: E402  (the imports that need z3 come after the skip)
import os
import signal
import subprocess
import sys
import threading
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import pytest

from tests.extras import need

need("z3")

import z3

import refimpl
from properties.cases import Case
from properties.claims import CLAIMS
from properties.claims.model import require
from properties.proofs import PROOFS
from properties.proofs.digraphs import any_pair, perron_pair
from properties.proofs.problems import Problem, Proof
from properties.proofs.runner import run_proof, smtlib, solve
from properties.proofs.terms import FALSE, TRUE, at_least, every, some
from tests.waiting import wait_until

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    """Start no worker, which takes time and would not see a patched proof."""

    def as_finished(pool, work, jobs, width):
        return ((job, work(job)) for job in jobs)

    monkeypatch.setattr("ahpcheck.cli.prove.as_finished", as_finished)


def pigeons(count):
    """Return a true problem that takes any solver ages."""
    sits = [z3.BoolVector(f"pigeon_{k}", count - 1) for k in range(count)]
    apart = (
        z3.Not(z3.And(x, y)) for hole in zip(*sits, strict=True) for x, y in combinations(hole, 2)
    )
    return Problem("pigeons", every([*map(some, sits), *apart]), FALSE)


def test_json(ahpcheck):
    run = ahpcheck("prove", "theorem-5", "corollary-3", "theorem-5", "--up-to", 4, "--json")
    assert (run.status, run.json["format"]) == (0, 1)
    assert [(c["id"], c["status"], c["up_to"], c["sizes"]) for c in run.json["claims"]] == [
        ("corollary-3", "proved", 3, [3]),
        ("theorem-5", "proved", 4, [2, 3, 4]),
    ]


def test_a_claim_that_starts_above_the_size_is_never_called_proved(ahpcheck):
    run = ahpcheck("prove", "--up-to", 2, "--json", "--workers", 1)
    assert {(claim["status"], claim["up_to"]) for claim in run.json["claims"]} == {("proved", 2)}
    assert "start above size 2: theorem-1, corollary-2, corollary-3, corollary-4, cor" in run.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("theorem1", "Did you mean theorem-1?"),
        ("example-6", "example-6 has no formula for the solver: `ahpcheck verify example-6`"),
        ("corollary-4 --up-to 3", "corollary-4 starts at size 4, which is above 3"),
        ("--up-to 31", "30"),
        ("--timeout 0", "must be above 0"),
        ("--timeout nan", "must be above 0"),
        ("--smtlib taken", "cannot write into taken: it is not a folder"),
        ("--smtlib taken/below", "Not a directory"),
    ],
)
def test_bad_input(arguments, message, ahpcheck, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("taken").write_text("mine")
    run = ahpcheck("prove", *arguments.split())
    assert (run.status, run.out, Path("taken").read_text()) == (2, "", "mine")
    assert message in run.err


@pytest.mark.slow
def test_a_timeout_is_undecided_and_no_later_size_counts(ahpcheck, monkeypatch, tmp_path):
    def problems(n):
        return [Problem("easy", TRUE, TRUE), *([pigeons(16)] if n == 4 else [])]

    monkeypatch.setitem(PROOFS, "theorem-5", Proof("theorem-5", problems, 2))
    options = "--timeout", 0.3, "--workers", 1, "--smtlib", tmp_path, "--json"
    run = ahpcheck("prove", "theorem-5", *options)
    [claim] = run.json["claims"]
    assert (run.status, claim["status"], claim["up_to"]) == (2, "undecided", 3)
    assert claim["reason"] == "at size 4, pigeons: the solver ran out of time"
    assert (tmp_path / "theorem-5-n09-easy.smt2").exists()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_inside_the_solver_is_not_an_answer():
    text = smtlib(pigeons(12))
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))

    def solve_and_go_on():
        timer.start()
        solve(text, 0.6)

    with pytest.raises(KeyboardInterrupt):
        solve_and_go_on()
    timer.join()


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_one_worker_and_is_no_timeout(tmp_path):
    options = "--up-to", "30", "--workers", "1", "--smtlib", tmp_path
    command = [sys.executable, "-m", "ahpcheck", "prove", "dominating-repair", *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes) as process:
        try:
            assert wait_until(lambda: any(tmp_path.glob("*-n05-fewer-components.smt2")))
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
            out, err = process.communicate(timeout=60)
        finally:
            process.kill()
    assert (process.returncode, out) == (130, "")
    assert "Traceback" not in err


def test_one_claim_is_singular(ahpcheck):
    run = ahpcheck("prove", "corollary-3")
    assert "proving 1 claim up to" in run.err
    assert "1 of 1 claim proved" in run.out


def test_a_solution_of_a_relaxation_refutes_nothing():
    def problems(n):
        g, perron = perron_pair(n)  # true of real matrices: a_01 = 2 makes a_10 = 1/2
        yield Problem("mirror", z3.And(perron, g.a[0, 1] == 2), 2 * g.a[1, 0] == 1, g)

    outcome = run_proof(Proof("theorem-1", problems, 3), 9, 600)
    assert (outcome.status, outcome.up_to, outcome.case) == ("undecided", None, None)
    assert outcome.reason.endswith("found a solution, but it gave no counterexample")


def test_a_false_claim_is_refuted_by_a_real_case(ahpcheck, monkeypatch):
    def check(matrix, weights):
        require(len(refimpl.condensation(matrix, weights).components) < 4, "it has 4 components")

    def problems(n):
        g = any_pair(n)
        yield Problem("few", TRUE, z3.Not(at_least([*g.leaders, FALSE])[4]), g)

    monkeypatch.setitem(CLAIMS, "theorem-5", replace(CLAIMS["theorem-5"], check=check))
    monkeypatch.setitem(PROOFS, "theorem-5", Proof("theorem-5", problems, 2))
    run = ahpcheck("prove", "theorem-5", "--workers", 1)
    assert run.status == 1
    assert "REFUTED; proved for n = 2 to 3" in run.out
    assert "theorem-5 is refuted at size 4, few: it has 4 components" in run.out
    [claim] = ahpcheck("prove", "theorem-5", "--workers", 1, "--json").json["claims"]
    case = Case.from_json(claim["case"])
    assert refimpl.condensation(case.matrix, case.weights).profile == (1, 1, 1, 1)


@pytest.mark.slow
def test_each_file_stands_alone(ahpcheck, tmp_path):
    folder = tmp_path / "new/folder"
    assert ahpcheck("prove", "--up-to", 4, "--smtlib", folder, "--workers", 1).status == 0
    files = list(folder.iterdir())
    expected = [p for proof in PROOFS.values() for n in proof.sizes(4) for p in proof.problems(n)]
    assert len(files) == len(expected)
    for file in files:
        solver = z3.SimpleSolver()
        solver.from_file(str(file))
        assert solver.check() == z3.unsat
        assert "(set-logic QF_" in file.read_text()
        assert file.read_text().endswith("(check-sat)\n")


def without_z3(code):
    script = f"import sys; sys.modules['z3'] = None\n{code}"
    return subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.slow
def test_without_z3_prove_says_how_to_install_it_and_verify_works():
    command = "from ahpcheck.cli.main import main; main({})"
    run = without_z3(command.format(["prove"]))
    assert (run.returncode, run.stdout) == (2, "")
    assert 'pip install ".[prove]"' in run.stderr
    assert without_z3(command.format(["verify", "example-6"])).returncode == 0


@pytest.mark.slow
def test_without_z3_pytest_skips_the_proofs():
    arguments = ["properties", "tests/properties/proofs", "-pno:cacheprovider", "-ktest_2_"]
    run = without_z3(f"import pytest; sys.exit(pytest.main({arguments}))")
    assert run.returncode == 0, run.stdout
    assert 'needs z3: pip install ".[test]"' in run.stdout
