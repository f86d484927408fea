"""The files of `files/`, each saved in many ways, and forms like them."""

import csv
import json
from fractions import Fraction as F
from pathlib import Path

import pytest

from ahpcheck import read_matrices
from refimpl import InputError, ReciprocalMatrix
from tests.ahpcheck.reading import writers
from tests.ahpcheck.reading.test_reading import ABC, LABELLED, changed_sheet, error, read

FILES = Path(__file__).with_name("files")
U = ReciprocalMatrix.from_upper
M, SMALL = U(["1/2", 1, 2, 1, "1/2", 1]), U([3, 5, 2])
CARS = ("Cost", "Range", "Comfort", "Style")
THREE = [M, U([3, 5, 7, 2, 3, 2]), U([1] * 6)]
SAVERS = {
    "commas": lambda rows: writers.delimited(rows).encode("utf-8-sig"),
    "semicolons": lambda rows: writers.delimited(rows, ";").replace(".", ",").encode("cp1252"),
    "tabs": lambda rows: writers.delimited(rows, "\t").encode("utf-16"),
    "markdown": lambda rows: writers.markdown(rows).encode(),
    "json": lambda rows: writers.json_rows(rows).encode(),
    "xlsx": lambda rows: writers.xlsx({"S": rows}),
    "xls": lambda rows: writers.xls({"S": rows}),
    "ods": lambda rows: writers.ods({"S": rows}),
}
TEXTS, BOOKS = list(SAVERS)[:-3], list(SAVERS)[-3:]


def saved(name, saver):
    text = (FILES / name).read_text()
    return SAVERS[saver](
        list(csv.reader(text.splitlines(), delimiter="\t" if "\t" in text else ","))
    )


@pytest.mark.parametrize(
    "saver", [*TEXTS, *(pytest.param(x, marks=pytest.mark.slow) for x in BOOKS)]
)
@pytest.mark.parametrize(
    ("name", "matrices"),
    [
        ("citation.csv", [M]),
        ("labels-right.csv", [M]),
        ("padded.csv", [M]),
        ("survey-vs.csv", THREE),
        ("survey-signed.csv", [*THREE, None]),
        ("survey-side.csv", [U(["1/2", 1, "1/3"]), U([5, 7, 2])]),
    ],
)
def test_tables(name, matrices, saver):
    readings = read_matrices(saved(name, saver), signs="negative-first")
    assert [reading.matrix for reading in readings] == matrices
    assert {reading.labels for reading in readings} == {CARS[: len(matrices[0])]}


@pytest.mark.parametrize("saver", ["commas", "semicolons", "markdown", "json", "xlsx"])
@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("ratings.csv", "no comparison matrix was found"),
        ("fuzzy.csv", "fuzzy triples .* not supported"),
        ("survey-signed.csv", "negative-first .* Cost is 2 times Style.* Style is 2 times Cost"),
    ],
)
def test_refused_tables(name, message, saver):
    with pytest.raises(InputError, match=message) as refusal:
        read_matrices(saved(name, saver))
    assert "--range" not in str(refusal.value)


def test_places_in_markdown_are_lines():
    text = (FILES / "footnote.md").read_text()
    assert (read(text).where, read(text).matrix) == ("lines 5 to 8", M)
    assert "cell 3 of line 5 (Cost vs Range) is 1/3" in error(text.replace("1/2", "1/3", 1))


def test_pairs_in_json_are_fractions():
    readings = read_matrices(FILES / "fraction-pairs.json")
    assert [reading.matrix for reading in readings] == [M, U([1])]
    assert readings[0].labels == CARS
    assert read("[[[1, 1], [1, 2]], [[2, 1], [1, 1]]]").matrix == U(["1/2"])
    assert read('[[1, {"num": 1, "den": 2}], [2, 1]]').matrix == U(["1/2"])
    stack = read_matrices(b"[[[1, 2], [0.5, 1]], [[1, 1], [1, 1]]]")
    assert [reading.matrix for reading in stack] == [U([2]), U([1])]


@pytest.mark.parametrize(
    "text",
    [
        "m:\n  - [A, B, 3]\n  - [A, C, 5]\n  - [B, C, 2]",
        "m = {('A', 'B'): 3, ('A', 'C'): 5,\n     ('C', 'B'): 1/2}",
        "First,Second,Chosen,Strength\nA,B,A,3\nA,C,A,5\nC,B,B,2",
        "Filled in by,Ann,9\n\nA,B,3\nA,C,5\nB,C,2",
        "1,3,5,0\n1/3,1,2,0\n1/5,1/2,1,0\n0,0,0,0",
        "1,3,5,0\n0,1,2,0\n0,0,1,0\n0,0,0,1",
        ",A,B,C,C4\nA,1,3,5,\nB,1/3,1,2,\nC,1/5,1/2,1,\nC4,#DIV/0!,#DIV/0!,#DIV/0!,1",
        ",A,B,C,0\nA,1,3,5,1\nB,1/3,1,2,1\nC,1/5,1/2,1,1\n0,1,1,1,1",
        '```json\n// ours\n{"m": [[1, 3, 5], [[1.0, 3.0], 1, 2], [0.2, 0.5, 1],],}\n```',
        "Ann,Bo,Cy\n7,7,8\n\n1,3,5\n1/3,1,2\n1/5,1/2,1",
        "5,3,1\n2,1,1/3\n1,1/2,1/5",
        "W,C,B,A,\n0.648,5,3,1,A\n0.23,2,1,,B\n0.122,1,,,C",
        ",A-B,A-C,B-C\nA-B,1,3,5\nA-C,1/3,1,2\nB-C,1/5,1/2,1",
        "Scale,9,7,5,3,1,3,5,7,9\n\n,A,B,C\nA,1,3,5\nB,1/3,1,2\nC,1/5,1/2,1",
    ],
)
def test_more_forms(text):
    assert read(text).matrix == SMALL


def test_padding_is_said_and_a_named_item_is_no_padding():
    assert "unused rows and columns, 2 of each" in read(FILES / "padded.csv").notes[0]
    assert "not positive" in error(",A,B,Style\nA,1,3,0\nB,1/3,1,0\nStyle,0,0,1")


def test_a_sheet_may_run_both_ways_and_cells_keep_their_names():
    text = "C,B,A,\n5,3,1,A\n2,1,1/4,B\n1,1/2,1/5,C\n\n" + writers.delimited(LABELLED)
    bad, good = read_matrices(text.encode())
    assert (bad.where, bad.labels, good.matrix) == ("A2:C4", ABC, SMALL)
    assert bad.error.startswith("cell B2 (A vs B) is 3 but cell C3 (B vs A) is 1/4")


@pytest.mark.parametrize(
    "text",
    [
        "See [1] and (Smith, Jones, 3).",
        "[1] Saaty, The scale [[1]]",
        "As in (1, 1), (1, 1) above.",
        "Site,Q1,Q2\nNorth,1,1\nSouth,1,1",
        "Name,City,Age\nAnn,Paris,3",
        "Site,P,Q,R,S,T\nu,7,1,2,3,4\nv,5,0.5,1,2,6\nw,2,1/3,0.5,1,8\nx,3,3,4,9,2\ny,2,2,5,5,7",
        '{"refs": [1], "list": [["Cost", "Cost", 1]]}',
    ],
)
def test_what_only_looks_like_a_matrix(text):
    assert error(text).startswith("no comparison matrix was found")


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("Say [[1, 2], [1/2, 1]].\n\n" + writers.markdown(LABELLED), "line 1"),
        (writers.delimited(LABELLED) + "\nMore\nAnn,1/2,3,4", "B7:D7"),
        ("A,B,3\nA,C,5\nB,C,2\n\nVan,Estate,3", "A5:C5"),
        (json.dumps({"m": LABELLED, "upper": ["1/2", 1, 2]}), "$.upper"),
        (
            "F = [[(1,1,1), (2,3,4)], [(1/4,1/3,1/2), (1,1,1)]]\n" + writers.python(LABELLED),
            "fuzzy",
        ),
    ],
)
def test_judgements_that_are_not_read_get_a_note(text, place):
    reading = read(text)
    assert reading.matrix == SMALL
    assert any(note.startswith("Not judged") and place in note for note in reading.notes)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (',A,B\nA,"(1,1,1)","(2,3,4)"\nB,"(1/4,1/3,1/2)","(1,1,1)"', "fuzzy"),
        (";A;B\nA;1,1,1;2,3,4\nB;0.25,0.33,0.5;1,1,1", "fuzzy"),
        (',A,B,C\nA,1,"(2,3,4)","(4,5,6)"\nB,,1,"(1,2,3)"\nC,,,1', "fuzzy"),
        ("A,1,2\n,1,3\n,1,4\nB,1/4,1\n,1/3,1\n,1/2,1", "fuzzy"),
        ("[[U, U, U], [U, U, [1,2,3]], [U, [0.33,0.5,1], U]]".replace("U", "[1,1,1]"), "fuzzy"),
        ("a,b,l,m,u\nA,B,2,3,4\nA,C,4,5,6\nB,C,1,2,3", "fuzzy"),
        ("[[[1, 1], [2, 4]], [[0.25, 0.5], [1, 1]]]", "interval"),
        (",9,7,5,3,1,3,5,7,9,\nA,,,x,,,,,,,B\nA,,,,,,x,,,,C\nB,,,,,x,,,,,C", "tick marks"),
        ("No,,9,7,5,3,1,3,5,7,9,\n1,A,,,1,,,,,,,B\n2,A,,,,1,,,,,,C\n3,B,,,,,1,,,,,C", "tick marks"),
        (",,9,7,5,3,1,1/3,1/5,1/7,1/9\nA,B,,x\nA,C,,,,,,x\nB,C,x", "tick marks"),
        ("A,9,7,X,3,1,3,5,7,9,B\nA,9,7,5,3,1,(3),5,7,9,C", "tick marks"),
        (",Much,Some,Equal,Some,Much,\nA,,✓,,,,B\nA,,,,✓,,C\nB,,,✓,,,C", "tick marks"),
        ("set top_net [getTopNet $net]\n 1.0 2.0\n 0.5 1.0", "SuperDecisions"),
    ],
)  # fmt: skip
def test_unsupported_forms_are_named(text, name):
    message = error(text)
    assert name in message
    assert "not supported" in message
    assert "--" not in message


def test_a_crisp_matrix_that_starts_like_a_fuzzy_one():
    matrix = U([1, 1, "1/2", 1, 1, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1])
    assert read(str(matrix)).matrix == matrix


@pytest.mark.parametrize(
    "text",
    [
        "A,B,1\nA,C,1\nA,D,1\nB,C,2\nB,D,3\nC,D,5",
        "-,1,1,1\n,-,2,3\n,,-,5\n,,,-",
        "i,j,v\n1,2,1\n1,3,1\n1,4,1\n2,3,2\n2,4,3\n3,4,5",
    ],
)
def test_crisp_judgements_that_ascend_in_threes(text):
    assert read(text).matrix == U([1, 1, 1, 2, 3, 5])


def test_r_fills_a_matrix_by_columns():
    assert "takes these rows for columns" in error("A <- matrix(c(\n1,3,\n1/3,1\n), nrow = 2)")
    assert read("A <- matrix(c(\n1,3,\n1/3,1\n), 2, byrow = TRUE)").matrix == U([3])


@pytest.mark.parametrize("write", [writers.xlsx, writers.xls, writers.ods])
def test_a_typed_decimal_opposite_a_formula(write):
    rows = [["1", "0.333", "1/0.14"], ["1/0.333", "1", "1.23"], ["0.14", "1/1.23", "1"]]
    data = write({"S": rows})
    assert read(data).matrix == U(["1/3", 7, "1.23"])
    assert read(data).notes == ("Read 3.003003 as 3, 0.333 as 1/3, 0.14 as 1/7, 7.142857 as 7.",)
    assert read(data, literal=True).matrix == U(["0.333", 1 / F("0.14"), "1.23"])


def test_notes_have_no_long_fractions():
    assert read("1,3.1416\n0.318,1").notes == ("Read 0.318 as 1/3.1416.",)
    assert read("1,3.14159265358979\n0.318,1").notes == ("Read 0.318 as 1/3.14159265358979.",)


@pytest.mark.slow
def test_error_values_in_workbooks():
    rows = [*LABELLED[:3], ["C", "#DIV/0!", "1/2", "1"]]
    for data in (writers.xlsx({"S": rows}), writers.delimited(rows), writers.ods({"S": rows})):
        assert "cell B4 (C vs A) holds '#DIV/0!', which is a spreadsheet's error" in error(data)
    assert "is empty or an error value such as #DIV/0!" in error(writers.xls({"S": rows}))
    uncomputed = changed_sheet(
        writers.xlsx({"S": LABELLED}), lambda xml: xml.replace(b"<v>0.2</v>", b"<f>1/D2</f>")
    )
    assert "a formula that was saved without its value" in error(uncomputed)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["1,{}\n1,1", "[[1, {}], [1, 1]]", "A = [1 0.{}; 1 1]"])
def test_a_cell_of_millions_of_digits(form):
    assert "has more than 1000 digits" in error(form.format("7" * 3_000_000))
