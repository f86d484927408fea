"""The report as JSON values. Vertices count from 0, and numbers are strings.

A part that is undecided has no key of its own, and is named under `undecided`.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ahpcheck.report.findings import Consistency, Findings, Vector
from ahpcheck.report.short_numbers import write
from ahpcheck.report.survey import Group, Result
from ahpcheck.report.wording import figure
from refimpl import Number
from refimpl.internal import to_text

Items = Iterator[tuple[str, Any]]


def document(results: Sequence[Result], groups: Sequence[Group]) -> dict[str, Any]:
    matrices, described = list(map(_result, results)), list(map(_group, groups))
    return {"matrices": matrices} | ({"group": described[0], "groups": described} if groups else {})


def describe(found: Findings) -> dict[str, Any]:
    return {**dict(_facts(found)), **dict(_cures(found)), "undecided": found.undecided}


def _result(result: Result) -> dict[str, Any]:
    names = "where", "title", "respondent", "block", "labels", "notes", "warnings"
    origin = {name: getattr(result.reading, name) for name in names}
    error = {"error": result.error} if result.error else {}
    return origin | error | (describe(result.found) if result.found else {})


def _group(group: Group) -> dict[str, Any]:
    spread = [{name: f"{x:.3g}" for name, x in item._asdict().items()} for item in group.spread()]
    return _result(group.aggregate) | {
        "members": list(group.members),
        "counts": group.counts._asdict(),
        "spread": spread,
    }


def _facts(found: Findings) -> Items:
    if found.verdict:
        yield "efficient", found.efficient
        yield "components", found.verdict.components
    if found.has_matrix:
        yield "matrix", [list(map(to_text, row)) for row in found.matrix]
        yield "matrix_rounded", found.matrix_is_rounded
    yield "weights_from", "given" if found.given else "perron"
    if found.weights:
        yield from _vector(found.weights, found.ranks).items()
    if found.verdict and "could_flip" not in found.undecided:
        yield "could_flip", bool(found.could_flip)
    if found.agrees_with is not None:
        yield "agrees_with", found.agrees_with
    if found.consistency:
        yield from _consistency(found, found.consistency).items()
    yield "random_index", found.random_index and write(found.random_index)
    if found.cycle:
        yield "cycle", found.cycle


def _cures(found: Findings) -> Items:
    if better := found.dominating:
        factors = {"factors": better.factors and _written(better.factors)}
        gains = {"improved_pairs": found.gains.pairs} if found.gains else {}
        yield "dominating", factors | _vector(better, found.dominating_ranks) | gains
    for name, change in ("revision", found.revision), ("gentle_revision", found.gentle_revision):
        if name in found.finished:
            yield name, change and {"pair": change.pair, "entry": to_text(change.entry)}
        if change:
            yield f"after_{name}", _consistency(found, change.consistency)
    if found.fix:
        lasts = {} if found.fix_lasts is None else {"own_perron_vector_efficient": found.fix_lasts}
        yield "fix", {"pair": found.fix.pair, "entry": write(found.fix.entry)} | lasts
    if found.extension and found.weights:
        weights = _written((*found.weights.shown, found.extension.weight))
        yield "extension", {"column": _written(found.extension.column), "weights": weights}
    if found.repair:
        steps = {"steps": found.repair.steps}
        yield "repair", _vector(found.repair.vector, found.repair_ranks) | steps


def _consistency(found: Findings, consistency: Consistency) -> dict[str, Any]:
    return {
        "perron_root": figure(consistency.root),
        "consistency_ratio": figure(consistency.value) if found.has_ratio else None,
        "inconsistent": consistency.is_high if found.has_ratio else None,
    }


def _vector(vector: Vector, ranks: Sequence[int] | None) -> dict[str, Any]:
    shown = {"weights": _written(vector.shown), "rounded": vector.is_rounded}
    if vector.printed_matrix_only:
        shown["printed_matrix_only"] = True
    return shown | ({"ranks": ranks} if ranks else {})


def _written(numbers: Iterable[Number]) -> list[str]:
    return list(map(write, numbers))
