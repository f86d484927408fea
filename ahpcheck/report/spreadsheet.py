"""The report as CSV, with one row for each matrix."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from ahpcheck.report.advice import Advice
from ahpcheck.report.findings import PARTS
from ahpcheck.report.short_numbers import decimals, write
from ahpcheck.report.survey import Result
from ahpcheck.report.wording import figure
from ahpcheck.text import printable

NEEDS = {"verdict", "consistency", "weights", "could_flip", "dominating", "revision"}
"""The parts of a report that a row holds."""

_COLUMNS = (
    "number where title respondent block size verdict could_flip perron_root consistency_ratio "
    "inconsistent undervalued revision undecided error"
)
_FOR_EACH_ITEM = "item", "weight", "dominating", "factor"
# Where the separator is a semicolon, a spreadsheet starts a new cell after one.
_FORMULA = re.compile(r'(^|;)(?=[\s"]*[=+\-@＝＋－＠])')


def table(results: Sequence[Result]) -> str:
    """Write the rows, after the byte order mark by which Excel knows UTF-8."""
    size = max(len(result.reading.labels) for result in results)
    items = [f"{name}_{k}" for name in _FOR_EACH_ITEM for k in range(1, size + 1)]
    text = io.StringIO()
    writer = csv.DictWriter(text, [*_COLUMNS.split(), *items], lineterminator="\n")
    writer.writeheader()
    for number, result in enumerate(results, start=1):
        cells = {name: inert(str(value)) for name, value in _cells(result) if value is not None}
        writer.writerow({"number": number, **cells})
    return "\ufeff" + text.getvalue()


def inert(text: str) -> str:
    r"""Keep a spreadsheet from taking text for a formula. Tabs and returns are spelt out.

    >>> print(inert("=1+1"), inert("\t@x"), inert("a-b"))
    '=1+1 \t@x a-b
    """
    return _FORMULA.sub(r"\1'", printable(text))


def _cells(result: Result) -> Iterator[tuple[str, object]]:
    reading, found = result
    for name in ("where", "title", "respondent", "block"):
        yield name, getattr(reading, name)
    yield from _numbered("item", reading.labels)
    yield "error", result.error
    if found is None:
        yield "verdict", "error"
        return
    advice = Advice(found, reading.labels)
    yield "size", found.size
    yield "verdict", found.status
    yield "could_flip", found.could_flip
    yield "undecided", ", ".join(PARTS[name].title for name in found.undecided if name in NEEDS)
    if found.consistency:
        yield "perron_root", figure(found.consistency.root, 10)
    if found.consistency and found.has_ratio:
        yield "consistency_ratio", figure(found.consistency.value, 10)
        yield "inconsistent", found.inconsistent
    if found.verdict and found.inefficient:
        yield "undervalued", advice.names(found.verdict.sink)
    if "revision" in found.finished:
        change = found.revision
        yield "revision", advice.change(change.pair, change.entry) if change else "none"
    if found.weights:
        yield from _numbered("weight", decimals(found.weights.shown))
    if better := found.dominating:
        yield from _numbered("dominating", decimals(better.shown))
        yield from _numbered("factor", map(write, better.factors or ()))


def _numbered(name: str, values: Iterable[str]) -> Iterator[tuple[str, str]]:
    return ((f"{name}_{k}", value) for k, value in enumerate(values, start=1))
