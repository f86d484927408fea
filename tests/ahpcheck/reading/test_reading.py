"""Particular files: what they mean, or the message that they get."""

import datetime
import io
import json
import re
import zipfile
from fractions import Fraction as F

import pytest

from ahpcheck import read_matrices
from ahpcheck.reading.tables import block
from refimpl import InputError, LimitError, ReciprocalMatrix
from tests.ahpcheck.reading import writers

U = ReciprocalMatrix.from_upper
M = U([3, 5, 2])
ABC, NUMBERS = ("A", "B", "C"), ("1", "2", "3")
LABELLED = [["", *ABC], ["A", "1", "3", "5"], ["B", "1/3", "1", "2"], ["C", "1/5", "1/2", "1"]]


def read(text, **options):
    [reading] = read_matrices(text.encode() if isinstance(text, str) else text, **options)
    return reading


def error(text, **options):
    try:
        return read(text, **options).error
    except InputError as refusal:
        return str(refusal)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("1 3 5\n1 / 3 1 2\n⅕ ½ 1", NUMBERS),
        ("１,３,５\r=1/3,1,2\r'1/5,0.5,1\r\x1a", NUMBERS),
        ("1 3 5\n1 2\n1", NUMBERS),
        ("1,3,5\n1,2\n1", NUMBERS),
        ("1\n1/3 1\n1/5 1/2 1", NUMBERS),
        ("1,3,5\n0,1,2\n0,0,1", NUMBERS),
        (",3,5\n1/3,,2\n1/5,1/2,", NUMBERS),
        (",A,B,C\nA,,3,5\nB,,,2\nC,,,", ABC),
        (",A,B,C\nA,x,3,\nB,,x,2\nC,1/5,,x", ABC),
        ("A B C\nA 1 3 5\nB 1/3 1 2\nC 1/5 1/2 1", ABC),
        ('"A","B","C"\n"A",1,3,5\n"B",0.33,1,2\n"C",0.2,0.5,1', ABC),
        ("A,1,3,5\nB,1/3,1,2\nC,1/5,1/2,1", ABC),
        ("New car 1 3 5\nOld car 1/3 1 2\nBus 1/5 1/2 1", ("New car", "Old car", "Bus")),
        (",C,A,B\nA,5,1,3\nB,2,1/3,1\nC,1,1/5,1/2", ABC),
        (",a1,a2,a3\nA,1,3,5\nB,1/3,1,2\nC,1/5,1/2,1", ABC),
        (",1,2,3\n1,1,3,5\n2,1/3,1,2\n3,1/5,1/2,1", NUMBERS),
        ("0,1,2\n1,3,5\n0.33,1,2\n0.2,0.5,1", ("0", "1", "2")),
        ("     0    1    2\n0  1.00  3.0  5.0\n1  0.33  1.0  2.0\n2  0.20  0.5  1.0", ("0", "1", "2")),
        ("Year,2030,2040,2050\n2030,1,3,5\n2040,1/3,1,2\n2050,1/5,1/2,1", ("2030", "2040", "2050")),
        ("1,3,5,9\n1/3,1,2,3.33\n1/5,1/2,1,1.7\n1.53,4.5,8,14.03", NUMBERS),
        ("1,3,5,0.648\n1/3,1,2,0.230\n1/5,1/2,1,0.122", NUMBERS),
        (",A,B,C,Σ\nA,1,3,5,9\nB,1/3,1,2,3.33\nC,1/5,1/2,1,1.7\nΣ,1.53,4.5,8,\nCR,0.003", ABC),
        (",A,B,C,Összeg\nA,1,3,5,9\nB,1/3,1,2,3.33\nC,1/5,1/2,1,1.7\nÖsszeg,1.53,4.5,8,14.03", ABC),
        ("A,B,C,Ağırlık\n1,3,5,64.8%\n1/3,1,2,23%\n1/5,1/2,1,12.2%", ABC),
        ("A,B,3\n\nA,C,5\n\nC,B,1/2\nB,A,0.33", ABC),
        ("e\u0301,B,3\n\u00e9,C,5\nB,C,2", ("\u00e9", "B", "C")),
        ("i,j,value\n1,2,3\n1,3,5\n2,3,2", NUMBERS),
        ('{"criteria": ["A", "B", "C"], "matrix": [[1, 3, 5], [0.33, 1, 2], ["1/5", 0.5, 1]]}', ABC),
        ('{"A": {"B": 3, "C": 5}, "B": {"C": 2}}', ABC),
        ('[{"a": "A", "b": "B", "v": 3}, {"a": "A", "b": "C", "v": 5}, {"a": "B", "b": "C", "v": 2}]', ABC),
        ("names = ['A', 'B', 'C']\nm = ((1, 3, 5), (Fraction(1, 3), 1, 2), ((1/5), 1./2, 1))", ABC),
        ("[1, 3, 5; 1/3, 1, ...\n 2; 1/5, 1/2, 1]", NUMBERS),
        ("[1 3 5\n 1/3 1 2\n .2 .5 1]", NUMBERS),
        (r"$$A=\left[\begin{array}{ccc}1&{\bf 3}&5\\ &&\\[1ex] \frac13&1&2\\ \dfrac{1}{5}&0{,}5&1\end{array}\right]$$", NUMBERS),
        ("Some prose.\n\n|  | A | B | C |\n|--|--|--|--|\n| **A** | 1 | 3 | 5 |\n| **B** | $\\frac{1}{3}$ | 1 | 2 |\n| **C** | `1/5` | 1/2 | 1 |", ABC),
    ],
)  # fmt: skip
def test_forms_of_one_matrix(text, labels):
    reading = read(text)
    assert (reading.error, reading.matrix, reading.labels) == (None, M, labels)


@pytest.mark.parametrize(
    ("above", "below", "value"),
    [
        ("3", "0.3333333", 3), ("6", "0.1666", 6), ("8", "0.12", 8), ("8", "0.13", 8),
        ("0.333", "3.003", "1/3"), ("0.14", "7.14", "1/7"), ("3", "0.3", 3), ("5.5", "0.18", "5.5"),
        ("0.14", "7.1", "1/7.1"), ("0.7", "1.43", "0.7"), ("1.2", "0.8333333333333334", "1.2"),
        ("0.33", "100/33", "0.33"), ("1 1/2", "0.67", "1.5"), ("1e30", "1e-30", "1e30"),
        ("1." + "0" * 39 + "1", "", 1 + F(1, 10**40)),
        ("2", "0.4", None), ("4", "1/7", None), ("7", "0.13", None), ("3", "0.34", None),
        ("6", "0.2", None), ("3", "3", None), ("1/3", "3.1", None), ("1", "2", None),
    ],
)  # fmt: skip
def test_rounded_reciprocals(above, below, value):
    reading = read(f",A,B\nA,1,{above}\nB,{below},1")
    assert reading.matrix == (value and U([value]))
    assert value or re.search(r"cell C2 \(A vs B\) is .* cell B3 \(B vs A\) is", reading.error)


def test_what_was_read_as_what_and_the_literal_flag():
    assert read("1,3\n0.33,1").notes == ("Read 0.33 as 1/3.",)
    assert "are not reciprocal" in error("1,3\n0.33,1", literal=True)
    assert read("1,0.33\n,1", literal=True).matrix == U(["0.33"])
    assert read(writers.xlsx({"S": LABELLED}), literal=True).matrix == M


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the input is empty"),
        ("hello, world", "there is no number to read"),
        ("5,6\n7,8", "No comparisons were recognised in the numbers at A1:B2. A matrix is"),
        ("1,3,5\n1/3,2,2\n1/5,1/2,1", "cell B2 (2 vs 2) holds 2, which lies on the diagonal"),
        ("NaN,3,5\n1/3,1,2\n1/5,1/2,1", "cell A1 (1 vs 1) holds 'NaN', which lies on the diagonal"),
        ("A,B,C\n1,1,1/2\n1,1,1/2", "not square"),
        ("A,B,C\n1,1,?\n1,1,1/2\n2,2,1", "holds '?'"),
        ("1,3,5\n1/3,1,2", "not square: the column with cell C1"),
        ("1,3\n1/3,1\n1/5,1/2", "not square: the row with cell A3"),
        ("A,B,C\n1,3,5\n1/3,1,2", "not square"),
        ("1,3,5\n1/3,1\n1/5,1/2,1", "cell C2 (2 vs 3) is empty: a judgement is missing"),
        ("1,3,\n1/3,1,2\n,1/2,1", "the judgement between 1 and 3 is missing: cell C1"),
        ("1,3,n/a\n1/3,1,2\n1/5,1/2,1", "cell C1 (1 vs 3) holds 'n/a', which is not a number"),
        ("1,-3\n-1/3,1", "holds -3, which is not positive"),
        ("1,3\n1/0,1", "divides by zero"),
        ("1,1e999999999\n1,1", "has more than 1000 digits"),
        ("1,3,5\n3,1,2\n5,2,1", "are not reciprocal"),
        ("1,3\n03-Jan,1", "cell A2 (2 vs 1) holds '03-Jan', which is a date"),
        ("1;3\n01.03.2026;1", "is a date"),
        ("1,1/3/2026\n,1", "is a date"),
        ("1,46025\n,1", "is the serial number of a date"),
        ('1,"2,500"\n,1', "is ambiguous"),
        (",A,B\nA,0.75,0.75\nB,0.25,0.25", "lies on the diagonal"),
        ("A,B,3\nA,C,5", "the judgement between B and C is missing"),
        ("A,B,3\nB,C,2\nA,C,", "the judgement between A and C is missing"),
        ("A,B,3\nB,C,2\nA,C,5\nA,B,4", "A vs B is given twice, in cells C1 and C4"),
        ("A,B,3\nB,C,2\nA,C,5\nB,A,1/4", "are not reciprocal"),
        ("A,B,3,5\nB,C,2,7\nA,C,5,9", "another number beside it"),
        ('{"labels": ["A"], "matrix": [[1, 2], [0.5, 1]]}', "size 2, but 1 labels"),
        ('{"A": {"B": 3, "B": 4}}', "key 'B' is given twice"),
        ('{"matrix": [[1, 2], [0.5, 1]]', "not valid JSON"),
        ("[[1, NaN], [1, 1]]", "cell [0][1] (1 vs 2) holds 'NaN'"),
        ("[[1, 1 + 2], [1/3, 1]]", "holds '1 + 2', which is not a number"),
        ("np.array([[1, 3], [1/3, 1]]).T", "never evaluated, so remove '.T'"),
        ("A = [1 3; 1/3 1]'", "never evaluated"),
        ("A = 1 ./ [1 3; 1/3 1]", "never evaluated"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 255)), "neither text nor a workbook"),
        (b"PK\x03\x04 oops", "the workbook cannot be read"),
    ],
)
def test_bad_files_name_the_place_and_the_cause(text, message):
    assert message in error(text)


def test_code_is_never_run(tmp_path):
    assert error(f"[[1, open({str(tmp_path / 'ran')!r}, 'w')], [1, 1]]")
    assert not list(tmp_path.iterdir())


def test_sums_of_a_consistent_matrix_are_no_extra_item():
    """Here the sums are the reciprocals of the weights, so the whole table is reciprocal."""
    rows = ",A,B,C,{}\nA,1,1,1/2,0.25\nB,1,1,1/2,0.25\nC,2,2,1,0.5\n{},4,4,2,1"
    assert read(rows.format("Weight", "Sum")).labels == ABC
    assert read(rows.format("Súly", "Összeg")).labels == ABC
    assert read(rows.format("Weight", "Weight")).labels == (*ABC, "Weight")


def test_what_is_left_out_is_said():
    assert read("1,3,5,9\n1/3,1,2,3.33\n1/5,1/2,1,1.7").notes == (
        "Left out the column with cell D1, as sums, weights or the like.",
    )
    assert error("?,1,1\n1,1,1\n1,1,1")
    assert "not square" in error("1,1,1,1\n1,1,1,1\n1,1,1,1")


def test_json_with_two_lists_of_labels():
    two = "[[1, 2], [0.5, 1]]"
    text = f'{{"criteria": ["a", "b"], "alternatives": ["x", "y"], "m": {{"criteria": {two}, "alternatives:a": {two}, "c": {two}}}}}'
    labels = [reading.labels for reading in read_matrices(text.encode())]
    assert labels == [("a", "b"), ("x", "y"), ("1", "2")]
    assert "read as a row" in read('{"A": [1, 3], "B": [0.33, 1]}').notes[0]


def test_size_1():
    assert read("1").matrix == read("[[1]]").matrix == U([])


def test_encodings():
    data = "Цена;Вес\n1;3\n0,33;1".encode("cp1251")
    assert "--encoding" in read(data).notes[0]
    assert read(data, encoding="cp1251").labels == ("Цена", "Вес")
    assert read("Größe,Höhe\n1,3\n1/3,1\n".encode() + b"\xff").labels == ("Größe", "Höhe")
    assert read("Größe,Höhe\n1,3\n1/3,1".encode("cp1252")).labels == ("Größe", "Höhe")
    assert "no text encoding called 'rot13'" in error(data, encoding="rot13")
    assert "not valid utf-8" in error(data, encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("write", [writers.xlsx, writers.xls, writers.ods])
def test_a_survey_workbook(write):
    normalised = [
        ["", *ABC],
        ["A", ".65", ".67", ".63"],
        ["B", ".22", ".22", ".25"],
        ["C", ".13", ".11", ".12"],
    ]
    correlations = [["1", ".5", ".2"], [".5", "1", ".4"], [".2", ".4", "1"]]
    ratings = [
        ["id", "q1", "q2", "q3"],
        ["1", "1", "4", "5"],
        ["2", "3", "1", "1"],
        ["3", "2", "2", "5"],
        ["4", "1", "1", "1"],
    ]
    typo = [*LABELLED[:3], ["C", "1/7", "1/2", "1"]]
    beside = [["", *a, "", *b] for a, b in zip(LABELLED, normalised, strict=True)]
    data = write(
        {
            "Anna": [["Title"], [], *beside, [], *correlations],
            "Ben": [*typo, *LABELLED],
            "Data": ratings,
        }
    )
    readings = read_matrices(data)
    assert [(r.where, r.matrix) for r in readings] == [
        ("Anna!C4:E6", M),
        ("Ben!B2:D4", None),
        ("Ben!B6:D8", M),
    ]
    assert "cell D2 (A vs C) is 5 but cell B4 (C vs A) is" in readings[1].error
    assert "Anna!H4:J6, Anna!A8:C10 (no comparison matrix)" in readings[0].notes[0]
    assert read(data, sheet="Anna").where == "Anna!C4:E6"
    assert read(data, cell_range="Ben!B6:D8").labels == ABC
    assert read(data, sheet="Ben", cell_range="a5:c7").matrix == U([3])
    assert "the sheets are ['Anna', 'Ben', 'Data']" in error(data, sheet="Cy")
    assert "must be like B2:F6" in error(data, cell_range="B2")


def test_a_date_in_a_workbook():
    rows = [["1", "3"], [datetime.date(2026, 1, 3), "1"]]
    assert "cell A2 (2 vs 1) holds '2026-01-03', which is a date" in error(
        writers.xlsx({"S": rows})
    )


def changed_sheet(data, change):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return out.getvalue()


def test_a_formula_counts_as_its_cached_value():
    data = changed_sheet(
        writers.xlsx({"S": LABELLED}), lambda xml: xml.replace(b"<v>0.3", b"<f>1/C2</f><v>0.3")
    )
    assert read(data).matrix == M


@pytest.mark.slow
def test_limits():
    small = writers.xlsx({"S": [["1", "3"], ["1/3", "1"]]})
    for data, message in [
        (b"1," * 2**21 + b"1", "larger than the limit of 4 MiB"),
        (
            changed_sheet(small, lambda xml: xml + b" " * 101 * 2**20),
            "unpacks to more than 100 MiB",
        ),
    ]:
        with pytest.raises(LimitError, match=message):
            read_matrices(data)
    far = changed_sheet(small, lambda xml: xml.replace(b'"B2"', b'"XFD1048576"'))
    assert error(far).startswith("the workbook")  # calamine either refuses it or runs out of room
    wide = changed_sheet(small, lambda xml: xml.replace(b'"B2"', b'"Z400000"'))
    assert "span more than 10,000,000 cells" in error(wide)
    assert "names 301 items" in error("".join(f"a{k},a{k + 1},3\n" for k in range(300)))
    assert "500,000" in error(json.dumps({f"k{k}": {f"j{k}": 1} for k in range(20_000)}))


def test_the_limit_on_cells(monkeypatch):
    monkeypatch.setattr("ahpcheck.reading.grid.MAX_CELLS", 1000)
    with pytest.raises(LimitError, match="1,000 filled cells"):
        read_matrices(b"7,8,9,7,8\n" * 201)


def test_the_size_limit(monkeypatch):
    assert block.MAX_SIZE == 300
    monkeypatch.setattr(block, "MAX_SIZE", 12)
    assert len(read(("1," * 11 + "1\n") * 12).matrix) == 12
    for n in (13, 30):
        assert "the size limit is 12" in error(("1," * (n - 1) + "1\n") * n)


def test_sources(tmp_path):
    path = tmp_path / "matrix.xlsx"  # the content decides, and not the name
    path.write_text(writers.delimited(LABELLED))
    with path.open("rb") as file:
        assert read_matrices(path) == read_matrices(str(path)) == read_matrices(file)
    with pytest.raises(InputError, match="binary mode"):
        read_matrices(io.StringIO("1"))
    with pytest.raises(InputError, match="cannot read"):
        read_matrices(tmp_path)
