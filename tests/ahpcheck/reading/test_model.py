"""The YAML files of R's ahp package."""

from pathlib import Path

import pytest

from ahpcheck import read_matrices
from refimpl import InputError, ReciprocalMatrix

U = ReciprocalMatrix.from_upper
GOAL = "Goal:\n  preferences:\n    pairwise:\n      - [A, B, 3]\n"
GROUP = """
Version: 2.0
Alternatives: &cars
  No:
  010:
Goal:
  name: Van
  decision-makers: [{Ann: 0.6}, {Bo: 2/5}]
  preferences:
    Ann:
      pairwise: &usual
        - [Cost, Range, 3]
        - [Cost, Style, 0.2]
        - [Range, Style, 1/7]
    Bo:
      pairwise:
        - [Style, Range, 2]
        - - Range
          - Cost
          - 0.33
        - [Cost, Style, 1]
    Cy: {pairwise: *usual}
    Di: {pairwise: [[Cost, Range, 2]]}
  children:
    Cost: &leaf
      preferences:
        Ann: {pairwise: [[No, 010, 4]]}
        Bo:
          pairwiseFunction: function(a, b) b$cost / a$cost
      children: *cars
    Range:
      <<: *leaf
    Style:
"""


def read(text):
    return read_matrices(text.encode())


def test_each_node_has_its_title():
    readings = read_matrices(Path(__file__).with_name("files") / "pairs.ahp")
    assert [(r.title, r.where, r.respondent, r.matrix) for r in readings] == [
        ("Choose a car", "lines 9 to 14", None, U(["1/2", 1, 2, 1, "1/2", 1])),
        ("Cost", "line 19", None, U([3])),
    ]
    assert readings[1].labels == ("Van", "Estate")


def test_several_deciders():
    readings = read(GROUP)
    assert [(r.respondent, r.block, r.matrix) for r in readings] == [
        ("Ann", "Van", U([3, "1/5", "1/7"])),
        ("Bo", "Van", U([3, 1, "1/2"])),
        ("Cy", "Van", U([3, "1/5", "1/7"])),
        ("Di", "Van", None),
        ("Ann", "Cost", U([4])),
        ("Ann", "Range", U([4])),
    ]
    assert "between Cost and Style is missing" in readings[3].error
    assert readings[-1].labels == ("No", "010")
    notes = " ".join(readings[0].notes)
    assert all(x in notes for x in ("Cost (Bo), Range (Bo)", "hierarchy", "decision-makers"))


def test_version_1():
    assert read("Version: 1.0\nGoal:\n  preferences:\n    - [A, B, 1/3]")[0].matrix == U(["1/3"])


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("      - [A, C]", "line 5 is not of the form"),
        ("      - [A, B, 4]", "given twice, in cells 3 of line 4 and 3 of line 5"),
        ("      - [B, A, sqrt(2)]", "cell 3 of line 5 (B vs A) holds 'sqrt(2)'"),
        ("      - [B, A, [1, 2, 3]]", "fuzzy"),
        ("      - [B, A, !!python/object/apply:os.getcwd []]", "is not a number"),
        ("  children: {A: , B: , C: }", "between A and C is missing"),
    ],
)
def test_bad_lists(more, message):
    assert message in read(GOAL + more)[0].error


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("      - [A, C, 3\n  name: x", "not valid YAML at line 6"),
        ("  children: *none", "undefined alias"),
        ("  preferences: {}", "line 5: the YAML key 'preferences' is given twice"),
        ("x: \x07", "not valid YAML"),
    ],
)
def test_bad_yaml(more, message):
    with pytest.raises(InputError, match=message):
        read(GOAL + more)


def doubling(first, step):
    return f"a0: &a0 {first}\n" + "".join(
        f"a{k + 1}: &a{k + 1} {step.replace('@', f'*a{k}')}\n" for k in range(60)
    )


@pytest.mark.parametrize("step", ["[@, @]", "{x: @, y: @}", "{<<: [@, @]}"])
def test_aliases_that_hold_no_judgements_are_not_followed_twice(step):
    assert [reading.matrix for reading in read(doubling("{k: 1}", step) + GOAL)] == [U([3])]


@pytest.mark.parametrize(
    "text",
    [
        doubling("{preferences: [[A, B, 3]]}", "{children: {x: @, y: @}}") + GOAL,
        GOAL + "x: &x {children: *x}",
        GOAL + "x: &x {<<: *x}",
        GOAL + "x: " + "[" * 100_000,
    ],
    ids=["doubling", "cycle", "merged cycle", "deep"],
)
def test_aliases_and_nesting_have_limits(text, monkeypatch):
    monkeypatch.setattr("ahpcheck.reading.formats.ahp_yaml.MAX_STEPS", 20_000)
    with pytest.raises(InputError, match=r"YAML.*(limit|depth)"):
        read(text)
