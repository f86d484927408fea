"""Recognise the method that typed weights came from."""

from collections.abc import Sequence
from fractions import Fraction

from ahpcheck.reading.cells import Cell
from refimpl import ReciprocalMatrix, Weights, column_average, geometric_mean, perron_vector
from refimpl.internal import enclosures

_METHODS = perron_vector, geometric_mean, column_average
TRANSPOSED = "transposed_"
_FLOAT_NOISE = Fraction(1, 10**12)


def matching_methods(matrix: ReciprocalMatrix, given: Sequence[Cell]) -> list[str]:
    """Name the methods whose weights round to these, or failing all, those for the transpose.

    >>> from ahpcheck.reading.cells import read_cell
    >>> matrix = ReciprocalMatrix.from_upper(["1.2", 4, 9, 7, 5, 4])
    >>> matching_methods(matrix, [read_cell(text) for text in ("0.423", "0.419", "0.110", "0.048")])
    ['perron_vector']
    """
    return _matching(matrix, given) or [
        TRANSPOSED + name for name in _matching(matrix.transpose(), given)
    ]


def _matching(matrix: ReciprocalMatrix, given: Sequence[Cell]) -> list[str]:
    return [method.__name__ for method in _METHODS if _rounds_to(method(matrix), given)]


def _rounds_to(weights: Weights, given: Sequence[Cell]) -> bool:
    """Tell whether one factor takes each weight within half a unit of the one typed."""
    are_percentages = abs(sum((c.value for c in given), Fraction(-100))) <= Fraction(len(given), 2)
    least, most = [], []
    for weight, cell in zip(weights, given, strict=True):
        low, high = next(enclosures(weight, 64))
        is_rounded_whole = are_percentages and cell.value.denominator == 1
        slack = Fraction(cell.unit or is_rounded_whole, 2) + cell.value * _FLOAT_NOISE
        least.append((cell.value - slack) / high)
        most.append((cell.value + slack) / low)
    return max(least) <= min(most)
