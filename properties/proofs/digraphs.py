"""An unknown matrix and vector, and their digraph (Section 2).

Reachability is spelled out from the arcs, with no unknowns of its own. So it is exact, and means
the same in a premise as in a conclusion.
"""

from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from itertools import permutations, product
from typing import TypeAlias

import z3

from properties.proofs.terms import ONE, TRUE, ZERO, Term, every, some
from refimpl.internal import Pair, pairs

Entries: TypeAlias = Mapping[Pair, Term]
"""A term for each place off the diagonal."""


class Digraph:
    """The digraph of the entries `a` and the ratios w_i/w_j."""

    def __init__(self, n: int, a: Entries, ratio: Entries) -> None:
        self.vertices, self.a, self.ratio = range(n), a, ratio
        self.arc = {place: ratio[place] >= a[place] for place in a}

    @cached_property
    def reach(self) -> dict[Pair, Term]:
        """Warshall's recurrence: after round k, paths may pass through the vertices up to k."""
        reach = self.arc | {(i, i): TRUE for i in self.vertices}
        for k, (i, j) in product(self.vertices, self.arc):
            if k not in (i, j):
                reach[i, j] = z3.Or(reach[i, j], z3.And(reach[i, k], reach[k, j]))
        return reach

    @cached_property
    def paths_join(self) -> Term:
        """Reachability is transitive. This always holds, and a solver is slow to find that out."""
        reach, triples = self.reach, permutations(self.vertices, 3)
        return every(
            z3.Implies(z3.And(reach[i, j], reach[j, k]), reach[i, k]) for i, j, k in triples
        )

    @cached_property
    def in_order(self) -> Term:
        """No path leads back to an earlier component. Any digraph can be numbered so."""
        back = pairs(len(self.vertices))
        return every(z3.Implies(self.reach[j, i], self.reach[i, j]) for i, j in back)

    def together(self, i: int, j: int) -> Term:
        """Say that two vertices share a component."""
        return z3.And(self.reach[i, j], self.reach[j, i])

    @cached_property
    def efficient(self) -> Term:
        """Every vertex reaches every other."""
        return every(self.reach[place] for place in self.arc)

    @cached_property
    def source(self) -> list[Term]:
        """For each vertex, whether it is in the source component: it reaches all."""
        return [every(self.reach[i, j] for j in self.vertices) for i in self.vertices]

    @cached_property
    def sink(self) -> list[Term]:
        """For each vertex, whether it is in the sink component: all reach it."""
        return [every(self.reach[i, j] for i in self.vertices) for j in self.vertices]

    @cached_property
    def leaders(self) -> list[Term]:
        """For each vertex, whether it is the first of its component. They count the components."""
        return [z3.Not(some(self.together(i, j) for i in range(j))) for j in self.vertices]

    def needs_fix(self, i: int, j: int) -> Term:
        """Say that the vector is inefficient, with i in the source and j in the sink."""
        return z3.And(z3.Not(self.efficient), self.source[i], self.sink[j])


class LogDigraph(Digraph):
    """The entries and the weights are logarithms, so that a ratio is a difference."""

    def __init__(self, a: Entries, w: Sequence[Term]) -> None:
        super().__init__(len(w), a, {(i, j): w[i] - w[j] for i, j in a})
        self.w = w


def reciprocal(upper: Entries) -> Entries:
    """Add the mirror of each logarithm."""
    return {**upper, **{(j, i): -entry for (i, j), entry in upper.items()}}


def unknown_vector(name: str, n: int) -> list[Term]:
    return [z3.Real(f"{name}_{i}") for i in range(n)]


def unknown_entries(name: str, n: int) -> Entries:
    return {(i, j): z3.Real(f"{name}_{i}_{j}") for i, j in permutations(range(n), 2)}


@cache
def any_pair(n: int) -> LogDigraph:
    """Return any reciprocal matrix with any positive vector. Logarithms need no premise."""
    upper = {(i, j): z3.Real(f"log_a_{i}_{j}") for i, j in pairs(n)}
    return LogDigraph(reciprocal(upper), unknown_vector("log_w", n))


@cache
def perron_pair(n: int) -> tuple[Digraph, Term]:
    """Return a matrix whose Perron vector is all ones, and what is assumed of its entries.

    The row sums are equal. Two linear consequences stand for a_ij·a_ji = 1: this is a relaxation.
    """
    a = unknown_entries("a", n)
    sums = [sum((a[i, j] for j in range(n) if j != i), ONE) for i in range(n)]
    facts = [
        *(row == sums[0] for row in sums[1:]),
        *(a[i, j] > ZERO for i, j in a),
        *(a[i, j] + a[j, i] >= 2 for i, j in pairs(n)),
        *((a[i, j] < ONE) == (a[j, i] > ONE) for i, j in a),
    ]
    return Digraph(n, a, dict.fromkeys(a, ONE)), every(facts)
