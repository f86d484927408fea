"""Decide whether a formula is exactly 0, or exactly rational, or raise UndecidedError."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from refimpl.errors import UndecidedError
from refimpl.exact.convert.rationals import height, simplest_between
from refimpl.exact.field import precisions
from refimpl.exact.formula import Formula, Radicand, Term, product
from refimpl.exact.intervals import Bounds, bounds
from refimpl.exact.separation import Separation

_MAX_POWER_BITS = 2**22
_BITS_OF_AN_ATOM = 2**9
_MAX_PRODUCTS = 5000


def is_zero(x: Formula) -> bool:
    if (constant := x.as_constant()) is not None:
        return constant == 0
    low, high = next(boxes(x, 128))
    if not low <= 0 <= high:
        return False
    if len(x.terms) == 1:
        return any(isinstance(atom, Formula) and is_zero(atom) for atom, _ in x.as_one_term()[0])
    has_roots = any(k.denominator > 1 for monomial in x.terms for _, k in monomial)
    if has_roots and len(x.terms) == 2 and (equal := _by_powers(x)) is not None:
        return equal
    with suppress(UndecidedError):
        return x.element.rational() == 0
    if _cancels(x):
        return True
    needed = Separation(x).bits_for_zero()
    return all(low <= 0 <= high for low, high in _boxes_down_to(x, needed))


def rational_value(x: Formula) -> Fraction | None:
    """Return the value if it is rational."""
    with suppress(UndecidedError):
        return x.element.rational()
    needed = Separation(x).bits_for_fraction()
    *_, ends = _boxes_down_to(x, needed)  # which hold one fraction that short at most
    simplest = simplest_in(*ends)
    is_short = simplest.denominator**2 <= 2**needed
    return simplest if is_short and is_zero(x - Formula.constant(simplest)) else None


def simplest_in(low: Fraction, high: Fraction) -> Fraction:
    if low <= 0 <= high:
        return Fraction(0)
    return simplest_between(low, high) if low > 0 else -simplest_between(-high, -low)


def boxes(x: Formula, bits: int) -> Iterator[Bounds]:
    """Yield ever tighter bounds, without end."""
    return filter(None, (bounds(x.enclose(level)) for level in precisions(bits)))


def _boxes_down_to(x: Formula, needed: int) -> Iterator[Bounds]:
    """Yield bounds, a cheap one first, until they are narrower than 2^-needed."""
    bits = 512
    while True:
        if ends := bounds(x.enclose(bits)):
            yield ends
            if (ends[1] - ends[0]) * 2**needed < 1:
                return
        bits = max(2 * bits, (needed // 512 + 2) * 512)


def _by_powers(x: Formula) -> bool | None:
    """Two terms with roots cancel iff minus their quotient is positive and a power of it is 1."""
    first, second = (Formula({monomial: c}) for monomial, c in x.terms.items())
    if is_zero(second):
        return is_zero(first)
    quotient = Formula.constant(Fraction(-1)) * first * second**-1
    monomial, c = quotient.as_one_term()
    k = math.lcm(*(e.denominator for _, e in monomial))
    # Take the exponents of integers between −1/2 and 1/2, which keeps the power short.
    integers = [
        (atom.value, e - round(e), round(e)) for atom, e in monomial if isinstance(atom, Radicand)
    ]
    others = frozenset((atom, e) for atom, e in monomial if not isinstance(atom, Radicand))
    c *= math.prod(Fraction(value) ** moved for value, _, moved in integers)
    bits = height(c).bit_length() + math.fsum(x.bit_length() * max(e, -e) for x, e, _ in integers)
    if k * (bits + _BITS_OF_AN_ATOM * len(others)) > _MAX_POWER_BITS:
        return None
    rational = math.prod((Fraction(value) ** int(k * e) for value, e, _ in integers), start=c**k)
    if not is_zero(Formula({others: Fraction(1)}) ** k - Formula.constant(1 / rational)):
        return False
    return next(low > 0 for low, high in boxes(quotient, 32) if not low <= 0 <= high)


def _cancels(x: Formula) -> bool:
    """Clear denominators and multiply out, within a budget. True proves that x is 0."""
    budget = _MAX_PRODUCTS
    while x.terms:
        powers = [(atom, k) for monomial in x.terms for atom, k in monomial]
        atom = next((a for a, k in powers if isinstance(a, Formula) and not 0 < k < 1), None)
        if atom is None:
            return False
        least = min(math.floor(dict(monomial).get(atom, 0)) for monomial in x.terms)
        terms: list[Term] = []
        for monomial, c in x.terms.items():
            whole = math.floor(dict(monomial).get(atom, 0))
            part = Formula.total(
                [product((monomial, c), (frozenset({(atom, -whole)}), Fraction(1)))]
            )
            for _ in range(whole - least):
                if (budget := budget - len(part.terms) * len(atom.terms)) < 0:
                    return False
                part = Formula.total(
                    product(s, t) for s in part.terms.items() for t in atom.terms.items()
                )
            terms += part.terms.items()
        x = Formula.total(terms)
    return True
