"""The matrices that a hunt keeps to, and the way from any matrix to one of them."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from properties.cases import Case
from properties.strategies.families import SAATY, select, tabulate
from refimpl import (
    InputError,
    LimitError,
    ReciprocalMatrix,
    UndecidedError,
    consistency_ratio,
)
from refimpl.internal import RANDOM_INDEX

Floats = NDArray[np.float64]

_MAX_ENTRY = 10**30


@dataclass(frozen=True)
class Family:
    """The matrices on a scale, or with a bounded consistency ratio, or both, or all of them."""

    scale: tuple[Fraction, ...] | None = None
    """In increasing order, and closed under reciprocals."""
    max_cr: Fraction | None = None
    random_index: Fraction | None = None
    """Saaty's for each size, if this is None."""

    def check(self, sizes: range) -> None:
        """Refuse a family that cannot be searched at these sizes."""
        if self.scale and self.scale[-1] > _MAX_ENTRY:
            raise LimitError("the scale has a value beyond 1e±30")
        if self.max_cr is None:
            if self.random_index:
                raise InputError("--random-index has no effect without --max-cr")
        elif self.max_cr < 0:
            raise InputError(f"the bound on the consistency ratio is negative: {self.max_cr}")
        elif not self.random_index and sizes[-1] > max(RANDOM_INDEX):
            raise InputError(
                f"Saaty's table has no random index for size {sizes[-1]}: give --random-index"
            )

    def __contains__(self, matrix: ReciprocalMatrix) -> bool:
        """Decide exactly."""
        if self.scale and not self._members.issuperset(matrix.upper):
            return False
        try:
            return (
                self.max_cr is None or consistency_ratio(matrix, self.random_index) <= self.max_cr
            )
        except UndecidedError:
            return False

    def holds(self, case: Case) -> bool:
        return all(matrix in self for matrix in case.matrices.values())

    @cached_property
    def values(self) -> tuple[Fraction, ...]:
        """The scale to build on, which is Saaty's if any entry is allowed."""
        return self.scale or tuple(sorted(SAATY))

    @cached_property
    def logs(self) -> Floats:
        return np.array([math.log(x) for x in self.values])

    def max_index(self, n: int) -> float:
        """The bound on the consistency index at size n, as a float to steer by."""
        if self.max_cr is None or n < 3:
            return math.inf
        return float(
            min(self.max_cr * (self.random_index or RANDOM_INDEX[n]), Fraction(_MAX_ENTRY))
        )

    def nearest(self, logs: Floats) -> NDArray[np.intp]:
        """Give the place in `values` nearest to each of these logarithms."""
        return np.searchsorted((self.logs[1:] + self.logs[:-1]) / 2, logs)

    def fit(self, rng: random.Random, matrix: ReciprocalMatrix) -> ReciprocalMatrix:
        """Return a matrix of the family that is like this one: the same, if it belongs."""
        if self.scale and not self._members.issuperset(matrix.upper):
            matrix = self._at(self.nearest(_logs(matrix)))
        if self.max_index(len(matrix)) == math.inf:
            return matrix
        if _index_and_ratios(_logs(matrix))[0] < self.max_index(len(matrix)) + 1e-9 and (
            matrix in self
        ):
            return matrix
        steps = self._revised(rng, matrix) if self.scale else self._damped(rng, matrix)
        return next(step for step in steps if step in self)

    def _revised(self, rng: random.Random, matrix: ReciprocalMatrix) -> Iterator[ReciprocalMatrix]:
        """Move judgements to the scale's value nearest w_i/w_j, the worst most likely first.

        If that stalls, clone vertices until only two differ, which is consistent.
        """
        n, places = len(matrix), self.nearest(_logs(matrix))
        for _ in range(n * n):
            index, ratios = _index_and_ratios(self.logs[places])
            better = self.nearest(ratios)
            rows, columns = np.nonzero(np.triu(better != places, 1))
            if index < self.max_index(n) + 1e-9 or not len(rows):
                break
            errors = (self.logs[places] - ratios)[rows, columns] ** 2 + 1e-9
            [(i, j)] = rng.choices(list(zip(rows, columns, strict=True)), errors.tolist())
            places[i, j], places[j, i] = better[i, j], len(self.values) - 1 - better[i, j]
        matrix, vertices = self._at(places), list(range(n))
        yield matrix
        while len(kinds := sorted(set(vertices))) > 2:
            gone, kept = rng.sample(kinds, 2)
            vertices = [kept if v == gone else v for v in vertices]
            yield select(matrix, vertices)

    def _damped(self, rng: random.Random, matrix: ReciprocalMatrix) -> Iterator[ReciprocalMatrix]:
        """Scale down all errors alike. For small ones, the index is half their mean square."""
        n, logs = len(matrix), _logs(matrix)
        means = logs.mean(axis=1)
        errors = logs - (means[:, None] - means)
        weights = [_short(x) for x in np.exp(means)]
        spread = math.sqrt((errors**2).sum() / (n * n - n))
        first = rng.uniform(0.5, 1.3) * math.sqrt(2 * self.max_index(n)) / (spread or 1)

        def damped(t: float) -> ReciprocalMatrix:
            def entry(i: int, j: int) -> Fraction:
                error = 1 + _short(abs(t * errors[i, j]))
                return weights[i] / weights[j] * (error if errors[i, j] > 0 else 1 / error)

            return tabulate(n, entry)

        return map(damped, (first, first * 0.7, first / 2, first / 10, 0))

    def _at(self, places: NDArray[np.intp]) -> ReciprocalMatrix:
        return tabulate(len(places), lambda i, j: self.values[places[i, j]])

    @cached_property
    def _members(self) -> frozenset[Fraction]:
        return frozenset(self.values)


def _logs(matrix: ReciprocalMatrix) -> Floats:
    return np.array([[math.log(x) for x in row] for row in matrix])


def _index_and_ratios(logs: Floats) -> tuple[float, Floats]:
    """Estimate the consistency index, and log(w_i/w_j) for the geometric mean w."""
    n, means = len(logs), logs.mean(axis=1)
    ratios = means[:, None] - means
    root = np.linalg.eigvals(np.exp(logs - ratios)).real.max()
    return float(root - n) / (n - 1), ratios


def _short(number: float) -> Fraction:
    return Fraction(f"{number:.2g}")
