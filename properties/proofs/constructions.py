"""Sections 4 to 6: the three cures. The chosen source vertex is 0, and the sink vertex n − 1."""

from collections.abc import Iterator
from functools import cache

from z3 import And, Implies, Not, Real, Sum

from properties.proofs.digraphs import Digraph, LogDigraph, any_pair, reciprocal, unknown_entries
from properties.proofs.problems import Problem, proof
from properties.proofs.structure import theorem_1
from properties.proofs.terms import TRUE, ZERO, Term, at_least, every, is_largest, outnumber, some


def _a_choice_exists(n: int) -> Problem:
    g = any_pair(n)
    return Problem("a-choice-exists", g.in_order, And(some(g.source), some(g.sink)), g)


@proof("theorem-5", 2)
def theorem_5(n: int) -> Iterator[Problem]:
    """Setting a source-to-sink entry to w_i/w_j makes an inefficient w efficient."""
    g, pair = any_pair(n), (0, n - 1)
    fixed = LogDigraph({**g.a, **reciprocal({pair: g.ratio[pair]})}, g.w)
    changed = fixed.a[pair] != g.a[pair]
    yield _a_choice_exists(n)
    yield Problem("fix", g.needs_fix(*pair), And(changed, fixed.efficient), g, fixed)


def _square(term: Term) -> Term:
    return term * term


def score(g: Digraph, i: int, j: int) -> Term:
    """Return the squared error of a pair."""
    return _square(g.a[i, j] - g.ratio[i, j]) + _square(g.a[j, i] - g.ratio[j, i])


def squared_distance(g: Digraph, i: int, j: int) -> Term:
    """Return the squared Frobenius distance from the fix at (i, j) to the matrix w_k/w_l."""
    fixed = {**g.a, (i, j): g.ratio[i, j], (j, i): g.ratio[j, i]}
    return Sum([_square(fixed[p] - g.ratio[p]) for p in fixed])


@proof("theorem-7", 2)
def theorem_7(n: int) -> Iterator[Problem]:
    """The source-sink pair of largest squared error gives the fix closest to w_i/w_j."""
    # No logarithms here. The entries and the ratios may be any numbers: this is a relaxation.
    g, pair = Digraph(n, unknown_entries("a", n), unknown_entries("ratio", n)), (0, n - 1)
    distance = {p: squared_distance(g, *p) for p in g.a}
    largest = every(Implies(g.needs_fix(*p), score(g, *pair) >= score(g, *p)) for p in g.a)
    closest = every(Implies(g.needs_fix(*p), distance[pair] <= distance[p]) for p in g.a)
    yield Problem("closest", And(g.needs_fix(*pair), largest), closest, g, logic="QF_NRA")


def extension(g: LogDigraph, tied: tuple[int, ...], weight: Term) -> LogDigraph:
    """Add a vertex of this weight that ties with the given vertices. Its other entries are 1."""
    column = {(i, len(g.w)): g.w[i] - weight if i in tied else ZERO for i in g.vertices}
    return LogDigraph({**g.a, **reciprocal(column)}, [*g.w, weight])


@proof("theorem-9", 2)
def theorem_9(n: int) -> Iterator[Problem]:
    """A new vertex that ties with the source and the sink makes w efficient, at any weight."""
    g, weight = any_pair(n), Real("log_new_weight")
    larger, tied_once = extension(g, (0, n - 1), weight), extension(g, (0,), weight)
    yield _a_choice_exists(n)
    yield Problem("extend-inefficient", g.needs_fix(0, n - 1), larger.efficient, g, larger)
    yield Problem("extend-efficient", g.efficient, larger.efficient, g, larger)
    yield Problem("extend-by-one-tie", g.efficient, tied_once.efficient, g, tied_once)
    # The least weight over a divisor above 1 is one such weight, and lies below all the others.
    divisor = Real("log_divisor")
    least = is_largest(-(weight + divisor), ((TRUE, -x) for x in g.w))
    yield Problem("least-weight", And(divisor > ZERO, least), every(weight < x for x in g.w), g)


@cache
def _raised(n: int) -> tuple[LogDigraph, LogDigraph]:
    """Return any pair, and that pair after the step of Theorem 10."""
    g = any_pair(n)
    return g, LogDigraph(g.a, [*g.w[:-1], g.a[n - 1, 0] + g.w[0]])


@proof("theorem-10", 2)
def theorem_10(n: int) -> Iterator[Problem]:
    """The raised vertex joins the old source, and is in the source if w′ is still inefficient."""
    (g, raised), last = _raised(n), n - 1
    joins = every(Implies(g.source[i], raised.together(i, last)) for i in range(n))
    in_source = Implies(Not(raised.efficient), raised.source[last])
    yield Problem("joins-the-source", g.needs_fix(0, last), joins, g, raised)
    yield Problem("is-in-the-source", g.needs_fix(0, last), in_source, g, raised)


def induction(n: int, start: int, steps: int) -> Iterator[Problem]:
    """Show that `steps` steps suffice from a source of `start` vertices or more.

    After k steps the source has at least start + k vertices, and the end leaves none outside it.
    """
    g, raised = _raised(n)
    grows = outnumber(raised.source, g.source)
    yield Problem("source-grows", g.needs_fix(0, n - 1), grows, g, raised)
    yield Problem("ends-efficient", at_least(g.source)[start + steps], g.efficient, g)


@proof("corollary-11", 2)
def corollary_11(n: int) -> Iterator[Problem]:
    """At most n − 1 such steps reach an efficient vector."""
    yield _a_choice_exists(n)  # so the source has a vertex
    yield from induction(n, start=1, steps=n - 1)


@proof("corollary-12", 4)
def corollary_12(n: int) -> Iterator[Problem]:
    """From the Perron vector, at most n − 3 do."""
    yield _a_choice_exists(n)
    yield from theorem_1.problems(n)
    yield from induction(n, start=3, steps=n - 3)
