"""Formulas in Perron weights and roots, evaluated on demand in floats, intervals or a field.

A formula is a sum of rational multiples of products of powers of atoms. Like terms cancel, so a
tie made on purpose, such as (w_i/w_j)·w_j − w_i, is seen to be zero at no cost. Only a positive
atom has a fractional power.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import starmap
from typing import Any, Protocol, TypeAlias

from flint import fmpz

from refimpl.errors import UndecidedError
from refimpl.exact.field import Element
from refimpl.exact.intervals import Interval, bounds, interval, power
from refimpl.exact.shortcuts import float_bounds
from refimpl.exact.shortcuts.float_bounds import Estimate

_SMALL_PRIMES = [p for p in range(2, 100) if all(p % d for d in range(2, p))]
_ONE = Fraction(1)


class Atom(Protocol):
    """A Perron weight, an integer under a root, or a whole formula used as a factor."""

    @property
    def estimate(self) -> Estimate:
        """The value in floats."""

    def enclose(self, bits: int) -> Interval:
        """Return an interval that holds the value and shrinks to it as `bits` grows."""

    @property
    def element(self) -> Element:
        """The exact value. Raises UndecidedError if no field within reach holds it."""


Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = frozenset[tuple[Atom, Exponent]]
Term: TypeAlias = tuple[Monomial, Fraction]
ONE: Monomial = frozenset()


@dataclass(frozen=True)
class Radicand:
    """An integer above 1. Its exponent is kept between 0 and 1, so that like roots cancel."""

    value: int

    @property
    def estimate(self) -> Estimate:
        return float_bounds.of_fraction(Fraction(self.value))

    def enclose(self, bits: int) -> Interval:
        return interval(Fraction(self.value), Fraction(self.value), bits)

    @property
    def element(self) -> Element:
        return Element.of(Fraction(self.value))


class Formula:
    """A map from monomials to nonzero coefficients. `==` compares form, not value."""

    def __init__(
        self, terms: Mapping[Monomial, Fraction], estimate: Estimate | None = None
    ) -> None:
        self.terms, self._estimate = terms, estimate
        self._enclosures: dict[int, Interval] = {}

    @staticmethod
    def constant(value: Fraction) -> "Formula":
        return Formula({ONE: value} if value else {})

    @staticmethod
    def atom(atom: Atom) -> "Formula":
        return Formula({frozenset({(atom, 1)}): _ONE}, atom.estimate)

    @staticmethod
    def total(terms: Iterable[Term]) -> "Formula":
        sums: dict[Monomial, Fraction] = {}
        for monomial, c in terms:
            sums[monomial] = sums[monomial] + c if monomial in sums else c
        return Formula({monomial: c for monomial, c in sums.items() if c})

    def as_constant(self) -> Fraction | None:
        """Return the value if no atom is left."""
        if not self.terms:
            return Fraction(0)
        return self.terms.get(ONE) if len(self.terms) == 1 else None

    def as_one_term(self) -> Term:
        """A sum becomes an atom rather than being multiplied out, so formulas stay short."""
        [term] = self.terms.items() if len(self.terms) == 1 else [(frozenset({(self, 1)}), _ONE)]
        return term

    def __add__(self, other: "Formula") -> "Formula":
        terms = dict(self.terms)
        for monomial, c in other.terms.items():
            if total := terms.pop(monomial) + c if monomial in terms else c:
                terms[monomial] = total
        return Formula(terms)

    def __sub__(self, other: "Formula") -> "Formula":
        return self + Formula({monomial: -c for monomial, c in other.terms.items()})

    def __mul__(self, other: "Formula") -> "Formula":
        for scalar, formula in ((self, other), (other, self)):
            if (c := scalar.as_constant()) is not None:
                return Formula({m: c * value for m, value in formula.terms.items() if c})
        return Formula(dict([product(self.as_one_term(), other.as_one_term())]))

    def __pow__(self, exponent: Exponent) -> "Formula":
        """For a fractional exponent, the coefficient and each atom must be positive."""
        monomial, c = self.as_one_term()
        powers = [(atom, k * exponent) for atom, k in monomial]
        if exponent.denominator == 1:
            return Formula(dict([_term(powers, c**exponent.numerator)]))
        for integer, e in ((c.numerator, exponent), (c.denominator, -exponent)):
            powers += [(Radicand(base), k * e) for base, k in _factors(integer, e.denominator)]
        return Formula(dict([_term(powers, _ONE)]))

    @property
    def estimate(self) -> Estimate:
        if self._estimate is None:
            self._estimate = float_bounds.of_sum(starmap(_estimated, self.terms.items()))
        return self._estimate

    def enclose(self, bits: int) -> Interval:
        if bits not in self._enclosures:
            self._enclosures[bits] = self._evaluate(
                lambda c: interval(c, c, bits), lambda atom, k: _enclosed(atom, k, bits)
            )
        return self._enclosures[bits]

    @cached_property
    def element(self) -> Element:
        if any(k.denominator > 1 for monomial in self.terms for _, k in monomial):
            raise UndecidedError("they involve roots")
        value: Element = self._evaluate(
            Element.of, lambda atom, k: atom.element if k == 1 else atom.element ** int(k)
        )
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formula) and self.terms == other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.terms,)

    def _evaluate(
        self, number: Callable[[Fraction], Any], raised: Callable[[Atom, Exponent], Any]
    ) -> Any:
        def term(monomial: Monomial, coefficient: Fraction) -> Any:
            factors = list(starmap(raised, monomial))
            if coefficient != 1 or not factors:
                factors.append(number(coefficient))
            return reduce(operator.mul, factors)

        return reduce(operator.add, starmap(term, self.terms.items()))


def product(left: Term, right: Term) -> Term:
    return _term((*left[0], *right[0]), left[1] * right[1])


def _term(powers: Iterable[tuple[Atom, Exponent]], coefficient: Fraction) -> Term:
    """Collect the powers of each atom, and move whole powers of integers into the coefficient."""
    exponents: dict[Atom, Exponent] = {}
    for atom, k in powers:
        exponents[atom] = exponents[atom] + k if atom in exponents else k
    for atom, k in exponents.items():
        if type(atom) is Radicand and (whole := math.floor(k)):
            coefficient, exponents[atom] = coefficient * Fraction(atom.value) ** whole, k - whole
    return frozenset((atom, k) for atom, k in exponents.items() if k), coefficient


def _factors(integer: int, degree: int) -> Sequence[tuple[int, int]]:
    """Split off the small primes, and see if the rest is a perfect power of this degree."""
    factors = []
    for prime in _SMALL_PRIMES:
        count = 0
        while integer % prime == 0:
            integer, count = integer // prime, count + 1
        factors += [(prime, count)] if count else []
    if (
        degree < integer.bit_length()
        and (base := int(fmpz(integer).root(degree))) ** degree == integer
    ):
        return [*factors, (base, degree)]
    return [*factors, (integer, 1)] if integer > 1 else factors


def _enclosed(atom: Atom, exponent: Exponent, bits: int) -> Interval:
    if type(atom) is Radicand:
        return _enclosed_root(atom, exponent, bits)
    return atom.enclose(bits) if exponent == 1 else power(atom.enclose(bits), exponent)


@lru_cache(maxsize=1024)
def _enclosed_root(radicand: Radicand, exponent: Exponent, bits: int) -> Interval:
    return power(radicand.enclose(bits), exponent)


@lru_cache(maxsize=1024)
def _estimated_root(radicand: Radicand, exponent: Exponent) -> Estimate:
    ends = bounds(_enclosed_root(radicand, exponent, 64)) if exponent.denominator < 2**64 else None
    return float_bounds.of_bounds(*ends) if ends else float_bounds.UNKNOWN


def _estimated(monomial: Monomial, coefficient: Fraction) -> Estimate:
    value = float_bounds.of_fraction(coefficient)
    for atom, k in monomial:
        if type(atom) is Radicand:
            value = float_bounds.of_product(value, _estimated_root(atom, k), 1)
        else:
            factor = atom.estimate if k.denominator == 1 else float_bounds.UNKNOWN
            value = float_bounds.of_product(value, factor, k.numerator)
    return value
