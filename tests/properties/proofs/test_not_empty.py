"""No proof is empty: each premise can be met, and a stronger statement is refuted."""

# ruff: noqa: E402  (the imports that need z3 come after the skip)
from dataclasses import replace

import pytest

from tests.extras import need

need("z3")

import z3

import refimpl
from properties.claims.repairing import longest_repair
from properties.proofs import PROOFS
from properties.proofs.beyond import approaches
from properties.proofs.constructions import induction, squared_distance
from properties.proofs.digraphs import LogDigraph, any_pair
from properties.proofs.problems import Problem
from properties.proofs.runner import read_solution, smtlib, solve
from properties.proofs.terms import FALSE, TRUE, at_least, every, some
from tests.properties.proofs.evaluation import evaluator
from tests.properties.proofs.meanings import MEANINGS, instances

pytestmark = pytest.mark.slow

N = 6


def ask(problem):
    return solve(smtlib(problem), 600)


@pytest.mark.parametrize("name", PROOFS)
def test_each_premise_can_be_met(name):
    sizes = PROOFS[name].sizes(9)
    for n in {*sizes[:3], sizes[-1]}:
        for problem in PROOFS[name].problems(n):
            # Corollary 3 says that no Perron vector of size 3 is inefficient.
            expected = "unsat" if n == 3 and name in ("theorem-1", "corollary-2") else "sat"
            assert ask(replace(problem, conclusion=FALSE))[0] == expected, (n, problem.name)


def find(name, part, n=N):
    return next(problem for problem in PROOFS[name].problems(n) if problem.name == part)


def concluding(name, part, conclusion):
    problem = find(name, part)
    return replace(problem, conclusion=conclusion(problem.before, problem.after))


def assuming(name, part, premise):
    problem = find(name, part)
    return replace(problem, premise=premise(problem.before))


def no_sink_vertex(g, _):
    return every(some(g.arc[i, j] for j in g.vertices if j != i) for i in g.vertices)


def closest_of_all_pairs(g, _):
    return every(squared_distance(g, 0, N - 1) <= squared_distance(g, *pair) for pair in g.a)


def no_error_grows(g, v):
    moves = ((g.a[p], g.ratio[p], v.ratio[p]) for p in g.a)
    return every(z3.Or(old == new, approaches(entry, old, new)) for entry, old, new in moves)


def tilted_if_inefficient():
    problem = find("weak-efficiency", "if-single")
    _, *rest = problem.premise.children()
    return replace(problem, premise=z3.And(z3.Not(problem.before.efficient), *rest))


STRONGER = {
    "theorem-1: a source of 4": lambda: concluding(
        "theorem-1", "source-of-3", lambda g, _: at_least(g.source)[4]
    ),
    "corollary-2: no sink vertex either": lambda: concluding(
        "corollary-2", "no-source-vertex", no_sink_vertex
    ),
    "corollary-3: at size 4 too": lambda: find("corollary-3", "efficient", 4),
    "corollary-4: at size 5 too": lambda: find("corollary-4", "sink-vertex", 5),
    "theorem-5: any inefficient pair will do": lambda: assuming(
        "theorem-5", "fix", lambda g: z3.And(g.source[0], z3.Not(g.source[-1]))
    ),
    "theorem-7: no other pair is closer": lambda: concluding(
        "theorem-7", "closest", closest_of_all_pairs
    ),
    "theorem-9: one tie will always do": lambda: assuming(
        "theorem-9", "extend-by-one-tie", lambda g: g.sink[0]
    ),
    "theorem-10: one step is enough": lambda: concluding(
        "theorem-10", "is-in-the-source", lambda _, raised: raised.efficient
    ),
    "theorem-10: no error grows": lambda: concluding(
        "theorem-10", "is-in-the-source", no_error_grows
    ),
    "corollary-11: n-2 steps": lambda: list(induction(N, 1, N - 2))[-1],
    "corollary-12: n-4 steps": lambda: list(induction(N, 3, N - 4))[-1],
    "dominating-repair: one step is enough": lambda: concluding(
        "dominating-repair", "dominates", lambda _, v: v.efficient
    ),
    "weak-efficiency: any inefficient vector is beaten": tilted_if_inefficient,
    "weak-efficiency: no vector is beaten": lambda: concluding(
        "weak-efficiency", "only-if-single", lambda g, _: FALSE
    ),
}


def test_every_proof_has_a_stronger_statement():
    assert {name.partition(":")[0] for name in STRONGER} == set(PROOFS)


@pytest.mark.parametrize("name", STRONGER)
def test_the_solver_and_a_real_case_refute_the_stronger_statement(name):
    problem = STRONGER[name]()
    assert ask(problem)[0] == "sat"
    meaning = MEANINGS[problem.name]
    cases = (
        z
        for x in instances(len(problem.before.vertices))
        for z in (x, x.numbered(meaning.numbering(x)))
    )
    values = (evaluator(meaning.values(x)) for x in cases)
    assert any(value(problem.premise) and not value(problem.conclusion) for value in values)


def unrolled(n, start, steps):
    """Say with no induction and no renumbering that this many steps of Theorem 10 are enough."""
    first = g = any_pair(n)
    premises = [at_least(g.source)[start]]
    for step in range(steps):
        w = z3.RealVector(f"log_w_after_{step}", n)
        choices = (
            z3.And(
                g.needs_fix(i, j),
                *(w[k] == (g.a[j, i] + g.w[i] if k == j else g.w[k]) for k in range(n)),
            )
            for i, j in g.a
        )
        premises.append(some(choices))
        g = LogDigraph(g.a, w)
    return Problem("unrolled", z3.And(TRUE, *premises), g.efficient, first)


@pytest.mark.parametrize(("n", "start"), [(4, 1), (5, 3)])
def test_the_induction_gives_the_true_number_of_steps(n, start):
    assert ask(unrolled(n, start, n - start))[0] == "unsat"
    fewer = unrolled(n, start, n - start - 1)
    answer, solver = ask(fewer)
    assert answer == "sat"
    matrix, weights = read_solution(fewer.before, solver.model())
    assert len(refimpl.condensation(matrix, weights).source) >= start
    assert longest_repair(matrix, weights, n) == n - start
