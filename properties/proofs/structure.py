"""Section 3: the components of an inefficient Perron vector."""

from collections.abc import Iterator

from z3 import And, Not

from properties.proofs.digraphs import perron_pair
from properties.proofs.problems import Problem, proof
from properties.proofs.terms import at_least, every, some


@proof("theorem-1", 3)
def theorem_1(n: int) -> Iterator[Problem]:
    """An inefficient Perron vector has a source component of at least 3 vertices."""
    g, perron = perron_pair(n)
    premise = And(perron, Not(g.efficient), g.in_order)
    yield Problem("source-of-3", premise, at_least(g.source)[3], g)


@proof("corollary-2", 3)
def corollary_2(n: int) -> Iterator[Problem]:
    """Its digraph has no source vertex: some arc enters each vertex."""
    g, perron = perron_pair(n)
    entered = (some(g.arc[i, j] for i in range(n) if i != j) for j in range(n))
    yield Problem("no-source-vertex", And(perron, Not(g.efficient)), every(entered), g)


@proof("corollary-3", 3, 3)
def corollary_3(n: int) -> Iterator[Problem]:
    """For n = 3 the Perron vector is efficient."""
    g, perron = perron_pair(n)
    yield Problem("efficient", perron, g.efficient, g)


@proof("corollary-4", 4, 4)
def corollary_4(n: int) -> Iterator[Problem]:
    """For n = 4 the digraph of an inefficient one has a sink vertex, which no arc leaves."""
    g, perron = perron_pair(n)
    left = (some(g.arc[i, j] for j in range(n) if j != i) for i in range(n))
    yield Problem("sink-vertex", And(perron, Not(g.efficient)), Not(every(left)), g)
