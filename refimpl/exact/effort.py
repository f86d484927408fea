"""How far a formula is refined before we give up. These limits bound time, and decide no sign."""

from collections.abc import Iterator

from flint import arb

from refimpl.errors import UndecidedError
from refimpl.exact.balls import ROUGH, side_of
from refimpl.exact.formula import Eigenproblem, Formula, PerronWeight

UNDECIDED_BITS = 2048
"""Numbers are never called undecided before balls of this precision have failed to part them."""
MAX_BITS = 2**18
MAX_WORK = 2**29
"""The most bits times multiplications that we spend on one ball."""
SMALL_SIZE = 16
"""Up to this size of matrix, UNDECIDED_BITS cost less than algebra."""


def parts(x: Formula) -> tuple[set[Formula], set[Eigenproblem]]:
    """Return every formula and every matrix that the value of x rests on, x included."""
    formulas: set[Formula] = set()
    problems: set[Eigenproblem] = set()
    waiting = [x]
    while waiting:
        if (formula := waiting.pop()) in formulas:
            continue
        formulas.add(formula)
        for atom, _ in formula.powers():
            if isinstance(atom, Formula):
                waiting.append(atom)
            elif isinstance(atom, PerronWeight) and atom.problem not in problems:
                problems.add(atom.problem)
                waiting += atom.problem.irrational_entries
    return formulas, problems


def is_small(x: Formula) -> bool:
    return all(problem.size <= SMALL_SIZE for problem in parts(x)[1])


def most_bits(x: Formula, work: int) -> int:
    """Return the precision at which a ball around x takes about this much work."""
    formulas, problems = parts(x)
    factors = [factor for formula in formulas for factor in formula.powers()]
    products = len(factors) + sum(problem.size**2 * (problem.size + 8) // 2 for problem in problems)
    for _, k in set(factors):
        products += 2 * k.numerator.bit_length() + min(8 * (k.denominator - 1).bit_length(), 200)
    return min(MAX_BITS, work // max(products, 1))


def apparent_sign(x: Formula) -> int:
    """Return the sign if balls show it at less cost than algebra, and otherwise 0."""
    side = side_of(x.enclose(ROUGH)) or side_of(x.enclose(128))
    return side or (side_of(x.enclose(UNDECIDED_BITS)) if is_small(x) else 0)


def finer_balls(x: Formula, bits: int) -> Iterator[arb]:
    """Yield ever tighter finite balls from this precision on, until they cost too much."""
    first = 1 << (max(bits, ROUGH) - 1).bit_length()  # a power of 2 meets cached balls again
    bits = first
    while bits <= 4 * max(first, UNDECIDED_BITS) or bits <= most_bits(x, MAX_WORK):
        if (ball := x.enclose(bits)).is_finite():
            yield ball
        bits *= 4
    raise UndecidedError(f"undecided: a number needs more than {bits // 4:,} bits of precision")


def tight_ball(x: Formula, bits: int) -> arb:
    """Return a ball around a nonzero x whose radius is at most 2^-bits times its midpoint."""
    if (ball := x.enclose(max(bits, ROUGH))).rel_accuracy_bits() >= bits:
        return ball
    return next(ball for ball in finer_balls(x, bits) if ball.rel_accuracy_bits() >= bits)
