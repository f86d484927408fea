"""Right implementations pass, and wrong ones are caught for the right reason."""

import shlex
import shutil
from unittest import SkipTest

import numpy as np
import pytest
from hypothesis import given

from ahpcheck.oracle import OPERATIONS, assert_answer, assert_conforms
from ahpcheck.oracle.cases import case_text, parse_case
from ahpcheck.oracle.transport.adapters import adapter_command
from properties.strategies import saaty_matrices
from refimpl import InputError, ReciprocalMatrix, extend, perron_vector, perturb
from tests.ahpcheck.oracle.bugs import ADAPTERS, BUGS, EXACT_BUGS, functions

U = ReciprocalMatrix.from_upper
QUICK = ("--seed", 0, "--examples", 15)
SMALL = ("--seed", 0, "--examples", 5, "--sizes", "2-4")
REFIMPL = shlex.join(adapter_command(str(ADAPTERS / "refimpl_adapter.py")))


def statuses(run):
    return {operation["name"]: operation["status"] for operation in run.json["operations"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "fewest"),
    [
        ([ADAPTERS / "numpy_adapter.py", "--seed", 0, "--examples", 5], 10),
        ([ADAPTERS / "refimpl_adapter.py", "--examples", 0, "--sizes", "3-4"], 5),
        (["--command", REFIMPL, "--exact", *SMALL], 5),
    ],
    ids=["numpy", "refimpl", "refimpl as an exact command"],
)
def test_right_implementations_pass(ahpcheck, route, fewest):
    run = ahpcheck("oracle", *route, "--json")
    assert (run.status, statuses(run)) == (0, dict.fromkeys(OPERATIONS, "passed"))
    for operation in run.json["operations"]:
        assert operation["counts"]["passed"] > fewest
        assert "--exact" not in route or operation["counts"]["delicate"] == 0


@pytest.mark.slow
def test_a_module_name_will_do(ahpcheck):
    run = ahpcheck("oracle", "refimpl", "--operation", "perron_root", "--exact", *SMALL)
    assert run.status == 0
    assert "not defined: perron_is_efficient, components" in run.out


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("node"), reason="needs Node")
def test_the_node_example_passes(ahpcheck):
    command = shlex.join(["node", str(ADAPTERS / "node_adapter.js")])
    run = ahpcheck("oracle", "--command", command, *QUICK, "--json")
    assert (run.status, list(statuses(run).values())) == (0, ["passed"] * 3)


@pytest.mark.parametrize("name", BUGS | EXACT_BUGS)
@pytest.mark.slow
def test_a_bug_is_caught_for_its_reason(judge, name):
    operation, source, reason = (BUGS | EXACT_BUGS)[name]
    sizes = range(11, 15) if name in ("past-the-table", "table-typo") else range(2, 5)
    report = judge(operation, functions(source)[operation], sizes=sizes, exact=name in EXACT_BUGS)
    assert reason in "\n".join(map(str, report.findings))


@pytest.mark.slow
def test_floats_fail_on_exact_ties_but_not_on_tiny_gaps(ahpcheck, adapter):
    only = ("--operation", "perron_is_efficient", *SMALL, "--json")
    plain = ahpcheck("oracle", adapter("def arcs(a, w): return w[:, None] / w >= a"), *only)
    [finding] = plain.json["operations"][0]["findings"]
    assert (finding["cause"], "hangs on an exact tie" in finding["hint"]) == (None, True)
    assert any(name.startswith("consistent") for name in finding["vectors"])
    tolerant = ahpcheck("oracle", adapter(), *only)
    assert tolerant.status == 0
    assert tolerant.json["operations"][0]["counts"]["delicate"] >= 3


@pytest.mark.slow
def test_a_coarse_tolerance_must_be_declared(ahpcheck, adapter):
    path = adapter("def arcs(a, w): return w[:, None] / w >= a * (1 - 1e-3)")
    only = ("--operation", "is_efficient", *SMALL)
    assert ahpcheck("oracle", path, *only).status == 1
    assert ahpcheck("oracle", path, *only, "--rtol", "1e-3").status == 0


@pytest.mark.slow
def test_rounding_is_named_and_can_be_declared(judge):
    right, sizes = functions("")["perron_vector"], range(3, 4)
    reports = {
        decimals: judge("perron_vector", lambda a: right(a).round(3), decimals, sizes)
        for decimals in (None, 3, 4)
    }
    assert "it is the Perron vector, rounded to 3 decimals" in reports[None].findings[0].cause
    assert (reports[3].status, reports[4].status) == ("passed", "wrong")


@pytest.mark.slow
def test_a_failure_is_shrunk_and_can_be_run_again(ahpcheck, adapter):
    path = adapter(BUGS["geometric-mean"][1])
    run = ahpcheck("oracle", path, "--operation", "perron_vector", *SMALL, "--json")
    [finding] = run.json["operations"][0]["findings"]
    matrix = ReciprocalMatrix(finding["case"]["matrix"])
    assert sorted(max(x, 1 / x) for x in matrix.upper) == [1, 1, 1, 1, 1, 2]
    again = ahpcheck(*shlex.split(finding["rerun"])[1:])
    assert again.status == 1
    assert "wrong in 1 case:" in again.out
    assert finding["expected"] in again.out
    assert finding["actual"] in again.out


@pytest.mark.slow
def test_sizes_and_scale_bind_every_case_even_while_shrinking_or_seeking_a_cause(ahpcheck, adapter):
    path = adapter(
        "def perron_vector(a):\n"
        "    if len(a) not in (4, 5) or set(np.maximum(a, a.T).flat) - {1, 3, 7}:\n"
        "        print('out of bounds')\n"
        "    return a.sum(1)"
    )
    limits = ("--sizes", "4-5", "--scale", "3,7", "--operation", "perron_vector")
    document = ahpcheck("oracle", path, *limits, *QUICK, "--json").json
    [report] = document["operations"]
    assert (document["notes"], report["findings"][0]["cause"]) == ([], "it is the row sums")
    assert report["counts"]["wrong"] > 5
    assert len(report["findings"][0]["case"]["matrix"]) == 4


@pytest.mark.slow
def test_known_failures(ahpcheck, adapter):
    only = (adapter(BUGS["small-size"][1]), "--operation", "perron_vector", *SMALL)
    run = ahpcheck("oracle", *only, "--known", "perron_vector:crashed=needs n >= 3")
    assert run.status == 0
    assert "cases: needs n >= 3" in run.out
    run = ahpcheck("oracle", *only, "--known", "perron_vector:wrong=mended long ago")
    assert run.status == 1
    assert "it did not occur: mended long ago" in run.out
    run = ahpcheck("oracle", *only, "--examples", 0, "--known", "perron_vector:small-size=n < 3")
    assert run.status == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--known", "repair"], "needs a reason"),
        (["--known", "repair:oops=x"], "'oops' is no failing outcome, flag or vector id"),
        (["--operation", "perron"], "no operation is called 'perron'"),
        (["--sizes", "9-3"], "sizes must be like 5 or 4-8"),
        (["--scale", "3,x"], "value 2 of the scale is not a finite number"),
        (["--rtol", "nan"], "rtol is not a finite number"),
        (["--rtol", "0"], "between 0 and 1"),
        (["--timeout", "nan"], "timeout is nan"),
        (["--case", "1,2"], "the upper triangle has 2 entries"),
        (["--case", "1e999"], "too large for floats"),
        (["--command", "x"], "give either a Python adapter or --command"),
    ],
)
def test_bad_options(ahpcheck, adapter, options, message):
    run = ahpcheck("oracle", adapter(), *options)
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.slow
def test_pytest_helper_passes_fails_and_skips(adapter):
    path = adapter("def perron_vector(a): return a.sum(1)\nperron_root = len", base="")
    with pytest.raises(AssertionError, match="it is the row sums"):
        assert_conforms(path, "perron_vector", examples=0, sizes="3")
    assert_conforms(path, "perron_root", sizes="2", examples=5)
    with pytest.raises(SkipTest, match="does not define repair"):
        assert_conforms(path, "repair")


@pytest.mark.slow
@given(saaty_matrices())
def test_any_scaling_of_plain_eig_passes(matrix):
    values, vectors = np.linalg.eig(np.array(matrix, dtype=float))
    for scale in (1, -1, 1e-20):
        assert_answer("perron_vector", scale * vectors[:, values.real.argmax()], matrix)


def test_rtol_bounds_each_weight():
    matrix = U([2, 3, 5])
    weights = np.array(perron_vector(matrix), dtype=float)
    assert_answer("perron_vector", weights * [1, 1, 1 + 1.9e-9], matrix)
    with pytest.raises(AssertionError, match="not the Perron vector"):
        assert_answer("perron_vector", weights * [1, 1, 1 + 2.1e-9], matrix)
    with pytest.raises(AssertionError, match="not the Perron vector"):
        assert_answer("perron_vector", [0.001, 0, 0], matrix, decimals=3)


ONES, W = U([1] * 6), [1, 1, 3, 3]
LARGER, LONGER = extend(ONES, W, new_weight=2)


@pytest.mark.parametrize(
    ("operation", "answer", "message"),
    [
        ("is_efficient", "no", "not true or false"),
        ("components", [[3, 4], [1, 2]], "each vertex from 0 to 3 once"),
        ("components", [[3], [2], [0, 1]], "not the strong components"),
        ("perturb", ONES, "changes 0 pairs"),
        ("perturb", perturb(ONES, W).with_entry((1, 3), 5), "changes 2 pairs"),
        ("perturb", ONES.with_entry((0, 2), 3), r"must become 1/3 and 3"),
        ("extend", None, "must hold a matrix and weights"),
        ("extend", (LARGER.with_entry((0, 1), 2), LONGER), r"changes the old entry \[0\]\[1\]"),
        ("extend", (LARGER, [1, 2, 3, 3, 2]), "must be the old ones"),
        ("extend", ([*LARGER[:4], [9] * 4 + [1]], LONGER), "are not reciprocal"),
        ("extend", (LARGER.with_entry((0, 4), 1), LONGER), "no arc from the sink"),
        ("repair", W, "no sequence of steps"),
    ],
)
def test_wrong_witnesses(operation, answer, message):
    with pytest.raises(AssertionError, match=message):
        assert_answer(operation, answer, ONES, W)


def test_a_large_matrix_of_ones_is_described():
    with pytest.raises(AssertionError, match="\n    the 16×16 matrix of ones\n  expected: 16"):
        assert_answer("perron_root", 1, U([1] * 120))
    with pytest.raises(AssertionError, match=r"ones, but for \[0\]\[2\] = 1/2, mirrored below"):
        assert_answer("perron_root", 1, U([1, "1/2", *[1] * 118]))
    with pytest.raises(AssertionError, match="the 7×7 matrix of ones\n    weights: 1, 2, 3"):
        assert_answer("is_efficient", True, U([1] * 21), range(1, 8))


@pytest.mark.parametrize(
    "text", ["1x120", "11,1x19,1/2", "1/21,1x19,11", "1x21;1,1,1,1,1,1,1", "1x15|1x15", "1,1,1"]
)
def test_a_long_run_of_ones_is_counted_in_a_command(text):
    assert case_text(parse_case(text)) == text


def test_a_question_that_makes_no_sense_is_refused():
    with pytest.raises(InputError, match="perturb takes other input"):
        assert_answer("perturb", ONES, ONES, [1] * 4)
