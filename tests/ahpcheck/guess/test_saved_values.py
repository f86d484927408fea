"""Arguments under any names are written as Python, and read again as the same objects."""

import json
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from ahpcheck.guess.arguments import Arguments, case_from_json
from refimpl import InputError, ReciprocalMatrix, Weights, perron_vector, root

A = ReciprocalMatrix.from_upper([2, "1/3", 7])
VALUES = [
    *(0, -3, 10**50, True, None, Fraction(2), Fraction(-1, 3), Decimal("0.10")),
    *(0.1, -0.0, 1e-300, float("inf"), float("nan")),
    *(A, ReciprocalMatrix([[1]]), Weights([1, "1/2"])),
    *((), (1,), [], set(), frozenset(), {}),
    [(A, A.transpose()), [Weights([3])]],
    {(0, 1), (1, 2)},
    frozenset({Fraction(1, 2)}),
    {(0, 1): Fraction(3)},
]


@pytest.mark.parametrize("name", ["matrix", "weights", "reason", "größe"])
def test_each_value_comes_back_with_its_types(name):
    for value in VALUES:
        case, pasted = Arguments.of({name: value}), {}
        exec(case.to_python(), pasted)
        saved = case_from_json(json.loads(json.dumps(case.to_json())))
        for copy in (pasted[name], saved.values[name], case.values[name]):
            assert (type(copy), repr(copy)) == (type(value), repr(value))


def test_each_call_gets_its_own_copy():
    case = Arguments.of({"block": [1, 2]})
    case.values["block"].clear()
    assert case.values == {"block": [1, 2]}


def test_the_size_is_that_of_the_largest_matrix_or_else_vector():
    w = Weights([1] * 5)
    sizes = [Arguments.of({"x": x}).size for x in ([w, (A,)], {1: w}, [1, 2])]
    assert sizes == [3, 5, 0]


def test_latex_names_each_argument():
    latex = Arguments.of({"t_1": Fraction(1, 2), "rows": {(0, 1)}}).to_latex()
    assert latex == (
        r"\mathit{t\_1} = \frac{1}{2},\quad \mathit{rows} = \left\{\left(0, 1\right)\right\}"
    )


@pytest.mark.parametrize(
    "value",
    [
        *(len, "text", 1j, range(3), np.ones(2), np.int64(1), namedtuple("P", "i j")(0, 1)),
        *(root(2, 2), perron_vector(A), A.with_entry((0, 1), root(2, 2)), [(1, [object()])]),
        10**5000,
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_value_that_cannot_be_saved_is_named(value):
    with pytest.raises(InputError, match="the argument second cannot be saved"):
        Arguments.of({"first": 1, "second": value})


@pytest.mark.parametrize(
    "arguments",
    [
        {"x": "open('ran', 'w')"},
        {"x": "Weights(__import__('os').environ)"},
        {"x": "Fraction('1e999999999')"},
        {"x": "Weights(['1e999999999'])"},
        {"x": "9**9**9"},
        {"x": "Fraction(1, 0)"},
        {"x": "Decimal('no')"},
        {"x": "set([[]])"},
        {"x": "{**{}}"},
        {"x": "'text'"},
        {"x": "[" * 500},
        {"x": "-" * 100_000 + "1"},
        {"x": "\0"},
        {"x": 3},
        {"import os; x": "1"},
        ["x"],
    ],
    ids=lambda arguments: str(arguments)[:40],
)
def test_saved_text_is_only_data(arguments):
    with pytest.raises(InputError, match="argument"):
        case_from_json({"arguments": arguments})
