"""Make a failing case small and readable.

Hypothesis shrinks only what it generated, along its generator's choices. This works on the
matrix itself, so it serves any case, whatever found it.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import permutations
from typing import Any, TypeAlias, cast

from properties.cases import Case
from properties.strategies.families import SAATY, rescale, select
from refimpl import Number
from refimpl.internal import Pair, height, pairs, replaced, trusted_matrix, trusted_weights

Move: TypeAlias = Callable[[Case], Iterator[Case]]
Scale: TypeAlias = Sequence[Fraction]


def shrink(
    case: Case,
    fails: Callable[[Case], bool],
    seconds: float,
    min_size: int = 1,
    scale: Scale = SAATY,
) -> Case:
    """Take simpler cases that still fail, until there is none or the time is up.

    The values of `scale` are among those tried for each entry.
    """
    deadline = time.monotonic() + seconds
    tried = {case}
    while True:
        before, price = case, cost(case)
        for move in _moves(case, min_size, scale):
            for candidate in move(case):
                if time.monotonic() > deadline:
                    return case
                if cost(candidate) < price and candidate not in tried:
                    tried.add(candidate)
                    if fails(candidate):
                        case, price = candidate, cost(candidate)
                        break
            if case.size < before.size:
                break
        if case is before:
            return case


def cost(case: Case) -> tuple[int, int]:
    """Order cases by size, then by their numbers' heights. Whole weights and early vertices win."""
    weights = cast("list[Fraction]", [x for vector in case.vectors.values() for x in vector])
    heights = sum(map(height, cast("list[Fraction]", case.numbers)))
    i, j = case.pair or (0, 0)
    vertices = (case.vertex or 0) + 2 * i + j
    return case.size, heights + sum(4 * w.denominator for w in weights) + vertices


def restricted(case: Case, vertices: Sequence[int]) -> Case:
    """Permute or drop vertices throughout a case. Those that it names must stay."""
    changes: dict[str, Any] = {k: select(a, vertices) for k, a in case.matrices.items()}
    changes |= {k: trusted_weights(v[i] for i in vertices) for k, v in case.vectors.items()}
    if case.vertex is not None:
        changes["vertex"] = vertices.index(case.vertex)
    if case.pair:
        changes["pair"] = tuple(map(vertices.index, case.pair))
    return replace(case, **changes)


def without_a_vertex(case: Case) -> Iterator[Case]:
    """Drop each vertex that the case does not name."""
    for dropped in reversed(range(case.size)):
        if dropped not in _named(case):
            yield restricted(case, [i for i in range(case.size) if i != dropped])


def _named(case: Case) -> list[int]:
    return [*(case.pair or ()), *([] if case.vertex is None else [case.vertex])]


def _moves(case: Case, min_size: int, scale: Scale) -> Iterator[Move]:
    if case.size > min_size:
        yield without_a_vertex
    if _named(case):
        yield _name_earlier_vertices
    yield _rescale
    if case.factor:
        yield _simplify_factor
    for name in case.matrices:
        yield partial(_simplify_all, scale, name)
        yield from (partial(_simplify_entry, scale, name, pair) for pair in pairs(case.size))
    for name in case.vectors:
        yield from (partial(_simplify_weight, name, i) for i in range(case.size))


def _name_earlier_vertices(case: Case) -> Iterator[Case]:
    """Move the named vertices to the front, or else name others."""
    yield restricted(case, list(dict.fromkeys((*_named(case), *range(case.size)))))
    yield from (replace(case, vertex=i) for i in range(case.vertex or 0))
    if case.pair:
        yield from (replace(case, pair=pair) for pair in permutations(range(case.size), 2))


def _rescale(case: Case) -> Iterator[Case]:
    """Diagonal similarities keep the digraph, provided that the weights follow."""
    n, w = case.size, case.weights
    if w:
        yield replace(case, weights=trusted_weights(x / min(w) for x in w))
    to_ones = [*([[1 / x for x in w]] if w else []), *case.matrix]
    nudges = [[x if i == k else SAATY[0] for i in range(n)] for k in range(n) for x in SAATY[1:]]
    for d in (*to_ones, *nudges):
        moved = w and trusted_weights(x * y for x, y in zip(w, d, strict=True))
        other = case.other and rescale(case.other, d)
        yield replace(case, matrix=rescale(case.matrix, d), weights=moved, other=other)


def _simplify_all(scale: Scale, name: str, case: Case) -> Iterator[Case]:
    """Change all entries alike, which keeps equal entries equal."""
    a = case.matrices[name]
    values = sorted({x for row in a for x in row if x > 1}, reverse=True)
    changes: list[dict[Number, Number]] = [
        {x: Fraction(round(x)) for x in values},
        {x: Fraction(math.isqrt(math.ceil(x))) for x in values},
        # A matrix near all ones keeps its digraph when its gaps widen together.
        *({x: 1 + (x - 1) * 10**k for x in values if (x - 1) * 10**k < 1} for k in (64, 16, 4)),
        {x: 1 + (x - 1) * 10 for x in values},
    ]
    changes += ({old: new} for old in values for new in _simpler(old, scale))
    for change in changes:
        both = change | {1 / old: 1 / new for old, new in change.items()}
        yield _with(case, name, trusted_matrix(len(a), (both.get(x, x) for x in a.upper)))


def _simplify_entry(scale: Scale, name: str, pair: Pair, case: Case) -> Iterator[Case]:
    a = case.matrices[name]
    return (_with(case, name, replaced(a, pair, x)) for x in _simpler(a[pair], scale))


def _simplify_weight(name: str, i: int, case: Case) -> Iterator[Case]:
    old = case.vectors[name]
    for x in _simpler(old[i]):
        yield _with(case, name, trusted_weights((*old[:i], x, *old[i + 1 :])))


def _simplify_factor(case: Case) -> Iterator[Case]:
    """Try simpler numbers, and for a factor near 1 a simpler distance from 1."""
    factor = cast("Fraction", case.factor)
    options = {*_simpler(factor), *(1 + x for x in _simpler(factor - 1))}
    return (replace(case, factor=x) for x in sorted(options, key=lambda x: (height(x), x)) if x > 1)


def _with(case: Case, name: str, value: Any) -> Case:
    return replace(case, **{name: value})


def _simpler(number: Number, scale: Scale = SAATY) -> list[Fraction]:
    """List fractions of lower height: those of the scale, roundings, and steps towards 1."""
    x = cast("Fraction", max(number, 1 / number))
    whole = round(x)
    nearby = [x.limit_denominator(d) for d in (1, 2, 3, 5, 10, 30, 10**2, 10**3, 10**6, 10**12)]
    tens = 10 ** int(math.log10(whole))
    smaller = (math.isqrt(whole), tens, tens // 10, whole // 2, whole * 9 // 10, whole - 1)
    options = {*nearby, *(Fraction(k) for k in smaller if k)}
    found = {*scale, *(y if number >= 1 else 1 / y for y in options)}
    return sorted((y for y in found if height(y) < height(x)), key=lambda y: (height(y), y))
