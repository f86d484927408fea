"""The head of a report: the verdict, what to do about it, and what to beware of."""

from collections.abc import Iterator

from ahpcheck.report.findings import Change, Vector
from ahpcheck.report.short_numbers import write
from ahpcheck.report.survey import Counts
from ahpcheck.report.weights_origin import TRANSPOSED
from ahpcheck.report.wording import Wording, listed, matrix_caveat, ratio_figures
from ahpcheck.text import counted
from refimpl import Weights

_MOST_INLINE = 240
"""Characters of weights and labels that a sentence may hold."""
_FLIP = "could flip within the printed digits"
_METHODS = {
    "perron_vector": "the Perron vector",
    "geometric_mean": "the row geometric mean",
    "column_average": "the normalised column average",
}


class Advice(Wording):
    def verdict(self) -> str:
        found = self.found
        whose = "your weights" if found.given else "the Perron (eigenvector) weights"
        if found.verdict is None:
            return f"Undecided: it is not known whether {whose} are efficient."
        if found.efficient:
            return f"Efficient: no other weights fit every judgement as well as {whose}."
        return (
            f"Inefficient: {whose} undervalue {self.names(found.verdict.sink)} against all the "
            "rest. Other weights fit every judgement at least as well, and some better."
        )

    def summary(self) -> str:
        """The verdict, for one line of a list."""
        found = self.found
        words = [found.status if found.efficient else found.status.upper(), f"size {found.size}"]
        if found.has_ratio:
            words.append(f"CR {self.ratio()}" + " (above 0.1)" * found.inconsistent)
        if found.verdict and found.inefficient:
            words.append(f"undervalued: {self.names(found.verdict.sink)}")
        if found.could_flip:
            words.append("perhaps " * found.inefficient + _FLIP)
        return ", ".join(words)

    def ratio(self) -> str:
        consistency = self.found.consistency
        return ratio_figures(consistency.value)[0] if consistency else "undecided"

    def steps(self) -> Iterator[str]:
        """What to do: take other weights, or ask one judgement again."""
        found = self.found
        if found.dominating:
            yield from self._reweigh(found.dominating)
        # A group's changes are searched for on its rounded matrix.
        changes = "change of one judgement" + " of the rounded matrix" * found.matrix_is_rounded
        if found.revision:
            ask = "agree on one judgement" if found.is_group else "ask one judgement again"
            lead = f"Or {ask}" if found.dominating else ask.capitalize()
            yield f"{lead}. {self._revise(found.revision)}"
        elif "revision" in found.finished:
            yield f"No {changes} on Saaty's scale makes recomputed weights efficient."
        elif "revision" in found.undecided:
            yield "Whether it would do to change one judgement is undecided."
        if found.gentle_revision:
            yield (
                f"That raises the {self._measure}; here is the least change that does not. "
                + self._revise(found.gentle_revision)
            )
        elif "gentle_revision" in found.finished:
            yield f"Every such {changes} on Saaty's scale raises the {self._measure}."
        elif "gentle_revision" in found.undecided:
            yield f"Whether a change would do that does not raise the {self._measure} is undecided."

    def brief_steps(self) -> Iterator[str]:
        """What to do, for a list of matrices."""
        better, change = self.found.dominating, self.found.revision
        if better and better.factors:
            yield self._multiply(better.factors)
        if change:
            verb = "Or change" if better and better.factors else "Change"
            yield f"{verb} {self.change(change.pair, change.entry)}, and recompute the weights."

    def warnings(self) -> Iterator[str]:
        found = self.found
        if found.could_flip and found.efficient:
            yield f"The verdict {_FLIP}: some weights that round to yours are inefficient."
        elif found.could_flip:
            yield f"Perhaps the verdict {_FLIP}: the gaps that decide it are within their rounding."
        if found.inconsistent:
            yield (
                f"The consistency ratio, {self.ratio()}, is above 0.1. The usual advice is then to "
                "ask for the judgements again, whatever the verdict."
            )
        if found.agrees_with:
            methods = listed([_METHODS[x.removeprefix(TRANSPOSED)] for x in found.agrees_with])
            if found.agrees_with[0].startswith(TRANSPOSED):
                methods += " of the transposed matrix. Rows and columns may have been swapped"
            yield f"Up to scale and rounding, your weights are {methods}."

    def _multiply(self, factors: Weights) -> str:
        clauses = []
        for factor in sorted(set(factors) - {1}, reverse=True):
            items = [i for i, own in enumerate(factors) if own == factor]
            whose = "the weights of {}" if len(items) > 1 else "{}'s weight"
            clauses.append(f"{whose.format(self.names(items))} by {write(factor)}")
        return f"Multiply {listed(clauses)}."

    @property
    def _measure(self) -> str:
        return "consistency ratio" if self.found.has_ratio else "consistency index"

    def _reweigh(self, better: Vector) -> Iterator[str]:
        weights = list(map(self.weight, better.shown))
        if list(self.labels) != [str(k + 1) for k in range(len(weights))]:
            joint = " = " if any(label[-1:].isdigit() for label in self.labels) else " "
            weights = list(map(joint.join, zip(self.labels, weights, strict=True)))
        rounded, inline = " (rounded)" * better.is_rounded, ", ".join(weights)
        fits = len(inline) <= _MOST_INLINE
        if better.factors:
            result = "The result is efficient, and fits some judgements better and none worse."
            yield f"{self._multiply(better.factors)} {result}"
            if fits:
                noun = "shares" if self.found.total else "weights"
                yield f"That comes to these {noun}{rounded}: {inline}."
        else:
            which = f"{rounded}, which are efficient{matrix_caveat(better)}"
            these = f"these dominating weights{which}: {inline}"
            yield f"Use {these}." if fits else f"Use the dominating weights below{which}."

    def _revise(self, change: Change) -> str:
        words = (
            f"Change {self.change(change.pair, change.entry)}; the recomputed weights are efficient"
        )
        if self.found.consistency is None:
            return f"{words}."
        old, new = ratio_figures(self.found.consistency.value, change.consistency.value)
        goes = f"stays at {old}" if old == new else f"goes from {old} to {new}"
        crosses = ", which is above 0.1" * (change.consistency.is_high > self.found.inconsistent)
        return f"{words}, and the {self._measure} {goes}{crosses}."


def tally(counts: Counts, noun: str, plural: str = "") -> str:
    """Say how many matrices, or respondents, are of each kind.

    >>> tally(Counts(5, 3, 1, 2, 1), "respondent")[:63]
    '5 respondents: 3 efficient, 1 inefficient, 1 without a verdict.'
    """
    words = f"{counts.efficient:,} efficient, {counts.inefficient:,} inefficient"
    if counts.without_verdict:
        words += f", {counts.without_verdict:,} without a verdict"
    if counts.inconsistent is not None:
        words += f". {counts.inconsistent:,} inconsistent, with a consistency ratio above 0.1"
    return f"{counted(counts.total, noun, plural)}: {words}."
