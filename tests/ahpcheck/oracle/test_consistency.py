"""The consistency ratio: which table, and what is fair at its edges."""

import shlex
from fractions import Fraction
from unittest import SkipTest

import numpy as np
import pytest

from ahpcheck.oracle import assert_answer, assert_conforms
from ahpcheck.oracle.data.tables import known_tables
from examples.adapters.numpy_adapter import consistency_index
from refimpl import InputError, ReciprocalMatrix
from refimpl.perron import RANDOM_INDEX

U = ReciprocalMatrix.from_upper
TABLES = {name: {n: float(x) for n, x in t.values.items()} for name, t in known_tables().items()}
SAATY = TABLES["saaty-1980"]
SHORT = {n: SAATY[n] for n in range(3, 11)}
OWN = {3: 0.5, 4: 0.81, 5: 1.07, 6: 1.2}


def decline(n):
    raise NotImplementedError


def refuse(n):
    raise ValueError(f"no random index for size {n}")


def ratio(table, past=decline):
    def function(a):
        return 0 if len(a) < 3 else consistency_index(a) / (table.get(len(a)) or past(len(a)))

    return function


def test_the_first_table_is_refimpls():
    assert next(iter(known_tables().values())).values == RANDOM_INDEX


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.slow
def test_each_table_is_recognised(judge, name):
    report = judge("consistency_ratio", ratio(TABLES[name]), sizes=range(3, 15))
    assert (report.status, report.table.name) == ("passed", name)
    assert known_tables()[name].source in report.notes[0]


@pytest.mark.parametrize("name", TABLES)
def test_each_table_is_near_the_true_mean(name):
    true = {3: 0.525, 4: 0.884, 5: 1.109, 6: 1.249, 7: 1.341}
    assert all(abs(TABLES[name][n] - index) < 0.14 for n, index in true.items())


@pytest.mark.slow
def test_a_table_shows_through_rounding_and_through_a_fault(judge):
    right = ratio(TABLES["saaty-2005"])
    rounded = judge("consistency_ratio", lambda a: round(right(a), 2), decimals=2)
    assert (rounded.status, rounded.table.name) == ("passed", "saaty-2005")
    percent = judge("consistency_ratio", lambda a: 100 * right(a), sizes=range(3, 7))
    assert (percent.table.name, len(percent.findings)) == ("saaty-2005", 1)
    assert "percentage" in percent.findings[0].cause


@pytest.mark.parametrize(
    ("table", "past", "note"),
    [
        (SHORT, decline, "declined"),
        (SHORT, refuse, "no random index for size"),
        (SHORT, lambda n: 1.49, "past size 10 it uses 1.49 at every size"),
        (SHORT, lambda n: 1.98 * (n - 2) / n, "past size 10 it uses the formula 1.98"),
        (SAATY, lambda n: 1.6, "past size 15 it uses 1.6"),
    ],
)
@pytest.mark.slow
def test_fair_ends_of_a_table(judge, table, past, note):
    report = judge("consistency_ratio", ratio(table, past), sizes=range(7, 22))
    assert report.status == "passed"
    assert note in " ".join(report.notes)


@pytest.mark.parametrize(
    ("function", "size", "message"),
    [
        (ratio(SHORT, SHORT.__getitem__), 11, "KeyError: 11"),
        (ratio(SHORT, [].index), 11, "ValueError: 11 is not in list"),
        (ratio(SHORT, lambda n: np.nan), 11, "the ratio is NaN"),
        (ratio(SAATY, lambda n: np.inf), 16, "the ratio is 0, but the matrix is inconsistent"),
        (ratio(SAATY, lambda n: 1), 16, "not the consistency ratio"),
        (ratio(SAATY | {5: 0}, refuse), 5, "ValueError: no random index for size 5"),
        (ratio(SAATY | {7: 1.23}), 7, "not the consistency ratio"),
        (ratio(SAATY | {3: 0.52}), 3, "not the consistency ratio"),
        (lambda a: np.nan if len(a) == 2 else ratio(SAATY)(a), 2, "the ratio is NaN"),
        (lambda a: np.nan if len(a) == 1 else ratio(SAATY)(a), 1, "the ratio is NaN"),
    ],
)
@pytest.mark.slow
def test_faults_at_one_size(judge, function, size, message):
    sizes = range(max(size - 3, 1), size + 4)
    [finding] = judge("consistency_ratio", function, sizes=sizes).findings
    assert finding.smallest.case.size == size
    assert message in str(finding.smallest.fault)
    assert finding.cause is None


def off(function, when):
    return lambda a: function(a) * (1.3 if when(a) else 1)


def off_at(size):
    return lambda a: len(a) == size


@pytest.mark.parametrize(
    ("name", "end", "past", "when"),
    [
        ("saaty-1980", 10, lambda n: 1.49, lambda a: a.max() > 100),
        ("saaty-1980", 10, lambda n: 1.49, off_at(5)),
        ("saaty-1980", 10, lambda n: 1.49, off_at(10)),
        ("saaty-1980", 10, lambda n: 1.49, lambda a: a[0, -1] < 1),
        ("saaty-1980", 10, lambda n: 1.49, off_at(12)),
        ("saaty-1980", 10, lambda n: 1.5, off_at(21)),
        ("saaty-1980", 9, lambda n: 1.45, lambda a: a[0, -1] > 5),
        ("saaty-2005", 10, lambda n: 1.98 * (n - 2) / n, off_at(3)),
        ("saaty-2005", 15, lambda n: 1.59, off_at(5)),
        ("lane-verdini", 10, lambda n: 1.49, off_at(4)),
        ("donegan-dodd", 15, lambda n: 1.4969, off_at(7)),
    ],
)
@pytest.mark.slow
def test_an_unrelated_fault_fails_no_right_answer(judge, name, end, past, when):
    table = {n: index for n, index in TABLES[name].items() if n <= end}
    report = judge("consistency_ratio", off(ratio(table, past), when))
    [finding] = report.findings
    assert all(when(np.array(trial.case.matrix, float)) for trial in finding.group)
    assert (report.table.name, finding.cause) == (name, None)


@pytest.mark.parametrize(
    ("divisor", "cause"),
    [
        (lambda n: 2, "it divides by 2 in place"),
        (lambda n: n + 1, "it divides by n + 1 in place"),
        (lambda n: 1, "it does not divide"),
        (lambda n: 4, None),
        (lambda n: n - 0.5, None),
        (lambda n: 2 * (n - 1), None),
        (lambda n: max(n - 1, 3), None),
        (lambda n: min(n - 1, 5), None),
    ],
)
@pytest.mark.slow
def test_a_wrong_divisor_is_not_blamed_on_the_table(judge, divisor, cause):
    implied = {n: SAATY[n] * divisor(n) / (n - 1) for n in range(3, 8)}
    report = judge("consistency_ratio", ratio(implied), sizes=range(3, 8))
    [finding] = report.findings
    assert cause in finding.cause if cause else finding.cause is None
    wrong = [f"{index:.3f}"[:4] for n, index in implied.items() if index != SAATY[n]]
    said = " ".join((*report.notes, str(finding.smallest.fault))).partition("off by")[0]
    assert not [index for index in wrong if index in said]


def test_a_declared_table_that_hides_a_divisor_is_doubted(judge):
    implied = {n: SAATY[n] * 2 / (n - 1) for n in range(3, 6)}
    report = judge("consistency_ratio", ratio(implied), sizes=range(3, 6), RANDOM_INDEX=implied)
    assert "its 0.6 at size 4 is far from every published table" in report.notes[0]


def test_a_refusal_is_told_from_an_accident():
    library = {"consistency_index": lambda a: max(a[0, 1:]) * 0}
    with pytest.raises(AssertionError, match="crashed in 1 case: ValueError"):
        assert_conforms(library, "consistency_index", sizes="1", examples=0)
    unseen = {}
    exec("def consistency_index(a): raise ValueError('too small')", unseen)
    for library in ({"consistency_index": refuse}, unseen):
        with pytest.raises(SkipTest, match="it declined 1 case as unsupported"):
            assert_conforms(library, "consistency_index", sizes="1", examples=0)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("declares", [False, True])
@pytest.mark.slow
def test_a_shifted_table_is_a_fault_even_if_declared(judge, step, declares):
    shifted = {n + step: index for n, index in SAATY.items()}
    declared = {"RANDOM_INDEX": shifted} if declares else {}
    report = judge("consistency_ratio", ratio(shifted), sizes=range(4, 8), **declared)
    assert ["shifted by one size" in finding.cause for finding in report.findings] == [True]
    assert ("set aside" in report.notes[0]) == declares


@pytest.mark.parametrize(
    "declared", [OWN, [0, 0, *OWN.values()], np.array([1, 1, 1, *OWN.values()])]
)
def test_an_adapter_may_declare_its_own(judge, declared):
    report = judge("consistency_ratio", ratio(OWN), sizes=range(3, 8), RANDOM_INDEX=declared)
    assert (report.status, report.notes[0]) == ("passed", "held to the declared random index")


@pytest.mark.slow
def test_an_undeclared_table_fails_and_a_declared_one_binds(judge):
    report = judge("consistency_ratio", ratio(OWN), sizes=range(3, 8))
    assert report.status == "wrong"
    assert "declare that one as RANDOM_INDEX" in report.notes[0]
    with pytest.raises(AssertionError, match=r"the random index 0\.52 of saaty-2005"):
        assert_conforms(
            {"consistency_ratio": ratio(SAATY)},
            "consistency_ratio",
            sizes="3",
            examples=0,
            random_index="saaty-2005",
        )


@pytest.mark.slow
def test_the_size_after_a_declared_table_is_asked(judge):
    long = {n: 1.7 - 3 / n for n in range(3, 24)}
    report = judge("consistency_ratio", ratio(long, long.__getitem__), RANDOM_INDEX=long)
    assert [finding.sizes for finding in report.findings] == [[24]]


@pytest.mark.slow
def test_a_mixed_table_fails_again_on_its_one_case(ahpcheck, adapter):
    options = ("--operation", "consistency_ratio", "--examples", 0, "--sizes", "3-6", "--json")
    [report] = ahpcheck("oracle", adapter("SAATY[3] = 0.52"), *options).json["operations"]
    assert report["random_index"]["name"] == "saaty-1980"
    assert ahpcheck(*shlex.split(report["findings"][0]["rerun"])[1:]).status == 1


def test_near_0_the_tolerance_is_absolute():
    for operation in ("consistency_index", "consistency_ratio"):
        assert_answer(operation, -4e-16, U([2, 6, 3]))
        assert_answer(operation, 0, U([2, "6.000001", 3]))
        with pytest.raises(AssertionError, match=r"off by 1(\.0)?e-7"):
            assert_answer(operation, 1e-7, U([2, 6, 3]))


def test_one_answer_may_use_any_table_unless_one_is_given():
    cycle, index = U([2, "1/2", 2]), Fraction(1, 4)
    assert_answer("consistency_ratio", index / Fraction("0.52"), cycle)
    assert_answer("consistency_ratio", index / Fraction("0.6"), cycle, random_index={3: 0.6})
    for wrong, table in (("0.9", None), ("0.52", "saaty-1980")):
        with pytest.raises(AssertionError, match="not the consistency ratio"):
            assert_answer("consistency_ratio", index / Fraction(wrong), cycle, random_index=table)


@pytest.mark.parametrize("table", ["saaty", {"three": 1}, [5, 6], {3: -1}, "0.5,x", 7])
def test_a_bad_table_is_refused(table):
    with pytest.raises(InputError, match="random index"):
        assert_answer("consistency_ratio", 0, [[1]], random_index=table)
