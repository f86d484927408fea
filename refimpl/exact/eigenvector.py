"""The Perron vector as exact numbers, each computed only as far as a question needs."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import arb

from refimpl.errors import UndecidedError
from refimpl.exact import shortcuts
from refimpl.exact.balls import ROUGH
from refimpl.exact.convert.printing import Rational
from refimpl.exact.enclosure import enclose_perron, spread_of
from refimpl.exact.field import Element, perron_elements
from refimpl.exact.formula import Formula, PerronWeight, Term
from refimpl.exact.real import Number, Real, as_fraction, dot, formula_of, sign, simplified
from refimpl.exact.rows import Rows, greatest_blur, written
from refimpl.exact.shortcuts import float_bounds, lumping

_ONE = Rational(1)


def eigenvector(rows: Rows) -> Sequence[Number]:
    """Return the Perron vector of a positive matrix, with first weight 1."""
    if rows.perron_vector is None:
        rows.perron_vector = _solve(rows) if len(rows) > 1 else [_ONE]
    return rows.perron_vector


def eigenvalue(rows: Rows) -> Number:
    """Return the Perron root: the first row of Aw = rw, where w_0 = 1."""
    if rows.perron_root is None:
        rows.perron_root = dot(rows[0], eigenvector(rows))
    return rows.perron_root


def compare_roots(a: Rows, b: Rows) -> int:
    """Return the sign of the difference of two Perron roots."""
    if shortcuts.ENABLED and lumping.have_one_root(a, b):
        return 0
    return sign(eigenvalue(a) - eigenvalue(b))


def _solve(rows: Rows) -> list[Number]:
    if not shortcuts.ENABLED:  # `simplified` finds the fractions that lumping would
        return list(map(simplified, _Problem(rows).weights()))
    if classes := lumping.classes(rows):
        firsts = dict.fromkeys(k for k, _ in classes)
        weight = dict(zip(firsts, eigenvector(lumping.lumped(rows, classes)), strict=True))
        return [c * weight[k] for k, c in classes]
    return _Problem(rows).weights()


class _Problem:
    """One matrix's eigenproblem, with what has been worked out so far.

    Matrices with the same entries as written are one problem, so a weight equals its copy.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows, self.size = rows, len(rows)
        self._balls: dict[int, Sequence[arb]] = {}  # by precision
        self._hash = hash(tuple(map(written, rows[0][-3:])))

    def weights(self) -> list[Number]:
        atoms, blur = (PerronWeight(self, i) for i in range(1, self.size)), greatest_blur(self.rows)
        return [_ONE, *[Real(Formula.atom(atom), blur) for atom in atoms]]

    def enclose(self, bits: int) -> Sequence[arb]:
        if shortcuts.ENABLED and not self._balls:
            x, error = float_bounds.perron_vector(self.rows)
            self._balls = {ROUGH: [arb(v, v * error) for v in x]} if error < 1 else {}
        if bits not in self._balls:
            start = self._balls[max(self._balls)] if self._balls else [arb(1)] * self.size
            self._balls[bits] = enclose_perron(self.rows, bits, self._spread, start)
        return self._balls[bits]

    @cached_property
    def entries(self) -> list[Term]:
        return [formula_of(x).as_one_term() for row in self.rows for x in row]

    @cached_property
    def irrational_entries(self) -> list[Formula]:
        return [formula_of(x) for row in self.rows for x in row if isinstance(x, Real)]

    @cached_property
    def elements(self) -> list[Element]:
        root = formula_of(dot(self.rows[0], self.weights()))
        return perron_elements([list(map(_rational, row)) for row in self.rows], root.enclose)

    @cached_property
    def _spread(self) -> arb:
        return spread_of(self.rows)

    @cached_property
    def _written(self) -> list[object]:
        return [written(x) for row in self.rows for x in row]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Problem) and self._written == other._written

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return _Problem, (self.rows,)


def _rational(entry: Number) -> Fraction:
    value = as_fraction(entry)
    if value is None:
        raise UndecidedError("they involve the Perron vector of a matrix with irrational entries")
    return value
