"""Files that could mislead a reader: those of `misleading/`, and more of each kind."""

import json
import random
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path
from types import MappingProxyType

import numpy as np
import pytest

from ahpcheck import read_matrices
from ahpcheck.reading import deciding
from ahpcheck.reading.formats import detection
from tests.ahpcheck.reading import writers
from tests.ahpcheck.reading.test_corpus import CORPUS
from tests.ahpcheck.reading.test_reading import ABC, LABELLED, NUMBERS, M, U, error, read

FILES = Path(__file__).with_name("misleading")
LAPTOP = U(["6/5", 4, 9, 7, 5, 4])
TABLE = writers.delimited(LABELLED)
ROWS = "[[1, 3, 5], [0.33, 1, 2], [0.2, 0.5, 1]]"


@pytest.mark.slow
def test_recognisers_change_no_grid_and_their_order_is_of_no_account():
    rng, contested = random.Random(0), 0
    texts = [case["text"] for case in CORPUS if not case["signs"]][::3]
    texts += [path.read_text() for path in sorted(FILES.glob("*.csv"))]
    texts += ["1,1,1\n1,1,1\n1,1,1", "1,3,5\n0,1,2\n0,0,1", "A,B,A\nB,1,1,B\nA,1,1,A"]
    for text in texts:
        layout = next(detection.content(text.encode(), None, None).layouts())
        grids = [replace(grid, cells=MappingProxyType(grid.cells)) for grid in layout]
        proposed = [c for grid in grids for c in deciding.propose(grid)]
        decision = deciding.settle(grids, proposed)
        contested += len(proposed) > len(decision.judged + decision.others)
        for other in (proposed[::-1], rng.sample(proposed, len(proposed))):
            again = deciding.settle(grids, other)
            assert again.judged == decision.judged, text
            assert [c.name for c in again.others] == [c.name for c in decision.others], text
    assert contested > 20


@pytest.mark.slow
def test_the_misleading_files(ahpcheck):
    def matrices(name):
        run = ahpcheck("analyze", FILES / name, "--json")
        assert run.status == 0
        return run.json["matrices"]

    ratios = [float(m["consistency_ratio"]) for m in matrices("equal-answers-as-header.csv")]
    assert ratios == pytest.approx([0, 0.253, 0.0449], rel=2e-3)
    pairs = [(len(m["labels"]), m["efficient"]) for m in matrices("word-separator.csv")]
    assert pairs == [(4, True)] * 2
    assert [m["where"] for m in matrices("scratch-as-matrix.csv")] == ["B2:D4"]
    goal, *criteria = read_matrices(FILES / "json-tree-labels.json")
    assert (goal.title, goal.labels) == ("Trip", ("Fare", "Time", "Rest", "View"))
    assert {reading.labels for reading in criteria} == {("Ferry", "Train", "Coach", "Flight")}
    named = read(FILES / "names-beyond-index.csv")
    assert (named.labels[0], named.matrix) == ("Taste", LAPTOP)
    assert read(FILES / "operator-elsewhere.md").matrix == M
    assert read(FILES / "noisy-third.xlsx").matrix == U([2, "1/3", 4, "1/6", 2, 12])
    assert "not square" in error(FILES / "judgement-row-as-sums.csv")
    assert "the column Rent is missing" in error(FILES / "judgement-row-as-sums.csv")
    assert "No comparisons were recognised" in error(FILES / "flags-as-triples.csv")
    assert "such as 'A vs B'" in error(FILES / "star-headings.csv")


@pytest.mark.slow
def test_the_misleading_workbooks():
    helped = read(FILES / "helper-tables.xlsx")
    assert (helped.where, "Rater1!B8:E11" in helped.notes[0]) == ("Rater1!B2:E5", True)
    assert len(read(FILES / "helper-tables.xlsx", cell_range="Rater1!B8:E11").matrix) == 4
    first = read(FILES / "blank-block-div0.xlsx")
    assert (first.title, first.matrix) == ("Rater 1", M)
    assert "Rater 2 at Sheet!B7:D9 (not filled in)" in first.notes[0]
    assert "not filled in" in error(FILES / "blank-block-div0.xlsx", cell_range="B7:D9")


@pytest.mark.parametrize(
    ("text", "place", "upper"),
    [
        (TABLE + "\n1,1.08,1.44\n,1,1.33\n,,1", "A6:C8", ["1.08", "1.44", "1.33"]),
        (TABLE + "\n,A,B,C\nA,1,1.08,1.44\nB,,1,1.33\nC,,,1", "B7:D9", ["1.08", "1.44", "1.33"]),
        (TABLE + "\n1,2,4\n,1,2\n,,1", "A6:C8", [2, 4, 2]),
        (TABLE + "\n1,1\n1,1", "A6:B7", [1]),
        (TABLE + "\n,A,B,C\nA,-,120,75\nB,,-,93\nC,,,-", "B7:D9", [120, 75, 93]),
        (TABLE + "\n,A,B\nA,1,1\nB,1,1\n\n,A,B\nA,1,1\nB,1,1", "B7:C8", [1]),
        (f'{{"m": {ROWS}, "single": [[1]]}}', "$.single", []),
        (f"A = {ROWS}\nB = [[1]]", "line 2", []),
        ("B = [[1, 2], [1/2, 1]]\n\n" + writers.markdown(LABELLED), "line 1", [2]),
        (writers.markdown(LABELLED) + "\n\n| 1 | 1.7 |\n|--|--|\n| | 1 |", "lines 7 to 9", ["1.7"]),
    ],
)
def test_a_doubtful_table_is_named_and_its_range_judges_it(text, place, upper):
    reading = read(text)
    assert reading.matrix == M
    [note] = [note for note in reading.notes if note.startswith("Not judged")]
    assert place in note
    assert read(text, cell_range=place).matrix == U(upper)


def labelled(array, digits=4):
    rows = ([x, *(f"{y:.{digits}f}" for y in row)] for x, row in zip("PQRS", array, strict=True))
    return writers.delimited([["", *"PQRS"], *rows])


def test_tables_worked_out_from_a_matrix_are_not_judged_but_a_mean_of_experts_is():
    a, b = (np.array(m, dtype=float) for m in (LAPTOP, U([2, 5, 7, 4, 3, 2])))
    for w in (a.prod(axis=1) ** 0.25, (a / a.sum(axis=0)).sum(axis=1)):
        ratios = np.outer(w, 1 / w)
        for table in (ratios, a / ratios, ratios / a):
            for parts in ([labelled(a), labelled(table, 2)], [labelled(table), labelled(a)]):
                reading = read("\n".join(parts))
                assert reading.matrix == LAPTOP
                assert f"(worked out from {reading.where})" in reading.notes[0]
    mean = labelled(np.sqrt(a * b))
    readings = read_matrices("\n".join([labelled(a), labelled(b), mean, mean]).encode())
    assert [reading.error for reading in readings] == [None] * 4


def test_equal_judgements_among_others_are_judged_but_not_an_unused_sheet():
    ones = [["Safety", *ABC], *([x, "1", "1", "1"] for x in ABC)]
    readings = read_matrices(writers.xlsx({"Ann": [*LABELLED, [], *ones], "Spare": ones}))
    assert [reading.where for reading in readings] == ["Ann!B2:D4", "Ann!B7:D9"]
    assert "Spare!B2:D4 (nothing but 1s" in readings[0].notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "Rent,1.5,4,7", "Rent,1.37,4.25,6.8", "Rent,1.5,,7", "Rent,0.4,0.7,3", ",1.5,4,7",
        "Weight,2,3,4", "Total cost,1.5,4,7", "Product quality,0.4,0.7,3",
    ],
)  # fmt: skip
def test_judgements_are_not_left_out_as_sums(text):
    line = text.split(",")
    for rows in ([*LABELLED, line], [LABELLED[0], line, *LABELLED[1:]]):
        for table in (rows, zip(*rows, strict=True)):
            text = writers.delimited(table)
            assert error(text), text
            assert error(text.replace("\n", "\n\n")), text


@pytest.mark.parametrize(
    "column",
    [
        "Aw,1.948,0.690,0.366", "Oran,3.007,3.003,3.001", "Ideal,1,0.354,0.188", "%,64.8,23,12.2",
        "Ranking,1,2,3", "Price,12000,9500,7000", "Vektor,0.61,0.27,0.12", "x,0.60123,0.2712,0.1276",
        "Total,9,3,1", "Weight,0.6,0.25,0.15", "Çarpım,15,0.667,0.1", "Priority,0.6,0.3,0.1",
    ],
)  # fmt: skip
def test_a_line_is_left_out_if_its_heading_or_its_values_show_a_result(column):
    rows = [[*row, cell] for row, cell in zip(LABELLED, column.split(","), strict=True)]
    reading = read(writers.delimited(rows))
    assert (reading.matrix, "Left out the column" in reading.notes[0]) == (M, True)


XYZ = ("X", "Y", "Z")


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ('{"alternatives": XYZ, "criteria_matrix": M}', [NUMBERS]),
        ('{"alternatives": XYZ, "goal": {"preferences": M}}', [NUMBERS]),
        ('{"alternatives": XYZ, "matrix": M}', [XYZ]),
        ('{"criteria": ABC, "alternativeMatrix": M}', [NUMBERS]),
        ('{"criteria": ABC, "matrix": M, "by": {"A": M, "B": M, "note": [1]}}', [ABC, NUMBERS, NUMBERS]),
        ('{"criteria": ABC, "m1": M, "m2": M}', [NUMBERS, NUMBERS]),
        ('{"criteria": ABC, "expert_names": XYZ, "experts": [{"m": M}, {"m": M}]}', [ABC, ABC]),
        ('{"labels": ABC, "rounds": [M, M]}', [ABC, ABC]),
        ('{"labels": ["A", "B"], "part": {"m": M}}', [NUMBERS]),
        ('{"labels": ABC, "criteria": M, "alternatives": [M]}', [ABC, NUMBERS]),
        ('{"criteriaNames": ABC, "alternativeNames": XYZ, "criteriaMatrix": M, "altMatrices": [M]}', [ABC, XYZ]),
        ('{"criteria": ABC, "alternatives": XYZ, "m": {"criteria": M, "subCriteria:A": M, "B": M}}', [ABC, NUMBERS, XYZ]),
        ('{"criteria": ["P", "Q"], "alternatives": XYZ, "matrices": [M, M]}', [XYZ, XYZ]),
        ('{"alternatives": XYZ, "criteria": [{"name": "A", "m": M}, {"name": "B", "m": M}, {"name": "C"}]}', [XYZ, XYZ]),
        ('{"criteria": {"names": ABC, "m": M}, "alternatives": {"names": XYZ, "m": [M]}}', [ABC, XYZ]),
        ('{"alternatives": XYZ, "goal": {"m": M, "children": {"A": {"m": M}, "B": {}, "C": {}}}}', [ABC, XYZ]),
        ('{"criteria": ABC, "alternatives": XYZ, "criteria_matrices": [M, M, M]}', [NUMBERS] * 3),
        ('{"units": XYZ, "types": ["a", "b", "a"], "matrix": M}', [NUMBERS]),
        ("criteria = ABC\nalternatives = XYZ\ncriteria_matrix = np.array(M)\nb_matrix = M", [ABC, XYZ]),
        ("criteria = ABC\nalternatives = XYZ\nfirst = M", [NUMBERS]),
        ("experts = XYZ\nm = M", [NUMBERS]),
        ("criteria = ABC\nm = M", [ABC]),
        ("Pairwise Comparison Matrix\n1 3 5\n1/3 1 2\n1/5 1/2 1", [NUMBERS]),
        ("Our final answers\n1 3 5\n1/3 1 2\n1/5 1/2 1", [NUMBERS]),
        ("Mon,Tue,Wed,Thu,Fri\n1,3,5\n1/3,1,2\n1/5,1/2,1", [NUMBERS]),
        (",A,B,C\nAnn,1,3,5\nAnn,1/3,1,2\nAnn,1/5,1/2,1", [ABC]),
        (",,1,2,3\nA,1,1,3,5\nB,2,1/3,1,2\nC,3,1/5,1/2,1", [ABC]),
        (",A,B,C\n,1,2,3\n1,1,3,5\n2,1/3,1,2\n3,1/5,1/2,1", [ABC]),
        ("No,Item,1,2,3\n1,A,1,3,5\n2,B,1/3,1,2\n3,C,1/5,1/2,1", [ABC]),
    ],
)  # fmt: skip
def test_labels_are_used_only_where_they_belong(text, labels):
    if "[" in text or "ABC" in text or "XYZ" in text:
        for name, value in (("ABC", json.dumps(ABC)), ("XYZ", json.dumps(XYZ))):
            text = text.replace(name, value)
        for before in " [(":
            text = text.replace(f"{before}M", before + ROWS)
    readings = read_matrices(text.encode())
    assert [(r.labels, r.matrix) for r in readings] == [(x, M) for x in labels]


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ("Expert 1\n" + TABLE, "Expert 1"),
        ("Expert,1\n\n" + TABLE, "Expert 1"),
        ("Expert 1" + TABLE, "Expert 1"),
        ("Expert 1\nCost" + TABLE, "Expert 1: Cost"),
        ("Expert 1:\n1 3 5\n1/3 1 2\n1/5 1/2 1", "Expert 1"),
        ("## Expert 1\n\n" + writers.markdown(LABELLED), "Expert 1"),
        (f'{{"experts": [{{"name": "Ann", "data": {{"m": {ROWS}}}}}]}}', "Ann"),
        ("**Cost** (in euros)\n" + TABLE, "Cost (in euros)"),
        ("Criteria" + TABLE, ""),
        ("We met on Monday.\n" + TABLE, ""),
        ("7,8\n9,9\nConsistent\n\n" + TABLE, ""),
    ],
)
def test_titles(text, title):
    assert (read(text).title, read(text).matrix) == (title, M)


@pytest.mark.parametrize(
    "prose", ["**(a, b)** and f(x)^2", "* [a link](x)", "B = transpose(A)", "y = (a + b) ** 2"]
)
def test_an_operator_counts_only_beside_the_matrix(prose):
    assert read(f"{prose}\n\nA = {ROWS}\n\n{prose}").matrix == M
    assert read(f"{prose}\n\n* **{ROWS}** is ours").matrix == M
    assert "remove '.T'" in error(f"{prose}\nA = np.array({ROWS[:-1]},\n], dtype=float).T")
    assert "remove '**'" in error(f"{prose}\nA = np.array({ROWS}) ** -1")


@pytest.mark.parametrize(
    ("text", "form"),
    [
        ("id,own,rent,age\n1,Yes,No,4\n2,No,Yes,2\n3,Yes,No,3\n4,No,Yes,1", "A list"),
        ("Low,High,3\nLow,Low,2\nMid,High,1\nHigh,High,5", "A list"),
        ("Goal,Cost,0.6\nGoal,Use,0.4\nCost,Fuel,0.3\nCost,Tax,0.7\nUse,Room,1", "A list"),
        ("who,a+b,a+c,b+c\nr1,3,5,2\nr2,7,4,6\nr3,2,2,2", "A survey"),
        ("Q1,Q2,Q3\n4,1/3,2\n3,1,5", "A survey"),
        ("Q1,Q2,Q3\nlow,high,low", "A survey"),
        (",A,B,C\nA,0.65,0.67,0.63\nB,0.22,0.22,0.25\nC,0.13,0.11,0.12", "A matrix"),
        (",A,B,C\nA,-,1,1\nB,0,-,1\nC,0,0,-", "A matrix"),
        (",A,B,C\nA,1,3,5\nD,1.5,4,7\nB,1/3,1,2\nC,1/5,1/2,1", "A matrix"),
        ("Expert round 2\n[[1, 1 + 2], [1/3, 1]]", "A matrix"),
        ("5,6\n7,8", "A matrix"),
    ],
)
def test_a_refusal_says_that_nothing_was_found_and_shows_a_form(text, form):
    assert error(text).startswith("no comparison matrix was found")
    assert form in error(text)


@pytest.mark.parametrize(
    ("cell", "mirror"), [("0.111110999999999", "9.00000900000908"), ("0.111111000000001", "")]
)
def test_a_rounded_fraction_with_a_floats_noise(cell, mirror):
    assert read(f"1,{cell}\n{mirror},1").matrix == U([F(1, 9)])


@pytest.mark.parametrize("sides", [("L", "R", "L"), ("1", "2", "1"), ("cheap", "roomy", "fast")])
@pytest.mark.parametrize("columns", ["{0},imp {0}", "imp {0},{0}", "{0},Side", "Side,{0}"])
def test_strengths_are_no_ratios_if_their_sides_are_not_understood(sides, columns):
    header = ",".join(map(columns.format, ("P vs Q", "P vs R", "Q vs R")))
    for answer in ("{},{}", "{1},{0}"):
        rows = (",".join(map(answer.format, sides, values)) for values in ("357", "246"))
        readings = read_matrices("\n".join([header, *rows]).encode())
        assert all(reading.error for reading in readings)


def test_a_coded_side_may_be_left_empty_for_equal():
    assert "under cell B1" in error("P vs Q,dir,P vs R,dir,Q vs R,dir\n3,L,5,R,1,")


def test_remarks_beside_ratios_are_passed_over():
    text = "P vs Q,Why,P vs R,Why,Q vs R,Why\n3,price,1/5,speed,2,size"
    assert read(text).matrix == U([3, "1/5", 2])
    assert read("# P_vs_Q: 3 says that P is 3 times Q\nA_vs_B: 3\nA_vs_C: 5\nB_vs_C: 2").matrix == M


def test_sides_in_a_list():
    rows = [["Tea", "Milk", "A", "3"], ["Tea", "Gin", "A", "5"], ["Gin", "Milk", "B", "2"]]
    assert read(writers.delimited([["A", "B", "Which?", "Scale"], *rows])).matrix == M
    late = writers.delimited([a, b, value, side] for a, b, side, value in rows)
    assert "seems to say which item is the greater" in error(late)
    assert "cell A1 seems" in error("Tea,Tea,Gin,3\nRum,Tea,Rum,5\nGin,Gin,Rum,2")
    assert "cell D2 seems" in error("a,b,value,direction\nP,Q,3,L\nP,R,5,R\nQ,R,2,L")
    rows = "".join(f"{who},P,Q,3,L\n{who},P,R,5,R\n{who},Q,R,2,L\n" for who in ("Ann", "Bo"))
    assert [r.matrix for r in read_matrices(f"id,a,b,value,side\n{rows}".encode())] == [None] * 2
    assert read("a,b,value,remark\nP,Q,3,cheap\nP,R,5,hot\nQ,R,2,clear").matrix == M


@pytest.mark.parametrize("row", ["{0},{1},{2},{3}", "{0},{2},{3},{1}"])
def test_two_columns_may_part_a_list(row):
    names = [(who, node) for who in ("Ann", "Bo") for node in ("Cost", "Fun")]
    pairs = [("A,B", 3), ("A,C", 5), ("B,C", 2)]
    text = "\n".join(row.format(*name, *pair) for name in names for pair in pairs)
    readings = read_matrices(text.encode())
    assert [(set(r.title.split()), r.matrix) for r in readings] == [(set(x), M) for x in names]


def test_surveys_come_first_and_lists_last():
    parts = "Kit,Lamp,3\nKit,Mug,5\nLamp,Mug,2", TABLE, "id,U vs V,U vs W,V vs W\nAnn,3,5,2"
    readings = read_matrices("\n\n".join(parts).encode())
    assert [reading.labels[0] for reading in readings] == ["U", "A", "Kit"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,3\n1/3,0", "must be 1"),
        ("1,3,5\n3,1,2\n5,2,1", "not reciprocal"),
        ("P,1,3\nQ,abc,1", "not a number"),
        ("A,B,3\nA,C,5", "between B and C is missing"),
    ],
)
def test_a_flawed_table_on_its_own_comes_back_with_its_error(text, cause):
    assert cause in read(text).error


@pytest.mark.parametrize(
    ("source", "other", "title", "count"),
    [
        ([4, 2, 4], [2, 4, 2], "Ratios", 1),
        ([4, 2, 4], [2, "1/2", 2], "Errors", 1),
        ([2, 4, 2], [1, 1, 1], "Deviations", 1),
        ([4, 2, 4, 4, 2, 4], ["1/4", "1/2", "1/4", "1/4", "1/2", "1/4"], "Transposed", 1),
        ([2, "1/2", 1, 2, 1, 1], [1] * 6, "Safety", 2),
        ([4, 2, 4, 4, 2, 2], [2, 4, 8, 2, 4, 2], "Bo", 2),
        ([4, 2, 8, 4, 4, 2], [2, 4, 8, 2, 4, 2], "", 1),
        ([4, 2, 4], [2, 4, 2], "Bo", 2),
        ([4, 2, 4], [3, 5, 2], "Errors", 2),
    ],
)
def test_a_helper_table_on_the_scale_needs_more_than_a_chance_match(source, other, title, count):
    first, second = (writers.delimited([map(str, row) for row in U(x)]) for x in (source, other))
    assert len(read_matrices(f"{first}\n\n{title}\n{second}".encode())) == count
