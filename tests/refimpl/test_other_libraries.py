"""The numbers and arrays of other libraries. `tox -e interop` installs them."""

from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from refimpl import (
    InputError,
    LimitError,
    ReciprocalMatrix,
    RoundingWarning,
    Weights,
    aggregate,
    is_efficient,
)

gmpy2, pd, sympy = (
    pytest.importorskip(name, reason=f"needs {name}: tox -e interop")
    for name in ("gmpy2", "pandas", "sympy")
)

U = ReciprocalMatrix.from_upper
CONSISTENT, ROWS = U([2, 4, 2]), [[1, 2, 4], [0.5, 1, 2], [0.25, 0.5, 1]]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "wrap",
    [
        np.asmatrix,
        mpmath.matrix,
        sympy.Matrix,
        pd.DataFrame,
        np.ma.array,
        lambda x: np.asmatrix(x, dtype=np.float32).T.T,
        lambda x: sympy.Matrix(x).applyfunc(sympy.Rational),
        lambda x: np.vectorize(gmpy2.mpq, [object])(x),
        lambda x: np.vectorize(gmpy2.mpfr, [object])(x),
    ],
)
def test_the_arrays_of_other_libraries(wrap):
    assert ReciprocalMatrix(wrap(ROWS)) == CONSISTENT
    assert Weights(wrap([4.0, 2.0, 0.5])) == (4, 2, F(1, 2))
    with pytest.raises(InputError, match=r"weight \[0\] is not a real number: .*, of type"):
        Weights(wrap(ROWS))


def test_a_data_frame_is_read_by_rows_with_each_columns_own_type():
    frame = pd.DataFrame({"a": np.float32([1, 1 / 3]), "b": [3, 1]}, index=["a", "b"])
    assert ReciprocalMatrix(frame) == U([3])
    assert Weights(frame["a"]) == (1, F(1, 3))
    with pytest.raises(InputError, match="the rows and the columns have the same labels in diff"):
        ReciprocalMatrix(frame[["b", "a"]])
    with pytest.raises(InputError, match="the matrix and the weights have the same labels"):
        is_efficient(frame, frame["a"][::-1])
    with pytest.raises(InputError, match=r"matrices \[0\] and \[1\] have the same labels"):
        aggregate([frame, frame.iloc[::-1, ::-1]])


@pytest.mark.parametrize(
    "value", [sympy.sqrt(2), sympy.pi, mpmath.mpc(1, 1), object(), pd.NA, [10**5000], 1j, b"1"]
)
def test_any_other_type_is_named(value):
    with pytest.raises(InputError, match=rf"weight \[1\] .* of type {type(value).__name__}$"):
        Weights([1, value])


def test_a_masked_entry_is_no_number():
    for dtype in (float, np.float32):
        with pytest.raises(InputError, match=r"entry \[0\]\[1\] is not a"):
            ReciprocalMatrix(np.ma.masked_equal(np.array([[1, 2], [0.5, 1]], dtype), 2))


@pytest.mark.parametrize(
    "make",
    [
        lambda: "7" * 5_000_000,
        lambda: 1 << 10**7,
        lambda: gmpy2.mpz(1) << 10**7,
        lambda: F(1, 1 << 10**7),
    ],
)
def test_a_cell_of_millions_of_digits(make):
    with pytest.raises(LimitError, match=r"entry \[1\]\[1\] has more than 1000 digits"):
        ReciprocalMatrix([[1, 1], [1, make()]])


@pytest.mark.parametrize("kind", [sympy.Float, gmpy2.mpfr])
def test_their_floats_are_floats(kind):
    assert Weights([kind(1) / 3]) == (F(1, 3),)
    with pytest.warns(RoundingWarning):
        is_efficient(CONSISTENT, [k * kind(0.7308270028514952) for k in (4, 2, 1)])


def test_our_fractions_go_back():
    [x] = Weights(["1/4"])
    assert (gmpy2.mpq(x), sympy.Rational(x)) == (gmpy2.mpq(1, 4), sympy.Rational(1, 4))


def test_a_labelled_table_goes_with_a_plain_list():
    assert is_efficient(pd.DataFrame(ROWS), [4, 2, 1])
    assert is_efficient(ROWS, pd.Series([4, 2, 1]))
