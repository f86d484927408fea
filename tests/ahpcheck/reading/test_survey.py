"""Surveys: their headings, their answers, and their signs."""

import random
from fractions import Fraction as F

import pytest

from ahpcheck import read_matrices
from properties.strategies.families import SAATY
from refimpl import InputError, ReciprocalMatrix
from refimpl.matrices import pairs
from tests.ahpcheck.reading import writers

U = ReciprocalMatrix.from_upper
ABC = "id,A vs B,A vs C,B vs C\n"
NAMES = [
    "Cost", "Cost of use", "top_speed", "Well-being", "Make vs buy", "Rent or lease", "CO2 (t)",
    "R&D", "Größe", "C1", "C10", "Profit - loss", "Цена", "fuel_use_town", "A", "Time to market",
]  # fmt: skip
HEADINGS = [
    "{a} vs {b}", "{a}_{b}", "{a} - {b}", "{a}-{b}", "{a} VS. {b}", "{a}/{b}", "{a} or {b}?",
    "q{k}_{a}_{b}", "Q{k}. Which matters more to you: {a} or {b}?", "Importance [{a} vs {b}]",
    "{a} compared to {b} (1-9)",
]  # fmt: skip
STYLES = ["fractions", "decimals", "negative-first", "negative-second"]
STYLES += ["two cells", "legends", "one cell"]


def answer(style, x, a, b):
    strength = str(max(x, 1 / x))
    side = "Equal" if x == 1 else a if x > 1 else b
    return {
        "fractions": [str(x)],
        "decimals": [f"{float(x):.3g}"],
        "negative-first": ["-" * (x > 1) + strength],
        "negative-second": ["-" * (x < 1) + strength],
        "two cells": [side, strength],
        "legends": [side, f"{strength} - so much"],
        "one cell": [f"{side} ({strength})"],
    }[style]


def survey(seed):
    """Draw (rows, the signs, what each respondent said of each pair)."""
    rng = random.Random(seed)
    names, heading = rng.sample(NAMES, len(NAMES)), rng.choice(HEADINGS)
    style = rng.choice(STYLES)
    blocks = [[names.pop() for _ in range(rng.randint(3, 5))] for _ in range(rng.randint(1, 3))]
    asked = [(block[i], block[j]) for block in blocks for i, j in pairs(len(block))]
    if rng.random() < 0.5:
        asked = [pair[:: rng.choice([1, -1])] for pair in rng.sample(asked, len(asked))]
    rows, said = [["Respondent", "age_group"]], {}
    for k, (a, b) in enumerate(asked, start=1):
        rows[0] += [heading.format(a=a, b=b, k=k), "By how much?"][: len(answer(style, F(2), a, b))]
    for who in rng.sample(["Ann", "A", "7", "Max", "R 2", "Cost"], rng.randint(1, 4)):
        rows.append([who, str(rng.randint(1, 5))])
        for a, b in asked:
            x = rng.choice(SAATY)
            said |= {(who, a, b): x, (who, b, a): 1 / x}
            rows[-1] += answer(style, x, a, b)
    rows = [[*row, "first_name" if row is rows[0] else "Bo"] for row in rows]
    if rng.random() < 0.2:
        rows = [list(column) for column in zip(*rows, strict=True)]
    return rows, style if style.startswith("negative") else None, said


def entries(readings):
    return {
        (reading.respondent, a, b): reading.matrix and reading.matrix[i, j]
        for reading in readings
        for i, a in enumerate(reading.labels)
        for j, b in enumerate(reading.labels)
        if i != j
    }


@pytest.mark.slow
def test_any_survey_reads_back():
    for seed in range(100):
        rows, signs, said = survey(seed)
        text = writers.delimited(rows, ",;\t"[seed % 3])
        readings = read_matrices(text.encode(), signs=signs)
        assert entries(readings) == said, text
        assert len({(r.block, r.labels) for r in readings}) == len({r.block for r in readings})


def results(text, **options):
    return [r.error or r.matrix for r in read_matrices(text.encode(), **options)]


@pytest.mark.parametrize(
    "text",
    [
        '"A_B" "A_C" "B_C"\n"1" 3 0.5 2',
        "A vs B,3\nA vs C,1/2\nB vs C,2",
        '[{"id": 1, "A vs B": 3, "A vs C": 0.5, "B vs C": 2}]',
        "Q1,Q2_1,Q2_2,Q2_3\n" + ABC + "ImportId,x,y,z\nAnn,3,1/2,2",
        "Our survey\n\n" + ABC + "R1,3,1/2,2\nSource: our workshop [1]\n\nSite,X,Y,Z\nNorth,3,4,5",
        ABC + "R1,3,1/2,2\nGeometric mean,3,0.5,2\n,3.1,0.57,2.2",
        "id,A_B,A_C,B_C,A_weight,B_weight,C_weight\n1,3,1/2,2,0.43,0.27,0.30",
        "id,A vs B,Comments on A vs B,A vs C,B vs C\n1,3,hard,1/2,2",
        "id,A_B,A_C,B_C,B_A,C_A,C_B\n1,3,1/2,2,1/3,2,0.5",
        "id,X_Y_side,X_Y_size,X_Z_side,X_Z_size,Y_Z_side,Y_Z_size\n1,A,3,B,2,left,2",
        "id,X or Y,X or Z,Y or Z,X:Y size,X:Z size,Y:Z size\n1,X,Z,Y,3,2,2",
        "id,X_Y,X_Y_size,X_Z,X_Z_size,Y_Z,Y_Z_size\n1,X,3,Z,2,Y,2",
        "id,X vs Y,Which,X vs Z,Which,Y vs Z,Which\n1,3,X,2,Z,2,Y",
        "id,How much,X or Y,How much,X or Z,How much,Y or Z,Age\n1,3,X,2,Z,2,Y,7",
        "id,X or Y,Size,X or Z,Size,Y or Z,Size,Tea or coffee?,Children\n1,X,3,Z,2,Y,2,Tea,2",
    ],
)
def test_layouts_of_one_respondent(text):
    assert results(text) == [U([3, "1/2", 2])]


def test_blocks_with_the_same_items_stay_apart():
    text = "id,Price: Van vs Bus,Size: Van vs Bus,A_B,A_C,B_C,A_B,A_C,B_C\nx,3,1/2,1,2,3,4,5,6"
    readings = read_matrices(text.encode())
    assert [(r.title, r.matrix) for r in readings] == [
        ("x: Van, Bus for Price", U([3])),
        ("x: Van, Bus for Size", U(["1/2"])),
        ("x: A, B, C for block 1", U([1, 2, 3])),
        ("x: A, B, C for block 2", U([4, 5, 6])),
    ]
    assert len({reading.block for reading in readings}) == 4
    assert results("id,A_B,A_C,B_C,A_D,A_E,D_E\nx,1,2,3,4,5,1/6") == [
        U([1, 2, 3]),
        U([4, 5, "1/6"]),
    ]


def test_a_survey_of_two_items():
    assert results("Respondent,Van vs Bus\nR1,3\nR2,1/2") == [U([3]), U(["1/2"])]
    assert results("Cost vs Range\n1,3\n1/3,1") == [U([3])]  # a title


def test_a_list_of_several_respondents():
    text = "participant,a,b,v\np1,A,B,3\np1,A,C,5\np1,B,C,2\np2,B,A,2\np2,A,C,3"
    first, second = read_matrices(text.encode())
    assert (first.respondent, first.matrix, second.respondent) == ("p1", U([3, 5, 2]), "p2")
    assert (second.block, second.error) == (first.block, "the judgement between B and C is missing")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("R2,3,,2", "the judgement between A and C is missing from cell C3"),
        ("R2,3,N/A,2", "the judgement between A and C is missing from cell C3"),
        ("R2,,,", "the judgement between A and B is missing"),
        ("R2,3,no idea,2", "cell C3 (A vs C) holds 'no idea'"),
        ("R2,3,0,2", "cell C3 (A vs C) holds '0'"),
        ("R2,3,-3,2", "cell C3 (A vs C) holds -3, which is not positive"),
        ("R2,3,3-Jan,2", "is a date"),
        ("R2,3,1,5,2", "cell E3 has no heading"),
    ],
)
def test_one_bad_respondent_does_not_stop_the_others(row, message):
    first, bad, last = read_matrices(f"{ABC}R1,3,1/2,2\n{row}\nR3,3,0.5,2".encode())
    assert first.matrix == last.matrix == U([3, "1/2", 2])
    assert message in bad.error
    assert (bad.title, bad.respondent, bad.block) == ("R2", "R2", first.block)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,A_B,A_C,B_C,A_D,B_D\n1,3,2,1,2,3", "no heading compares C with D"),
        ("id,A_B,A_C,B_C,A_D\n1,3,2,1,2", "no heading compares B with D"),
        ("id,A vs B,A vs C\n1,3,2\n2,1/2,2", "no heading compares B with C"),
        (ABC, "there are no answers"),
        (ABC + "1,Better,Much better,Equal", "such as 'Better' in cell B2"),
        (ABC + "1,12,3,17", "positions on a scale of 17 steps"),
        (ABC + "1,0,-1,8\n2,1,0,-4", "steps from −8 to 8"),
        ("id,X or Y,Size,X or Z,Size,Y or Z,Size\n1,1,3,2,5,1,2", "which side is the greater"),
        ("id,X or Y,Size,X or Z,Size,Y or Z,Size\n1,X,3,Z,,Y,2", "(X vs Z) holds 'Z', which lacks"),
        (
            "id,X or Y,Size,X or Z,Size,Y or Z,Size\n1,X,3,Equal,5,Y,2",
            "disagrees with the strength",
        ),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    [result] = results(text, signs="negative-first" if "-1" in text else None)
    assert message in result


def test_signs_are_never_guessed():
    signed = ABC + "1,-3,2,-1"
    with pytest.raises(InputError, match=r"B2 holds -3 .* A is 3 times B, or .* B is 3 times A"):
        results(signed)
    assert results(signed, signs="negative-first") == [U([3, "1/2", 1])]
    assert results(ABC + "1,(3),2,1-", signs="negative-first") == [U([3, "1/2", 1])]
    assert results(signed, signs="negative-second") == [U(["1/3", 2, 1])]
    with pytest.raises(InputError, match="must be negative-first or negative-second"):
        results(signed, signs="first")


def test_answers_that_are_all_positive():
    [reading] = read_matrices(f"{ABC}1,3,5,2".encode())
    assert reading.matrix == U([3, 5, 2])
    assert "A is 3 times B. If it means the reverse, give --signs" in reading.notes[0]
    assert results(ABC + "1,3,5,2", signs="negative-first") == [U([3, 5, 2]).transpose()]


def test_fractions_among_signs():
    [ratios] = read_matrices(f"{ABC}1,3,1/5,2".encode(), signs="negative-first")
    assert (ratios.matrix, "--signs was not used" in ratios.notes[0]) == (U([3, "1/5", 2]), True)
    mixed = ABC + "1,-3,2,1\n2,0.5,2,1\n3,0,2,-99"
    with pytest.raises(InputError, match="Give --signs"):
        results(mixed)
    good, *bad = results(mixed, signs="negative-first")
    assert good == U([3, "1/2", 1])
    assert [message.count("is no signed value") for message in bad] == [1, 2]


def test_a_lone_json_record_is_a_respondent():
    record = '{"answers": {"A vs B": 3, "A vs C": "1/2", "B vs C": 1}, "sub": [[1, 2], [0.5, 1]]}'
    assert results(record) == [U([3, "1/2", 1]), U([2])]


@pytest.mark.parametrize("separator", ["_to_", ".to.", "_over_", " to ", "_x_", "-and-", "_v_"])
def test_a_word_between_the_names(separator):
    names = ("fare", "time", "rest", "view")
    header = ",".join(f"{names[i]}{separator}{names[j]}" for i, j in pairs(4))
    [reading] = read_matrices(f"who,{header}\nr1,2,3,5,1/2,4,2".encode())
    assert (reading.labels, reading.matrix) == (names, U([2, 3, 5, "1/2", 4, 2]))


WORDED = "id,Compare tea and jam,Compare tea and rye,Compare jam and rye\n"
PAIRS = [("tea", "jam"), ("tea", "rye"), ("jam", "rye")]


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize(
    ("answer", "upper"),
    [
        ("Equal weight for {} and {}", [1, 1, 1]),
        ("{} and {} are equally important", [1, 1, 1]),
        ("{} is strongly more important than {}", None),
        ("{} is equally to moderately preferred to {}", None),
        ("Equally to moderately", None),
        ("{} over {}", None),
        ("No difference between {} and {}", None),
    ],
)
def test_a_row_of_worded_answers_is_no_header(answer, upper, place):
    rows = ["R1,tea 3,rye 2,jam 2", "R2,tea 3,rye 2,jam 2"]
    rows.insert(place, ",".join(["R3", *(answer.format(*pair) for pair in PAIRS)]))
    readings = read_matrices((WORDED + "\n".join(rows)).encode())
    expected = {"R1": U([3, "1/2", 2]), "R2": U([3, "1/2", 2]), "R3": upper and U(upper)}
    assert {reading.respondent: reading.matrix for reading in readings} == expected


def test_a_respondent_is_no_mean_for_a_name_or_one_odd_answer():
    rows = "Media,3,1/2,2\nTotal Energies,2,3,4\nMax,2,1.5,1\n,99,2,1\nMean,2.29,1.44,2"
    assert [r.where for r in read_matrices((ABC + rows).encode())] == [f"B{k}:D{k}" for k in "2345"]


@pytest.mark.parametrize("write", [writers.delimited, writers.markdown])
def test_a_matrix_below_a_survey_is_no_respondent(write):
    survey = [ABC.strip().split(","), ["Ann", "3", "1/2", "2"]]
    matrix = [["", *"ABC"], ["A", "1", "3", "5"], ["B", "1/3", "1", "2"], ["C", "1/5", "1/2", "1"]]
    readings = read_matrices(f"{write(survey)}\n\n{write(matrix)}".encode())
    expected = [("Ann", U([3, "1/2", 2])), (None, U([3, 5, 2]))]
    assert [(reading.respondent, reading.matrix) for reading in readings] == expected


def test_rows_that_are_passed_over_are_named():
    [reading] = read_matrices(f"{ABC}R1,a lot,some,none at all\nR2,3,1/2,2".encode())
    assert "Left out B2:D2, as no answers" in reading.notes[0]
    [reading] = read_matrices(f"{ABC}R1,3,1/2,2\nSite,X,Y,Z\nNorth,3,4,5".encode())
    assert "Left out B3:D3, B4:D4, as no answers" in reading.notes[0]


@pytest.mark.parametrize(
    ("text", "signs"),
    [
        (ABC + "R1,3,1/2,2\nR2,3,99,2", None),
        (ABC + "R1,3,5,2\nR2,3,999,2", None),
        (ABC + "R1,3,1/2,2\nR2,3,0.01,2", None),
        (ABC + "R1,3,-2,2\nR2,3,-55,2", "negative-first"),
        (ABC + "R1,A 3,C 2,B 2\nR2,A 3,C 99,B 2", None),
        ("expert,a,b,v\nR1,A,B,3\nR1,A,C,5\nR1,B,C,2\nR2,A,B,3\nR2,A,C,99\nR2,B,C,2", None),
    ],
)
def test_an_answer_far_off_the_scale_gets_a_warning(text, signs):
    usual, odd = read_matrices(text.encode(), signs=signs)
    [warning] = odd.warnings
    assert (usual.warnings, warning in odd.notes) == ((), True)
    assert "(A vs C) holds" in warning or "(C vs A) holds" in warning


def test_a_table_of_changes_is_no_signed_survey_beside_a_matrix():
    text = "1,3\n1/3,1\n\nSite,Change vs 2020\nNorth,-3\nSouth,2"
    assert results(text) == [U([3])]
