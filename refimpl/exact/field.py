"""The field Q(r) of a Perron root r, where equality is decided by polynomial arithmetic."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from flint import arb, arb_poly, fmpq, fmpq_mat, fmpq_poly

from refimpl.errors import UndecidedError
from refimpl.exact.balls import ROUGH, by_squaring, side_of, working_at

MAX_WORK = 2 * 10**11
"""Largest n^4 times the bits of the entries' common denominator for which we do algebra."""
MAX_SMALL_WORK = 4 * 10**6
"""Largest min(n, 9)² times those bits. It keeps a small matrix with long entries to seconds."""
MAX_PRODUCT_BITS = 2**26
"""The most bits in all the products of polynomials that go into one element."""
_MAX_INVERSE_WORK = 2**17


@dataclass(frozen=True, eq=False)
class Element:
    """The number top(r)/bottom(r). Keeping a quotient spares us slow inverses modulo `minimal`.

    A Perron root is the largest real root of its minimal polynomial, so that polynomial
    identifies r, whichever matrix it came from. A rational number has none.
    """

    top: fmpq_poly
    bottom: fmpq_poly
    minimal: fmpq_poly | None
    spent: int = 0
    """What this element has used of MAX_PRODUCT_BITS."""

    @staticmethod
    def of(value: Fraction) -> "Element":
        return Element(fmpq_poly([to_fmpq(value)]), fmpq_poly([1]), None)

    @staticmethod
    def total(elements: Iterable["Element"]) -> "Element":
        """Add up. Terms with one bottom go together first, since that takes no product."""
        sums: list[Element] = []
        for x in elements:
            alike = next((k for k, y in enumerate(sums) if x.bottom == y.bottom), None)
            sums.append(x if alike is None else x + sums.pop(alike))
            _check(sum(y.spent for y in sums))
        return sum(sums, Element.of(Fraction(0)))

    def __add__(self, other: "Element") -> "Element":
        minimal = self._shared_minimal(other)
        if self.bottom == other.bottom:
            return Element(self.top + other.top, self.bottom, minimal, self.spent + other.spent)
        return self._reduced(other, self.top * other.bottom + other.top * self.bottom)

    def __mul__(self, other: "Element") -> "Element":
        return self._reduced(other, self.top * other.top)

    def __pow__(self, exponent: int) -> "Element":
        base = self if exponent > 0 else replace(self, top=self.bottom, bottom=self.top)
        raised: Element = by_squaring(base, abs(exponent))
        return raised

    @cached_property
    def in_lowest_terms(self) -> "Element":
        """Divide by the bottom if that is cheap. Products of the result grow far more slowly."""
        if self.minimal is None or _bits(self.bottom) * self.minimal.degree() > _MAX_INVERSE_WORK:
            return self
        _, inverse, _ = self.bottom.xgcd(self.minimal)
        return replace(self, top=self.top * inverse % self.minimal, bottom=fmpq_poly([1]))

    def rational(self) -> Fraction | None:
        """Return the value if it is rational, which is when top is a multiple of bottom."""
        degree = self.bottom.degree()
        ratio = self.top[degree] / self.bottom[degree]
        return fraction(ratio) if self.top == self.bottom * ratio else None

    def _shared_minimal(self, other: "Element") -> fmpq_poly | None:
        if self.minimal is not None and other.minimal is not None and self.minimal != other.minimal:
            raise UndecidedError("they come from matrices with different Perron roots")
        return other.minimal if self.minimal is None else self.minimal

    def _reduced(self, other: "Element", top: fmpq_poly) -> "Element":
        """Return `top` over the product of the two bottoms."""
        minimal, bottom = self._shared_minimal(other), self.bottom * other.bottom
        spent = self.spent + (0 if other is self else other.spent)
        if (self.minimal is None) == (other.minimal is None):  # scaling by a rational is free
            spent += _bits(top) + _bits(bottom)
        _check(spent)
        if minimal is not None:
            top, bottom = top % minimal, bottom % minimal
        return Element(top, bottom, minimal, spent)


def perron_elements(
    rows: Sequence[Sequence[Fraction]], enclose_root: Callable[[int], arb]
) -> list[Element]:
    """Return the Perron vector with first weight 1, as elements of Q(r).

    With χ the characteristic polynomial and q = χ/(x − r), Cayley–Hamilton gives
    (A − r)·q(A)·1 = 0, and q(A)·1 is not zero because r is simple with a positive left vector.
    """
    n = len(rows)
    most_bits = min(MAX_WORK // n**4, MAX_SMALL_WORK // min(n, 9) ** 2)
    denominators = {entry.denominator for row in rows for entry in row}
    if any(common.bit_length() > most_bits for common in accumulate(denominators, math.lcm)):
        raise UndecidedError("the entries' common denominator is too long for exact algebra")
    matrix = fmpq_mat([list(map(to_fmpq, row)) for row in rows])
    characteristic = matrix.charpoly()
    minimal = _minimal_polynomial(characteristic, enclose_root)
    # Horner's rule gives the coefficients of q(A)·1 as a polynomial in r, the highest first.
    ones = fmpq_mat([[1]] * n)
    columns = [ones]
    for k in range(n - 1, 0, -1):
        columns.append(matrix * columns[-1] + ones * characteristic[k])
    vector = [fmpq_poly([c[i, 0] for c in reversed(columns)]) % minimal for i in range(n)]
    return [Element(top, vector[0], minimal if minimal.degree() > 1 else None) for top in vector]


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_fmpq(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def _minimal_polynomial(characteristic: fmpq_poly, enclose_root: Callable[[int], arb]) -> fmpq_poly:
    """Return the one irreducible factor that vanishes at r, by ruling out the others."""
    factors, bits = [factor for factor, _ in characteristic.factor()[1]], ROUGH
    while len(factors) > 1:
        root = enclose_root(bits)
        with working_at(bits):
            factors = [factor for factor in factors if not side_of(arb_poly(factor)(root))]
        bits *= 4
    return factors[0]  # FLINT scales each factor in one fixed way


def _check(spent: int) -> None:
    if spent > MAX_PRODUCT_BITS:
        raise UndecidedError("their polynomials are too long")


def _bits(polynomial: fmpq_poly) -> int:
    longest = polynomial.numer().height_bits() + polynomial.denom().bit_length()
    return len(polynomial) * int(longest)
