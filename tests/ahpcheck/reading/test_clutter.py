"""A known matrix among titles, citations and other tables is found alone, or nothing is judged."""

import csv
import json
import random
from fractions import Fraction as F

import numpy as np
import pytest

from ahpcheck import read_matrices
from properties.strategies.families import SAATY
from refimpl import InputError, ReciprocalMatrix
from refimpl.matrices import pairs
from tests.ahpcheck.reading import writers

NAMES = ["Cost", "Range", "Comfort", "Top speed", "Größe", "R&D", "CO2 [t]"]
SITES = ["North", "South", "East", "West", "Centre", "Coast"]
PROSE = [
    "Source: our workshop [{a}]",
    "[{a}] Round {b} of the survey, pages {a}-{c}.",
    "The scale is the usual one [[1]], see also [{a}, {b}] and [{a}][{b}].",
    "Table {a}. Judgements (n = {b})",
    "As agreed (Board, minutes, {a}) in ({a}, {b}), ({c}, 1)",
    "Values run from 1/9 to 9 (1)",
    "Cost vs Range",
    "Version,{a}",
    "Filled in by,Ann,{a}",
    "{a}",
    "1",
    "Budget & plan \\ draft {a}",
]


def prose(rng):
    return rng.choice(PROSE).format(**{key: rng.choice([1, 1, 2, 3, 9]) for key in "abc"})


def other_table(rng):
    """Draw ratings, prices or correlations. A square of ratings never has 1 all down it."""
    height, width = rng.sample(range(2, 7), 2)
    kind = rng.choice(["ratings", "ratings", "prices", "correlations", "people"])
    if kind == "correlations":
        upper = {pair: rng.choice(["0.5", "0.2", "0.81"]) for pair in pairs(height)}
        cells = [
            [upper.get((min(i, j), max(i, j)), "1") for j in range(height)] for i in range(height)
        ]
        return [["", *SITES[:height]], *([s, *row] for s, row in zip(SITES, cells, strict=False))]
    if kind == "people":
        people = (
            [name, rng.choice(SITES), str(rng.randint(1, 60))] for name in ("Ann", "Bo", "Cy")
        )
        return [["Name", "Office", "Years"], *people][:height]
    values = ["1", "1", "2", "3", "5", "0.5"] if kind == "ratings" else ["120", "99.5", "1", "34"]
    header = ["Site", *(f"Score {k + 1}" for k in range(width))]
    return [header, *([site, *rng.choices(values, k=width)] for site in SITES[:height])]


def labelled(labels, rows):
    return [["", *labels], *([x, *row] for x, row in zip(labels, rows, strict=True))]


def derived_table(rng, matrix, labels):
    """Draw what a spreadsheet works out from the matrix, whole or as a half, named or not."""
    a = np.array(matrix, dtype=float)
    w = rng.choice([a.prod(axis=1) ** (1 / len(a)), (a / a.sum(axis=0)).sum(axis=1)])
    ratios = np.outer(w, 1 / w)
    errors = np.maximum(a / ratios, ratios / a)
    table = rng.choice([a / a.sum(axis=0), a @ a, np.log(a), ratios, a / ratios, np.triu(errors)])
    rows = [[f"{x:.4f}" if x else "" for x in row] for row in table]
    if rows[0][1] in ("0.5000", "1.0000", "2.0000"):
        return prose(rng)  # nothing would tell such a table from typed judgements
    return labelled(labels, rows) if rng.random() < 0.6 else rows


def unused_template(rng, matrix, labels):
    n, below = len(labels), rng.choice(["", "0", "#DIV/0!"])
    return labelled(labels, [[*[below] * k, "1", *[""] * (n - k - 1)] for k in range(n)])


def foreign_names(rng, matrix, labels):
    return [SITES[: len(labels)]]


def worded(x, a, b):
    return (
        f"Equal weight for {a} and {b}" if x == 1 else f"{a} ({x})" if x > 1 else f"{b} ({1 / x})"
    )


def own_table(rng, matrix, labels):
    n, spell = len(matrix), rng.choice([str, lambda x: f"{float(x):.3g}"])
    form = rng.choice(
        ["matrix", "matrix", "leftwards", "triples", "survey", "worded"][: 3 if n == 2 else 6]
    )
    if form == "triples":
        return [[labels[i], labels[j], spell(matrix[i, j])] for i, j in pairs(n)]
    header = ["Name", *(f"{labels[i]} vs {labels[j]}" for i, j in pairs(n))]
    if form == "survey":
        return [header, ["Ann", *map(spell, matrix.upper)]]
    if form == "worded":
        return [header, ["Ann", *(worded(matrix[i, j], labels[i], labels[j]) for i, j in pairs(n))]]
    rows = labelled(labels, (map(spell, row) for row in matrix))
    return [row[::-1] for row in rows] if form == "leftwards" else rows


def as_text(write):
    return lambda parts: "\n\n".join(
        part if isinstance(part, str) else write(part).rstrip() for part in parts
    )


def as_code(parts):
    return as_text(writers.python)([f"# {x}" if isinstance(x, str) else x for x in parts])


def as_json(parts):
    foreign = {"alternatives": SITES[:3], "experts": SITES[:4], "refs": [1], "single": [[1]]}
    return json.dumps({**foreign, "goal": {f"part{k}": part for k, part in enumerate(parts)}})


def as_workbook(parts):
    tables = (list(csv.reader([x])) if isinstance(x, str) else x for x in parts)
    sheet, spare = [row for table in tables for row in (*table, [])], labelled(SITES, ["1" * 6] * 6)
    return writers.xlsx({"S": sheet, "T": [["1"]], "Spare": spare})


FORMS = {
    "csv": as_text(writers.delimited),
    "semicolons": as_text(lambda rows: writers.delimited(rows, ";")),
    "tabs": as_text(lambda rows: writers.delimited(rows, "\t")),
    "aligned": as_text(writers.aligned),
    "markdown": as_text(writers.markdown),
    "latex": as_text(writers.latex),
    "python": as_code,
    "json": as_json,
    "workbook": as_workbook,
}


def cluttered(form, seed):
    rng = random.Random(f"{form} {seed}")
    n = rng.randint(2, 5)
    upper = rng.choices([*SAATY, *[F(1)] * 5], k=n * (n - 1) // 2)
    matrix = ReciprocalMatrix.from_upper([2, *upper[1:]] if form == "workbook" else upper)
    labels = tuple(rng.sample(NAMES, n))
    parts = [rng.choice([prose, other_table])(rng) for _ in range(rng.randint(1, 5))]
    # The ratios of a consistent matrix's weights are a mere copy of it, and would be judged.
    if abs(np.linalg.eigvals(np.array(matrix, dtype=float))).max() > n + 0.1:
        kinds = rng.choices([derived_table, derived_table, unused_template, foreign_names], k=2)
        parts += [kind(rng, matrix, labels) for kind in kinds]
    parts.insert(rng.randint(0, len(parts)), own_table(rng, matrix, labels))
    data = FORMS[form](parts)
    return data if isinstance(data, bytes) else data.encode(), (labels, matrix)


def judged(data):
    try:
        return [(r.labels, r.matrix) for r in read_matrices(data) if r.matrix]
    except InputError:
        return []


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
def test_only_the_users_matrix_is_judged(form):
    count, found = 6 if form == "workbook" else 40, 0
    for seed in range(count):
        data, own = cluttered(form, seed)
        matrices = judged(data)
        assert matrices in ([own], []), data
        found += bool(matrices)
    assert found >= 0.9 * count


@pytest.mark.slow
def test_clutter_alone_is_never_judged():
    rng = random.Random(0)
    for form in sorted(FORMS.keys() - {"workbook"}) * 15:
        parts = [other_table(rng), *(rng.choice([prose, other_table])(rng) for _ in range(2))]
        text = FORMS[form](parts)
        assert judged(text.encode()) == [], text
