"""A known matrix among titles, citations and other tables is found alone, or nothing is judged."""

import csv
import json
import random
from fractions import Fraction as F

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


def own_table(rng, matrix, labels):
    n, spell = len(matrix), rng.choice([str, lambda x: f"{float(x):.3g}"])
    form = rng.choice(["matrix", "matrix", "leftwards", "triples", "survey"][: 3 if n == 2 else 5])
    if form == "triples":
        return [[labels[i], labels[j], spell(matrix[i, j])] for i, j in pairs(n)]
    if form == "survey":
        header = ["Name", *(f"{labels[i]} vs {labels[j]}" for i, j in pairs(n))]
        return [header, ["Ann", *map(spell, matrix.upper)]]
    rows = [["", *labels], *([x, *map(spell, row)] for x, row in zip(labels, matrix, strict=True))]
    return [row[::-1] for row in rows] if form == "leftwards" else rows


def as_text(write):
    return lambda parts: "\n\n".join(
        part if isinstance(part, str) else write(part).rstrip() for part in parts
    )


def as_code(parts):
    return as_text(writers.python)([f"# {x}" if isinstance(x, str) else x for x in parts])


def as_json(parts):
    return json.dumps({"refs": [1], **{f"part{k}": part for k, part in enumerate(parts)}})


def as_workbook(parts):
    tables = (list(csv.reader([x])) if isinstance(x, str) else x for x in parts)
    return writers.xlsx({"S": [row for table in tables for row in (*table, [])], "T": [["1"]]})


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
    matrix = ReciprocalMatrix.from_upper(rng.choices([*SAATY, *[F(1)] * 5], k=n * (n - 1) // 2))
    labels = tuple(rng.sample(NAMES, n))
    parts = [rng.choice([prose, other_table])(rng) for _ in range(rng.randint(1, 5))]
    parts.insert(rng.randint(0, len(parts)), own_table(rng, matrix, labels))
    data = FORMS[form](parts)
    return data if isinstance(data, bytes) else data.encode(), (labels, matrix)


def judged(data):
    try:
        return [(r.labels, r.matrix) for r in read_matrices(data) if r.matrix]
    except InputError:
        return []


@pytest.mark.parametrize("form", FORMS)
def test_only_the_users_matrix_is_judged(form):
    count, found = 10 if form == "workbook" else 60, 0
    for seed in range(count):
        data, own = cluttered(form, seed)
        matrices = judged(data)
        assert matrices in ([own], []), data
        found += bool(matrices)
    assert found >= 0.9 * count


def test_clutter_alone_is_never_judged():
    rng = random.Random(0)
    for form in sorted(FORMS.keys() - {"workbook"}) * 30:
        parts = [other_table(rng), *(rng.choice([prose, other_table])(rng) for _ in range(2))]
        text = FORMS[form](parts)
        assert judged(text.encode()) == [], text
