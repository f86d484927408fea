"""Work out each part of a report exactly. There is a method for each name in `findings.PARTS`."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations, count, pairwise, permutations, product
from operator import truediv
from typing import TypeVar, cast

from ahpcheck.report import short_numbers, weights_origin
from ahpcheck.report.factors import dominating_factors, multiplied
from ahpcheck.report.findings import (
    DIGITS,
    MOST_CONSISTENCY_RATIO,
    Addition,
    Aggregate,
    Change,
    Consistency,
    Findings,
    Fix,
    Gains,
    Outline,
    Repair,
    Vector,
)
from refimpl import (
    Condensation,
    Digraph,
    Number,
    ReciprocalMatrix,
    RepairStep,
    Weights,
    aggregate,
    closest_perturbation,
    condensation,
    consistency_index,
    digraph,
    dominate,
    hamiltonian_cycle,
    is_efficient,
    perron_vector,
    ranking,
    repair,
    to_decimal,
)
from refimpl.internal import (
    pairs,
    revisions,
    strong_components,
    trusted_matrix,
    trusted_weights,
)

T = TypeVar("T")
_MOST_RATIOS = 20


class Analysis:
    """Holds the exact numbers behind some findings, each computed when it is first needed.

    A group has two matrices: the exact aggregate, and the rounded one that is printed. What is to
    be typed back is worked out for the rounded one, and checked on both. The rest is of the exact.
    """

    def __init__(self, found: Findings) -> None:
        self.found = found

    def verdict(self) -> Condensation:
        return condensation(self._exact_matrix, self._exact_weights)

    def aggregate(self) -> Aggregate:
        exact, verdict = self._exact_matrix, self.found.verdict
        shown = short_numbers.matrix(
            exact, lambda a: verdict is None or condensation(a, self._weights_for(a)) == verdict
        )
        return Aggregate(shown, shown != exact)

    def consistency(self) -> Consistency:
        return self._consistency(self._exact_index)

    def weights(self) -> Vector:
        """The weights, with enough digits to keep their components and the gaps between those."""
        a, w, verdict = self.found.matrix, self._scaled(self._weights), self.found.verdict
        if self.found.given:
            return Vector(self._weights, is_rounded=False)

        def keeps_gaps(shown: Weights) -> bool:
            across = (product(*both) for both in combinations(self._verdict.components, 2))
            gap = min(shown[i] / shown[j] / a[i, j] for i, j in chain(*across)) - 1
            return all(16 * abs(x / exact - 1) < gap for x, exact in zip(shown, w, strict=True))

        def works(matrix: ReciprocalMatrix, shown: Weights) -> bool:
            return verdict is None or (
                condensation(matrix, shown) == verdict
                and (self.found.efficient or keeps_gaps(shown))
            )

        return self._printable(w, works)

    def could_flip(self) -> bool:
        """Whether the verdict on typed weights may change within half a unit of their last digits.

        For efficient weights this is exact. For inefficient ones, False is certain.
        """
        # Efficiency is safe if the arcs that all such weights have connect the items strongly.
        # Inefficiency is safe if even the arcs that some of them have do not.
        side = Fraction(-1 if self.found.efficient else 1, 2)
        a, n, cells = self._exact_matrix, self.found.size, _known(self.found.given)
        tails, heads = ([c.value + s * c.unit for c in cells] for s in (side, -side))
        arcs = [(i, j) for i, j in permutations(range(n), 2) if tails[i] >= a[i, j] * heads[j]]
        return (len(strong_components(Digraph(n, frozenset(arcs)))) == 1) != self.found.efficient

    def agrees_with(self) -> list[str]:
        return weights_origin.matching_methods(self._exact_matrix, _known(self.found.given))

    def cycle(self) -> tuple[int, ...]:
        return hamiltonian_cycle(self._exact_matrix, self._exact_weights)

    def dominating(self) -> Vector:
        exact = self._scaled(self._dominating)
        better = self._printable(exact, is_efficient)
        is_rational = self.found.given and not self.found.matrix_is_rounded
        if is_rational and not self._factors and len(set(map(truediv, exact, better.shown))) == 1:
            return better._replace(is_rounded=False)  # only the scale was rounded, so they dominate
        return better._replace(factors=self._factors)

    def gains(self) -> Gains:
        """The dominating vector scales whole components, and each no less than the one before."""
        a, w, v = self.found.matrix, self._weights, self._dominating
        level = dict.fromkeys(self._verdict.source, 0)
        for (i, *_), (j, *others) in pairwise(self._verdict.components):
            level |= dict.fromkeys((j, *others), level[i] + (v[i] / w[i] != v[j] / w[j]))
        moved = [(i, j) for i, j in pairs(len(a)) if level[i] != level[j]]
        first = [(i, j) if a[i, j] >= 1 else (j, i) for i, j in moved[:_MOST_RATIOS]]
        ratios = [((i, j), *_ratio_figures(a[i, j], w[i] / w[j], v[i] / v[j])) for i, j in first]
        return Gains(moved, ratios)

    def fix(self) -> Fix:
        """Theorem 7, with an entry that works for the exact weights and for the printed ones."""
        a, w = self.found.matrix, self._weights
        i, j = pair = closest_perturbation(a, w).pair
        needed = max(v[i] / v[j] for v in self._present_weights)
        # Past the tie the arc j → i stays. The arc i → j goes, but a third vertex leads round it.
        room = (w[i] / w[j] - a[pair]) / 4 if len(a) > 2 else 0
        return Fix(
            pair,
            short_numbers.entry(needed, upward=True, works=lambda x: needed <= x <= needed + room),
        )

    def fix_lasts(self) -> bool:
        changed = self.found.matrix.with_entry(*_known(self.found.fix))
        return is_efficient(changed, perron_vector(changed))

    def extension(self) -> Addition:
        """Theorem 9, with each tie loosened so as to keep the path from sink to source."""
        i, j = self._verdict.source[0], self._verdict.sink[0]
        present = self._present_weights
        new, column = Fraction(to_decimal(min(present[0]) / 2, 1)), [Fraction(1)] * self.found.size
        most, least = max(w[i] for w in present) / new, min(w[j] for w in present) / new
        column[i] = short_numbers.entry(most, upward=True, works=lambda x: x >= most)
        column[j] = short_numbers.entry(least, upward=False, works=lambda x: x <= least)
        return Addition(new, tuple(column))

    def repair(self) -> Repair:
        weights, steps = self._repaired
        return Repair(self._printable(self._scaled(weights), is_efficient), [s.pair for s in steps])

    def revision(self) -> Change | None:
        return self._revision(lower_root_only=False)

    def gentle_revision(self) -> Change | None:
        return self._revision(lower_root_only=True)

    def ranks(self) -> list[int]:
        return ranks(self._exact_weights)

    def dominating_ranks(self) -> list[int]:
        return ranks(self._dominating)

    def repair_ranks(self) -> list[int]:
        return ranks(self._repaired[0])

    def outline(self) -> Outline:
        arcs = digraph(self._exact_matrix, self._exact_weights).arcs
        return Outline(arcs, [self._cycle_through(part) for part in self._verdict.components])

    @cached_property
    def _exact_matrix(self) -> ReciprocalMatrix:
        return aggregate(self.found.matrices) if self.found.is_group else self.found.matrix

    @cached_property
    def _exact_weights(self) -> Weights:
        return self._weights_for(self._exact_matrix)

    @cached_property
    def _exact_index(self) -> Number:
        return consistency_index(self._exact_matrix)

    @cached_property
    def _weights(self) -> Weights:
        """The weights under judgement, for the matrix as it is printed."""
        return self._weights_for(self.found.matrix) if self.found.is_group else self._exact_weights

    @property
    def _verdict(self) -> Condensation:
        return _known(self.found.verdict)

    @property
    def _present_weights(self) -> list[Weights]:
        """All that a reader may take "the present weights" for: printed first, and then exact."""
        shown = _known(self.found.weights).shown
        exact = [self._weights, self._exact_weights] if self.found.is_group else [self._weights]
        return [shown] if self.found.given else [shown, *map(self._scaled, exact)]

    @cached_property
    def _factors(self) -> Weights | None:
        a, shown = self.found.matrix, _known(self.found.weights).shown
        cases = [(a, shown), (a, self._weights)]
        if self.found.matrix_is_rounded:
            cases += [(self._exact_matrix, shown), (self._exact_matrix, self._exact_weights)]
        return dominating_factors(cases)

    @cached_property
    def _dominating(self) -> Weights:
        a, w = self.found.matrix, self._weights
        return multiplied(w, self._factors) if self._factors else dominate(a, w)

    @cached_property
    def _repaired(self) -> tuple[Weights, Sequence[RepairStep]]:
        return repair(self.found.matrix, self._weights)

    def _weights_for(self, matrix: ReciprocalMatrix) -> Weights:
        given = self.found.given
        return trusted_weights(cell.value for cell in given) if given else perron_vector(matrix)

    def _scaled(self, weights: Weights) -> Weights:
        total = self.found.total
        return weights / (sum(weights, Fraction(0)) / total) if total else weights

    def _printable(self, v: Weights, works: Callable[[ReciprocalMatrix, Weights], bool]) -> Vector:
        """Round a vector. For a group, avoid ties: no fractions tie with an irrational entry."""
        a, exact, is_rounded = self.found.matrix, self._exact_matrix, self.found.matrix_is_rounded
        if is_rounded and (
            both := short_numbers.untied_vector(a, v, lambda w: works(a, w) and works(exact, w))
        ):
            return both
        vector = short_numbers.vector(a, v, lambda w: works(a, w), fractions=not self.found.given)
        return vector._replace(printed_matrix_only=is_rounded and not works(exact, vector.shown))

    def _consistency(self, index: Number) -> Consistency:
        n, random_index = self.found.size, self.found.random_index
        value = index / (random_index or 1)
        is_high = random_index is not None and value > MOST_CONSISTENCY_RATIO
        root = n + (n - 1) * index
        return Consistency(to_decimal(root, DIGITS), to_decimal(value, DIGITS), is_high)

    def _revision(self, *, lower_root_only: bool) -> Change | None:
        """Search the matrix as it is printed. A group's change must work on the exact one too."""
        for pair, entry, _ in revisions(self.found.matrix, lower_root_only=lower_root_only):
            changed = self._exact_matrix.with_entry(pair, entry)
            index, is_rounded = consistency_index(changed), self.found.matrix_is_rounded
            raises = (is_rounded or not lower_root_only) and index > self._exact_index
            cures = not is_rounded or is_efficient(changed, perron_vector(changed))
            if cures and not (raises and lower_root_only):
                return Change(pair, cast("Fraction", entry), self._consistency(index), raises)
        return None

    def _cycle_through(self, part: Sequence[int]) -> list[int]:
        entries = (self._exact_matrix[part[i], part[j]] for i, j in pairs(len(part)))
        weights = trusted_weights(self._exact_weights[i] for i in part)
        return [part[k] for k in hamiltonian_cycle(trusted_matrix(len(part), entries), weights)]


def ranks(weights: Sequence[Number]) -> list[int]:
    """Rank from 1 for the greatest. Equal weights share a rank."""
    rank: dict[int, int] = {}
    for tied in ranking(trusted_weights(weights)):
        rank |= dict.fromkeys(tied, len(rank) + 1)
    return [rank[i] for i in range(len(weights))]


def _ratio_figures(entry: Number, old: Number, new: Number) -> tuple[Decimal, Decimal]:
    """Round two ratios to four digits, or to as many more as show that the new one fits better."""
    rounded = ((to_decimal(old, digits), to_decimal(new, digits)) for digits in count(4))
    return next((x, y) for x, y in rounded if abs(Fraction(y) - entry) < abs(Fraction(x) - entry))


def _known(part: T | None) -> T:
    if part is None:
        raise LookupError("a part of the report was asked for before one that it needs")
    return part
