"""The inputs that claims share: generated families, the paper's matrices, and all digraphs."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import comb
from typing import TypeAlias

from hypothesis.strategies import SearchStrategy

from properties.cases import Case
from properties.strategies import families, planted, sized
from properties.strategies.choices import Choices
from refimpl import ReciprocalMatrix, Weights
from refimpl.internal import trusted_matrix

SECTION_3 = ReciprocalMatrix.from_upper(
    ["1.1", "0.7", "4.5", "0.5", "1.5", "0.8", "1.1", "1.2", "1.7", 5]
)
"""The 5×5 matrix of Section 3, with the entry 1.2 that its printed vector fits."""
SECTION_3_PAIR = Case(ReciprocalMatrix.from_upper([1, 2, 1]), Weights([1, 2, 3]))
EXAMPLE_6 = ReciprocalMatrix.from_upper(["1.2", 4, 9, 7, 5, 4])


def paper_cases(vectors: Iterable[str]) -> Iterator[Case]:
    """Yield the paper's matrices, with the vectors printed beside them if a check wants any."""
    for matrix, weights in (
        (SECTION_3, Weights([1, "0.624", "0.726", "0.856", "0.593"])),
        (SECTION_3_PAIR.matrix, SECTION_3_PAIR.weights),
        (EXAMPLE_6, Weights([1, "0.99", "0.26", "0.11"])),
    ):
        yield Case(matrix, **dict.fromkeys(vectors, weights))


def all_digraphs(n: int) -> Iterator[Case]:
    """Yield each semicomplete digraph on n labelled vertices once: w = 1, entries 1/2, 1 or 2."""
    ones = Weights([1] * n)
    for upper in product(families.SAATY[:3], repeat=comb(n, 2)):
        yield Case(trusted_matrix(n, upper), ones)


def drawn_order(draws: Weights) -> list[int]:
    """Let drawn numbers choose an order of the vertices."""
    return sorted(range(len(draws)), key=draws.__getitem__)


Builder: TypeAlias = Callable[[Choices, int], ReciprocalMatrix | Case]


@dataclass(frozen=True)
class Source:
    """A family of generated cases: a builder and the sizes to build at."""

    build: Builder
    min_size: int
    max_size: int = 9

    def case(self, choose: Choices, n: int, vectors: Iterable[str]) -> Case:
        """Build a case with just these vectors. Those that the builder lacks are drawn freely."""
        built = self.build(choose, n)
        case = built if isinstance(built, Case) else Case(built)
        given = case.vectors
        drawn = {k: given.get(k) or families.ARGUMENTS[k](choose, n) for k in vectors}
        return Case(case.matrix, drawn.get("weights"), drawn.get("draws"))

    def strategy(self, vectors: Sequence[str]) -> SearchStrategy[Case]:
        return sized(lambda choose, n: self.case(choose, n, vectors), self.min_size, self.max_size)


Inputs: TypeAlias = dict[str, Source]


def planted_perron(choose: Choices, n: int) -> ReciprocalMatrix:
    """Build a matrix whose Perron vector is inefficient, if n allows it."""
    profile = planted.draw_profile(choose, n, 3, inefficient=True)
    return planted.matrix_with_perron_profile(choose, profile)


def planted_pair(choose: Choices, n: int) -> Case:
    """Build a matrix and a vector of any profile. About a third are efficient."""
    profile = planted.draw_profile(choose, n, choose.of((1, 1, n)), inefficient=False)
    return Case(*planted.pair_with_profile(choose, profile))


def up_to_9(name: str, build: Builder, min_size: int) -> Inputs:
    """Give size 9 a family of its own, so that it is sure to come up."""
    return {name: Source(build, min_size, 8), "size 9": Source(build, 9)}


def any_matrices(min_size: int) -> Inputs:
    return up_to_9("unconstrained", families.any_matrix, min_size)


def perron_inputs(min_size: int = 4) -> Inputs:
    """Unconstrained matrices, and matrices built to have an inefficient Perron vector."""
    free = Source(families.any_matrix, min_size)
    return {"unconstrained": free, **up_to_9("planted profile", planted_perron, 4)}


def pair_inputs(min_size: int) -> Inputs:
    """Unconstrained matrices and vectors, and pairs built to have a profile."""
    free = Source(families.any_matrix, min_size)
    return {"unconstrained": free, **up_to_9("planted profile", planted_pair, min_size)}
