import copy
import itertools
import pickle
import re
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given

from properties.strategies import positive_vectors, reciprocal_matrices
from refimpl import (
    InputError,
    LimitError,
    ReciprocalMatrix,
    Weights,
    is_efficient,
    perron_vector,
    root,
)
from refimpl.matrices import to_text

U = ReciprocalMatrix.from_upper


def test_all_spellings_give_one_matrix():
    matrix = U([3, "1/7", "1.2"])
    floats = [[1, 3, 1 / 7], [1 / 3, 1, 1.2], [7, 1 / 1.2, 1]]
    assert matrix.rows == ((1, 3, F(1, 7)), (F(1, 3), 1, F(6, 5)), (7, F(5, 6), 1))
    for rows in (floats, np.array(floats), np.array(floats, dtype=np.float32), matrix):
        assert ReciprocalMatrix(rows) == matrix
        assert hash(ReciprocalMatrix(rows)) == hash(matrix)
    assert np.allclose(np.array(matrix, dtype=float), floats)


def test_floats_reciprocal_within_rounding_are_accepted():
    w = np.random.default_rng(0).uniform(0.01, 100, 12)
    for floats in (np.outer(w, 1 / w), w[:, None] / w):
        matrix = ReciprocalMatrix(floats)
        assert np.allclose(np.array(matrix, dtype=float), floats, rtol=1e-14, atol=0)
        assert all(matrix[i, j] * matrix[j, i] == 1 for i in range(12) for j in range(12))


def test_a_diagonal_float_may_be_off_by_its_rounding():
    assert ReciprocalMatrix([[49 * (1 / 49)]]) == U([])


def test_the_exact_or_simpler_side_of_a_float_pair_wins():
    nearly_a_third = np.nextafter(1 / 3, 1)
    assert ReciprocalMatrix([[1, nearly_a_third], [3.0, 1]]) == U(["1/3"])
    assert ReciprocalMatrix([[1, 3.0], [nearly_a_third, 1]]) == U([3])
    exact = 3 + F(1, 10**20)
    assert ReciprocalMatrix([[1, exact], [1 / 3, 1]]) == U([exact])
    assert ReciprocalMatrix([[1, 1 / 3], [exact, 1]]) == U([1 / exact])


def test_a_float_is_allowed_eight_roundings_and_no_more():
    assert ReciprocalMatrix([[1, 1.0], [1 + F(8, 2**53), 1]])[1, 0] == 1 + F(8, 2**53)
    with pytest.raises(InputError, match="not reciprocal"):
        ReciprocalMatrix([[1, 1.0], [1 + F(9, 2**53), 1]])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ReciprocalMatrix([]), "the matrix is empty"),
        (lambda: ReciprocalMatrix(3), "the matrix must be a list, not int"),
        (lambda: ReciprocalMatrix(["11", "11"]), "row [0] must be a list, not str"),
        (
            lambda: ReciprocalMatrix([[1, 2]]),
            "not square: row [0] has length 2, and the number of rows is 1",
        ),
        (lambda: ReciprocalMatrix([[1, 2], [0.5]]), "not square: row [1] has length 1"),
        (lambda: ReciprocalMatrix([[1, 0], [1, 1]]), "entry [0][1] is 0, but must be positive"),
        (lambda: ReciprocalMatrix([[1, 2], [-0.5, 1]]), "entry [1][0] is -1/2, but must be pos"),
        (lambda: ReciprocalMatrix([[1, np.nan], [1, 1]]), "entry [0][1] is not a finite number"),
        (lambda: ReciprocalMatrix([[1, 1], [1, 2]]), "entry [1][1] is 2, but the diagonal is 1"),
        (lambda: ReciprocalMatrix([[1, 2], [0.4, 1]]), "[0][1] = 2 and [1][0] = 0.4 are not recip"),
        (lambda: ReciprocalMatrix([[1, 3], [0.333333, 1]]), "are not reciprocal"),
        (lambda: ReciprocalMatrix([[1, 3], ["0.33333333333333333333", 1]]), "are not reciprocal"),
        (lambda: ReciprocalMatrix([[1, 2], [1, 1]]), "entries [0][1] = 2 and [1][0] = 1 are not"),
        (lambda: ReciprocalMatrix([[1, 3], [3, 1]]), "are not reciprocal"),
        (lambda: U([1, 2]), "has 2 entries, but size 2 needs 1 and size 3 needs 3"),
        (lambda: U([1, 2, "x"]), "entry [1][2] is not a finite number"),
        (lambda: U({1, 2, 3}), "the upper triangle must be a list, not set"),
        (lambda: Weights([]), "the weight vector is empty"),
        (lambda: Weights({0: 1}), "the weight vector must be a list, not dict"),
        (lambda: Weights([1, 0]), "weight [1] is 0, but must be positive"),
        (lambda: is_efficient(U([2]), [1, 2, 3]), "has length 3, but the matrix has size 2"),
        (lambda: U([2]).with_entry((1, 1), 2), "entry [1][1] is on the diagonal"),
        (lambda: U([2]).with_entry((0, 1), -2), "entry [0][1] is -2"),
        (lambda: U([2]).with_entry((0, 2), 2), "the pair (0, 2) is not two vertices from 0 to 1"),
        (lambda: U([2]).with_entry((-1, 0), 2), "is not two vertices"),
        (lambda: U([2]).with_entry((0, 1.0), 2), "is not two vertices"),
        (lambda: U([2]).with_entry((0, 1, 1), 2), "is not two vertices"),
        (lambda: U([2]).with_entry(1, 2), "the pair must be a list, not int"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(make, message):
    with pytest.raises(InputError, match=rf"(^| ){re.escape(message)}"):
        make()


def test_size_limit():
    assert len(Weights([1] * 300)) == 300
    with pytest.raises(InputError, match=r"entry \[0\]\[1\] is 0"):  # so the size has passed
        U([0] * (300 * 299 // 2))
    for make in (
        lambda: U([1] * (301 * 300 // 2)),
        lambda: Weights(itertools.repeat(1)),
        lambda: ReciprocalMatrix(np.ones((301, 301))),
    ):
        with pytest.raises(LimitError, match="is too long: the size limit is 300"):
            make()


def test_larger_matrices_are_allowed_fewer_digits():
    ones = [1] * (40 * 39 // 2 - 1)
    assert U([10**1000 - 1])[0, 1] == 10**1000 - 1
    assert U([*ones, 10**500 - 1])[38, 39] == 10**500 - 1
    message = re.escape("entry [38][39] has more than the 500 digits allowed at size 40")
    with pytest.raises(LimitError, match=message):
        U([*ones, 10**500])
    with pytest.raises(LimitError, match=message):
        ReciprocalMatrix(U([*ones, 1]).with_entry((38, 39), 10**500).rows)


@pytest.mark.slow
@given(reciprocal_matrices(), positive_vectors())
def test_values_survive_repr_pickle_and_copy(matrix, weights):
    for value in (matrix, weights):
        for twin in (eval(repr(value)), pickle.loads(pickle.dumps(value)), copy.deepcopy(value)):
            assert twin == value
            assert type(twin) is type(value)


def test_values_are_immutable():
    matrix = U([2])
    with pytest.raises(AttributeError):
        matrix.rows = ()
    with pytest.raises(TypeError):
        matrix[0][1] = 3
    assert matrix.with_entry((1, 0), 3) == U(["1/3"])
    assert matrix == U([2])


def test_derived_matrices():
    assert U([2, 3, 5]).transpose() == U(["1/2", "1/3", "1/5"])
    assert ReciprocalMatrix.from_weights([6, 3, 2]) == U([2, 3, "3/2"])
    assert U([]).rows == ((1,),)


def test_irrational_entries_are_accepted():
    w = perron_vector(U([1, 2, 1]))
    assert ReciprocalMatrix([[x / y for y in w] for x in w]) == ReciprocalMatrix.from_weights(w)
    assert Weights(list(w)) == w


def test_text():
    assert (repr(U([2, "1/2", 1])), repr(Weights([2, 0.5]))) == (
        "ReciprocalMatrix.from_upper([2, '1/2', 1])",
        "Weights([2, '1/2'])",
    )
    assert str(U([10, "1/2", 1])) == "   1  10  1/2\n1/10   1    1\n   2   1    1"
    assert to_text(F(10**5000, 3)) == "1" + "0" * 5000 + "/3"
    assert to_text(F(2, 11)) == "2/11"


def test_weights_divide_by_any_positive_number():
    assert Weights([1, 3]) / F(1, 2) == (2, 6)


def test_an_irrational_entry_wins_over_the_float_opposite_it():
    x = root(2, 2)
    assert ReciprocalMatrix([[1, x], [0.5**0.5, 1]]) == U([x])
    assert ReciprocalMatrix([[1, 2**0.5], [1 / x, 1]]) == U([x])
    for below in (1 / x + F(1, 10**50), 0.7071, F(0.5**0.5)):
        with pytest.raises(InputError, match="not reciprocal"):
            ReciprocalMatrix([[1, x], [below, 1]])


def test_opposite_an_irrational_a_float_is_allowed_eight_roundings_too():
    assert ReciprocalMatrix([[1, 1 + root(63, 2) / 2**53], [1.0, 1]])[0, 1] > 1
    with pytest.raises(InputError, match="not reciprocal"):
        ReciprocalMatrix([[1, 1 + root(65, 2) / 2**53], [1.0, 1]])


def test_of_two_equally_simple_floats_the_upper_wins():
    assert ReciprocalMatrix([[1, 1 + 2**-52], [1 + 2**-52, 1]])[0, 1] > 1


@pytest.mark.parametrize("table", [np.array, mpmath.matrix])
def test_a_vector_may_be_one_row_or_one_column_of_an_array(table):
    assert Weights(table([[4, 2, 1]])) == Weights(table([[4], [2], [1]])) == (4, 2, 1)
    for no_vector in (table([[1, 2], [3, 4]]), [[4, 2, 1]]):
        with pytest.raises(InputError, match=r"weight \[0\] is not a real number"):
            Weights(no_vector)


def test_an_array_may_have_the_largest_size():
    assert Weights(np.ones(300)) == (1,) * 300
    with pytest.raises(LimitError, match="the size limit is 300"):
        Weights(np.broadcast_to(1.0, (2, 301)))


@pytest.mark.parametrize("dtype", [float, np.float32])
def test_a_masked_weight_is_never_read(dtype):
    with pytest.raises(InputError, match=r"weight \[1\] is not a"):
        Weights(np.ma.masked_equal(np.array([1, 2], dtype), 2))


def test_the_limit_on_digits_is_sharp():
    assert U([10**952 - 1] + [1] * 209)[0, 1] == 10**952 - 1
    with pytest.raises(LimitError, match="more than the 952 digits allowed at size 21"):
        U([10**952] + [1] * 209)


def test_an_array_with_no_axis_is_no_list():
    with pytest.raises(InputError, match="the weight vector must be a list, not ndarray"):
        Weights(np.array(1.0))


@pytest.mark.parametrize(
    ("above", "below", "cause"), [(2.0, 0.5 + 1e-12, "not reciprocal"), (-2.0, -0.5, "positive")]
)
def test_a_short_float_is_checked_like_any_other(above, below, cause):
    with pytest.raises(InputError, match=cause):
        ReciprocalMatrix([[1.0, above], [below, 1.0]])
