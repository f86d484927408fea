"""Past the paper: two statements about how well a vector fits.

An error |a_ij − w_i/w_j| is not linear in logarithms. So each proof has a lemma about one entry,
in plain numbers, that turns errors into comparisons, which logarithms keep.
"""

from collections.abc import Iterator
from operator import add

from z3 import And, If, Implies, Not, Or, Real, Reals

from properties.proofs.digraphs import LogDigraph, any_pair, unknown_vector
from properties.proofs.problems import Problem, proof
from properties.proofs.terms import TRUE, Term, at_least, every, is_largest, outnumber, some
from refimpl.internal import pairs


def error(entry: Term, ratio: Term) -> Term:
    return If(entry >= ratio, entry - ratio, ratio - entry)


def approaches(entry: Term, old: Term, new: Term) -> Term:
    """Say that the ratio moves towards the entry, and not past it."""
    return Or(And(entry <= new, new < old), And(old < new, new <= entry))


def heads_for(entry: Term, old: Term, new: Term) -> Term:
    """Say that the ratio moves towards the entry, and perhaps past it."""
    return Or(And(entry < old, new < old), And(old < entry, old < new))


def _approaching_is_better() -> Problem:
    entry, old, new = Reals("entry old new")
    better = error(entry, new) < error(entry, old)
    return Problem("approaching-is-better", approaches(entry, old, new), better)


def _better_heads_for_the_entry() -> Problem:
    entry, old, new = Reals("entry old new")
    better = error(entry, new) < error(entry, old)
    return Problem("better-heads-for-the-entry", better, heads_for(entry, old, new))


@proof("dominating-repair", 2)
def dominating_repair(n: int) -> Iterator[Problem]:
    """Scaling the source down to a tie dominates w, and leaves fewer components."""
    g = any_pair(n)
    leaves = {(i, j): And(g.source[i], Not(g.source[j])) for i, j in g.a}
    t = g.a[0, 1] - g.ratio[0, 1]  # number the vertices so that (0, 1) attains the largest
    step = And(leaves[0, 1], *(Implies(leaves[p], t >= g.a[p] - g.ratio[p]) for p in g.a))
    v = LogDigraph(g.a, [If(g.source[i], g.w[i] + t, g.w[i]) for i in range(n)])
    better = {p: approaches(g.a[p], g.ratio[p], v.ratio[p]) for p in g.a}
    no_worse = every(Or(better[p], v.ratio[p] == g.ratio[p]) for p in g.a)
    yield _approaching_is_better()
    yield Problem("a-pair-leaves", And(Not(g.efficient), g.in_order), some(leaves.values()), g)
    yield Problem("dominates", step, And(no_worse, some(better.values())), g, v)
    yield Problem("keeps-arcs", step, every(Implies(g.arc[p], v.arc[p]) for p in g.a), g, v)
    paths_kept = every(Implies(g.reach[p], v.reach[p]) for p in g.a)  # since the arcs are
    yield Problem("fewer-components", And(step, paths_kept), outnumber(g.leaders, v.leaders), g, v)
    yield Problem("one-component", Not(at_least(g.leaders)[2]), g.efficient, g)


@proof("weak-efficiency", 2)
def weak_efficiency(n: int) -> Iterator[Problem]:
    """Some vector fits every pair strictly better iff all components are single vertices."""
    g = any_pair(n)
    change = unknown_vector("log_change", n)  # the vertices are numbered in its order
    rival = LogDigraph(g.a, list(map(add, g.w, change)))
    numbered = every(change[i] <= change[j] for i, j in pairs(n))
    beaten = every(heads_for(g.a[p], g.ratio[p], rival.ratio[p]) for p in g.a)
    yield _better_heads_for_the_entry()
    yield Problem("only-if-single", And(numbered, beaten), every(g.leaders), g, rival)
    # From each vertex to the next, tilt w by an n-th of the least gap that a ratio leaves.
    tilt = Real("log_tilt")
    small = is_largest(-n * tilt, ((TRUE, g.a[p] - g.ratio[p]) for p in pairs(n)))
    v = LogDigraph(g.a, [g.w[i] + i * tilt for i in range(n)])
    better = every(approaches(g.a[p], g.ratio[p], v.ratio[p]) for p in g.a)
    yield _approaching_is_better()
    yield Problem("if-single", And(every(g.leaders), g.in_order, small), better, g, v)
