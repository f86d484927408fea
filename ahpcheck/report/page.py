"""One self-contained HTML page. The templates lay out what `Advice` and `Body` say."""

from collections.abc import Sequence

from markupsafe import Markup
from rich.cells import cell_len

from ahpcheck.report import drawing
from ahpcheck.report.advice import Advice, tally
from ahpcheck.report.body import Body
from ahpcheck.report.findings import MAX_DRAWN
from ahpcheck.report.survey import MOST_IN_FULL, Counts, Group, Result, shares
from ahpcheck.report.templates import render
from ahpcheck.report.wording import Table


def html(title: str, results: Sequence[Result], groups: Sequence[Group] = ()) -> str:
    """Render the groups, a list of the matrices, and then each of them unless there are many."""
    return render(
        "page.html",
        title=title,
        results=results,
        groups=groups,
        counts=Counts.of(results),
        in_full=len(results) <= MOST_IN_FULL,
        Advice=Advice,
        Body=Body,
        tally=tally,
        shares=shares,
        drawing=_drawing,
        width=_width,
    )


def _drawing(result: Result) -> str:
    """The drawing comes from a template that has escaped its own labels."""
    found, labels = result.found, result.reading.labels
    is_drawn = found and found.outline and len(labels) <= MAX_DRAWN
    return Markup(drawing.svg(found, labels)) if found and is_drawn else ""


def _width(table: Table, *, numbered: bool = False) -> float:
    """Bound a table's width, in digits, for the rule in page.css that unfolds it if it is too wide.

    The first column wraps at 9, and padding adds 1.5 to each.
    If `numbered`, the columns are headed by their numbers.
    """
    headings = map(str, range(len(table.headings))) if numbered else table.headings
    _, *columns = zip(headings, *table.rows, strict=True)
    return 10.5 + sum(max(map(cell_len, column)) + 1.5 for column in columns)
