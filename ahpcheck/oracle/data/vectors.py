"""The fixed test vectors. Their inputs are in vectors.toml; refimpl supplies the answers."""

import json
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

import refimpl
from ahpcheck.oracle.cases import AnyCase, Group
from ahpcheck.oracle.data.tables import known_tables
from ahpcheck.oracle.judges.tolerance import gaps
from properties.cases import Case
from refimpl import ReciprocalMatrix, Weights, to_decimal
from refimpl.internal import RANDOM_INDEX, to_text

DIGITS = 40


@dataclass(frozen=True)
class Vector:
    """A released case. Its id is never reused, and its content never changes."""

    id: str
    reason: str
    flags: tuple[str, ...]
    case: AnyCase


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("vectors.toml").read_text("utf-8"))


@cache
def load_vectors(section: str = "vectors") -> tuple[Vector, ...]:
    """Load `vectors`, which every operation gets, or `methods` or `groups`."""
    return tuple(
        Vector(name, entry["reason"], tuple(entry["flags"]), _case(entry))
        for name, entry in _catalogue()[section].items()
    )


def all_vectors() -> tuple[Vector, ...]:
    return *load_vectors(), *load_vectors("methods"), *load_vectors("groups")


def schema() -> Any:
    return json.loads(files(__package__).joinpath("vectors.schema.json").read_text("utf-8"))


def document() -> dict[str, Any]:
    """Return the whole vector file."""
    tables = {
        name: {
            "source": t.source,
            "values": {str(n): to_text(x) for n, x in t.values.items() if n <= 21},
        }
        for name, t in known_tables().items()
    }
    return {
        "format": 1,
        "flags": _catalogue()["flags"],
        "vectors": list(map(_record, load_vectors())),
        "methods": list(map(_methods_record, (*load_vectors(), *load_vectors("methods")))),
        "groups": list(map(_group_record, load_vectors("groups"))),
        "random_indices": tables,
        "schema": schema(),
    }


def _case(entry: dict[str, Any]) -> AnyCase:
    if "uppers" in entry:
        return Group(tuple(ReciprocalMatrix.from_upper(upper.split()) for upper in entry["uppers"]))
    weights = Weights(entry["weights"].split()) if "weights" in entry else None
    return Case(ReciprocalMatrix.from_upper(entry["upper"].split()), weights)


def _heading(vector: Vector) -> dict[str, Any]:
    return {"id": vector.id, "reason": vector.reason, "flags": list(vector.flags)}


def _methods_record(vector: Vector) -> dict[str, Any]:
    assert isinstance(vector.case, Case)
    a = vector.case.matrix
    ratio = refimpl.consistency_ratio(a) if len(a) <= max(RANDOM_INDEX) else None
    return {
        **_heading(vector),
        **Case(a).to_json(),
        "consistency_index": _decimal(refimpl.consistency_index(a), DIGITS),
        "consistency_ratio": None if ratio is None else _decimal(ratio, DIGITS),
        "geometric_mean": [_decimal(w, DIGITS) for w in refimpl.geometric_mean(a)],
        "column_average": [_decimal(w, DIGITS) for w in refimpl.column_average(a)],
    }


def _group_record(vector: Vector) -> dict[str, Any]:
    assert isinstance(vector.case, Group)
    rows = [[_decimal(x, DIGITS) for x in row] for row in refimpl.aggregate(vector.case.matrices)]
    return {**_heading(vector), **vector.case.to_json(), "aggregate": rows}


def _record(vector: Vector) -> dict[str, Any]:
    assert isinstance(vector.case, Case)
    matrix, weights = vector.case.matrix, vector.case.weights
    perron = refimpl.perron_vector(matrix)
    record = _heading(vector) | vector.case.to_json()
    record["perron"] = {
        "root": _decimal(refimpl.perron_root(matrix), DIGITS),
        "vector": [_decimal(w, DIGITS) for w in perron],
        **_verdict(matrix, perron),
    }
    if weights:
        record["given"] = given = _verdict(matrix, weights)
        if not given["efficient"]:
            scores = refimpl.closest_perturbation(matrix, weights).scores
            given["fixes"] = [
                {"pair": [i, j], "entry": to_text(weights[i] / weights[j]), "score": to_text(score)}
                for (i, j), score in scores.items()
            ]
    return record


def _verdict(matrix: ReciprocalMatrix, weights: Weights) -> dict[str, Any]:
    components = refimpl.condensation(matrix, weights).components
    gap = gaps(matrix, weights)
    smallest = min((g for g in gap.values() if g > 0), default=None)
    return {
        "efficient": len(components) == 1,
        "components": [list(part) for part in components],
        "ties": [[i, j] for (i, j), g in gap.items() if i < j and g == 0],
        "smallest_gap": smallest and _decimal(smallest, 3),
    }


def _decimal(number: refimpl.Number, digits: int) -> str:
    """Write exactly this many digits, so that the text depends on the value alone."""
    return f"{to_decimal(number, digits):.{digits - 1}e}" if number else "0"
