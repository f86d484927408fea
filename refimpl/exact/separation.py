"""How near to 0 a formula can be without being 0.

By Liouville's inequality, a nonzero algebraic number of degree at most D and of Weil height at
most 2^h is at least 2^(−D·h) in size. docs/exactness.md derives the bounds on D and h.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from refimpl.errors import UndecidedError
from refimpl.exact.effort import MAX_BITS, parts
from refimpl.exact.formula import (
    Atom,
    Eigenproblem,
    Exponent,
    Formula,
    Monomial,
    PerronWeight,
    Term,
)

MAX_DEGREE = 1024


def degree(x: Formula) -> int:
    """Multiply the sizes of the matrices, and the order of the group that the roots make."""
    formulas, problems = parts(x)
    sizes = math.prod(problem.size for problem in problems)
    group: set[Monomial] = {frozenset()}
    for root in {_modulo_1(monomial) for formula in formulas for monomial in formula.terms}:
        coset = set(group)
        while sizes * len(group) <= MAX_DEGREE:
            coset = {_modulo_1((*member, *root)) for member in coset}
            if coset <= group:
                break
            group |= coset
    if sizes * len(group) > MAX_DEGREE:
        raise UndecidedError(f"their degree may be above the limit of {MAX_DEGREE:,}")
    return sizes * len(group)


def log_height(x: Formula) -> int:
    """Bound log₂ of the Weil height of x from above."""
    return _Heights().of(x)


class _Heights:
    """Bounds on log₂ of heights, each worked out once."""

    def __init__(self) -> None:
        self._known: dict[object, int] = {}

    def of(self, part: "int | Formula | Eigenproblem") -> int:
        """The height of a number, or of a Perron vector as a projective point."""
        if isinstance(part, int):
            return _log2(part)
        if part not in self._known:
            if isinstance(part, Formula):
                h = self._of_terms(list(part.terms.items())) + _log2(len(part.terms))
            else:  # the weights are proportional to minors of rI − A
                h = (part.size - 1) * (self._of_terms(part.entries) + _log2((part.size + 1) ** 2))
            self._known[part] = h
        return self._known[part]

    def _of_terms(self, terms: Sequence[Term]) -> int:
        """The height of the projective point (1 : t₁ : t₂ : …)."""
        for common in accumulate({c.denominator for _, c in terms}, math.lcm):
            if common.bit_length() > MAX_BITS:
                raise UndecidedError("their common denominator is too long")
        coefficients = _log2(int(common * max([Fraction(1), *(abs(c) for _, c in terms)])))
        # Write each factor y as a quotient of coordinates: y/1, or w_i/w_0. One product of the
        # coordinates clears all denominators, and leaves terms of its own degree in them.
        lacking: dict[tuple[int | Formula | Eigenproblem, int], Exponent] = defaultdict(int)
        for monomial, _ in terms:
            exponents: dict[tuple[int | Formula | Eigenproblem, int], Exponent] = defaultdict(int)
            for atom, k in monomial:
                point, place = atom if isinstance(atom, PerronWeight) else (atom, 1)
                exponents[point, place] += k
                exponents[point, 0] -= k
            for coordinate, k in exponents.items():
                lacking[coordinate] = max(lacking[coordinate], -k)
        factors = sum(k * self.of(point) for (point, _), k in lacking.items())
        return coefficients + math.ceil(factors)


def _log2(integer: int) -> int:
    """Round log₂ of a positive integer up."""
    return (integer - 1).bit_length()


def _modulo_1(powers: Iterable[tuple[Atom, Exponent]]) -> Monomial:
    exponents: dict[Atom, Exponent] = {}
    for atom, k in powers:
        exponents[atom] = (exponents.get(atom, 0) + k) % 1
    return frozenset((atom, k) for atom, k in exponents.items() if k)
