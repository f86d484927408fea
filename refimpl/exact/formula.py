"""Formulas in Perron weights and roots, evaluated on demand in balls or in a field.

A formula is a sum of rational multiples of products of powers of atoms. Like terms cancel, so a
tie made on purpose, such as (w_i/w_j)·w_j − w_i, is seen to be zero at no cost. Only a positive
atom has a fractional power, and only a nonzero atom a negative one.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from itertools import starmap
from typing import Any, NamedTuple, Protocol, TypeAlias

from flint import arb, fmpz

from refimpl.errors import UndecidedError
from refimpl.exact.balls import ball_of, power, working_at
from refimpl.exact.convert.printing import whole_power
from refimpl.exact.field import Element

_SMALL_PRIMES = [p for p in range(2, 100) if all(p % d for d in range(2, p))]
_ONE = Fraction(1)


class Eigenproblem(Protocol):
    """A positive matrix, and its Perron vector with first weight 1."""

    size: int

    @property
    def entries(self) -> Sequence["Term"]: ...
    @property
    def irrational_entries(self) -> Sequence["Formula"]: ...

    @property
    def elements(self) -> Sequence[Element]:
        """The exact weights. Raises UndecidedError if no field within reach holds them."""

    def enclose(self, bits: int) -> Sequence[arb]:
        """Return balls that hold the weights, and shrink to them as `bits` grows."""


class PerronWeight(NamedTuple):
    problem: Eigenproblem
    vertex: int


Atom: TypeAlias = "int | PerronWeight | Formula"
"""An integer above 1 has an exponent between 0 and 1, so that like roots cancel."""
Exponent: TypeAlias = int | Fraction
Monomial: TypeAlias = frozenset[tuple[Atom, Exponent]]
Term: TypeAlias = tuple[Monomial, Fraction]
ONE: Monomial = frozenset()


class Formula:
    """A map from monomials to nonzero coefficients. `==` compares form, not value."""

    def __init__(self, terms: Mapping[Monomial, Fraction]) -> None:
        self.terms = terms
        self._balls: dict[int, arb] = {}  # by precision

    @staticmethod
    def constant(value: Fraction) -> "Formula":
        return Formula({ONE: value} if value else {})

    @staticmethod
    def atom(atom: Atom) -> "Formula":
        return Formula({frozenset({(atom, 1)}): _ONE})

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

    def powers(self) -> list[tuple[Atom, Exponent]]:
        """List the factors of all terms."""
        return [factor for monomial in self.terms for factor in monomial]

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
        monomial, c = self.as_one_term() if self.terms else (ONE, Fraction(0))
        powers = [(atom, k * exponent) for atom, k in monomial]
        for atom, _ in monomial:  # so that (2^(1 − 1/k)/2)^k does not pass through 2^k
            if isinstance(atom, int) and not c.denominator % atom:
                c, powers = c * atom, [*powers, (atom, -exponent)]
        if exponent.denominator == 1:
            return Formula.total([_term(powers, whole_power(c, exponent.numerator))])
        for integer, e in ((c.numerator, exponent), (c.denominator, -exponent)):
            powers += [(base, k * e) for base, k in _factors(integer, e.denominator)]
        return Formula.total([_term(powers, _ONE)])

    def enclose(self, bits: int) -> arb:
        """Return a ball that holds the value, and shrinks to it as `bits` grows."""
        if bits not in self._balls:
            with working_at(bits):
                terms = self._values(ball_of, lambda atom, k: _enclosed(atom, k, bits))
                self._balls[bits] = sum(terms, arb(0))
        return self._balls[bits]

    @cached_property
    def element(self) -> Element:
        """The exact value. Raises UndecidedError if no field within reach holds it."""
        if any(k.denominator > 1 for _, k in self.powers()):
            raise UndecidedError("they involve roots")
        return Element.total(self._values(Element.of, _in_field))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula) or self._hash != other._hash:
            return False
        if self.terms is not other.terms and self.terms == other.terms:
            other.terms = self.terms  # so that a part which occurs many times is compared once
        return self.terms is other.terms

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.terms,)

    def _values(
        self, number: Callable[[Fraction], Any], raised: Callable[[Any, Exponent], Any]
    ) -> Iterator[Any]:
        """Yield the value of each term, in the arithmetic of these two functions."""
        for monomial, coefficient in self.terms.items():
            factors = list(starmap(raised, monomial))
            if coefficient != 1 or not factors:
                factors.append(number(coefficient))
            yield reduce(operator.mul, factors)


def product(left: Term, right: Term) -> Term:
    return _term((*left[0], *right[0]), left[1] * right[1])


def _term(powers: Iterable[tuple[Atom, Exponent]], coefficient: Fraction) -> Term:
    """Collect the powers of each atom, and move whole powers of integers into the coefficient."""
    exponents: dict[Atom, Exponent] = {}
    for atom, k in powers:
        exponents[atom] = exponents[atom] + k if atom in exponents else k
    for atom, k in exponents.items():
        if isinstance(atom, int) and (whole := math.floor(k)):
            coefficient *= whole_power(Fraction(atom), whole)
            exponents[atom] = k - whole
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


def _enclosed(atom: Atom, exponent: Exponent, bits: int) -> arb:
    if isinstance(atom, int):
        return _enclosed_root(atom, exponent, bits)
    if isinstance(atom, Formula):
        return power(atom.enclose(bits), exponent)
    return power(atom.problem.enclose(bits)[atom.vertex], exponent)


@lru_cache(maxsize=1024)
def _enclosed_root(integer: int, exponent: Exponent, bits: int) -> arb:
    with working_at(bits):
        return power(arb(integer), exponent)


def _in_field(atom: "PerronWeight | Formula", exponent: Exponent) -> Element:
    base = atom.element if isinstance(atom, Formula) else atom.problem.elements[atom.vertex]
    is_lone_weight = exponent == 1 and isinstance(atom, PerronWeight)
    return (base if is_lone_weight else base.in_lowest_terms) ** exponent.numerator
