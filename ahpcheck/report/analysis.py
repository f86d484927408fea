"""Work out each part of a report exactly. There is a method for each name in `findings.PARTS`."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import count, pairwise, permutations
from typing import TypeVar, cast

from ahpcheck.report import short_numbers, weights_origin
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
    Pair,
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

    A group's verdict, consistency and ranks are those of its exact aggregate. All that is meant
    to be typed back is worked out for the rounded matrix that is printed, and checked on both.
    """

    def __init__(self, found: Findings) -> None:
        self.found = found

    def verdict(self) -> Condensation:
        return condensation(self._true_matrix, self._true_weights)

    def aggregate(self) -> Aggregate:
        exact, verdict = self._true_matrix, self.found.verdict
        shown = short_numbers.matrix(
            exact, lambda a: verdict is None or condensation(a, self._judged(a)) == verdict
        )
        return Aggregate(shown, shown != exact)

    def consistency(self) -> Consistency:
        return self._consistency(self._true_index)

    def weights(self) -> Vector:
        """The weights, with enough digits to keep their components and the gaps between those."""
        a, w, verdict = self.found.matrix, self._exact, self.found.verdict
        if self.found.given:
            return Vector(w, is_rounded=False)

        def keeps_gaps(shown: Weights) -> bool:
            i, j = min(self._parts.pairs, key=lambda p: shown[p[0]] / shown[p[1]] / a[p])
            return 8 * abs(shown[i] / shown[j] - w[i] / w[j]) < w[i] / w[j] - a[i, j]

        def works(matrix: ReciprocalMatrix, shown: Weights) -> bool:
            return verdict is None or (
                condensation(matrix, shown) == verdict
                and (self.found.efficient or keeps_gaps(shown))
            )

        return self._short(w, works)

    def could_flip(self) -> bool:
        """Whether the verdict on typed weights may change within half a unit of their last digits.

        For efficient weights this is exact. For inefficient ones, False is certain.
        """
        # Ask whether the arcs that are certain, or else those that are possible, connect all.
        side = Fraction(-1 if self.found.efficient else 1, 2)
        a, n, cells = self._true_matrix, self.found.size, _known(self.found.given)
        tails, heads = ([c.value + s * c.unit for c in cells] for s in (side, -side))
        arcs = [(i, j) for i, j in permutations(range(n), 2) if tails[i] >= a[i, j] * heads[j]]
        return (len(strong_components(Digraph(n, frozenset(arcs)))) == 1) != self.found.efficient

    def agrees_with(self) -> list[str]:
        return weights_origin.behind(self._true_matrix, _known(self.found.given))

    def cycle(self) -> tuple[int, ...]:
        return hamiltonian_cycle(self.found.matrix, self._exact)

    def dominating(self) -> Vector:
        return self._short(self._dominating, is_efficient)

    def gains(self) -> Gains:
        """The dominating vector scales whole components, and each no less than the one before."""
        a, w, v = self.found.matrix, self._exact, self._dominating
        level = dict.fromkeys(self._parts.source, 0)
        for (i, *_), (j, *others) in pairwise(self._parts.components):
            level |= dict.fromkeys((j, *others), level[i] + (v[i] / w[i] != v[j] / w[j]))
        moved = [(i, j) for i, j in pairs(len(a)) if level[i] != level[j]]
        first = [(i, j) if a[i, j] >= 1 else (j, i) for i, j in moved[:_MOST_RATIOS]]
        return Gains(moved, [((i, j), *_apart(w[i] / w[j], v[i] / v[j])) for i, j in first])

    def fix(self) -> Fix:
        """Theorem 7, with an entry that works for the exact weights and for the printed ones."""
        a, w = self.found.matrix, self._exact
        i, j = pair = closest_perturbation(a, w).pair
        needed = max(v[i] / v[j] for v in self._present)
        # Past the tie the arc j → i stays. The arc i → j goes, but a third vertex leads round it.
        room = (w[i] / w[j] - a[pair]) / 4 if len(a) > 2 else 0
        return Fix(
            pair,
            short_numbers.entry(needed, upward=True, works=lambda x: needed <= x <= needed + room),
        )

    def fix_lasts(self) -> bool:
        return _cures(self.found.matrix, *_known(self.found.fix))

    def extension(self) -> Addition:
        """Theorem 9, with each tie loosened so as to keep the path from sink to source."""
        i, j = self._parts.source[0], self._parts.sink[0]
        shown = _known(self.found.weights).shown
        present = self._present
        new, column = Fraction(to_decimal(min(shown) / 2, 1)), [Fraction(1)] * len(shown)
        most, least = max(w[i] for w in present) / new, min(w[j] for w in present) / new
        column[i] = short_numbers.entry(most, upward=True, works=lambda x: x >= most)
        column[j] = short_numbers.entry(least, upward=False, works=lambda x: x <= least)
        return Addition(new, tuple(column))

    def repair(self) -> Repair:
        weights, steps = self._repaired
        return Repair(self._short(weights, is_efficient), [step.pair for step in steps])

    def revision(self) -> Change | None:
        return self._revision(lower_root_only=False)

    def gentle_revision(self) -> Change | None:
        return self._revision(lower_root_only=True)

    def ranks(self) -> list[int]:
        return ranks(self._true_weights)

    def dominating_ranks(self) -> list[int]:
        return ranks(self._dominating)

    def repair_ranks(self) -> list[int]:
        return ranks(self._repaired[0])

    def outline(self) -> Outline:
        arcs = digraph(self.found.matrix, self._exact).arcs
        return Outline(arcs, [self._cycle_through(part) for part in self._parts.components])

    @cached_property
    def _true_matrix(self) -> ReciprocalMatrix:
        return aggregate(self.found.matrices) if self.found.is_group else self.found.matrix

    @cached_property
    def _true_weights(self) -> Weights:
        return self._judged(self._true_matrix)

    @cached_property
    def _true_index(self) -> Number:
        return consistency_index(self._true_matrix)

    @cached_property
    def _exact(self) -> Weights:
        """The weights under judgement, for the matrix as it is printed."""
        return self._judged(self.found.matrix) if self.found.is_group else self._true_weights

    @property
    def _parts(self) -> Condensation:
        return _known(self.found.verdict)

    @property
    def _is_rounded(self) -> bool:
        return bool(self.found.aggregate and self.found.aggregate.is_rounded)

    @property
    def _present(self) -> list[Weights]:
        """All that a reader may take "the present weights" for."""
        exact = [self._exact, self._true_weights] if self._is_rounded else [self._exact]
        return [*map(self._scaled, exact), _known(self.found.weights).shown]

    @cached_property
    def _dominating(self) -> Weights:
        return dominate(self.found.matrix, self._exact)

    @cached_property
    def _repaired(self) -> tuple[Weights, Sequence[RepairStep]]:
        return repair(self.found.matrix, self._exact)

    def _judged(self, matrix: ReciprocalMatrix) -> Weights:
        given = self.found.given
        return trusted_weights(cell.value for cell in given) if given else perron_vector(matrix)

    def _scaled(self, weights: Weights) -> Weights:
        """Typed weights keep their scale, and others add up to 1."""
        if self.found.given:
            return weights
        unit = 1 / sum(weights, Fraction(0))
        return trusted_weights(w * unit for w in weights)

    def _short(self, exact: Weights, works: Callable[[ReciprocalMatrix, Weights], bool]) -> Vector:
        """Round a vector. No fractions tie with an irrational entry, so a group's leave the tie."""
        a, true, scaled = self.found.matrix, self._true_matrix, self._scaled(exact)
        if not self._is_rounded:
            return short_numbers.vector(a, scaled, lambda w: works(a, w))
        if both := short_numbers.untied_vector(a, scaled, lambda w: works(a, w) and works(true, w)):
            return both
        vector = short_numbers.vector(a, scaled, lambda w: works(a, w))
        return vector._replace(printed_matrix_only=not works(true, vector.shown))

    def _consistency(self, index: Number) -> Consistency:
        n, random_index = self.found.size, self.found.random_index
        value = index / (random_index or 1)
        is_high = random_index is not None and value > MOST_CONSISTENCY_RATIO
        root = n + (n - 1) * index
        return Consistency(to_decimal(root, DIGITS), to_decimal(value, DIGITS), is_high)

    def _revision(self, *, lower_root_only: bool) -> Change | None:
        a = self.found.matrix
        cures = revisions(a, lower_root_only=lower_root_only)
        least = next(
            (
                r
                for r in cures
                if not self._is_rounded or _cures(self._true_matrix, r.pair, r.entry)
            ),
            None,
        )
        if least is None:
            return None
        index = consistency_index(least.matrix)
        raises = not lower_root_only and index > consistency_index(a)
        return Change(least.pair, cast("Fraction", least.entry), self._consistency(index), raises)

    def _cycle_through(self, part: Sequence[int]) -> list[int]:
        entries = (self.found.matrix[part[i], part[j]] for i, j in pairs(len(part)))
        weights = trusted_weights(self._exact[i] for i in part)
        return [part[k] for k in hamiltonian_cycle(trusted_matrix(len(part), entries), weights)]


def ranks(weights: Sequence[Number]) -> list[int]:
    """Rank from 1 for the greatest. Equal weights share a rank."""
    rank: dict[int, int] = {}
    for tied in ranking(trusted_weights(weights)):
        rank |= dict.fromkeys(tied, len(rank) + 1)
    return [rank[i] for i in range(len(weights))]


def _cures(matrix: ReciprocalMatrix, pair: Pair, entry: Number) -> bool:
    """Tell whether the changed matrix's own Perron vector is efficient."""
    changed = matrix.with_entry(pair, entry)
    return is_efficient(changed, perron_vector(changed))


def _apart(old: Number, new: Number) -> tuple[Decimal, Decimal]:
    """Round two different numbers to four digits, or to as many more as tell them apart."""
    rounded = ((to_decimal(old, digits), to_decimal(new, digits)) for digits in count(4))
    return next(both for both in rounded if both[0] != both[1])


def _known(part: T | None) -> T:
    if part is None:
        raise LookupError("a part of the report was asked for before one that it needs")
    return part
