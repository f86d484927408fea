"""One self-contained HTML page."""

from collections.abc import Sequence
from typing import Any

from markupsafe import Markup

from ahpcheck.report import drawing
from ahpcheck.report.advice import Advice, tally
from ahpcheck.report.body import Words
from ahpcheck.report.findings import MAX_DRAWN, Findings
from ahpcheck.report.sections import isolated
from ahpcheck.report.short_numbers import write
from ahpcheck.report.survey import MOST_IN_FULL, Counts, Group, Result, shares
from ahpcheck.report.templates import render
from ahpcheck.text import printable


def html(title: str, results: Sequence[Result], groups: Sequence[Group] = ()) -> str:
    """Render the groups, a list of the matrices, and then each of them unless there are many."""
    in_full = len(results) <= MOST_IN_FULL
    return render(
        "page.html",
        title=printable(title),
        groups=list(map(_group, groups)),
        tally=tally(Counts.of(results), "matrix", "matrices"),
        lines=list(map(_line, results)) if groups or len(results) > 1 else [],
        items=list(map(_item, results)) if in_full else [],
    )


def _line(result: Result) -> dict[str, Any]:
    found, name = result.found, isolated(result.name)
    if found is None:
        return {"name": name, "kind": "none", "summary": _not_analysed(result), "advice": ""}
    advice, change = Advice(found, _labels(result)), found.revision
    what = change and advice.change(change.pair, change.entry)
    ask = f"Change {what}; the recomputed weights are efficient." if what else ""
    return {"name": name, "kind": _kind(found), "summary": advice.summary(), "advice": ask}


def _item(result: Result) -> dict[str, Any]:
    (reading, found), labels = result, _labels(result)
    name = isolated(result.name)
    if found is None:
        return {"name": name, "kind": "none", "verdict": _not_analysed(result), "found": False}
    advice, words = Advice(found, labels), Words(found, labels)
    drawable = found.outline and len(labels) <= MAX_DRAWN
    origin = "" if found.is_group else f"Found at {isolated(reading.where)}."
    return {
        "name": name,
        "kind": _kind(found),
        "verdict": advice.verdict(),
        "found": True,
        "steps": list(advice.steps()),
        "warnings": list(advice.warnings()),
        "labels": labels,
        "bars": _bars(found),
        "rows": [row[1:] for row in words.judgements().rows] if found.has_matrix else [],
        "fix": found.fix.pair if found.fix else (),
        "revision": found.revision.pair if found.revision else (),
        "notes": [origin, *map(printable, reading.notes), words.rounding()],
        "sections": words.sections(),
        # The drawing comes from a template that has escaped its own labels.
        "drawing": Markup(drawing.svg(found, reading.labels)) if drawable else "",
    }


def _bars(found: Findings) -> list[dict[str, Any]]:
    """Give each item a bar for each vector: its share of the weight, against the greatest share."""
    named = ("now", found.weights), ("dominating", found.dominating)
    vectors = [(name, vector.shown, shares(vector.shown)) for name, vector in named if vector]
    most = max((max(widths) for *_, widths in vectors), default=1)
    return [
        {
            "name": name,
            "figures": list(map(write, shown)),
            "widths": [100 * x / most for x in widths],
        }
        for name, shown, widths in vectors
    ]


def _group(group: Group) -> dict[str, Any]:
    found, spreads, labels = group.aggregate.found, group.spread(), _labels(group.aggregate)
    marks = shares(found.weights.shown) if found and found.weights and spreads else []
    most = max([*marks, *(spread.greatest for spread in spreads)], default=1)
    return {
        "tally": tally(group.counts, "respondent", "respondents"),
        "item": _item(group.aggregate),
        "labels": labels,
        "spreads": [(spread, [100 * x / most for x in spread]) for spread in spreads],
        "marks": [100 * x / most for x in marks],
        "most": f"{most:.3g}",
    }


def _kind(found: Findings) -> str:
    return "good" if found.efficient else "bad" if found.inefficient else "none"


def _not_analysed(result: Result) -> str:
    return f"Not analysed: {printable(result.error or '')}."


def _labels(result: Result) -> list[str]:
    return list(map(isolated, result.reading.labels))
