"""Definitions, written out plainly, so that a claim need not trust the code that it checks."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import permutations, product

from refimpl import Number, ReciprocalMatrix
from refimpl.internal import Pair, pairs


def arcs(a: ReciprocalMatrix, w: Sequence[Number]) -> set[Pair]:
    """Return the arcs i → j with w_i/w_j ≥ a_ij."""
    return {(i, j) for i, j in permutations(range(len(a)), 2) if w[i] / w[j] >= a[i, j]}


def reachable(edges: Collection[Pair], start: int) -> set[int]:
    """Return the vertices that a path from `start` reaches."""
    seen = {start}
    while new := {j for i, j in edges if i in seen} - seen:
        seen |= new
    return seen


def strongly_connected(edges: Collection[Pair], n: int) -> bool:
    """Tell whether vertex 0 reaches, and is reached by, every vertex."""
    return len(reachable(edges, 0)) == len(reachable([(j, i) for i, j in edges], 0)) == n


def has_hamiltonian_cycle(edges: Collection[Pair], n: int) -> bool:
    """Search all paths from vertex 0, merging those with the same vertices and the same end."""
    paths = {(frozenset({0}), 0)}
    for _ in range(n - 1):
        paths = {(on | {j}, j) for on, i in paths for j in set(range(n)) - on if (i, j) in edges}
    return n == 1 or any((end, 0) in edges for _, end in paths)


def dominates(a: ReciprocalMatrix, v: Sequence[Number], w: Sequence[Number]) -> bool:
    """Tell whether v fits every entry at least as well as w, and some entry better."""
    places = list(permutations(range(len(a)), 2))
    new, old = ([abs(a[i, j] - x[i] / x[j]) for i, j in places] for x in (v, w))
    return new != old and all(x <= y for x, y in zip(new, old, strict=True))


def pinned_pairs(a: ReciprocalMatrix, w: Sequence[Number]) -> set[Pair]:
    """Return the pairs i < j whose ratio no vector can change while fitting as well as w.

    A vector v fits as well when a_ij − e_ij ≤ v_i/v_j ≤ a_ij + e_ij, where e is the error of w.
    Such bounds multiply along paths, and the least product is the greatest feasible v_i/v_j.
    """
    vertices = range(len(a))
    error = {(i, j): abs(a[i, j] - w[i] / w[j]) for i, j in product(vertices, repeat=2)}
    most = {pair: a[pair] + error[pair] for pair in error}
    for i, j in error:
        if a[i, j] > error[i, j]:
            most[j, i] = min(most[j, i], 1 / (a[i, j] - error[i, j]))
    for k in vertices:
        for i, j in permutations(set(vertices) - {k}, 2):
            most[i, j] = min(most[i, j], most[i, k] * most[k, j])
    return {(i, j) for i, j in pairs(len(a)) if most[i, j] * most[j, i] == 1}


def efficient(a: ReciprocalMatrix, w: Sequence[Number]) -> bool:
    """Decide efficiency with no digraph.

    Two different ratios cannot have the same error at both a_ij and a_ji. So a vector that fits
    as well as w and changes any ratio dominates w, and w is efficient iff every pair is pinned.
    """
    return pinned_pairs(a, w) == set(pairs(len(a)))


def weakly_efficient(a: ReciprocalMatrix, w: Sequence[Number]) -> bool:
    """Tell whether no vector fits every pair strictly better.

    The strict bounds can all be met iff no cycle of them has product 1, which would pin its pairs.
    """
    return len(a) == 1 or bool(pinned_pairs(a, w))


def consistent(a: ReciprocalMatrix) -> bool:
    """Test a_ij·a_jk = a_ik on every triple."""
    return all(a[i, j] * a[j, k] == a[i, k] for i, j, k in product(range(len(a)), repeat=3))


def squared_distance(a: ReciprocalMatrix, b: Sequence[Sequence[Number]]) -> Number:
    """Return the squared Frobenius norm of a − b."""
    places = product(range(len(a)), repeat=2)
    return sum(((a[i, j] - b[i][j]) ** 2 for i, j in places), Fraction(0))


def changed_pairs(a: ReciprocalMatrix, b: ReciprocalMatrix) -> set[Pair]:
    """Return the pairs i < j at which two matrices differ."""
    return {pair for pair in pairs(len(a)) if a[pair] != b[pair]}
