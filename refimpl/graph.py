"""The digraph of a matrix and a vector, its condensation, and efficiency (Section 2)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

from refimpl.errors import InputError
from refimpl.exact.shortcuts.sure_arcs import ask_of_arcs
from refimpl.matrices import MatrixLike, Pair, WeightsLike, checked, vertex_pair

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


def digraph(matrix: MatrixLike, weights: WeightsLike) -> Digraph:
    """Return the digraph with an arc i → j when i ≠ j and w_i/w_j ≥ a_ij. A tie gives both arcs.

    >>> digraph([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [2, 2, 3])
    Digraph(size=3, arcs=[(0, 1), (1, 0), (2, 0), (2, 1)])
    """
    return _ask(matrix, weights, lambda graph: graph)


def condensation(matrix: MatrixLike, weights: WeightsLike) -> Condensation:
    """Return the digraph's strongly connected components.

    >>> condensation([[1, 1, 2], [1, 1, 1], ["1/2", 1, 1]], [2, 2, 3]).components
    ((2,), (0, 1))
    """
    return Condensation(_ask(matrix, weights, strong_components))


def strong_components(graph: Digraph) -> tuple[tuple[int, ...], ...]:
    """Vertices share a component when they reach the same set, and earlier ones reach more."""
    vertices = range(graph.size)
    reach = [1 << i for i in vertices]  # sets of vertices, as bit masks
    for i, j in graph.arcs:
        reach[i] |= 1 << j
    for k in vertices:  # Warshall's closure
        bit, onward = 1 << k, reach[k]
        reach = [reached | onward if reached & bit else reached for reached in reach]
    sets = sorted(set(reach), reverse=True)
    return tuple(tuple(i for i in vertices if reach[i] == s) for s in sets)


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
    """Answer a question about the digraph, exactly."""
    a, w = checked(matrix, weights)
    return ask_of_arcs(a.rows, w, lambda arcs: question(Digraph(len(a), arcs)))
