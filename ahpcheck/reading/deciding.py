"""Gather the candidates of one layout of a file, and decide which of them are judged."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ahpcheck.reading.candidates import Candidate, Evidence
from ahpcheck.reading.grid import Grid, Place
from ahpcheck.reading.surveys.respondents import surveys
from ahpcheck.reading.tables import derived, squares, triples, unsupported

RECOGNISERS: Sequence[Callable[[Grid], Iterable[Candidate]]] = (
    surveys,
    squares.leftward_squares,
    squares.squares,
    triples.lists,
    unsupported.fuzzy_tables,
    unsupported.lookalikes,
)


class Decision(NamedTuple):
    grids: list[Grid]
    judged: list[Candidate]
    others: list[Candidate]

    def merit(self) -> tuple[int, ...]:
        """The right layout explains the most. If none explains any, it has the most numbers."""
        explained = sum(c.explained for c in self.judged + self.others)
        return (
            any(c.evidence > Evidence.SHAPE for c in self.judged),
            explained,
            sum(c.evidence + c.squares[0].is_clean for c in self.judged if c.explained),
            any(c.squares and c.squares[0].entries for c in self.judged + self.others),
            0 if explained else sum(len(grid.numeric) for grid in self.grids),
        )


def propose(grid: Grid) -> list[Candidate]:
    found = (candidate for find in RECOGNISERS for candidate in find(grid))
    return [replace(candidate, position=k) for k, candidate in enumerate(found)]


def settle(grids: list[Grid], candidates: Iterable[Candidate]) -> Decision:
    """Give contested cells to the stronger candidate, and judge those with the best evidence."""
    claimed: dict[Grid, set[Place]] = {grid: set() for grid in grids}
    kept = []
    for candidate in sorted(candidates, key=_strength, reverse=True):
        if claimed[candidate.area.grid].isdisjoint(candidate.area.places):
            claimed[candidate.area.grid] |= candidate.area.places
            kept.append(candidate)
    order = {grid: k for k, grid in enumerate(grids)}
    kept.sort(key=lambda c: (order[c.area.grid], c.position))
    likely = [c for c in kept if c.evidence > Evidence.SHAPE and c.squares]
    single = [c for c in likely if len(c.squares) == 1]
    doubts = *_unused_templates(likely), *derived.helper_tables(single)
    weakened = {c: replace(c, evidence=Evidence.SHAPE, doubt=doubt) for c, doubt in doubts}
    kept = [weakened.get(c, c) for c in kept]
    best = max([Evidence.SHAPE, *(c.evidence for c in kept if c.squares)])
    judged = [c for c in kept if c.squares and c.evidence >= min(best, Evidence.RECIPROCAL)]
    if best == Evidence.SHAPE:  # to stand alone, they must hold most of the file's numbers
        judged = [c for c in judged if all(square.is_clean for square in c.squares)] or judged
        own = sum(len(c.area.places & c.area.grid.numeric) for c in judged)
        judged = judged if 2 * own > sum(len(grid.numeric) for grid in grids) else []
    chosen = set(judged)
    return Decision(grids, judged, [c for c in kept if c not in chosen])


def _strength(c: Candidate) -> tuple[object, ...]:
    """Rank rivals for a cell. The last terms break ties, whatever order they were proposed in."""
    plainness = [-len(square.reading.notes) for square in c.squares[:1]]
    return c.evidence, c.explained, plainness, len(c.area.places), c.area.where, c.doubt


def _unused_templates(candidates: list[Candidate]) -> Iterator[tuple[Candidate, str]]:
    """Doubt a table of 1s that is repeated, or has a sheet to itself: templates start that way."""
    single = (c for c in candidates if c.area.grid.lettered and len(c.squares) == 1)
    ones = {c: (c.area.grid, c.squares[0].reading.labels) for c in single if c.squares[0].all_ones}
    copies, used = Counter(ones.values()), {c.area.grid for c in candidates if c not in ones}
    for c in ones:
        if used and (c.area.grid not in used or copies[ones[c]] > 1):
            yield c, "nothing but 1s, as in a template that was not filled in"
