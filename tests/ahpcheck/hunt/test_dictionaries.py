"""A --strategy that gives a dictionary of arguments under any names."""

import json
from fractions import Fraction

import pytest

from refimpl import ReciprocalMatrix, Weights

IMPORTS = "from fractions import Fraction\nfrom hypothesis import strategies as st\n"
MANY = """
mine = st.fixed_dictionaries({
    "a": saaty_matrices(3),
    "other": st.lists(st.integers(1, 99), min_size=2, max_size=2).map(Weights),
    "factor": st.integers(0, 9),
    "block": st.sets(st.tuples(st.integers(0, 2), st.integers(0, 2)), max_size=3),
    "shifts": st.lists(st.fractions(0, 1, max_denominator=9), max_size=3),
})
def guess(a, other, factor, *, block, shifts=None):
    count = len(shifts)
    shifts.clear()
    return not (block and count and factor > 2 and other[1] > 4)
"""


@pytest.fixture
def hunt_with(hunt, guess):
    return lambda source, *options: hunt(guess(IMPORTS + source), "--strategy", "mine", *options)


@pytest.mark.slow
def test_arguments_are_shrunk_printed_saved_and_replayed(hunt_with, ahpcheck, tmp_path):
    out, pasted = tmp_path / "find.json", {}
    run = hunt_with(MANY, "--out", out)
    exec(run.out.partition("Python:\n")[2].partition("\n\nLaTeX")[0], pasted)
    smallest = {
        "a": ReciprocalMatrix.from_upper([1, 1, 1]),
        "other": Weights([1, 5]),
        "factor": 3,
        "block": {(0, 0)},
        "shifts": [Fraction(0)],
    }
    assert (run.status, repr({name: pasted[name] for name in smallest})) == (1, repr(smallest))
    replayed = ahpcheck("replay", out, "--json")
    assert (replayed.status, replayed.json["case"]["arguments"]["factor"]) == (1, "3")
    assert "theorem-1 cannot be called with" in ahpcheck("replay", out, "--guess", "theorem-1").err


@pytest.mark.slow
def test_a_guess_needs_no_matrix_and_a_score_gets_the_same_arguments(hunt_with):
    source = (
        "mine = st.fixed_dictionaries({'k': st.integers(0, 99)})\n"
        "def guess(k): return k < 60\ndef score(k): return k"
    )
    run = hunt_with(source, "--score", "score", "--sizes", 4)
    assert (run.status, "is refuted: it returned False\n\n    k: 60\n" in run.out) == (1, True)


def test_a_dictionary_of_our_own_names_keeps_their_meaning(hunt_with):
    source = (
        "mine = st.just({'matrix': [[1, 2], [0.5, 1]], 'weights': [1, 3]})\n"
        "def guess(matrix, weights, vertex): return weights[0] / weights[1] != Fraction(1, 3)"
    )
    find = hunt_with(source, "--json").json["counterexample"]
    assert (find["matrix"][1], find["weights"], find["vertex"]) == (["1/2", "1"], ["1", "3"], 0)


def test_the_matrix_is_saved_by_rows_beside_other_arguments(hunt_with, tmp_path):
    source = (
        "mine = st.just({'matrix': ReciprocalMatrix.from_upper([2]), 'v': (1, 3)})\n"
        "def guess(matrix, v): return type(v) is not tuple"
    )
    assert hunt_with(source, "--out", tmp_path / "find.json").status == 1
    saved = json.loads((tmp_path / "find.json").read_text())
    assert (saved["matrix"], saved["arguments"]) == ([["1", "2"], ["1/2", "1"]], {"v": "(1, 3)"})


@pytest.mark.parametrize(
    ("strategy", "message"),
    [
        ("st.just({'a': 1, 'b': 2, 'c': len})", "the argument c cannot be saved"),
        (
            "st.fixed_dictionaries(dict.fromkeys('abc', st.integers() | st.just(root(2, 2))))",
            "cannot be saved: it holds a value of type Real",
        ),
        ("st.just({'a': 1, 'b': 2})", "missing a required argument: 'c'"),
        ("st.just({'a': 1, 'b': 2, 'c': 3, 'd': 4})", "unexpected keyword argument 'd'"),
        ("st.just({1: 2})", "1 cannot be the name of an argument"),
        ("st.just((1, 2, 3))", "a --strategy that gives a dictionary"),
    ],
)
def test_a_bad_dictionary_is_refused_before_the_guess_runs(hunt_with, strategy, message):
    run = hunt_with(f"mine = {strategy}\ndef guess(a, b, c): print('ran'); return False")
    assert (run.status, run.out) == (2, "")
    assert message in run.err
