"""Where the hunter looks: every family, every profile, and small changes of a good case."""

import random
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ahpcheck.guess.running import Guess
from ahpcheck.hunt import on_scale
from ahpcheck.hunt.fitting import Fitter
from properties.cases import Case
from properties.claims.inputs import Builder, planted_pair, planted_perron
from properties.strategies import families
from properties.strategies.choices import Choices
from refimpl import Number, ReciprocalMatrix, Weights, perron_vector, to_decimal
from refimpl.internal import replaced, trusted_weights

_NUDGES = tuple(map(Fraction, ("2", "3/2", "4/3", "9/8", "21/20", "101/100")))


@dataclass(frozen=True)
class Sources:
    """Makes cases for a guess, inside a family."""

    rng: random.Random
    guess: Guess
    fitter: Fitter

    def case(self, n: int) -> Case:
        """Build a case of size n, from a source picked at random."""
        choose, names = Choices(self.rng.randrange), self.guess.arguments
        built = self._built(n)
        matrix = self.fitter.fit(self.rng, built.matrix)
        given: dict[str, Any] = built.arguments
        if "weights" in names and self.rng.random() < (0.1 if matrix is built.matrix else 0.5):
            digits = 1 + choose.below(4)
            given["weights"] = Weights(to_decimal(w, digits) for w in perron_vector(matrix))
        if "other" in names:
            given["other"] = self.fitter.fit(self.rng, self._other(matrix))
        drawn = {k: given[k] if k in given else families.ARGUMENTS[k](choose, n) for k in names}
        return Case(matrix, **drawn)

    def mutated(self, case: Case) -> Case:
        """Change one entry, one weight or one other argument. Mostly it is an entry."""
        n = case.size
        if n == 1:
            return case
        names = ["matrix", *case.arguments]
        [name] = self.rng.choices(names, [n if k in case.matrices else 2 for k in names])
        value = getattr(case, name)
        if name in case.matrices:
            value = self.fitter.fit(self.rng, self._changed(value))
        elif name in case.vectors:
            i = self.rng.randrange(n)
            value = trusted_weights((*value[:i], self._nudged(value[i]), *value[i + 1 :]))
        elif name == "factor" and self.rng.randrange(2):
            value = 1 + self._nudged(value - 1)
        else:
            value = families.ARGUMENTS[name](Choices(self.rng.randrange), n)
        return replace(case, **{name: value})

    def fitted(self, case: Case) -> Case:
        """Move a case into the family."""
        other = case.other and self.fitter.fit(self.rng, case.other)
        return replace(case, matrix=self.fitter.fit(self.rng, case.matrix), other=other)

    def _built(self, n: int) -> Case:
        """Pick a builder, which may be one of a claim's own, and run it."""
        shares: dict[Builder, int] = {
            s.build: 10 for s in self.guess.sources if s.min_size <= n <= s.max_size
        }
        shares |= _SHARES_IF_SCALE if self.fitter.family.scale else _MATRIX_SHARES
        shares |= {partial(build, self.fitter): share for build, share in _ON_SCALE_SHARES.items()}
        if "weights" in self.guess.arguments:
            shares |= _PAIR_SHARES
        [build] = self.rng.choices(list(shares), list(shares.values()))
        built = build(Choices(self.rng.randrange), n)
        return built if isinstance(built, Case) else Case(built)

    def _other(self, matrix: ReciprocalMatrix) -> ReciprocalMatrix:
        """Build a second matrix: mostly a fresh one, or else a relative of the first."""
        match self.rng.randrange(8):
            case 0:
                return families.disguise(Choices(self.rng.randrange), matrix)
            case 1:
                return self.rng.choice((matrix, matrix.transpose()))
            case 2 if len(matrix) > 1:
                return self._changed(matrix)
        return self._built(len(matrix)).matrix

    def _changed(self, matrix: ReciprocalMatrix) -> ReciprocalMatrix:
        i, j = self.rng.sample(range(len(matrix)), 2)
        near = not self.rng.randrange(3)
        entry = self._nudged(matrix[i, j]) if near else self.rng.choice(self.fitter.values)
        return replaced(matrix, (i, j), entry)

    def _nudged(self, number: Number) -> Fraction:
        nudge = self.rng.choice(_NUDGES) ** self.rng.choice((1, -1))
        return Fraction(to_decimal(number * nudge, 4))


def _few_changes(choose: Choices, n: int) -> ReciprocalMatrix:
    return families.perturbed(choose, n, choose.below(min(5, n)))


def _small_numbers(choose: Choices, n: int) -> Case:
    matrix = families.tabulate(n, lambda i, j: choose.of(families.SAATY[:5]))
    return Case(matrix, Weights(1 + choose.below(3) for _ in range(n)))


def _inconsistent(choose: Choices, n: int) -> ReciprocalMatrix:
    """Draw entries whose logarithms are even over a range wider than Saaty's."""
    top = choose.of((2, 3, 4, 6))

    def entry(i: int, j: int) -> Fraction:
        return Fraction(round(10 ** (top * choose.below(1000) / 1000))) ** choose.of((1, -1))

    return families.tabulate(n, entry)


def _close_race(choose: Choices, n: int) -> ReciprocalMatrix:
    """Rescale a matrix until its Perron weights nearly tie. Rankings are fragile there."""
    matrix = choose.of((families.saaty, families.rational, _inconsistent))(choose, n)
    values, vectors = np.linalg.eig(np.array(matrix.rows, dtype=float))
    weights, digits = abs(vectors[:, values.real.argmax()]), 1 + choose.below(3)
    return families.rescale(matrix, [1 / Fraction(f"{w or 1:.{digits}g}") for w in weights])


_MATRIX_SHARES: dict[Builder, int] = {
    families.rational: 5,
    families.tie_rich: 10,
    families.near_consistent: 10,
    families.wide_range: 3,
    families.bordered: 3,
    _few_changes: 6,
    _small_numbers: 8,
    _inconsistent: 10,
    _close_race: 15,
    planted_perron: 30,
}
"""A builder is picked in proportion to its share."""
_SHARES_IF_SCALE: dict[Builder, int] = {
    families.tie_rich: 4,
    _small_numbers: 2,
    _inconsistent: 5,
    _close_race: 4,
    planted_perron: 2,
}
"""Under --scale, only the builders whose matrices are still of use once rounded to it."""
_ON_SCALE_SHARES = {
    on_scale.uniform: 20,
    on_scale.few_values: 5,
    on_scale.judged: 5,
    on_scale.changed_consistent: 3,
    on_scale.with_profile: 5,
    on_scale.close_race: 8,
}
_PAIR_SHARES: dict[Builder, int] = {planted_pair: 50, _small_numbers: 30}
