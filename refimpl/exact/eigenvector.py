"""The Perron vector as exact numbers, each computed only as far as a question needs."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from operator import mul
from typing import Any

from refimpl.errors import UndecidedError
from refimpl.exact import shortcuts
from refimpl.exact.convert.printing import Rational
from refimpl.exact.enclosure import enclose_perron
from refimpl.exact.field import Element, perron_elements
from refimpl.exact.formula import Formula, Term
from refimpl.exact.intervals import Interval, interval
from refimpl.exact.real import Number, Real, as_fraction, dot, enclosures, formula_of
from refimpl.exact.rows import Rows, floats, greatest_blur
from refimpl.exact.shortcuts import float_bounds, lumping

_ONE = Rational(1)


def eigenvector(rows: Rows) -> Sequence[Number]:
    """Return the Perron vector of a positive matrix, with first weight 1."""
    if rows._perron is None:
        rows._perron = _solve(rows)
    return rows._perron


def eigenvalue(rows: Rows) -> Number:
    """Return the Perron root: the first row of Aw = rw, where w_0 = 1."""
    if rows._root is None:
        rows._root = dot(rows[0], eigenvector(rows))
    return rows._root


def _solve(rows: Rows) -> list[Number]:
    if len(rows) == 1:
        return [_ONE]
    problem = _Problem(rows)
    if shortcuts.ENABLED and problem.may_lump():
        for find in (lumping.by_proportional_rows, lumping.by_symmetry):
            classes = find(rows)
            if len(firsts := dict.fromkeys(k for k, _ in classes)) < len(rows):
                weight = dict(zip(firsts, _solve(lumping.lumped(rows, classes)), strict=True))
                return [c * weight[k] for k, c in classes]
    blur = greatest_blur(rows)
    return [_ONE, *[Real(Formula.atom(_Weight(problem, i)), blur) for i in range(1, len(rows))]]


class _Problem:
    """One matrix's eigenproblem, with what has been worked out so far."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self.size = rows, len(rows)
        self._enclosures: dict[int, list[Interval]] = {}
        self.floats, self.error = float_bounds.of_perron_vector(*floats(rows))

    def may_lump(self) -> bool:
        """Lumped vertices have equal weights, or weights in the ratio of their first entries."""
        firsts = floats(self.rows)[0][:, 0].tolist()
        lists = self.floats, [w / a for w, a in zip(self.floats, firsts, strict=True)]
        return not all(x * (1 + 2**-20) < y for v in lists for x, y in pairwise(sorted(v)))

    def enclose(self, bits: int) -> list[Interval]:
        if bits not in self._enclosures:
            ends = enclose_perron(self.rows, bits)
            self._enclosures[bits] = [interval(low, high, bits) for low, high in ends]
        return self._enclosures[bits]

    @cached_property
    def entries(self) -> list[Term]:
        return [formula_of(x).as_one_term() for row in self.rows for x in row]

    @cached_property
    def elements(self) -> list[Element]:
        return perron_elements([list(map(_rational, row)) for row in self.rows], self._enclose_root)

    def _enclose_root(self, bits: int) -> Interval:
        first_row = (interval(*next(enclosures(entry, bits)), bits) for entry in self.rows[0])
        return sum(map(mul, first_row, self.enclose(bits)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _Problem, (self.rows,)


class _Weight:
    __slots__ = ("estimate", "index", "problem")

    def __init__(self, problem: _Problem, index: int) -> None:
        self.problem, self.index = problem, index
        self.estimate = problem.floats[index], problem.error

    def enclose(self, bits: int) -> Interval:
        return self.problem.enclose(bits)[self.index]

    @property
    def element(self) -> Element:
        return self.problem.elements[self.index]


def _rational(entry: Number) -> Fraction:
    value = as_fraction(entry)
    if value is None:
        raise UndecidedError("they involve the Perron vector of a matrix with irrational entries")
    return value
