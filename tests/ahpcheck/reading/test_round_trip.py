"""Any matrix in any form reads back the same. Damage gives an error, never another matrix."""

import math
from contextlib import suppress
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ahpcheck import read_matrices
from properties.strategies import saaty_matrices
from properties.strategies.families import SAATY
from refimpl import InputError, ReciprocalMatrix, perron_vector
from tests.ahpcheck.reading import writers

FEW = settings(max_examples=max(settings().max_examples // 8, 5))
NAMES = ["Price", "Weight", "X", "Top speed", "Größe", "a, b; c", "R&D", "May", "CO2 [t]", "it's"]
SPELLINGS = [
    str,
    lambda x: f"{float(x):.2f}",
    lambda x: f"{float(x):.3f}",
    lambda x: f"{float(x):.7g}",
    lambda x: str(x) if x >= 1 else f"{math.floor(x * 10**4) / 10**4}",
    lambda x: repr(float(x)),
    lambda x: f"{float(x):.18e}",
]


@st.composite
def tables(draw, min_size=2, bare=False, halves=True):
    """Draw (rows of text, the matrix, its labels)."""
    matrix = draw(saaty_matrices(min_size))
    n = len(matrix)
    spellings = draw(st.lists(st.sampled_from(SPELLINGS), min_size=1, max_size=3))
    rows = [[draw(st.sampled_from(spellings))(x) for x in row] for row in matrix]
    numbers = tuple(map(str, range(1, n + 1)))
    if bare:
        return rows, matrix, numbers
    half = draw(st.sampled_from([0, 0, 1, -1])) if halves else 0
    dashes = draw(st.booleans())
    for i, j in np.ndindex(n, n):
        rows[i][j] = "---" if i == j and dashes else "" if (i - j) * half > 0 else rows[i][j]
    labels = tuple(draw(st.permutations(NAMES))[:n])
    sides = draw(st.sampled_from(["none", "header", "both"]))
    sums = sides != "none" and not half and draw(st.booleans())
    if sums:
        weights = np.array(perron_vector(matrix), dtype=float)
        rows = [[*row, f"{w:.3f}"] for row, w in zip(rows, weights / weights.sum(), strict=True)]
        rows.append([*(f"{x:.2f}" for x in np.array(matrix, dtype=float).sum(0)), "1"])
    if sides == "none":
        return rows, matrix, numbers
    rows.insert(0, [*labels, *["Priority"] * sums])
    if sides == "both":
        heads = [draw(st.sampled_from(["", "*", "Goal"])), *labels, "Total"]
        rows = [[head, *row] for head, row in zip(heads, rows, strict=False)]
    return rows, matrix, labels


def assert_reads(data, matrix, labels):
    readings = read_matrices(data if isinstance(data, bytes) else data.encode())
    assert [(r.error, r.matrix, r.labels) for r in readings] == [(None, matrix, labels)]


@pytest.mark.slow
@given(
    tables(),
    st.sampled_from([",", ";", "\t"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from(["", "Survey of 2026\n", "Respondent{}7\n\n", "sep={}\n", "\n\n"]),
    st.lists(st.integers(0, 9), max_size=2),
    st.booleans(),
    st.booleans(),
)
def test_delimited_text(table, delimiter, encoding, title, blanks, commas, spaces):
    rows, matrix, labels = table
    rows = [[f" {cell} " if spaces else cell for cell in row] for row in rows]
    commas = commas and not any(
        ".000" in cell for row in rows for cell in row
    )  # 2,000 is ambiguous
    rows = [[cell.replace(".", ",") if commas else cell for cell in row] for row in rows]
    for k in blanks:
        rows.insert(k, [])
    text = title.format(delimiter) + writers.delimited(rows, delimiter)
    assert_reads(text.encode(encoding), matrix, labels)


@pytest.mark.slow
@given(
    tables(),
    st.sampled_from(
        [writers.markdown, writers.latex, writers.python, writers.json_rows, writers.aligned]
    ),
)
def test_pasted_text(table, write):
    rows, matrix, labels = table
    assert_reads(write(rows), matrix, labels)


@pytest.mark.slow
@given(tables(bare=True))
def test_matlab_and_numpy_output(table):
    rows, matrix, labels = table
    assert_reads(writers.matlab(rows), matrix, labels)
    assert_reads(str(np.array(matrix, dtype=float)), matrix, labels)
    assert_reads("\n".join(map(" ".join, rows)), matrix, labels)


@pytest.mark.slow
@given(st.lists(st.integers(1, 20), min_size=2, max_size=9).map(ReciprocalMatrix.from_weights))
def test_printed_floats_keep_exact_ties(matrix):
    text = writers.delimited([[f"{float(x):.15g}" for x in row] for row in matrix])
    assert read_matrices(text.encode())[0].matrix == matrix


@pytest.mark.slow
@given(
    saaty_matrices(2),
    st.randoms(use_true_random=False),
    st.sampled_from([writers.delimited, writers.python, writers.json_rows, writers.markdown]),
)
def test_triples(matrix, rng, write):
    n = len(matrix)
    pairs = [rng.choice([(i, j), (j, i)]) for i in range(n) for j in range(i + 1, n)]
    rng.shuffle(pairs)
    header = [["first", "second", "value"]] * rng.randint(0, 1)
    rows = [[NAMES[i], NAMES[j], rng.choice(SPELLINGS)(matrix[i, j])] for i, j in pairs]
    [reading] = read_matrices(write(header + rows).encode())
    order = list(map(NAMES.index, reading.labels))
    assert reading.matrix.rows == tuple(tuple(matrix[i, j] for j in order) for i in order)
    assert sorted(order) == list(range(n))


def is_sure(table):
    """A table of 1s, and a half with no labels, are doubtful beside other tables."""
    rows, matrix, labels = table
    return set(matrix.upper) != {1} and (labels[0] != "1" or all(map(all, rows)))


@pytest.mark.slow
@FEW
@given(
    st.lists(tables(3).filter(is_sure), min_size=1, max_size=4),
    st.sampled_from([writers.xlsx, writers.xls, writers.ods]),
    st.integers(0, 3),
    st.booleans(),
)
def test_workbooks_with_several_matrices(several, write, offset, side_by_side):
    sheet = [[""] * 60 for _ in range(60)]
    for k, (rows, _, _) in enumerate(several):
        top, left = (offset, offset + 13 * k) if side_by_side else (offset + 13 * k, offset)
        for r, row in enumerate(rows):
            sheet[top + r][left : left + len(row)] = row
    readings = read_matrices(write({"Notes": [["Read me"]], "Anna": sheet}))
    found = [(r.error, r.labels, r.matrix and r.matrix.upper) for r in readings]
    assert sorted(found, key=str) == sorted(((None, x, m.upper) for _, m, x in several), key=str)
    assert all(reading.where.startswith("Anna!") for reading in readings)


@pytest.mark.slow
@given(tables(3, halves=False), st.data())
def test_a_damaged_table_never_reads_as_another_matrix(table, data):
    rows, matrix, _ = table
    r = data.draw(st.integers(0, len(rows) - 1))
    c = data.draw(st.integers(0, len(rows[r]) - 1))
    damage = data.draw(
        st.sampled_from(
            ["", "?", "0", "-3", "3-Jan", *map(str, SAATY[:7]), "row", "column", "cell"]
        )
    )
    if damage == "row":
        del rows[r]
    elif damage == "column":
        rows = [row[:c] + row[c + 1 :] for row in rows]
    else:
        rows[r][c : c + 1] = [] if damage == "cell" else [damage]
    with suppress(InputError):
        readings = read_matrices(writers.delimited(rows).encode())
        assert {reading.matrix for reading in readings} <= {None, matrix}


PIECES = [
    *"1,;\t\n|&[](){}\"'/ .-:*#%",
    "\\\\",
    "1/3",
    "3",
    "0.33",
    "A",
    "B",
    "1e999",
    "sep=",
    "\\frac",
    "\\begin{array}",
]


@pytest.mark.slow
@given(
    st.binary()
    | st.text().map(str.encode)
    | st.lists(st.sampled_from(PIECES), max_size=40).map(lambda parts: "".join(parts).encode())
)
def test_arbitrary_bytes_give_a_matrix_or_a_clean_error(data):
    with suppress(InputError):
        for reading in read_matrices(data):
            assert (reading.matrix is None) == bool(reading.error)


@pytest.mark.slow
@FEW
@given(
    st.sampled_from([writers.xlsx, writers.xls, writers.ods]),
    st.integers(4, 4000),
    st.binary(max_size=9),
)
def test_a_damaged_workbook_gives_its_matrix_or_a_clean_error(write, position, junk):
    data = write({"S": [["1", "3"], ["1/3", "1"]]})
    with suppress(InputError):
        for reading in read_matrices(data[:position] + junk + data[position + 9 :]):
            assert reading.error or reading.matrix.upper == (F(3),)
