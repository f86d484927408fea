"""A file's matrices with their findings, and the groups that a survey's respondents form."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from ahpcheck.reading.judgements import Reading
from ahpcheck.report.findings import Findings
from ahpcheck.text import counted
from refimpl import Weights

MOST_IN_FULL = 50
"""A page with more matrices than this gives each of them only a line."""
_MOST_WARNINGS = 8


class Result(NamedTuple):
    """A matrix as it was read, and the findings on it unless it is bad."""

    reading: Reading
    found: Findings | None

    @property
    def name(self) -> str:
        """A respondent's name, or else the title with the place, since titles may repeat."""
        title, where = self.reading.title, self.reading.where
        if title and self.reading.respondent is not None:
            return title
        return where if title in where else f"{title} ({where})"

    @property
    def error(self) -> str | None:
        """Why there is no verdict."""
        reason = self.found and self.found.undecided.get("verdict")
        return f"the verdict is undecided: {reason}" if reason else self.reading.error


class Counts(NamedTuple):
    total: int
    efficient: int
    inefficient: int
    inconsistent: int | None
    """None if no matrix has a consistency ratio."""
    without_verdict: int

    @staticmethod
    def of(results: Sequence[Result]) -> "Counts":
        findings = [found for _, found in results if found]
        rated = [found for found in findings if found.has_ratio and found.consistency]
        return Counts(
            len(results),
            sum(found.efficient for found in findings),
            sum(found.inefficient for found in findings),
            sum(found.inconsistent for found in rated) if rated else None,
            sum(result.error is not None for result in results),
        )


class Spread(NamedTuple):
    """One item's share of the weight, over the respondents."""

    least: float
    lower_quartile: float
    median: float
    upper_quartile: float
    greatest: float


class Group(NamedTuple):
    """The respondents of one block, by their places in the file, and their aggregate."""

    members: dict[int, Result]
    aggregate: Result

    @property
    def counts(self) -> Counts:
        return Counts.of(list(self.members.values()))

    def spread(self) -> list[Spread]:
        """One for each item, from the printed Perron weights. Typed weights have no spread."""
        findings = (found for _, found in self.members.values() if found and not found.given)
        vectors = [shares(found.weights.shown) for found in findings if found.weights]
        if len(vectors) < 2:
            return []
        return [
            Spread(min(item), *statistics.quantiles(item, method="inclusive"), max(item))  # type: ignore[call-arg]
            for item in zip(*vectors, strict=True)
        ]


def blocks(results: Sequence[Result]) -> list[dict[int, Result]]:
    """Gather the respondents of each block, in the order of the file."""
    gathered: dict[tuple[str, tuple[str, ...]], dict[int, Result]] = {}
    for k, result in enumerate(results):
        if result.reading.respondent is not None:
            gathered.setdefault((result.reading.block, result.reading.labels), {})[k] = result
    return list(gathered.values())


def group_reading(members: Sequence[Reading]) -> Reading:
    """Describe the aggregate of a block as if it had been read."""
    block, good = members[0].block, sum(reading.matrix is not None for reading in members)
    whose = f"{good:,} of " * (good < len(members)) + f"the {len(members):,} respondents"
    note = f"Each entry is the geometric mean of the answers of {whose}."
    name = f"The group: {block}" if block else "The group"
    warnings = [f"{r.title or r.where}: {text}" for r in members if r.matrix for text in r.warnings]
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [f"--json has {counted(more, 'more such warning')}."]
    return Reading(
        where=name,
        labels=members[0].labels,
        matrix=None,
        notes=(note if len(members) > 1 else "There is only one respondent.",) if good else (),
        error=None if good else "no respondent's answers could be used",
        title=name,
        block=block,
        warnings=tuple(warnings),
    )


def shares(weights: Weights) -> list[float]:
    """Scale rational weights to add up to 1, for a chart."""
    return list(map(float, weights.shares))
