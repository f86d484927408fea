"""A cause is named when it is true, and only then."""

import shlex

import numpy as np
import pytest

from ahpcheck.oracle import assert_answer
from ahpcheck.oracle.data.vectors import load_vectors
from examples.adapters import numpy_adapter
from examples.adapters.numpy_adapter import (
    aggregate,
    column_average,
    components,
    consistency_index,
    consistency_ratio,
    geometric_mean,
    perron_root,
    perron_vector,
)
from refimpl import ReciprocalMatrix, is_efficient

U = ReciprocalMatrix.from_upper
SMALL = range(2, 5)


def iterate(a, steps=1000, until=0, start=None):
    w = np.ones(len(a)) if start is None else start
    for _ in range(steps):
        w, before = a @ w / (a @ w).sum(), w
        if abs(w - before).max() < until:
            break
    return w


def eigenvector(a, pick):
    values, vectors = np.linalg.eig(a)
    return vectors[:, pick(values)]


def gives_up(a):
    return np.ones(len(a)) / len(a) if perron_root(a) > 1.2 * len(a) else perron_vector(a)


def mirrored_mean(group):
    return np.triu(group.mean(0)) + np.tril(1 / group.mean(0).T, -1)


VECTORS = [
    (
        lambda a: iterate(a, 12),
        "a power iteration that has not converged: it stops after about 12 steps",
    ),
    (lambda a: iterate(a, 9, start=a[:, 0]), None),
    (lambda a: iterate(a, until=1e-4), "has not converged: it stops at a change below 1e-4"),
    (lambda a: abs(eigenvector(a, lambda x: abs(x).argmin())), None),
    (gives_up, None),
    (lambda a: np.ones(len(a)), "equal weights"),
    (lambda a: (100 * perron_vector(a)).round(1), "the Perron vector, rounded to 1 decimal ("),
    (geometric_mean, "these answers pass as geometric_mean"),
    (lambda a: perron_vector(a) * (1 + 1e-6 * np.arange(len(a))), None),
    (lambda a: perron_vector(a.astype(np.float32)) ** 1.1, None),
    (lambda a: column_average(a) + perron_vector(a), None),
    (lambda a: column_average(a).round(4), "column average, rounded to 4 decimals"),
    # Each of these is a known mistake on some cases, and not on others.
    (lambda a: perron_vector(a)[::-1], None),
    (lambda a: iterate(a, 5) if len(a) == 4 else perron_vector(a), None),
    (lambda a: perron_vector(a) * [1, -1] if len(a) == 2 else perron_vector(a), None),
    (lambda a: perron_vector(a.T) if len(a) == 2 else perron_vector(a), None),
    (lambda a: a.sum(1) if len(a) == 4 else perron_vector(a), None),
    (lambda a: a.sum(1) if len(a) == 4 else a[:, 0], None),
    (lambda a: column_average(a) if a.max() > 9 else perron_vector(a), None),
]
NUMBERS = [
    ("perron_root", lambda a: a.sum(0) @ column_average(a), "estimate from the column average"),
    ("perron_root", lambda a: (a @ iterate(a, 6)).sum(), "has not converged"),
    ("perron_root", lambda a: np.linalg.eigvals(a).real.min(), None),
    ("perron_root", lambda a: 0 if len(a) == 2 else perron_root(a), None),
    ("perron_root", lambda a: (a @ iterate(a, 6)).sum() if len(a) == 3 else perron_root(a), None),
    ("perron_root", len, "it is n"),
    ("perron_root", lambda a: perron_root(a) * (1 + 1e-7), None),
    ("consistency_index", consistency_ratio, "pass as consistency_ratio"),
    ("consistency_index", lambda a: consistency_index(a) * 1.01, None),
    ("consistency_ratio", consistency_index, "pass as consistency_index"),
    ("consistency_ratio", lambda a: round(consistency_ratio(a), 3), "rounded to 3 decimals"),
    ("consistency_ratio", lambda a: consistency_ratio(a) * (1 - 1 / len(a)), "divides by n in"),
    ("consistency_ratio", lambda a: consistency_index(a) / 0.9, None),
    ("geometric_mean", perron_vector, "pass as perron_vector"),
    ("geometric_mean", lambda a: geometric_mean(a.T), "of the columns, not of the rows"),
    ("column_average", geometric_mean, "pass as geometric_mean"),
    ("aggregate", mirrored_mean, "arithmetic mean of the group"),
    ("aggregate", lambda group: group.prod(0), "no root taken"),
    ("aggregate", lambda group: aggregate(np.unique(group, axis=0)), None),
    ("aggregate", lambda group: aggregate(group[:2]), None),
    ("aggregate", lambda group: group.prod(0) ** (1 / min(len(group), 3)), None),
    ("perron_root", lambda a: len(a) if perron_root(a) < len(a) + 0.1 else perron_root(a), None),
    ("is_efficient", lambda a, w: False, None),
    ("is_efficient", lambda a, w: not numpy_adapter.is_efficient(a, w), None),
    ("components", lambda a, w: sorted(components(a, w)), None),
    ("components", lambda a, w: [[i] for part in components(a, w) for i in part], None),
]


@pytest.mark.parametrize(
    ("operation", "function", "cause"), [*(("perron_vector", *v) for v in VECTORS), *NUMBERS]
)
@pytest.mark.slow
def test_a_cause_is_named_only_if_true(judge, operation, function, cause):
    causes = [finding.cause for finding in judge(operation, function, sizes=SMALL).findings]
    assert causes
    assert cause in (causes[0] or "") if cause else causes[0] is None
    assert all(cause and cause in other for other in causes[1:] if other)


@pytest.mark.slow
def test_a_mistake_that_fits_every_case_so_far_must_fit_fresh_ones(judge):
    fixed = {str(np.array(v.case.matrix, float)) for v in load_vectors()}
    report = judge("perron_vector", lambda a: a.sum(1) ** (1 + (str(a) not in fixed)), sizes=[3])
    assert [finding.cause for finding in report.findings] == [None]
    report = judge("perron_vector", lambda a: a.sum(1), sizes=[3])
    assert [finding.cause for finding in report.findings] == ["it is the row sums"]


@pytest.mark.slow
def test_a_second_fault_is_kept_apart_from_the_cause(judge):
    def rounded(a):
        return (perron_vector(a) if a.max() < 1000 else iterate(a, 5)).round(3)

    first, second = judge("perron_vector", rounded, sizes=SMALL).findings
    assert first.cause == "it is the Perron vector, rounded to 3 decimals (see --decimals)"
    assert (second.cause, second.vectors) == (None, ["strong-cycle-1000", "strong-cycle-1e6"])


@pytest.mark.slow
def test_a_tie_is_counted_among_the_passed_cases_too_and_is_no_cause(judge):
    def hint(operation, function):
        [finding] = judge(operation, function, sizes=SMALL).findings
        assert finding.cause is None
        return finding.hint

    assert hint("components", lambda a, w: components(a * (1 + 2e-9), w)).endswith("both arcs")
    right = numpy_adapter.perron_is_efficient
    assert hint("perron_is_efficient", lambda a: len(a) > 2 and right(a)).endswith("that passed")
    assert hint("perron_is_efficient", lambda a: False) is None
    assert hint("is_efficient", lambda a, w: True) is None


@pytest.mark.parametrize(
    ("function", "is_one"),
    [
        (lambda a: eigenvector(a, lambda x: x.real.argmin()).real, True),
        (lambda a: eigenvector(a, lambda x: x.real.argmin()), True),
        (lambda a: perron_vector(a) * [1, 1, 1, -1], False),
    ],
)
@pytest.mark.slow
def test_another_eigenvector_is_observed_and_is_no_cause(judge, function, is_one):
    findings = judge("perron_vector", function, sizes=[4]).findings
    assert {(f.cause, "another eigenvector" in str(f)) for f in findings} == {(None, is_one)}


def test_a_perron_vector_with_a_tiny_weight_below_0_is_not_another_eigenvector():
    matrix = U([1, 10**12, 2 * 10**12])
    weights = perron_vector(np.array(matrix, float)) * [1, 1, -1]
    with pytest.raises(AssertionError, match="is negative") as failure:
        assert_answer("perron_vector", weights, matrix, exact=True)
    assert "another eigenvector" not in str(failure.value)


def test_one_answer_shows_no_cause():
    with pytest.raises(AssertionError) as failure:
        assert_answer("perron_vector", [1, 1, 1, 1], U([6, "1/2", "1/6", "1/2", 6, 3]))
    assert "cause" not in str(failure.value)


@pytest.mark.parametrize(
    "operation", ["perron_vector", "perron_root", "consistency_ratio", "aggregate", "repair"]
)
@pytest.mark.slow
def test_single_precision_points_to_rtol(judge, operation):
    right = getattr(numpy_adapter, operation)
    [finding] = judge(operation, lambda *x: np.float32(right(*x)), sizes=[4]).findings
    assert (finding.cause, "see --rtol 1e-5" in str(finding)) == (None, True)
    [finding] = judge(operation, lambda *x: np.power(np.abs(right(*x)), 1.01), sizes=[4]).findings
    assert finding.hint is None


@pytest.mark.slow
def test_the_worst_error_stands_beside_the_smallest_case(ahpcheck, adapter, monkeypatch):
    source = "def perron_vector(a): return np.linalg.matrix_power(a, 12).sum(1)"
    only = (adapter(source), "--operation", "perron_vector", "--examples", 0, "--sizes", 3)
    [finding] = ahpcheck("oracle", *only, "--json").json["operations"][0]["findings"]
    assert finding["message"].endswith("2.6e-8")
    assert float(finding["worst"]["error"]) > 0.5
    monkeypatch.setattr("ahpcheck.oracle.diagnosis.faults.SHRINK_SECONDS", 0)
    assert "relative 0.51" in ahpcheck(*shlex.split(finding["worst"]["rerun"])[1:]).out
    assert (
        "worst:    a weight is off by a relative 0.51, on the vector"
        in ahpcheck("oracle", *only).out
    )


@pytest.mark.slow
def test_a_group_is_shrunk_and_can_be_run_again(ahpcheck, adapter):
    path = adapter("def aggregate(group): return np.prod(group[:3], 0) ** (1 / len(group))")
    run = ahpcheck("oracle", path, "--operation", "aggregate", "--examples", 0, "--json")
    [finding] = run.json["operations"][0]["findings"]
    assert finding["case"]["matrices"][3][0][1] in ("2", "1/2")
    assert np.shape(finding["case"]["matrices"]) == (4, 2, 2)
    assert ahpcheck(*shlex.split(finding["rerun"])[1:]).status == 1


@pytest.mark.slow
def test_inefficient_weights_are_counted_and_a_lost_tie_is_not(judge):
    perron = judge("perron_vector", perron_vector).efficiency
    assert 10 < len(perron.inefficient) < perron.answers / 2
    assert perron.example.size == 4
    assert not is_efficient(perron.example.matrix, perron.example.weights)
    assert "for example on the upper triangle" in str(perron)
    mean = judge("geometric_mean", geometric_mean).efficiency  # efficient by a theorem
    assert (mean.inefficient, mean.example) == ([], None)
    assert mean.by_rounding > 0
    wrong = judge("perron_vector", lambda a: np.ones(len(a)), sizes=range(2, 3)).efficiency
    assert len(wrong.inefficient) == wrong.answers == 2
