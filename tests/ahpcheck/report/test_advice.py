"""Each sentence of advice is true when it is followed."""

import re
from fractions import Fraction as F
from itertools import combinations, islice

import numpy as np
import pytest

from refimpl import consistency_ratio, perron_root
from tests.ahpcheck.report.helpers import (
    EXAMPLE_6,
    LABELS,
    LAPTOP,
    SAATY,
    U,
    as_json,
    efficient,
    extended,
    printed,
    saaty_matrices,
    with_typed,
    worked_out,
    write_matrix,
)

NUMBER = r"([\d./e+-]*\d)"
CHANGE = rf"Change (\w) vs (\w) from {NUMBER} to {NUMBER}"
REVISION = rf"{CHANGE}; the recomputed weights are efficient, and the consistency ratio "


def inefficient_matrices(count, n):
    return islice((a for a in saaty_matrices(40 * count, n) if not efficient(a)), count)


def changed(matrix, first, second, old, new):
    pair = LABELS.index(first), LABELS.index(second)
    assert matrix.with_entry(pair, old) == matrix
    return matrix.with_entry(pair, new)


def assert_rounds_to(number, text):
    assert abs(number - F(text)) <= F(1, 2 * 10 ** len(text.partition(".")[2]))


def cures(matrix):
    places = combinations(range(len(matrix)), 2)
    return filter(efficient, (matrix.with_entry(p, x) for p in places for x in SAATY))


def factor(matrix, other):
    return max(x / y for a, b in zip(matrix, other, strict=True) for x, y in zip(a, b, strict=True))


def test_the_report_leads_with_what_to_do(ahpcheck):
    verdict, multiply, _, ask, other, gap, *_ = ahpcheck("analyze", LAPTOP).out.splitlines()
    assert (verdict[:11], gap) == ("Inefficient", "")
    assert multiply.startswith("Multiply Price's weight by 1.033. ")
    assert ask.endswith(
        "Change Price vs Keyboard from 9 to 8; the recomputed weights are efficient, "
        "and the consistency ratio goes from 0.0974 to 0.0990."
    )
    assert "Change Battery vs Keyboard from 5 to 6" in other
    [report] = ahpcheck("analyze", LAPTOP, "--json").json["matrices"]
    assert report["revision"] == {"pair": [0, 3], "entry": "8"}
    assert report["gentle_revision"] == {"pair": [1, 3], "entry": "6"}


@pytest.mark.parametrize(
    "matrix", [EXAMPLE_6, *inefficient_matrices(10, 4), *inefficient_matrices(3, 5)]
)
@pytest.mark.slow
def test_follow_every_sentence(matrix):
    n = len(matrix)
    out = printed(worked_out(matrix))

    shares = re.search(r"these shares \(rounded\): (.*)\.\n", out)[1]
    assert efficient(matrix, [named.split()[1] for named in shares.split(", ")])

    revised = []
    for *change, old, new in re.findall(
        rf"{REVISION}(?:goes from (\S+) to|stays at) {NUMBER}", out
    ):
        revised.append(changed(matrix, *change))
        assert efficient(revised[-1])
        assert_rounds_to(consistency_ratio(matrix), old or new)
        assert_rounds_to(consistency_ratio(revised[-1]), new)
    every, root = list(cures(matrix)), perron_root(matrix)
    gentle = [factor(matrix, a) for a in every if perron_root(a) <= root]
    assert factor(matrix, revised[0]) == min(factor(matrix, a) for a in every)
    assert len(revised) == 1 + (perron_root(revised[0]) > root and bool(gentle))
    assert ("Every such change" in out) == (not gentle)
    if gentle:
        assert perron_root(revised[-1]) <= root
        assert factor(matrix, revised[-1]) == min(gentle)

    present = re.findall(rf"^\w +{NUMBER} +\d$", out, re.MULTILINE)
    *change, mirror = re.search(rf"{CHANGE}, and its mirror to {NUMBER}", out).groups()
    assert efficient(changed(matrix, *change), present)
    assert U([change[-1]]).transpose() == U([mirror])
    assert ("Keep those weights" in out) != efficient(changed(matrix, *change))

    new_weight = re.search(rf"Add an item of weight {NUMBER}", out)[1]
    judged = dict(re.findall(rf"(\w) vs it as {NUMBER}", out))
    column = [judged.get(label, 1) for label in LABELS[:n]]
    assert efficient(extended(matrix, column), [*present, new_weight])
    off = re.findall(rf"{NUMBER}(?= and \S+ are off| are off| is off Saaty's scale)", out)
    assert set(off) == {x for x in (change[-1], *judged.values()) if U([x])[0, 1] not in SAATY}
    repaired = re.findall(rf"^\w +\S+ +\d +{NUMBER} +\d$", out, re.MULTILINE)[n:]
    assert efficient(matrix, repaired)


@pytest.mark.parametrize(
    ("index", "words"),
    [
        ("2.5", None),
        ("2.4999", "The consistency ratio, 0.100004, is above 0.1."),
        ("0.5", "The consistency ratio, 0.5, is above 0.1."),
    ],
)
def test_the_warning_starts_just_above_a_ratio_of_one_tenth(ahpcheck, tmp_path, index, words):
    path = write_matrix(tmp_path / "a.json", U([2, "1/2", 2]))  # its consistency index is 1/4
    out = ahpcheck("analyze", path, "--random-index", index).out
    assert words in out.splitlines()[1] if words else "above 0.1" not in out
    [report] = ahpcheck("analyze", path, "--random-index", index, "--json").json["matrices"]
    assert report["inconsistent"] == bool(words)


def in_floats(method, a):
    if method.startswith("transposed_"):
        return in_floats(method.removeprefix("transposed_"), a.T)
    w = {
        "perron_vector": np.linalg.matrix_power(a / 4, 200).sum(axis=1),
        "geometric_mean": a.prod(axis=1) ** (1 / len(a)),
        "column_average": (a / a.sum(axis=0)).mean(axis=1),
    }[method]
    return w / w.sum()


@pytest.mark.parametrize("style", ["{:.4f}", "{!r}", "{:.1%}"])
@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("perron_vector", "your weights are the Perron vector."),
        ("geometric_mean", "your weights are the row geometric mean."),
        ("column_average", "your weights are the normalised column average."),
        ("transposed_perron_vector", "are the Perron vector of the transposed matrix."),
        ("transposed_geometric_mean", "are the row geometric mean of the transposed matrix."),
    ],
)
def test_the_method_behind_typed_weights_is_named(method, words, style):
    weights = ";".join(map(style.format, in_floats(method, np.array(EXAMPLE_6, float)).tolist()))
    found = with_typed(weights, wanted={"agrees_with"})
    assert as_json(found)["agrees_with"] == [method]
    assert words in printed(found)


@pytest.mark.parametrize(
    ("weights", "methods"),
    [
        ("4 3 2 1", []),
        ("0.4227 0.4186 0.1102 0.0487", []),
        ("42 42 11 5", ["perron_vector"]),
        ("845.5 837.2 220.3 97.0", ["perron_vector"]),
    ],
)
def test_weights_agree_only_within_their_digits(weights, methods):
    assert as_json(with_typed(weights, wanted={"agrees_with"}))["agrees_with"] == methods


@pytest.mark.parametrize("typed", ["42%,42%,11%,5%", "0.42 0.42 0.11 0.05", "1 .99 .26 .13"])
def test_typed_weights_are_answered_in_their_own_terms(typed):
    out = printed(with_typed(typed))
    assert set(re.findall(r"([\d.]+)/\d", out)) == {"1"}  # only judgements, such as 1/8.4
    listed = re.search(r"That comes to .*: (.*)\.\n", out)[1]
    figures = [named.split()[1] for named in listed.split(", ")]
    figures.append(re.search(r"item of weight (\S+)\. ", out)[1])
    assert {figure.endswith("%") for figure in figures} == {"%" in typed}
    total = {"4": 100, "0": 1, "1": 2.38}[typed[0]]
    assert sum(float(x.rstrip("%")) for x in figures[:4]) == pytest.approx(total, rel=0.1)


def test_terms_are_clear():
    out = printed(worked_out(EXAMPLE_6))
    assert set(re.findall(r"(\w+) ratio", out.lower())) == {"consistency"}
    assert re.findall(r"\w+ the (?:source|sink)", out) == ["called the source", "called the sink"]
    assert not re.search("source|sink|component", printed(worked_out(U([2, 4, 3]))))
