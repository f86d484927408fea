"""Whole runs, fresh cases included, of adapters that invite a wrong report."""

import numpy as np
import pytest

from ahpcheck.oracle import assert_conforms
from examples.adapters.numpy_adapter import perron_root

pytestmark = pytest.mark.slow
SAATY = [0.58, 0.9, 1.12, 1.24, 1.32, 1.41, 1.45, 1.49, 1.51, 1.48, 1.56, 1.57, 1.59]


@pytest.fixture
def report(monkeypatch):
    monkeypatch.setattr("ahpcheck.oracle.diagnosis.faults.SHRINK_SECONDS", 0)

    def run(function, **options):
        with pytest.raises(AssertionError) as failure:
            assert_conforms({function.__name__: function}, function.__name__, **options)
        return str(failure.value)

    return run


def test_members_counted_once_get_no_cause(report):
    def aggregate(matrices):
        return np.exp(np.log(np.unique(matrices, axis=0)).mean(axis=0))

    assert "cause" not in report(aggregate)


def test_a_divisor_of_2_is_named_and_no_indices_are_offered(report):
    def consistency_ratio(a):
        return 0 if len(a) < 3 else (perron_root(a) - len(a)) / 2 / SAATY[min(len(a), 15) - 3]

    text = report(consistency_ratio, examples=10)
    assert text.count("cause:") == text.count("cause: the wrong divisor: it divides by 2") == 1
    assert "held to the random index saaty-1980," in text
    assert "RANDOM_INDEX" not in text


def test_single_precision_is_pointed_to_the_rtol_that_passes(report):
    def geometric_mean(a):
        return np.exp(np.log(a.astype(np.float32)).mean(axis=1))

    assert "--rtol 1e-5" in report(geometric_mean, examples=10)
    assert_conforms({"geometric_mean": geometric_mean}, "geometric_mean", examples=10, rtol=1e-5)


def test_a_short_table_is_found_despite_an_iteration_that_stalls(report):
    def consistency_ratio(a):
        n, w = len(a), np.full(len(a), 1 / len(a))
        for _ in range(500):
            root = (a @ w).sum()
            w = a @ w / root
        return 0 if n < 3 else (root - n) / (n - 1) / SAATY[min(n, 10) - 3]

    text = report(consistency_ratio, examples=10)
    assert text.count("  sizes:") == text.count("  sizes:    3\n") == 1
    assert "has not converged: it stops after about 500 steps" in text
    assert "past size 10 it uses 1.49 at every size" in text
