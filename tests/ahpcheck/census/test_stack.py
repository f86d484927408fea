"""perron_profiles against the plain reference, one matrix at a time."""

import subprocess
import sys
from fractions import Fraction as F
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ahpcheck import perron_profiles
from ahpcheck.census import stack as module
from properties.strategies import perron_profile_matrices, tie_rich_matrices
from refimpl import InputError, LimitError, ReciprocalMatrix
from refimpl.internal import parse_scale
from tests.ahpcheck.census.helpers import plain_profile

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
EXAMPLE = ReciprocalMatrix.from_upper(["1.2", 4, 9, 7, 5, 4])


_known = cache(plain_profile)


def exact(stack):
    return [_known(ReciprocalMatrix(a)) for a in stack]


def reciprocal(entries):
    above = np.triu(np.ones(entries.shape[1:], dtype=bool), 1)
    return np.where(above, entries, np.where(above.T, 1 / entries.transpose(0, 2, 1), 1))


def on_scale(scale, m, n):
    values = np.array(parse_scale(scale), dtype=float)
    return reciprocal(np.random.default_rng(n).choice(values, (m, n, n)))


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["f8", "f4", ">f8"])
@pytest.mark.parametrize(("scale", "n"), [("2", 3), ("2", 4), ("3", 5), ("saaty", 7)])
def test_matrices_on_a_scale(scale, n, dtype, path):
    stack = on_scale(scale, 70 if n < 5 else 25, n).astype(dtype)
    assert perron_profiles(stack) == exact(stack)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_nearly_consistent_and_wild_floats(dtype, path):
    rng = np.random.default_rng(0)
    w, spread = rng.uniform(1, 9, (60, 4, 1)), np.geomspace(1e-17, 20, 60)[:, None, None]
    entries = w / w.transpose(0, 2, 1) * np.exp(spread * rng.normal(size=(60, 4, 4)))
    stack = reciprocal(entries.astype(dtype)).astype(dtype)
    truth = exact(stack)
    assert perron_profiles(stack) == truth
    assert set(truth) == {(4,), (3, 1)}


@pytest.mark.slow
@settings(max_examples=15)
@given(st.lists(tie_rich_matrices(5, 5) | perron_profile_matrices((3, 2)), min_size=1, max_size=3))
def test_ties_and_planted_profiles(matrices):
    stack = np.array(matrices, dtype=float)
    assert perron_profiles(stack) == exact(stack)
    assert perron_profiles(matrices) == exact(matrices)


@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_ties_and_near_ties_of_every_depth(dtype, path):
    uppers = [[3, 7, 2, "7/3", "2/3", "2/7"], ["1/2", 1, 2, 1, "1/2", 1]]
    for t in (F(sign, 10**power) for sign in (1, -1) for power in range(2, 18)):
        uppers.append([1 - t, 1 + 2 * t, 1 - t, 1 + t, 1 + 2 * t, 1 + 3 * t])
    stack = np.array([*map(ReciprocalMatrix.from_upper, uppers)], dtype=float).astype(dtype)
    assert perron_profiles(stack) == exact(stack)
    assert set(exact(stack)) == {(4,), (3, 1)}


@pytest.mark.slow
def test_floats_settle_nearly_everything(path, monkeypatch):
    asked = []
    monkeypatch.setattr(module, "_exact_profile", asked.append)
    for stack in (on_scale("saaty", 5000, 5), on_scale("3", 2000, 4), on_scale("saaty", 2, 300)):
        assert len(perron_profiles(stack)) == len(stack)
    assert len(asked) < 3


def test_a_large_inefficient_matrix():
    stack = np.ones((1, 70, 70))
    stack[0, :69, :69] = 9.0 ** (np.roll(np.eye(69), 1, 0) - np.roll(np.eye(69), 1, 1))
    assert perron_profiles(stack) == [(69, 1)]


@pytest.mark.slow
def test_extreme_entries(path):
    uppers = [[x, 1, 1 / x, x, 2, 1] for x in (1e3, 1e7, 1e20, 1e39, 1e150, 1e300)]
    stack = np.array([ReciprocalMatrix.from_upper(upper) for upper in uppers], dtype=float)
    assert perron_profiles(stack) == exact(stack)


def test_other_shapes_and_types(path):
    floats = np.array([EXAMPLE], dtype=float)
    for stack in (
        floats.tolist(),
        iter(floats),
        np.asfortranarray(floats),
        np.repeat(floats, 2, axis=2)[:, :, ::2],
        floats.astype(np.float16),
        np.array([EXAMPLE], dtype=object),
        np.array([EXAMPLE], dtype=object).astype(str),
        np.ma.array(floats),
        [EXAMPLE],
    ):
        assert perron_profiles(stack) == [(3, 1)]
    assert perron_profiles(np.broadcast_to(floats, (65, 4, 4))) == [(3, 1)] * 65
    assert perron_profiles(np.ones((2, 3, 3), dtype=int)) == [(3,)] * 2
    assert perron_profiles(np.ones((2, 1, 1))) == [(1,)] * 2
    assert perron_profiles(np.array([[[1, 3], [1 / 3, 1]]])) == [(2,)]
    assert perron_profiles(np.ones((0, 5, 5))) == perron_profiles([]) == []
    assert perron_profiles([[[1]], [[1, F(1, 2)], [2, 1]]]) == [(1,), (2,)]


def test_just_what_refimpl_takes_for_reciprocal_is_taken(path):
    outcomes = set()
    for steps in range(-12, 13):
        stack = np.array([EXAMPLE], dtype=float)
        stack[0, 3, 1] += steps * np.spacing(0.2)
        try:
            truth = exact(stack)
        except InputError:
            outcomes.add("refused")
            with pytest.raises(InputError, match="not reciprocal"):
                perron_profiles(stack)
        else:
            outcomes.add("taken")
            assert perron_profiles(stack) == truth
    assert len(outcomes) == 2


@pytest.mark.parametrize(
    ("places", "value", "message"),
    [
        (([3], [1]), 0.21, r"entries \[1\]\[3\] .* are not reciprocal"),
        (([3], [1]), np.nan, r"entry \[3\]\[1\] is not a finite number"),
        (([0], [1]), np.inf, r"entry \[0\]\[1\] is not a finite number"),
        (([0], [1]), 0, r"entry \[0\]\[1\] is 0"),
        (([0, 1], [1, 0]), -1, r"entry \[0\]\[1\] is -1"),
        (([2], [2]), -1, r"entry \[2\]\[2\] is -1"),
        (([2], [2]), 2, r"entry \[2\]\[2\] is 2.*diagonal"),
        (([0], [2]), np.ma.masked, r"entry \[0\]\[2\] is not a real number"),
    ],
)
def test_a_bad_entry_is_named(places, value, message):
    stack = np.ma.array([EXAMPLE] * 9, dtype=float)
    stack[(7, *places)] = value
    with pytest.raises(InputError, match=r"matrix \[7\] of the stack: " + message):
        perron_profiles(stack if value is np.ma.masked else stack.data)


@pytest.mark.parametrize(
    ("stack", "message"),
    [
        (np.ones((3, 3)), r"shape \(3, 3\), but needs \(m, n, n\): for one matrix"),
        (np.ones((2, 3, 4)), r"shape \(2, 3, 4\)"),
        (np.ones((2, 0, 0)), r"matrix \[0\] of the stack: the matrix is empty"),
        (np.ones((1, 2, 2), dtype=complex), "is complex"),
        (np.ones((1, 2, 2), dtype=bool), "not a real number"),
        (np.full((1, 2, 2), 2), "the diagonal is 1"),
        ([[1.0, 1.0], [1.0, 1.0]], r"row \[0\] must be a list"),
        ([[[1.0, 1.0], [1.0]]], "not square"),
        ("stack.csv", "not str"),
        (None, "not NoneType"),
    ],
)
def test_a_bad_stack_is_refused(stack, message):
    with pytest.raises(InputError, match=message):
        perron_profiles(stack)


def test_the_size_limit_is_refimpls():
    with pytest.raises(LimitError, match="the size limit is 300"):
        perron_profiles(np.ones((1, 301, 301)))


@pytest.mark.slow
def test_it_works_without_numba():
    script = (
        "import sys; sys.modules['numba'] = None; import numpy, ahpcheck; "
        "print(*set(ahpcheck.perron_profiles(numpy.ones((10_000, 3, 3)))))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "(3,)"
