"""Give a proof's problems to z3, size by size, and say how far it got."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import z3
from hypothesis.errors import UnsatisfiedAssumption

from properties.cases import Case
from properties.claims import CLAIMS
from properties.claims.model import RefutedError
from properties.proofs.digraphs import Digraph, LogDigraph
from properties.proofs.problems import Problem, Proof
from properties.proofs.terms import Term
from refimpl import InputError, ReciprocalMatrix, UndecidedError, Weights
from refimpl.internal import pairs

SOLVER = f"z3 {z3.get_version_string()}"
_MAX_EXPONENT = 3000


@dataclass
class Outcome:
    """How one proof went. It is "proved" only if it is so at every size that was asked for."""

    id: str
    status: Literal["proved", "refuted", "undecided"] = "proved"
    sizes: range = range(0)
    """The sizes at which every problem was proved."""
    reason: str | None = None
    case: Case | None = None

    @property
    def up_to(self) -> int | None:
        return max(self.sizes, default=None)


def run_proof(
    proof: Proof, up_to: int, seconds: float, save: Callable[[str, str], None] | None = None
) -> Outcome:
    """Prove each size in turn, with `seconds` for each problem, and stop at the first failure.

    `save` gets a file name and the SMT-LIB text of every problem, even of those past a failure.
    """
    outcome = Outcome(proof.id)
    proof.require_sizes(up_to)
    for n in proof.sizes(up_to):
        for problem in proof.problems(n) if save or outcome.status == "proved" else ():
            text = smtlib(problem, f"{proof.id} at size {n}: {problem.name}")
            if save:
                save(f"{proof.id}-n{n:02}-{problem.name}.smt2", text)
            if outcome.status == "proved":
                _decide(outcome, problem, f"at size {n}, {problem.name}", *solve(text, seconds))
        if outcome.status == "proved":
            outcome.sizes = proof.sizes(n)
    return outcome


def smtlib(problem: Problem, title: str = "") -> str:
    """Ask for values that meet the premise and break the conclusion."""
    hints = [g.paths_join for g in (problem.before, problem.after) if g]
    solver = z3.Solver()
    solver.add(*hints, problem.premise, z3.Not(problem.conclusion))
    body: str = solver.to_smt2().partition("(set-info :status unknown)\n")[2]
    notes = f"; {title}\n; The last assertion denies the conclusion, so unsat proves it.\n"
    return f"{notes}(set-logic {problem.logic})\n{body}"


def solve(text: str, seconds: float) -> tuple[str, z3.Solver]:
    """Return sat, unsat or unknown. z3 reads the text itself, so a saved file is what it proved."""
    solver = z3.SimpleSolver(z3.Context())  # afresh, so that no earlier problem sways its search
    solver.set(timeout=min(math.ceil(1000 * seconds), 2**32 - 1))  # z3 counts in 32 bits
    solver.set(ctrl_c=False)  # z3 would catch it, and report it in the same words as a timeout
    solver.from_string(text)
    return str(solver.check()), solver


def _decide(outcome: Outcome, problem: Problem, where: str, answer: str, solver: z3.Solver) -> None:
    """Record any answer but unsat. A solution refutes only if the claim's own check fails on it."""
    if answer == "unsat":
        return
    outcome.status = "undecided"
    if answer != "sat":
        why = solver.reason_unknown()
        words = "ran out of time" if why in ("timeout", "canceled") else f"gave up: {why}"
        outcome.reason = f"{where}: the solver {words}"
        return
    outcome.reason = f"{where}: the solver found a solution, but it gave no counterexample"
    claim = CLAIMS[outcome.id]
    with suppress(InputError, UndecidedError, UnsatisfiedAssumption):
        if problem.before:
            matrix, weights = read_solution(problem.before, solver.model())
            case = Case(matrix, weights, weights).only(claim.vectors)
            try:
                claim.check(case.matrix, **case.vectors)
            except RefutedError as error:
                outcome.status, outcome.reason, outcome.case = "refuted", f"{where}: {error}", case


def read_solution(g: Digraph, model: z3.ModelRef) -> tuple[ReciprocalMatrix, Weights]:
    """Return the matrix and the vector that a solution stands for, or raise InputError."""

    def value(term: Term) -> Fraction:
        number = model.eval(term.translate(model.ctx), model_completion=True)
        return Fraction((number.approx() if z3.is_algebraic_value(number) else number).as_string())

    n = len(g.vertices)
    terms = (*(g.ratio[i, 0] for i in range(1, n)), *(g.a[pair] for pair in pairs(n)))
    numbers = list(map(value, terms))
    if isinstance(g, LogDigraph):  # any base will do, so take one that makes all powers rational
        unit = math.lcm(*(x.denominator for x in numbers))
        if any(abs(x * unit) > _MAX_EXPONENT for x in numbers):
            raise InputError("the solution's numbers are too long")
        numbers = [Fraction(2) ** int(x * unit) for x in numbers]
    return ReciprocalMatrix.from_upper(numbers[n - 1 :]), Weights([1, *numbers[: n - 1]])
