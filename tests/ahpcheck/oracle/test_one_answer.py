"""`assert_answer` accepts nothing in silence but a right answer."""

import warnings

import numpy as np
import pytest
from hypothesis import given

from ahpcheck.oracle import assert_answer
from examples.adapters import numpy_adapter
from properties.strategies import reciprocal_matrices
from refimpl import ReciprocalMatrix

pytestmark = pytest.mark.filterwarnings("error")
U = ReciprocalMatrix.from_upper
WIDE, MILD = U([20_000_000, 1, 1]), U([1, 2, 1])
WEIGHTS = np.array([1.0, 2, 3])


@pytest.mark.parametrize(
    "operation",
    [
        *("perron_root", "consistency_index", "consistency_ratio"),
        *("perron_vector", "geometric_mean", "column_average"),
    ],
)
def test_a_huge_entry_excuses_no_wrong_number(operation):
    right = getattr(numpy_adapter, operation)(np.array(WIDE, float))
    assert_answer(operation, right, WIDE)
    for wrong in (np.sqrt(right), np.nan * right, -right * (1 + right), "weights", None):
        with pytest.raises(AssertionError):
            assert_answer(operation, wrong, WIDE)


@pytest.mark.parametrize("scale", [1e-30, 1e-8, 1e9, 1e30])
@pytest.mark.parametrize(
    ("operation", "wrong"),
    [("is_efficient", True), ("components", [[0, 1, 2]]), ("perturb", MILD), ("repair", WEIGHTS)],
)
def test_the_scale_of_the_weights_changes_nothing(operation, wrong, scale):
    right = getattr(numpy_adapter, operation)(np.array(MILD, float), scale * WEIGHTS)
    assert_answer(operation, right, MILD, scale * WEIGHTS)
    with pytest.raises(AssertionError):
        assert_answer(operation, wrong, MILD, scale * WEIGHTS)


def test_a_wide_group_and_a_wide_verdict_are_judged():
    with pytest.raises(AssertionError, match="not the geometric mean"):
        assert_answer("aggregate", MILD, [WIDE, MILD])
    with pytest.raises(AssertionError, match="says efficient"):
        assert_answer("is_efficient", True, WIDE, [1e-9, 1, 1e9])


@pytest.mark.parametrize(
    ("operation", "answer", "case", "malformed"),
    [
        ("perron_vector", [1, 0], [U([10**22])], [[1, 0, 0], [1, np.nan], [1, -0.001], [0, 0]]),
        ("perron_vector", [1, -1e-20], [U([10**22])], ["weights", [1, 1j]]),
        ("perron_is_efficient", False, [WIDE], [None, np.nan, 2]),
        ("is_efficient", True, [U([2]), ["2.000000000001", 1]], ["yes"]),
        ("repair", [1, 1], [U([2]), ["2.000000000001", 1]], [[2, -1], [0, 0], [np.inf, 1]]),
    ],
)
def test_what_is_not_judged_gets_a_warning(operation, answer, case, malformed):
    with pytest.warns(UserWarning, match=f"{operation} was not judged") as heard:
        assert_answer(operation, answer, *case)
    assert [warning.filename for warning in heard] == [__file__]
    with pytest.raises(AssertionError):
        assert_answer(operation, answer, *case, exact=True)
    for bad in malformed:
        with pytest.raises(AssertionError):
            assert_answer(operation, bad, *case)


@pytest.mark.slow
@given(reciprocal_matrices())
def test_plain_eig_fails_on_no_kind_of_matrix(matrix):
    values, vectors = np.linalg.eig(np.array(matrix, dtype=float))
    assert_answer("perron_root", values.real.max(), matrix)
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        assert_answer("perron_vector", vectors[:, values.real.argmax()], matrix)
