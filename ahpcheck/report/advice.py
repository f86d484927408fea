"""The head of a report: the verdict, what to do about it, and what to beware of."""

from collections.abc import Iterator

from ahpcheck.report.findings import Change, Vector
from ahpcheck.report.sections import Speaker, listed, ratio_figures, scope
from ahpcheck.report.short_numbers import write
from ahpcheck.report.survey import Counts
from ahpcheck.report.weights_origin import TRANSPOSED

_MOST_INLINE = 240
"""Characters of weights and labels that a sentence may hold."""
_METHODS = {
    "perron_vector": "the Perron vector",
    "geometric_mean": "the row geometric mean",
    "column_average": "the normalised column average",
}


class Advice(Speaker):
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
        verdict = (
            "efficient" if found.efficient else "INEFFICIENT" if found.verdict else "UNDECIDED"
        )
        words = [verdict, f"size {found.size}"]
        if found.has_ratio:
            words.append(f"CR {self.ratio()}" + " (above 0.1)" * found.inconsistent)
        if found.verdict and found.inefficient:
            words.append(f"undervalued: {self.names(found.verdict.sink)}")
        if found.could_flip:
            words.append("could flip within the printed digits")
        return ", ".join(words)

    def ratio(self) -> str:
        consistency = self.found.consistency
        return ratio_figures(consistency.value)[0] if consistency else "undecided"

    def steps(self) -> Iterator[str]:
        """What to do: take other weights, or ask one judgement again."""
        found = self.found
        if found.dominating:
            yield self._take(found.dominating)
        if found.revision:
            ask = (
                "have the group agree on one judgement"
                if found.is_group
                else "ask one judgement again"
            )
            lead = f"Or {ask}" if found.dominating else ask.capitalize()
            yield f"{lead}. {self._revise(found.revision)}"
        elif "revision" in found.finished:
            yield "No change of one judgement on Saaty's scale makes recomputed weights efficient."
        elif "revision" in found.undecided:
            yield "Whether it would do to change one judgement is undecided."
        if found.gentle_revision:
            yield (
                f"That raises the {self._measure}; here is the least change that does not. "
                + self._revise(found.gentle_revision)
            )
        elif "gentle_revision" in found.finished:
            yield f"Every such change on Saaty's scale raises the {self._measure}."
        elif "gentle_revision" in found.undecided:
            yield f"Whether a change would do that does not raise the {self._measure} is undecided."

    def warnings(self) -> Iterator[str]:
        found = self.found
        if found.could_flip:
            if found.efficient:
                reason = "some weights that round to yours are inefficient"
            else:
                reason = "the gaps that decide it are within the rounding of your weights"
            yield f"The verdict could flip within the printed digits: {reason}."
        if found.inconsistent:
            yield (
                f"The consistency ratio, {self.ratio()}, is above 0.1. Most analysts would ask "
                "for the judgements again, whatever the verdict."
            )
        if found.agrees_with:
            methods = listed([_METHODS[x.removeprefix(TRANSPOSED)] for x in found.agrees_with])
            whose = (
                " of the transposed matrix. Rows and columns may have been swapped"
                if found.agrees_with[0].startswith(TRANSPOSED)
                else ""
            )
            yield f"To their printed digits, your weights are {methods}{whose}."

    @property
    def _measure(self) -> str:
        return "ratio" if self.found.has_ratio else "index"

    def _take(self, better: Vector) -> str:
        weights = list(map(write, better.shown))
        if list(self.labels) != [str(k + 1) for k in range(len(weights))]:
            joint = " = " if any(label[-1:].isdigit() for label in self.labels) else " "
            weights = list(map(joint.join, zip(self.labels, weights, strict=True)))
        rounded, inline = " (rounded)" * better.is_rounded, ", ".join(weights)
        if len(inline) > _MOST_INLINE:
            return f"Use the dominating weights below{rounded}, which are efficient{scope(better)}."
        return (
            f"Use these dominating weights{rounded}, which are efficient{scope(better)}: {inline}."
        )

    def _revise(self, change: Change) -> str:
        words = (
            f"Change {self.change(change.pair, change.entry)}; the recomputed weights are efficient"
        )
        if self.found.consistency is None:
            return f"{words}."
        old, new = ratio_figures(self.found.consistency.value, change.consistency.value)
        goes = f"stays at {old}" if old == new else f"goes from {old} to {new}"
        crosses = ", which is above 0.1" * (change.consistency.is_high > self.found.inconsistent)
        return f"{words}, and the consistency {self._measure} {goes}{crosses}."


def tally(counts: Counts, noun: str, nouns: str) -> str:
    """Say how many matrices, or respondents, are of each kind.

    >>> tally(Counts(5, 3, 1, 2, 1), "respondent", "respondents")[:63]
    '5 respondents: 3 efficient, 1 inefficient, 1 without a verdict.'
    """
    rest = f", {counts.without_verdict} without a verdict" if counts.without_verdict else ""
    high = (
        ""
        if counts.inconsistent is None
        else f" {counts.inconsistent} inconsistent, with a consistency ratio above 0.1."
    )
    return (
        f"{counts.total} {noun if counts.total == 1 else nouns}: {counts.efficient} efficient, "
        f"{counts.inefficient} inefficient{rest}.{high}"
    )
