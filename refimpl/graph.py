"""The digraph of a matrix and a vector, its condensation, and efficiency (Section 2)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TypeVar

from refimpl.errors import InputError
from refimpl.exact.arcs import all_arcs, ask_about_paths, reachable
from refimpl.exact.float_doubts import about_arcs, one_warning
from refimpl.exact.rows import Arcs
from refimpl.matrices import (
    MatrixLike,
    Pair,
    ReciprocalMatrix,
    Weights,
    WeightsLike,
    checked,
    vertex_pair,
)

T = TypeVar("T")


@dataclass(frozen=True)
class Digraph:
    """Arcs on the vertices 0, …, size − 1."""

    size: int
    arcs: frozenset[Pair]

    def __repr__(self) -> str:
        return f"Digraph(size={self.size}, arcs={sorted(self.arcs)})"


@dataclass(frozen=True)
class Condensation:
    """The strongly connected components, from source to sink, each sorted."""

    components: tuple[tuple[int, ...], ...]

    @property
    def source(self) -> tuple[int, ...]:
        """The component that no arc enters."""
        return self.components[0]

    @property
    def sink(self) -> tuple[int, ...]:
        """The component that no arc leaves."""
        return self.components[-1]

    @property
    def profile(self) -> tuple[int, ...]:
        """The sizes of the components."""
        return tuple(map(len, self.components))

    @property
    def pairs(self) -> tuple[Pair, ...]:
        """Every (source vertex, sink vertex), in order: the choices that the paper leaves open."""
        return tuple(product(self.source, self.sink))


def has_arc(a: ReciprocalMatrix, w: Weights, i: int, j: int) -> bool:
    """The definition of an arc i → j, for i ≠ j. The comparison is exact."""
    return w[i] / w[j] >= a[i, j]


def digraph(matrix: MatrixLike, weights: WeightsLike) -> Digraph:
    """Return the digraph with an arc i → j when i ≠ j and w_i/w_j ≥ a_ij. A tie gives both arcs.

    >>> digraph([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [2, 2, 3])
    Digraph(size=3, arcs=[(0, 1), (1, 0), (2, 0), (2, 1)])
    """
    a, w = checked(matrix, weights)
    with one_warning(partial(about_arcs, frozenset), a.rows, w):
        return Digraph(len(a), all_arcs(a.rows, w, partial(has_arc, a, w)))


def condensation(matrix: MatrixLike, weights: WeightsLike) -> Condensation:
    """Return the digraph's strongly connected components.

    >>> condensation([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [2, 2, 3]).components
    ((2,), (0, 1))
    """
    return Condensation(_ask(matrix, weights, strong_components))


def strong_components(graph: Digraph) -> tuple[tuple[int, ...], ...]:
    """Vertices share a component when they reach the same set, and earlier ones reach more."""
    members: dict[int, list[int]] = {}
    for vertex, reach in enumerate(reachable(graph.size, graph.arcs)):
        members.setdefault(reach, []).append(vertex)
    return tuple(tuple(members[reach]) for reach in sorted(members, reverse=True))


def is_efficient(matrix: MatrixLike, weights: WeightsLike) -> bool:
    """Tell whether no vector fits every entry at least as well and one entry better.

    That holds exactly when the digraph is strongly connected (Blanquero, Carrizosa and Conde).

    >>> is_efficient([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [1, 2, 3])
    False
    """
    return _ask(matrix, weights, lambda graph: len(strong_components(graph)) == 1)


def inefficient_condensation(matrix: MatrixLike, weights: WeightsLike) -> Condensation:
    """Return the condensation, for a construction that needs an inefficient vector."""
    parts = condensation(matrix, weights)
    if len(parts.components) == 1:
        raise InputError("the vector is already efficient, so there is nothing to fix")
    return parts


def chosen_pair(parts: Condensation, pair: Pair | None) -> Pair:
    """Check the caller's (source vertex, sink vertex). The default is the lowest of each."""
    if pair is None:
        return parts.source[0], parts.sink[0]
    i, j = vertex_pair(pair, sum(parts.profile))
    if i not in parts.source or j not in parts.sink:
        raise InputError(
            f"({i}, {j}) is not a source-sink pair: "
            f"the source is {list(parts.source)} and the sink is {list(parts.sink)}"
        )
    return i, j


def _ask(matrix: MatrixLike, weights: WeightsLike, question: Callable[[Digraph], T]) -> T:
    """Return `question(digraph(matrix, weights))`, but skip each tie that cannot change it."""
    a, w = checked(matrix, weights)

    def of_arcs(arcs: Arcs) -> T:
        return question(Digraph(len(a), arcs))

    with one_warning(partial(about_arcs, of_arcs), a.rows, w):
        return ask_about_paths(a.rows, w, partial(has_arc, a, w), of_arcs)
