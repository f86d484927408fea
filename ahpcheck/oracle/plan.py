"""What to ask an implementation: the user's limits, the fixed vectors, and fresh cases."""

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import hypothesis
from hypothesis import strategies as st

from ahpcheck.options import check_seconds
from ahpcheck.oracle.cases import AnyCase, Group, matrices_of
from ahpcheck.oracle.data.tables import Table
from ahpcheck.oracle.data.vectors import all_vectors, load_vectors
from ahpcheck.oracle.judges.outcomes import FAILURES
from ahpcheck.oracle.judges.tolerance import Tolerance
from ahpcheck.oracle.operations import Operation, find_operation
from properties.cases import Case
from properties.claims.inputs import Source, planted_pair, planted_perron
from properties.engine import run_examples
from properties.strategies import families, sized
from properties.strategies.choices import Choices
from refimpl import InputError, ReciprocalMatrix, Weights
from refimpl.internal import MAX_SIZE, replaced

_LONGEST_TABLE = 50
"""The size after the end of a longer table is not asked."""


@dataclass(frozen=True)
class Plan:
    """The settings of one run."""

    tolerance: Tolerance
    sizes: range | None = None
    scale: tuple[Fraction, ...] | None = None
    examples: int = 100
    seed: int = 0
    timeout: float = 5
    known: Mapping[str, str] = field(default_factory=dict)
    """Reasons, by selectors such as `repair`, `repair:crashed` or `repair:VECTOR-ID`."""
    only_case: AnyCase | None = None
    table: Table | None = None
    """The random index, if it is not to be worked out from the answers."""

    def __post_init__(self) -> None:
        check_seconds("timeout", self.timeout)
        tags = {*FAILURES, *(tag for v in all_vectors() for tag in (v.id, *v.flags))}
        for selector, reason in self.known.items():
            operation, *narrowing = selector.split(":")
            find_operation(operation)
            if unknown := set(narrowing) - tags:
                raise InputError(f"{unknown.pop()!r} is no failing outcome, flag or vector id")
            if not reason.strip():
                raise InputError(f"the known failure {selector!r} needs a reason")

    def admits(self, case: AnyCase, operation: Operation) -> bool:
        """Tell whether the case suits the operation, is within the user's limits, and is fair."""
        entries = {x for matrix in matrices_of(case) for x in matrix.upper} if self.scale else set()
        return (
            case.size
            in (self.sizes or range(1 if operation.asks_extreme_sizes else 2, MAX_SIZE + 1))
            and entries <= set(self.scale or ())
            and self.tolerance.is_fair(case.numbers)
            and operation.accepts(case)
        )

    def cases(self, operation: Operation) -> Iterator[tuple[AnyCase, tuple[str, ...]]]:
        """Yield each case with its tags: a fixed vector's id and flags, or none."""
        found: dict[AnyCase, tuple[str, ...]] = {}
        if self.only_case:
            if operation.accepts(case := _fitted(self.only_case, operation)):
                yield case, ()
            return
        for vector in all_vectors() if operation.asks_extreme_sizes else load_vectors():
            if isinstance(vector.case, Group) == operation.takes_group:
                case = _fitted(vector.case, operation)
                found[case] = (*found.get(case, ()), vector.id, *vector.flags)
        for case in (
            *(self._every_size() if operation.takes_table else ()),
            *self._fresh(operation),
        ):
            found.setdefault(case, ())
        yield from ((case, tags) for case, tags in found.items() if self.admits(case, operation))

    def variation(self, choose: Choices, case: AnyCase) -> AnyCase:
        """Reorder and rescale a case, which keeps its ties and gaps. Perhaps change an entry."""
        n, order = case.size, choose.permutation(case.size)
        d = [Fraction(1) if self.scale else families.whole_number(choose) for _ in range(n)]
        matrices = [families.rescale(families.select(a, order), d) for a in matrices_of(case)]
        if n > 1 and choose.below(2):
            pair, entry = families.two_vertices(choose, n), choose.of(self.scale or families.SAATY)
            matrices[0] = replaced(matrices[0], pair, entry)
        if isinstance(case, Group):
            return Group(tuple(matrices))
        w = case.weights
        return Case(matrices[0], w and Weights(w[i] * x for i, x in zip(order, d, strict=True)))

    def random_like(self, choose: Choices, case: AnyCase) -> AnyCase:
        """Draw an everyday case of the same shape."""
        n, scale = case.size, self.scale or families.SAATY
        matrices = [families.tabulate(n, lambda i, j: choose.of(scale)) for _ in matrices_of(case)]
        if isinstance(case, Group):
            return Group(tuple(matrices))
        w = case.weights
        return Case(matrices[0], w and Weights(families.whole_number(choose) for _ in w))

    def _every_size(self) -> Iterator[Case]:
        """Read every entry of the library's table, and the one after its end."""
        ends = {20, *([min(max(self.table.values), _LONGEST_TABLE)] if self.table else [])}
        scale = [x for x in self.scale or families.SAATY if self.tolerance.is_fair([x])]
        choose = Choices(random.Random(0).randrange)
        for n in sorted({*(self.sizes or range(1, 17)), *(end + 1 for end in ends)}):
            yield from (Case(families.tabulate(n, lambda i, j: choose.of(scale))) for _ in range(2))

    def _fresh(self, operation: Operation) -> list[AnyCase]:
        sizes = self.sizes or range(2, 10)
        planted = planted_pair if operation.takes_weights else planted_perron
        builders = (self._on_scale,) if self.scale else (families.any_matrix, planted)
        vectors = ["weights"] if operation.takes_weights else []
        sources = [Source(build, sizes[0], sizes[-1]).strategy(vectors) for build in builders]
        groups = sized(self._group, sizes[0], sizes[-1])
        cases: list[AnyCase] = []

        def collect(case: AnyCase) -> None:
            hypothesis.assume(self.admits(case, operation))
            cases.append(case)

        if self.examples:
            strategy = groups if operation.takes_group else st.one_of(*sources)
            run_examples(strategy, collect, self.examples, str(self.seed))
        return cases

    def _group(self, choose: Choices, n: int) -> Group:
        """Draw one to five matrices from one family."""
        kinds = (families.saaty, families.rational, families.tie_rich, families.any_matrix)
        build = self._on_scale if self.scale else choose.of(kinds)
        return Group(tuple(build(choose, n) for _ in range(1 + choose.below(5))))

    def _on_scale(self, choose: Choices, n: int) -> ReciprocalMatrix:
        """Fill a matrix from the scale, and clone some vertices to make ties."""
        scale = sorted(self.scale or (), key=lambda x: max(x, 1 / x))
        core = families.tabulate(n, lambda i, j: choose.of(scale))
        return families.select(core, [i if choose.below(5) < 4 else 0 for i in range(n)])


def _fitted(case: AnyCase, operation: Operation) -> AnyCase:
    if isinstance(case, Group) or operation.takes_weights:
        return case
    return Group((case.matrix,)) if operation.takes_group else Case(case.matrix)
