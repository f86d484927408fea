"""A survey's report, the group's aggregate, and the rows of `--csv`."""

import csv
import re
from fractions import Fraction as F

import numpy as np
import pytest

from ahpcheck.report.spreadsheet import inert
from refimpl import ReciprocalMatrix, aggregate, condensation, perron_vector
from tests.ahpcheck.report.helpers import (
    EXAMPLES,
    U,
    as_json,
    assert_works_when_typed_back,
    efficient,
    saaty_matrices,
    worked_out,
    write_matrix,
    write_survey,
)

ITEMS = ["Cost", "Range", "Comfort", "Style"]
ANSWERS = [
    ["1/2", 1, 2, 1, "1/2", 1],
    [3, 5, 7, 2, 3, 2],
    [9, "1/9", 1, 9, 1, 1],
    [1, "", 1, 1, 1, 1],
]


@pytest.fixture
def survey(tmp_path):
    return write_survey(tmp_path / "s.csv", (ITEMS, ANSWERS), names=["Ana", "Ben", "Cho", "Dev"])


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_respondents_are_listed_and_counted(ahpcheck, survey):
    run = ahpcheck("analyze", survey)
    lines = [line.split()[1:3] for line in run.out.splitlines()[:4]]
    assert lines == [
        ["Ana", "INEFFICIENT,"],
        ["Ben", "efficient,"],
        ["Cho", "INEFFICIENT,"],
        ["Dev", "ERROR,"],
    ]
    assert (
        "4 respondents: 1 efficient, 2 inefficient, 1 without a verdict. 2 inconsistent" in run.out
    )
    assert "the answers of 3 of the 4 respondents" in run.out
    [message] = run.err.splitlines()
    assert run.status == 2
    assert all(word in message for word in ("Dev", "Cost", "Comfort"))


@pytest.mark.slow
def test_the_group_has_the_form_of_a_matrix(ahpcheck, survey):
    document = ahpcheck("analyze", survey, "--json").json
    group, good = document["group"], document["matrices"][:3]
    assert document["groups"] == [group]
    assert set(group) >= set(next(m for m in good if m["efficient"] == group["efficient"]))
    assert (group["labels"], group["members"]) == (ITEMS, [0, 1, 2, 3])
    mean = np.prod([np.array(U(upper), float) for upper in ANSWERS[:3]], axis=0) ** (1 / 3)
    assert np.allclose(np.array(ReciprocalMatrix(group["matrix"]), float), mean, rtol=1e-6)
    assert float(group["perron_root"]) == pytest.approx(max(np.linalg.eigvals(mean).real), 1e-12)
    assert group["matrix_rounded"]
    assert_works_when_typed_back(group)
    weights = np.array([[float(F(w)) for w in m["weights"]] for m in good])
    for name, expected in ("least", np.min), ("median", np.median), ("greatest", np.max):
        found = [float(item[name]) for item in group["spread"]]
        assert found == pytest.approx(expected(weights, axis=0), rel=6e-3)
    assert "group" not in ahpcheck("analyze", survey, "--json", "--matrix", 2).json
    assert "group" not in ahpcheck("analyze", EXAMPLES / "survey.xlsx", "--json").json


@pytest.mark.slow
def test_the_cures_of_inefficient_groups_work():
    groups = [saaty_matrices(2 + seed % 3, 4 + seed % 2, seed) for seed in range(60)]
    inefficient = [group for group in groups if not efficient(aggregate(group))]
    assert len(inefficient) >= 5
    for group in inefficient:
        report = as_json(worked_out(*group))
        assert not report["efficient"]
        assert_works_when_typed_back(report)
        assert "printed_matrix_only" not in str(report)
        exact, fix = aggregate(group), report["fix"]
        assert not efficient(exact, report["weights"])
        assert efficient(exact, report["dominating"]["weights"])
        assert efficient(exact, report["repair"]["weights"])
        assert efficient(exact.with_entry(fix["pair"], fix["entry"]), perron_vector(exact))
        assert efficient(exact.with_entry(report["revision"]["pair"], report["revision"]["entry"]))


@pytest.mark.slow
@pytest.mark.parametrize("weights", ["1 2 3 4", "1000 100 10 1", "1 1 1 1"])
def test_a_groups_dominating_weights_can_be_held_against_the_survey(ahpcheck, weights):
    def group(weights):
        run = ahpcheck("analyze", EXAMPLES / "survey.csv", "--weights", weights, "--json")
        return run.json["group"]

    for cure in ("dominating", "repair"):
        assert group(" ".join(group(weights)[cure]["weights"]))["efficient"]


@pytest.mark.slow
def test_figures_that_cannot_work_for_the_exact_aggregate_say_so(ahpcheck, tmp_path):
    path = write_survey(tmp_path / "s.csv", (ITEMS[:3], [[2, 4, 2], ["1/3", "1/3", 1]]))
    assert "this verdict for the rounded matrix only" in ahpcheck("analyze", path).out
    out = ahpcheck("analyze", path, "--weights", "1 2 3").out
    assert "which are efficient for the rounded matrix only: " in out


@pytest.mark.parametrize(
    "uppers",
    [
        [[2], [3]],
        [[2], ["1/2"]],
        [[2, 4, 2], [3, 3, 1]],
        [[2, 4, 8, 2, 4, 2], [1, 3, 9, 3, 9, 3], [5, 5, 5, 1, 1, 1]],
        [[1, 2, 5, 2, 5, 7], [1, 3, 2, 3, 2, "1/3"]],
        [[2, "1/2", 1, 2, 1, 1], [3, "1/3", 1, 3, 1, 1]],
        [["1.2", 4, 9, 7, 5, 4]] * 3,
    ],
    ids=["two items", "opposed", "consistent 3", "consistent 4", "twins", "circle", "unanimous"],
)
def test_groups_with_ties(uppers):
    group = list(map(U, uppers))
    found = worked_out(*group)
    assert found.verdict == condensation(aggregate(group), perron_vector(aggregate(group)))
    assert_works_when_typed_back(as_json(found))
    same = condensation(aggregate(group), found.weights.shown) == found.verdict
    assert same != found.weights.printed_matrix_only


def test_a_far_off_answer_is_named_before_the_groups_verdict(ahpcheck, tmp_path):
    answers = [[2, 3, 2]] * 30 + [[2, 99, 2]] * 10
    path = write_survey(tmp_path / "s.csv", (ITEMS[:3], answers))
    out = ahpcheck("analyze", path, "--html", tmp_path / "s.html").out
    for text in out, (tmp_path / "s.html").read_text():
        head = text.partition("The verdict on their aggregate")[0].partition("40 respondents:")[2]
        assert re.search(r"R31: .*C32.* 99.*far off the scale", head)
        assert "--json has 2 more such warnings." in head
    warned = [bool(m["warnings"]) for m in ahpcheck("analyze", path, "--json").json["matrices"]]
    assert warned == [False] * 30 + [True] * 10


@pytest.mark.slow
def test_each_block_has_a_group(ahpcheck, tmp_path):
    second = ["Van", "Bus", "Car"], [[2, 4, 2], [8, 1, "1/8"]]
    path = write_survey(tmp_path / "s.csv", (ITEMS, [ANSWERS[0]] * 2), second)
    document = ahpcheck("analyze", path, "--json").json
    first, last = document["groups"]
    assert document["group"] == first
    assert (first["efficient"], first["matrix_rounded"]) == (False, False)
    assert (last["labels"], last["matrix"][0]) == (second[0], ["1", "4", "2"])
    assert sorted(first["members"] + last["members"]) == [0, 1, 2, 3]
    assert ahpcheck("analyze", path).out.count("2 respondents:") == 2


@pytest.mark.parametrize(("answers", "status"), [(ANSWERS[:1], 0), ([ANSWERS[1], ANSWERS[3]], 2)])
@pytest.mark.slow
def test_a_group_of_one(ahpcheck, tmp_path, answers, status):
    path = write_survey(tmp_path / "s.csv", (ITEMS, answers))
    document = ahpcheck("analyze", path, "--json").json
    assert document["group"]["matrix"] == document["matrices"][0]["matrix"]
    assert ahpcheck("analyze", path, "--html", tmp_path / "s.html").status == status


def test_csv_has_a_row_for_each_matrix(ahpcheck, survey, tmp_path):
    ahpcheck("analyze", survey, "--csv", tmp_path / "rows.csv")
    ana, ben, _, dev = read_rows(tmp_path / "rows.csv")
    assert [row["verdict"] for row in (ana, ben, dev)] == ["inefficient", "efficient", "error"]
    assert (ana["title"], ana["undervalued"], ana["item_3"]) == ("Ana", "Comfort", "Comfort")
    assert efficient(U(ANSWERS[0]), [ana[f"dominating_{k}"] for k in "1234"])
    assert ana["factor_1"] == ""  # Comfort must tie exactly, at an irrational factor
    assert " vs " in ana["revision"]
    assert ben["revision"] == ben["dominating_1"] == ben["factor_1"] == ben["error"] == ""
    assert "Comfort" in dev["error"]


def test_csv_has_the_factors(ahpcheck, tmp_path):
    ahpcheck("analyze", EXAMPLES / "laptop.csv", "--csv", tmp_path / "rows.csv")
    [row] = read_rows(tmp_path / "rows.csv")
    assert [row[f"factor_{k}"] for k in "1234"] == ["1.033", "1", "1", "1"]


def test_csv_weights_keep_their_ties_and_cannot_become_dates(ahpcheck, tmp_path):
    matrix = ReciprocalMatrix.from_weights([4, 2, 1])
    ahpcheck("analyze", write_matrix(tmp_path / "a.json", matrix), "--csv", tmp_path / "rows.csv")
    [row] = read_rows(tmp_path / "rows.csv")
    weights = [row[f"weight_{k}"] for k in "123"]
    assert list(map(float, weights)) == pytest.approx([4 / 7, 2 / 7, 1 / 7], rel=1e-3)
    assert ReciprocalMatrix.from_weights(weights) == matrix


def test_csv_text_stays_text(ahpcheck, tmp_path):
    labels = ["=cmd|'/c x'!A1", "+x", "-x", "@SUM(A1)"]
    path = write_matrix(tmp_path / "a.json", U(ANSWERS[0]), labels)
    ahpcheck("analyze", path, "--csv", tmp_path / "rows.csv")
    [row] = read_rows(tmp_path / "rows.csv")
    assert [row[f"item_{k}"] for k in "1234"] == ["'" + label for label in labels]
    assert not any(cell.startswith(tuple("=+-@")) for cell in row.values())
    assert [inert(x) for x in ("\t=1", "\r=1", " =1", "a;=1")] == [
        "\\t=1",
        "\\r=1",
        "' =1",
        "a;'=1",
    ]
