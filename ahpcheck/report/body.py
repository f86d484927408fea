"""The body of a report in plain words, as sections that the terminal and the page both print."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ahpcheck.report.findings import PARTS, Addition, Fix, Repair, Vector
from ahpcheck.report.short_numbers import write, write_entry
from ahpcheck.report.survey import Spread
from ahpcheck.report.time_limit import OUT_OF_TIME
from ahpcheck.report.wording import (
    Section,
    Table,
    Wording,
    figure,
    listed,
    matrix_caveat,
    ratio_figures,
)
from refimpl import Condensation, Number
from refimpl.internal import parse_scale

Blocks = Iterator[str | Table]
Column = tuple[str, Vector | None, Sequence[int] | None]
"""A heading, weights and their ranks. What is undecided is left out of the table."""


class Body(Wording):
    def sections(self, title: str = "") -> Iterator[Section]:
        found = self.found
        if weights := list(self._weights()):
            yield Section(f"Weights: {title}" if title else "Weights", weights)
        if found.verdict:
            yield Section("Why", list(self._why(found.verdict)))
        if found.dominating:
            yield Section("Proof: weights that dominate", list(self._dominating(found.dominating)))
        if found.fix:
            yield Section("Cure 1: change one judgement (Theorem 7)", list(self._fix(found.fix)))
        if found.extension and found.verdict:
            addition = self._addition(found.extension, found.verdict)
            yield Section("Cure 2: add an item (Theorem 9)", list(addition))
        if found.repair:
            yield Section("Cure 3: raise weights (Theorem 10)", list(self._repair(found.repair)))
        if found.undecided:
            yield Section("Undecided", list(self._undecided()))

    def judgements(self) -> Table:
        rows = zip(self.labels, self.found.matrix, strict=True)
        return Table(("", *self.labels), [(label, *map(write_entry, row)) for label, row in rows])

    def rounding(self) -> str:
        """What the rounding of a group's aggregate means, or nothing."""
        if not self.found.matrix_is_rounded:
            return ""
        if self.found.verdict is None:
            return "The entries are rounded."
        return "The entries are rounded. The verdict is on the exact ones, and holds for these too."

    def spread(self, spreads: Sequence[Spread]) -> Table:
        headings = ("item", *(name.replace("_", " ") for name in Spread._fields))
        rows = zip(self.labels, spreads, strict=True)
        return Table(headings, [(label, *(f"{x:#.3g}" for x in row)) for label, row in rows])

    def _weights(self) -> Blocks:
        found = self.found
        if found.weights:
            yield self._vectors(("weight", found.weights, found.ranks))
            if found.weights.printed_matrix_only:
                yield (
                    "These figures get this verdict for the rounded matrix only. The exact one "
                    "has a tie or a near-tie that short figures cannot keep."
                )
            elif found.weights.is_rounded and found.verdict:
                yield "These are rounded. The verdict holds for them, and for the exact weights."
        if found.consistency is None:
            return
        root = f"Perron root {figure(found.consistency.root, 6)}."
        if not found.has_ratio:
            yield f"{root} Saaty's table has no random index for this size: give --random-index."
        elif found.random_index is None:
            yield f"{root} A matrix of this size is always consistent."
        else:
            whose = "your" if found.own_random_index else "Saaty's"
            index = f"{whose} random index {write(found.random_index)}"
            [ratio] = ratio_figures(found.consistency.value)
            yield f"{root} Consistency ratio {ratio}, with {index}."

    def _why(self, verdict: Condensation) -> Blocks:
        if self.found.inefficient:
            sets = (", ".join(self.labels[i] for i in part) for part in verdict.components)
            yield "The items fall into these components: {" + "} → {".join(sets) + "}"
            yield (
                "Each item is overweighted against each item of a later component: its weight "
                "divided by the other's is above the judgement. So the first component, called "
                "the source, is overvalued, and the last, called the sink, is undervalued."
            )
            return
        yield "No set of items is overweighted against each of the other items."
        if (cycle := self.found.cycle) and len(cycle) > 1:
            yield f"Proof: the cycle {' → '.join(self.labels[i] for i in (*cycle, cycle[0]))}."
            yield (
                "Along it, each exact weight divided by the next is at least the judgement. These "
                "quotients multiply to 1, so if any changes, one rises, and then fits worse."
            )

    def _dominating(self, better: Vector) -> Blocks:
        found = self.found
        yield self._vectors(self._now, ("dominating", better, found.dominating_ranks))
        exact = "the exact dominating weights"
        if better.factors:
            exact = "the factors"
        elif found.matrix_is_rounded:
            exact += " of the rounded matrix"
        if better.is_rounded:
            yield (
                f"The dominating figures are rounded. As printed they are efficient"
                f"{matrix_caveat(better)}, but only {exact} are sure to fit no judgement worse."
            )
        if found.ranks and found.dominating_ranks:
            moves = zip(self.labels, found.ranks, found.dominating_ranks, strict=True)
            changes = [f"{label} from {old} to {new}" for label, old, new in moves if old != new]
            yield f"Ranks change: {', '.join(changes)}." if changes else "No rank changes."
        if found.gains:
            yield (
                f"With {exact}, no judgement fits worse. For these, the first weight divided by "
                "the second moves closer to the judgement:"
            )
            rows = [
                (self.pair(*pair), write(found.matrix[pair]), *map(figure, ratios))
                for pair, *ratios in found.gains.ratios
            ]
            said = "the group said" if found.is_group else "you said"
            yield Table(("judgement", said, "from", "to"), rows)
            if more := len(found.gains.pairs) - len(rows):
                yield f"So it does for {more:,} more."

    def _fix(self, fix: Fix) -> Blocks:
        (i, j), entry = fix
        if entry < 1:
            i, j, entry = j, i, 1 / entry
        change = f"{self.pair(i, j)} from {write_entry(self.found.matrix[i, j])} to {write(entry)}"
        yield (
            f"Change {change}, and its mirror to {write_entry(1 / entry)}. "
            "The present weights are then efficient."
        )
        yield from _off_scale(entry)
        if not self.found.fix_lasts:
            state = "may be" if self.found.fix_lasts is None else "is"
            yield f"Keep those weights: the changed matrix's own Perron vector {state} inefficient."

    def _addition(self, addition: Addition, verdict: Condensation) -> Blocks:
        weight, column = addition
        ends = verdict.source[0], verdict.sink[0]
        judged = " and ".join(f"{self.labels[k]} vs it as {write_entry(column[k])}" for k in ends)
        others = ", and every other item vs it as 1" if len(column) > 2 else ""
        yield (
            f"Add an item of weight {self.weight(weight)}. Judge {judged}{others}. "
            "The present weights with the new one are then efficient."
        )
        yield from _off_scale(*(column[k] for k in ends))

    def _repair(self, repair: Repair) -> Blocks:
        steps = [f"{self.names([j])} until it fits {self.pair(j, i)}" for i, j in repair.steps]
        total = self.found.total
        scale = f", and scale all to add up to {self.weight(Fraction(total))}" if total else ""
        yield f"Raise {', then '.join(steps)}{scale}."
        yield (
            f"These weights are efficient as printed{matrix_caveat(repair.vector)}, "
            "but may fit some judgement worse."
        )
        yield self._vectors(self._now, ("repaired", repair.vector, self.found.repair_ranks))

    def _undecided(self) -> Blocks:
        for name, reason in self.found.undecided.items():
            title = PARTS[name].title
            yield f"{title[0].upper()}{title[1:]}: {reason}."
        if OUT_OF_TIME in self.found.undecided.values():
            yield "A larger --seconds allows more time."

    @property
    def _now(self) -> Column:
        return "now", self.found.weights, self.found.ranks

    def _vectors(self, *columns: Column) -> Table:
        headings, cells = ["item"], [self.labels]
        for heading, vector, ranks in columns:
            if vector:
                headings.append(heading)
                cells.append(list(map(self.weight, vector.shown)))
            if vector and ranks:
                headings.append("rank")
                cells.append(list(map(str, ranks)))
        return Table(headings, list(zip(*cells, strict=True)))


def _off_scale(*entries: Number) -> Blocks:
    if off := [write_entry(x) for x in dict.fromkeys(entries) if x not in parse_scale("saaty")]:
        verb = "is" if len(off) == 1 else "are"
        yield f"{listed(off)} {verb} off Saaty's scale, which has only 1, 2, …, 9 and 1/2, …, 1/9."
