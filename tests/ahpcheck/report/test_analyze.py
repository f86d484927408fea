"""`ahpcheck analyze`: what it says, and that what it prints works when typed back in."""

import io
import json
import re
import shutil
import subprocess
import sys
from fractions import Fraction as F
from html.parser import HTMLParser
from itertools import combinations, product
from xml.etree import ElementTree

import pytest
from hypothesis import example, given

from ahpcheck.cli.analyze_text import say_results
from ahpcheck.reading.cells import read_cell
from ahpcheck.reading.judgements import Reading
from ahpcheck.report import page
from ahpcheck.report.analysis import ranks
from ahpcheck.report.survey import Result
from properties.strategies import (
    matrix_vector_pairs,
    near_consistent_matrices,
    perron_profile_matrices,
    profiles,
    tie_rich_matrices,
    wide_range_matrices,
)
from refimpl import ReciprocalMatrix, dominate, is_efficient, perron_vector
from tests.ahpcheck.reading import writers
from tests.ahpcheck.report.helpers import (
    EXAMPLE_6,
    EXAMPLES,
    HOSTILE,
    LAPTOP,
    U,
    as_json,
    assert_works_when_typed_back,
    printed,
    with_typed,
    worked_out,
    write_matrix,
)


def assert_report_is_right(found, truth):
    matrix, n, report = found.matrix, found.size, as_json(found)
    assert ReciprocalMatrix(report["matrix"]) == matrix
    assert_works_when_typed_back(report)
    reading = Reading("", tuple("ABCDEFGHI")[:n], matrix)
    assert "Proof" in page.html("", [Result(reading, found)]) or n == 1
    if found.inefficient:
        w, factors = truth, report["dominating"]["factors"]
        v = [x * F(f) for x, f in zip(w, factors, strict=True)] if factors else dominate(matrix, w)
        moved = [[i, j] for i, j in combinations(range(n), 2) if v[i] / v[j] != w[i] / w[j]]
        assert report["dominating"]["improved_pairs"] == moved


@pytest.mark.slow
@given(
    perron_profile_matrices(profiles(max_size=7, perron=True))
    | tie_rich_matrices(max_size=6)
    | near_consistent_matrices(4, 5)
    | wide_range_matrices(4, 5)
)
@example(EXAMPLE_6)
def test_suggestions_for_the_perron_vector_work_when_typed_back(matrix):
    assert_report_is_right(worked_out(matrix), perron_vector(matrix))


@pytest.mark.slow
@given(matrix_vector_pairs(profiles(max_size=6)))
def test_suggestions_for_given_weights_work_when_typed_back(pair):
    matrix, weights = pair
    assert_report_is_right(worked_out(matrix, given=weights), weights)


def test_the_report_on_example_6(ahpcheck):
    run = ahpcheck("analyze", LAPTOP)
    assert (run.status, run.err) == (0, "")
    assert run.out.startswith("Inefficient: the Perron (eigenvector) weights undervalue Price")
    for words in (
        "Perron root 4.26299. Consistency ratio 0.0974, with Saaty's random index 0.9.",
        "{Battery, Screen, Keyboard} → {Price}",
        "The dominating figures are rounded",
        "Change Price vs Keyboard from 9 to 8.71",
        "the changed matrix's own Perron vector is inefficient",
        "0.14 as 1/7",
        "Each item is overweighted against each item of a later component",
    ):
        assert words in run.out
    [report] = ahpcheck("analyze", LAPTOP, "--json").json["matrices"]
    assert report["labels"] == ["Price", "Battery", "Screen", "Keyboard"]
    assert (report["efficient"], report["components"]) == (False, [[1, 2, 3], [0]])
    assert report["dominating"]["improved_pairs"] == [[0, 1], [0, 2], [0, 3]]
    assert ahpcheck("analyze", LAPTOP, "--fail-if-inefficient").status == 1
    assert "your random index 0.884" in ahpcheck("analyze", LAPTOP, "--random-index", "0.884").out


def test_standard_input_and_exact_weights(ahpcheck, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"[1 2 4; .5 1 2; .25 .5 1]")))
    [report] = ahpcheck("analyze", "-", "--json", "--fail-if-inefficient").json["matrices"]
    assert (report["weights"], report["rounded"]) == (["4/7", "2/7", "1/7"], False)
    assert sorted(report["cycle"]) == [0, 1, 2]


def test_a_change_of_rank_is_reported(ahpcheck):
    run = ahpcheck("analyze", EXAMPLES / "triples.csv", "--weights", "3 1 2")
    assert "Ranks change: Train from 1 to 2, Car from 2 to 1." in run.out
    assert ranks([F(2), F(5), F(2), F(1)]) == [2, 1, 2, 4]


@pytest.mark.parametrize(
    ("weights", "efficient", "flips"),
    [
        ("1, 0.99, 0.26, 0.11", True, True),
        ("1 0.9900 0.2600 0.1100", True, False),
        ("1;99/100;13/50;11/100", True, False),
        ("[1, 0.99, 0.26, 0.112]", False, False),
        ("1; 0,99; 0,26; 0,1112", False, False),
        ("100%, 99%, 26%, 11%", True, True),
        ("1.00 0.99 0.26 0.1112", False, True),
    ],
)
def test_a_verdict_that_hangs_on_the_printed_digits(weights, efficient, flips):
    found = with_typed(weights, wanted={"verdict", "could_flip"})
    assert (as_json(found)["efficient"], as_json(found)["could_flip"]) == (efficient, flips)
    assert ("could flip" in printed(found)) == flips
    assert ("Perhaps" in printed(found)) == (flips and not efficient)  # only then is it unsure


def test_could_flip_agrees_with_the_corners_of_the_box():
    matrix, seen = U([2, 5, 2]), set()
    for texts in product(("0.56", "0.57", "0.6"), ("0.27", "0.28", "0.3"), ("0.12", "0.13", "0.1")):
        cells = list(map(read_cell, texts))
        analysis = worked_out(matrix, given=texts, wanted={"verdict", "could_flip"})
        corners = product(*((c.value - c.unit / 2, c.value + c.unit / 2) for c in cells))
        flips = any(is_efficient(matrix, w) != analysis.efficient for w in corners)
        assert analysis.could_flip == flips if analysis.efficient else analysis.could_flip >= flips
        seen.add((analysis.efficient, analysis.could_flip))
    assert len(seen) >= 3


@pytest.mark.parametrize(
    "text",
    [
        "1\n0.99\n0.26\n0.11\n",
        "item,weight\nScreen,0.26\nPrice,1\nKeyboard,0.11\nBattery,0.99\n",
        "Battery;Price;Screen;Keyboard\n0,99;1;0,26;0,11\n",
        '{"Keyboard": 0.11, "Price": 1, "Battery": 0.99, "Screen": 0.26}',
        '{"weights": [1, 0.99, 0.26, "11/100"]}',
    ],
)
def test_weights_from_a_file(ahpcheck, tmp_path, text):
    (tmp_path / "w.txt").write_text(text, "utf-16")
    [report] = ahpcheck("analyze", LAPTOP, "--weights", tmp_path / "w.txt", "--json").json[
        "matrices"
    ]
    assert report["weights"] == ["1", "0.99", "0.26", "0.11"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--weights", "1,2,3"], "one row or column of 4 numbers, but there are 3"),
        (["--weights", "1,2,x,4"], "the weight of Screen, 'x', is not a number"),
        (["--weights", "1,2,x,3,4"], "one row or column of 4 numbers"),
        (["--weights", "1,2,3,4%"], "one row or column of 4 numbers"),
        (["--weights", '{"weights": 1234}'], "4 numbers, but there are 1"),
        (["--weights", "1,2,0,4"], "the weight of Screen, '0', is not positive"),
        (["--weights", "1,2,3,1e999999999"], "has more than 1000 digits"),
        (["--weights", "a,b,c,d\n1,2,3,4"], "the weights are labelled"),
        (["--weights", "[" * 5000 + "1"], "one row or column"),
        (["--weights", "absent.csv"], "cannot read absent.csv"),
        (["--sheet", "S"], "only a workbook has sheets"),
        (["--matrix", 2], "the number of matrices is 1"),
        (["--literal"], "is 1.2 but cell B3 (Battery vs Price) is 0.83"),
        (["--html", LAPTOP], "it is an input, and would be lost"),
        (["--csv", LAPTOP], "it is an input, and would be lost"),
        (["--csv", "out", "--html", "./out"], "give each output a file of its own"),
        (["--seconds", "0"], "--seconds is 0, but must be above 0"),
        (["--seconds", "nan"], "--seconds is nan, but must be above 0"),
        (["--signs", "plus"], "negative-first or negative-second"),
    ],
)
def test_bad_options(ahpcheck, options, message):
    run = ahpcheck("analyze", LAPTOP, *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.slow
def test_one_bad_matrix_does_not_stop_the_others(ahpcheck, tmp_path):
    survey = EXAMPLES / "survey.xlsx"
    run = ahpcheck("analyze", survey, "--html", tmp_path / "all.html")
    assert run.status == 2
    assert re.findall(r"Respondent \d!\S+ +(\w+)", run.out) == [
        "efficient",
        "INEFFICIENT",
        "efficient",
        "ERROR",
    ]
    assert "cell E10 (Price vs Screen) is 4 but cell C12 (Screen vs Price) is 1/7" in run.err
    assert (run.out + run.err).count("are not reciprocal") == 1
    assert (tmp_path / "all.html").read_text().count("<svg") == 3
    reports = ahpcheck("analyze", survey, "--json").json["matrices"]
    assert [report.get("efficient") for report in reports] == [True, False, True, None]
    assert ahpcheck("analyze", survey, "--matrix", 2).out.startswith("Inefficient")
    assert "pick it with --matrix" in ahpcheck("analyze", survey, "--svg", tmp_path / "x.svg").err


@pytest.fixture
def hostile(ahpcheck, tmp_path):
    rows = [line.split(",")[1:] for line in LAPTOP.read_text().splitlines()[1:]]
    path = tmp_path / "<b>.json"
    path.write_text(json.dumps({"labels": HOSTILE, "matrix": rows}))
    outputs = [
        x for kind in ("html", "svg", "dot") for x in (f"--{kind}", tmp_path / f"out.{kind}")
    ]
    return ahpcheck("analyze", path, *outputs)


def test_labels_stay_text_in_the_terminal_the_page_and_the_svg(hostile, tmp_path):
    assert "\\x1b[2J[bold]{{7*7}}\\u202e" in hostile.out
    assert not re.search("[\x1b\u202e]", hostile.out)
    tags, texts = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.extend([tag, *dict(attributes)])
    parser.handle_data = texts.append
    parser.feed((tmp_path / "out.html").read_text())
    assert not {"script", "src", "link", "evil"} & set(tags)
    assert HOSTILE[0] in texts
    titles = ElementTree.parse(tmp_path / "out.svg").iter("{http://www.w3.org/2000/svg}title")
    assert {title.text for title in titles} >= {HOSTILE[0], HOSTILE[1], HOSTILE[3]}


def test_labels_stay_text_in_dot(hostile, tmp_path):
    text = (tmp_path / "out.dot").read_text()
    assert '1 [label="\\"]; evil [x=\\"\\\\"]' in text
    assert '0 -> 3 [label="fix"' in text
    if shutil.which("dot"):
        drawn = subprocess.run(["dot", "-Tsvg"], input=text, capture_output=True, text=True).stdout
        texts = {
            x.text for x in ElementTree.fromstring(drawn).iter("{http://www.w3.org/2000/svg}text")
        }
        assert {HOSTILE[0], HOSTILE[1]} <= texts


def test_a_size_with_no_random_index_and_no_drawing(ahpcheck, tmp_path):
    (tmp_path / "ones.csv").write_text(writers.delimited([["1"] * 41] * 41))
    run = ahpcheck(
        "analyze", tmp_path / "ones.csv", "--html", tmp_path / "a.html", "--svg", tmp_path / "a.svg"
    )
    assert "no random index for this size" in run.out
    assert "a drawing has at most 40 items" in run.err
    assert "<table" in (tmp_path / "a.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [["analyze", LAPTOP, "--html"], ["hunt", f"{EXAMPLES}/guesses.py:repair_dominates", "--out"]],
)
def test_a_closed_pipe_does_not_lose_the_output_file(tmp_path, command):
    arguments = [sys.executable, "-u", "-m", "ahpcheck", *command, tmp_path / "out"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert (tmp_path / "out").stat().st_size


def test_a_title_is_shown_and_a_repeated_one_comes_with_its_place(capsys):
    found = worked_out(U([2]))
    results = [
        Result(Reading(where, ("A", "B"), found.matrix, title="Expert 1"), found)
        for where in ("B2:C3", "B6:C7")
    ]
    say_results(results[:1], [])
    assert "\nWeights: Expert 1\n" in capsys.readouterr().out
    assert "<h2>Expert 1</h2>" in page.html("", results[:1])
    say_results(results, [])
    for text in capsys.readouterr().out, page.html("", results):
        assert "Expert 1 (B2:C3)" in text
        assert "Expert 1 (B6:C7)" in text


def test_labels_of_weights_that_a_numbered_matrix_cannot_use_get_a_note(ahpcheck, tmp_path):
    path = write_matrix(tmp_path / "a.json", U([2]))
    assert "Rent" in ahpcheck("analyze", path, "--weights", "Rent,Fare\n2,1").out
