"""Reciprocal matrices and weight vectors (Section 2), checked once and immutable."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import Any, TypeAlias, overload

from refimpl.errors import InputError, LimitError
from refimpl.exact.convert.arrays import MAX_SIZE as MAX_SIZE
from refimpl.exact.convert.arrays import check_same_order, items, vector_items
from refimpl.exact.convert.printing import latex
from refimpl.exact.convert.rationals import (
    MAX_DIGITS,
    height,
    plain_reciprocal,
    reconciled,
    rounding_error,
    to_fraction,
)
from refimpl.exact.real import Number, Real, sign
from refimpl.exact.rows import Pair as Pair
from refimpl.exact.rows import Rows, formattable

MAX_SIZE_TIMES_DIGITS = 20_000

WeightsLike: TypeAlias = Iterable[object]
MatrixLike: TypeAlias = Iterable[Iterable[object]]


@dataclass(frozen=True, init=False, repr=False)
class ReciprocalMatrix:
    """A square matrix of positive numbers with a_ji = 1/a_ij.

    >>> matrix = ReciprocalMatrix([[1, "1.2"], ["1/1.2", 1]])
    >>> matrix
    ReciprocalMatrix.from_upper(['6/5'])
    >>> print(matrix)
      1  6/5
    5/6    1
    >>> matrix[1, 0] == matrix[1][0] == Fraction(5, 6)
    True
    """

    rows: Rows

    def __init__(self, rows: MatrixLike) -> None:
        given = square(rows)
        n = len(given)
        for i, row in enumerate(given):
            if _entry_of_pair(given, i, i) != 1:
                raise InputError(f"entry [{i}][{i}] is {to_text(row[i])}, but the diagonal is 1")
        upper = _within_limits(n, (_entry_of_pair(given, i, j) for i, j in pairs(n)))
        object.__setattr__(self, "rows", trusted_matrix(n, upper).rows)

    @staticmethod
    def from_upper(upper: Iterable[object]) -> "ReciprocalMatrix":
        """Build a matrix from the entries above its diagonal, row by row."""
        given = items(upper, "the upper triangle", math.comb(MAX_SIZE, 2))
        n = (1 + math.isqrt(1 + 8 * len(given))) // 2
        if len(given) != math.comb(n, 2):
            raise InputError(
                f"the upper triangle has {len(given)} entries, but size {n} needs "
                f"{math.comb(n, 2)} and size {n + 1} needs {math.comb(n + 1, 2)}"
            )
        places = zip(given, pairs(n), strict=True)
        entries = (positive(value, f"entry [{i}][{j}]") for value, (i, j) in places)
        return trusted_matrix(n, _within_limits(n, entries))

    @staticmethod
    def from_weights(weights: WeightsLike) -> "ReciprocalMatrix":
        """Build the consistent matrix w_i/w_j."""
        w = Weights(weights)
        return trusted_matrix(len(w), (w[i] / w[j] for i, j in pairs(len(w))))

    @property
    def upper(self) -> tuple[Number, ...]:
        """The entries above the diagonal, row by row."""
        return tuple(self.rows[i][j] for i, j in pairs(len(self)))

    def transpose(self) -> "ReciprocalMatrix":
        """Return the matrix with every judgement reversed."""
        return trusted_matrix(len(self), (1 / entry for entry in self.upper))

    def with_entry(self, pair: Pair, value: object) -> "ReciprocalMatrix":
        """Return a copy with a_ij = `value` and a_ji = 1/`value`, where `pair` is (i, j).

        >>> ReciprocalMatrix.from_upper([2, 3, 4]).with_entry((2, 0), 5)
        ReciprocalMatrix.from_upper([2, '1/5', 4])
        """
        i, j = vertex_pair(pair, len(self))
        if i == j:
            raise InputError(f"entry [{i}][{j}] is on the diagonal, which is always 1")
        return replaced(self, (i, j), positive(value, f"entry [{i}][{j}]"))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[tuple[Number, ...]]:
        return iter(self.rows)

    @overload
    def __getitem__(self, index: int) -> tuple[Number, ...]: ...
    @overload
    def __getitem__(self, index: Pair) -> Number: ...
    def __getitem__(self, index: int | Pair) -> tuple[Number, ...] | Number:
        return self.rows[index[0]][index[1]] if isinstance(index, tuple) else self.rows[index]

    def __repr__(self) -> str:
        return f"ReciprocalMatrix.from_upper({_literal(self.upper)})"

    def __str__(self) -> str:
        cells = [[to_text(entry) for entry in row] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in cells)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """Hypothesis and IPython would otherwise list the dataclass's rows."""
        printer.text(repr(self))

    def _repr_latex_(self) -> str | None:
        return latex(self.rows, to_text)


class Weights(tuple[Number, ...]):
    """A tuple of positive exact numbers. Any function that takes one takes a plain list too.

    >>> Weights([1, 0.5, "0.25"])
    Weights([1, '1/2', '1/4'])
    """

    __slots__ = ()

    def __new__(cls, weights: WeightsLike) -> "Weights":
        if isinstance(weights, Weights):
            return weights
        given = vector_items(weights, "the weight vector")
        if not given:
            raise InputError("the weight vector is empty")
        return trusted_weights(positive(value, f"weight [{i}]") for i, value in enumerate(given))

    @property
    def shares(self) -> "Weights":
        """The same weights, adding up to 1.

        >>> Weights([1, 3]).shares
        Weights(['1/4', '3/4'])
        """
        return self / sum(self[1:], self[0])

    def __truediv__(self, divisor: int | Number) -> "Weights":
        if not isinstance(divisor, int | Fraction | Real):
            return NotImplemented
        if divisor <= 0:
            raise InputError(f"the divisor is {to_text(divisor)}, but must be positive")
        return trusted_weights(weight / divisor for weight in self)

    def __repr__(self) -> str:
        return f"Weights({_literal(self)})"

    def _repr_latex_(self) -> str | None:
        return latex([self], to_text)

    def __reduce__(self) -> tuple[Any, ...]:
        return trusted_weights, (tuple(self),)


def to_text(number: object) -> str:
    """Write a fraction exactly, however long, and an irrational to ten digits and an ellipsis."""
    if not isinstance(number, Fraction):
        return str(number)
    # Python refuses str() of a very long int; Decimal does not.
    return f"{Decimal(number.numerator)}/{Decimal(number.denominator)}".removesuffix("/1")


def pairs(n: int) -> Iterator[Pair]:
    """Yield the places above the diagonal, row by row."""
    return combinations(range(n), 2)


def trusted_matrix(n: int, upper: Iterable[Number]) -> ReciprocalMatrix:
    """Build a computed matrix. The limits are on input: a result may lie past them."""
    rows = [[formattable(Fraction(1))] * n for _ in range(n)]
    for (i, j), entry in zip(pairs(n), map(formattable, upper), strict=True):
        rows[i][j], rows[j][i] = entry, entry**-1
    return _with_rows(Rows(map(tuple, rows)))


def trusted_weights(weights: Iterable[Number]) -> Weights:
    """Build a computed vector, unchecked."""
    return tuple.__new__(Weights, map(formattable, weights))


def replaced(matrix: ReciprocalMatrix, pair: Pair, value: Number) -> ReciprocalMatrix:
    """Change one pair of reciprocal entries, unchecked."""
    changed = list(matrix.rows)
    for (i, j), entry in ((pair, value), (pair[::-1], value**-1)):
        changed[i] = (*changed[i][:j], formattable(entry), *changed[i][j + 1 :])
    return _with_rows(Rows(changed))


def square(rows: MatrixLike) -> list[list[Any]]:
    """Check that a matrix argument is square, and list its rows."""
    given = [items(row, f"row [{i}]") for i, row in enumerate(items(rows, "the matrix"))]
    if not given:
        raise InputError("the matrix is empty")
    for i, row in enumerate(given):
        if len(row) != len(given):
            raise InputError(
                f"the matrix is not square: row [{i}] has length {len(row)}, "
                f"and the number of rows is {len(given)}"
            )
    return given


def as_matrix(matrix: MatrixLike) -> ReciprocalMatrix:
    """Check a matrix argument."""
    return matrix if isinstance(matrix, ReciprocalMatrix) else ReciprocalMatrix(matrix)


def checked(matrix: MatrixLike, weights: WeightsLike) -> tuple[ReciprocalMatrix, Weights]:
    """Check a matrix argument and a vector argument, and that their sizes agree."""
    a, w = as_matrix(matrix), Weights(weights)
    check_same_order(matrix, weights, "the matrix and the weights")
    if len(w) != len(a):
        raise InputError(f"the weight vector has length {len(w)}, but the matrix has size {len(a)}")
    return a, w


def vertex_pair(pair: Any, n: int) -> Pair:
    """Check that `pair` is two vertices."""
    given = items(pair, "the pair")
    if len(given) != 2 or not all(hasattr(v, "__index__") and 0 <= v < n for v in given):
        raise InputError(f"the pair {pair!r} is not two vertices from 0 to {n - 1}")
    return int(given[0]), int(given[1])


def positive(value: object, place: str) -> Number:
    """Read a positive number."""
    number = value if isinstance(value, Real) else to_fraction(value, place)
    if sign(number) <= 0:
        raise InputError(f"{place} is {to_text(number)}, but must be positive")
    return number


def _with_rows(rows: Rows) -> ReciprocalMatrix:
    matrix = object.__new__(ReciprocalMatrix)
    object.__setattr__(matrix, "rows", rows)
    return matrix


def _entry_of_pair(given: list[list[Any]], i: int, j: int) -> Number:
    """Return the a_ij that entries [i][j] and [j][i] agree on, allowing floats their rounding."""
    if known := plain_reciprocal(given[i][j], given[j][i]):
        return known
    above = positive(given[i][j], f"entry [{i}][{j}]")
    below = positive(given[j][i], f"entry [{j}][{i}]")
    errors = rounding_error(given[i][j]), rounding_error(given[j][i])
    if isinstance(above, Real) or isinstance(below, Real):
        if sign(abs(above * below - 1) - 8 * max(errors)) <= 0:
            return above if errors[0] <= errors[1] else 1 / below
    elif entry := reconciled(above, below, errors):
        return Fraction(1) if i == j else entry
    if i == j:
        return above
    raise InputError(
        f"entries [{i}][{j}] = {to_text(given[i][j])} and [{j}][{i}] = {to_text(given[j][i])} "
        "are not reciprocal"
    )


def _within_limits(n: int, upper: Iterable[Number]) -> Iterator[Number]:
    digits = min(MAX_SIZE_TIMES_DIGITS // n, MAX_DIGITS)
    ceiling = 10**digits
    for (i, j), entry in zip(pairs(n), upper, strict=True):
        if isinstance(entry, Fraction) and height(entry) >= ceiling:
            message = f"entry [{i}][{j}] has more than the {digits} digits allowed at size {n}"
            raise LimitError(message)
        yield entry


def _literal(numbers: Iterable[Number]) -> str:
    texts = map(to_text, numbers)
    return "[" + ", ".join(repr(text) if "/" in text else text for text in texts) + "]"
