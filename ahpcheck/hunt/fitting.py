"""Move any matrix into a family. Floats steer the way, and membership is decided exactly."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ahpcheck.batch import Floats
from ahpcheck.guess.family import MAX_ENTRY, Family
from properties.strategies.families import SAATY, select, tabulate
from refimpl import ReciprocalMatrix

Places = NDArray[np.intp]


class Fitter:
    """A family, and what it takes to steer towards it. A *place* is an index into `values`."""

    def __init__(self, family: Family) -> None:
        self.family = family
        self.values = family.scale or tuple(sorted(SAATY))
        """The scale to build on, which is Saaty's if any entry is allowed."""
        self.logs: Floats = np.array([math.log(x) for x in self.values])

    def max_index(self, n: int) -> float:
        """Return the bound on the consistency index at size n."""
        if n < 3 or (root := self.family.max_root(n)) is None:
            return math.inf
        return float(min((root - n) / (n - 1), Fraction(MAX_ENTRY)))

    def nearest(self, logs: Floats) -> Places:
        """Give the place nearest to each of these logarithms."""
        return np.searchsorted((self.logs[1:] + self.logs[:-1]) / 2, logs)

    def matrix_at(self, places: Places) -> ReciprocalMatrix:
        return tabulate(len(places), lambda i, j: self.values[places[i, j]])

    def fit(self, rng: random.Random, matrix: ReciprocalMatrix) -> ReciprocalMatrix:
        """Return a matrix of the family that is like this one: the same, if it belongs."""
        family, bound = self.family, self.max_index(len(matrix))
        if not family.on_scale(matrix):
            matrix = self.matrix_at(self.nearest(_logs(matrix)))
        if bound == math.inf or (
            _index_and_ratios(_logs(matrix))[0] < bound + 1e-9 and matrix in family
        ):
            return matrix
        steps = self._revised(rng, matrix) if family.scale else self._damped(rng, matrix)
        return next(step for step in steps if step in family)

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
        matrix, vertices = self.matrix_at(places), list(range(n))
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
