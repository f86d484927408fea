"""Decide whether a formula is exactly 0. Each route is a proof, or passes the question on."""

import math
from contextlib import suppress
from fractions import Fraction

from flint import arb, fmpq

from refimpl.errors import UndecidedError
from refimpl.exact import effort, separation
from refimpl.exact.balls import ROUGH, side_of
from refimpl.exact.convert.rationals import height
from refimpl.exact.field import fraction, to_fmpq
from refimpl.exact.formula import Formula, Monomial, Term, product

_MAX_POWER_BITS = 2**22
_MAX_CONSTANT_BITS = 2**17
_MAX_PRODUCTS = 5000


def is_zero(x: Formula, work: int) -> bool:
    """Tell whether x is 0, or raise UndecidedError. `work` limits the last route."""
    if (constant := x.as_constant()) is not None:
        return constant == 0
    if effort.apparent_sign(x):
        return False
    if len(x.terms) == 1:
        return any(isinstance(atom, Formula) and is_zero(atom, work) for atom, _ in x.powers())
    has_roots = any(k.denominator > 1 for _, k in x.powers())
    if has_roots and len(x.terms) == 2 and (verdict := _by_powers(x, work)) is not None:
        return verdict
    with suppress(UndecidedError):
        return _without_division(x).element.rational() == 0
    return _cancels(x) or _by_liouville(x, work)


def _by_powers(x: Formula, work: int) -> bool | None:
    """Two terms with roots cancel iff minus their quotient is positive and a power of it is 1."""
    first, second = (Formula({monomial: c}) for monomial, c in x.terms.items())
    if is_zero(second, work):
        return is_zero(first, work)
    quotient = Formula.constant(Fraction(-1)) * first * second**-1
    monomial, c = quotient.as_one_term()
    k = math.lcm(*(e.denominator for _, e in monomial))
    others: Monomial = frozenset((atom, e * k) for atom, e in monomial if not isinstance(atom, int))
    # Exponents of integers are moved to between −1/2 and 1/2, which keeps the power short.
    integers = [(atom, e - round(e), round(e)) for atom, e in monomial if isinstance(atom, int)]
    c *= math.prod(Fraction(base) ** moved for base, _, moved in integers)
    bits = height(c).bit_length() + sum(base.bit_length() * max(e, -e) for base, e, _ in integers)
    if k * bits > _MAX_POWER_BITS:
        return None
    factors = (fmpq(base) ** int(k * e) for base, e, _ in integers)
    constant = math.prod(factors, start=to_fmpq(c) ** k)
    if others and constant.height_bits() > _MAX_CONSTANT_BITS:
        return None
    try:
        is_one = constant == 1
        if others:
            one = Formula.constant(Fraction(1))
            is_one = is_zero(Formula({others: fraction(constant)}) - one, work)
    except UndecidedError:
        return None
    return is_one and next(filter(None, map(side_of, effort.finer_balls(quotient, ROUGH)))) > 0


def _without_division(x: Formula) -> Formula:
    """Turn w_i/w_j − a into w_i − a·w_j, since in a field a product costs more than a sum."""
    divisors = [(atom, -k) for atom, k in x.powers() if k < 0]
    if len(divisors) != 1:
        return x
    factor: Term = frozenset(divisors), Fraction(1)
    return Formula.total(product(term, factor) for term in x.terms.items())


def _cancels(x: Formula) -> bool:
    """Clear denominators and multiply out, within a budget. True proves that x is 0."""
    budget = _MAX_PRODUCTS
    while x.terms:
        atom = next((a for a, k in x.powers() if isinstance(a, Formula) and not 0 < k < 1), None)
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
                longest = max(map(height, part.terms.values())).bit_length()
                budget -= 1 + len(part.terms) * len(atom.terms) * (1 + longest // 2**12) ** 2
                if budget < 0:
                    return False
                part = Formula.total(
                    product(s, t) for s in part.terms.items() for t in atom.terms.items()
                )
            terms += part.terms.items()
        x = Formula.total(terms)
    return True


def _by_liouville(x: Formula, work: int) -> bool:
    """x is 0 if it is smaller than any nonzero number of its degree and height."""
    degree, h = separation.degree(x), separation.log_height(x)
    most, least_size = effort.most_bits(x, work), arb((1, -degree * h))
    if degree * h <= most:
        unit = 1 << max((degree * h).bit_length() - 3, 8)  # round up, to meet cached balls again
        goal = ((degree + 1) * h // unit + 1) * unit
        # A near-tie leaves early, and cancellation inside x may call for more than the goal.
        for bits in (goal // 16, goal // 4, goal, 2 * goal, 4 * goal):
            if bits <= max(goal, most):
                if side_of(ball := x.enclose(bits)):
                    return False
                if -least_size < ball < least_size:
                    return True
    raise UndecidedError(f"to prove a tie at degree {degree} would take more than {most:,} bits")
