"""Decide the arcs that a question about the digraph needs, and no others.

`graph.has_arc` is the rule, and one exact comparison decides it. A tie can take seconds to prove,
so this module chooses which arcs to ask about. Its invariant is known ⊆ digraph ⊆ known ∪ unknown.
A question about paths depends only on which vertex reaches which, so it needs no arc whose ends a
known path joins. It must also give an answer that two digraphs share to each digraph between them,
so it is settled once the two ends of the invariant agree. To add such a question, pass it to
`ask_about_paths`; any other needs `all_arcs`. To add a quicker way to settle arcs, put it in
`shortcuts.sure_arcs`, which may leave any arc unknown but must keep the invariant.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypeVar

from refimpl.errors import UndecidedError
from refimpl.exact.real import Number, Real, apparent_sign
from refimpl.exact.rows import Arcs, Pair, Rows, written
from refimpl.exact.shortcuts.sure_arcs import sure_and_unknown

T = TypeVar("T")
Rule: TypeAlias = Callable[[int, int], bool]


def all_arcs(rows: Rows, w: Sequence[Number], has_arc: Rule) -> Arcs:
    """Decide every arc. The rule reads w_i, w_j and a_ij, so it is asked once for each triple."""
    known, unknown = sure_and_unknown(rows, w)
    if not unknown:
        return known
    weights, found = list(map(written, w)), []
    answers: dict[object, bool] = {}
    for i, j in unknown:
        if (numbers := (weights[i], weights[j], written(rows[i][j]))) not in answers:
            answers[numbers] = has_arc(i, j)
        if answers[numbers]:
            found.append((i, j))
    return known.union(found)


def ask_about_paths(
    rows: Rows, w: Sequence[Number], has_arc: Rule, question: Callable[[Arcs], T]
) -> T:
    """Answer a question about paths. Arcs that look like ties are asked about last."""

    def is_enough(known: Arcs, unknown: Arcs) -> bool:
        return not unknown or question(known) == question(known | unknown)

    known, unknown = sure_and_unknown(rows, w, is_enough=is_enough)
    if is_enough(known, unknown):
        return question(known)
    arcs = _PartlyKnown(len(w), known, unknown)
    for i, j in arcs.needed():
        gap = w[i] - rows[i][j] * w[j]
        if not isinstance(gap, Real) or apparent_sign(gap):
            arcs.record(i, j, has_arc(i, j))
    failures = []
    for i, j in arcs.needed():
        if arcs.settles(question):
            break
        try:
            arcs.record(i, j, has_arc(i, j))
        except UndecidedError as failure:  # the other ties may still make this one needless
            failures.append(failure)
    if failures and not arcs.settles(question):
        raise failures[0]
    return question(frozenset(arcs.known))


class _PartlyKnown:
    def __init__(self, size: int, known: Arcs, unknown: Arcs) -> None:
        self.known, self.unknown, self._reach = set(known), set(unknown), reachable(size, known)

    def needed(self) -> Iterable[Pair]:
        """Yield each unknown arc, unless a known path joins its ends by then."""
        return ((i, j) for i, j in sorted(self.unknown) if not self._reach[i] >> j & 1)

    def record(self, i: int, j: int, is_arc: bool) -> None:
        self.unknown.remove((i, j))
        if is_arc:
            self.known.add((i, j))
            onward = self._reach[j]
            self._reach = [found | onward if found >> i & 1 else found for found in self._reach]

    def settles(self, question: Callable[[Arcs], object]) -> bool:
        return question(frozenset(self.known)) == question(frozenset(self.known | self.unknown))


def reachable(size: int, arcs: Iterable[Pair]) -> list[int]:
    """Return for each vertex the set that it reaches, itself included, as a bit mask."""
    reach = [1 << i for i in range(size)]
    for i, j in arcs:
        reach[i] |= 1 << j
    for k in range(size):  # Warshall's closure
        bit, onward = 1 << k, reach[k]
        reach = [found | onward if found & bit else found for found in reach]
    return reach
