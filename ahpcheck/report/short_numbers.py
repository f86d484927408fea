"""Short numbers to print in place of exact ones, each checked to work when typed back in.

Every cure of the paper sits on a tie, so blind rounding can break it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import product
from typing import cast

from ahpcheck.report.findings import Vector
from refimpl import (
    LimitError,
    Number,
    ReciprocalMatrix,
    Weights,
    digraph,
    hamiltonian_cycle,
    is_efficient,
    to_decimal,
)
from refimpl.internal import MAX_DIGITS, height, to_text, trusted_matrix, trusted_weights

SHORT = 10**9
"""A fraction is short if its numerator and denominator are below this."""
_MOST_EXTRA_DIGITS = 8
"""How many more digits plain rounding may take, before weights that keep the ties are tried."""


def is_short(number: Number) -> bool:
    return isinstance(number, Fraction) and height(number) < SHORT


def write(number: Number) -> str:
    """Write a rational exactly: as a decimal if it is one, else as a fraction.

    >>> write(Fraction(871, 100)), write(Fraction(1, 7)), write(Fraction(3, 10**12))
    ('8.71', '1/7', '3e-12')
    """
    value = cast("Fraction", number)
    if value.denominator == 1 and 0 < value.numerator < SHORT:
        return str(value)
    if not _is_decimal(value):
        return to_text(value)
    decimal = to_decimal(value, value.numerator.bit_length() + value.denominator.bit_length())
    return f"{decimal:f}" if 1e-6 <= value < 1e12 else f"{decimal.normalize(Context(prec=10**6)):e}"


def vector(
    matrix: ReciprocalMatrix, exact: Weights, works: Callable[[Weights], bool], *, fractions: bool
) -> Vector:
    """Return `exact` if it is short, or else decimals near it that `works` accepts."""
    if all(is_short(w) and (fractions or _is_decimal(w)) for w in exact):
        return Vector(exact, is_rounded=False)
    shown = next(filter(works, _roundings(matrix, exact)), None)
    if shown is None:
        raise LimitError(f"no vector of up to {MAX_DIGITS} digits can stand for the exact one")
    return Vector(shown, is_rounded=shown != exact)


def untied_vector(
    matrix: ReciprocalMatrix, exact: Weights, works: Callable[[Weights], bool]
) -> Vector | None:
    """Return a vector of up to 20 digits that `works` and needs no tie, if one is found."""
    lifts = _lifts(matrix, exact) if is_efficient(matrix, exact) else {}
    for digits, side in product(range(4, 21), (0, 1)):
        step = Fraction(side, 10 ** (digits - 1))
        lifted = (w * (1 + step * lifts.get(i, 0)) for i, w in enumerate(exact))
        if works(shown := trusted_weights(_rounded(w, digits) for w in lifted)):
            return Vector(shown, is_rounded=True)
    return None


def matrix(exact: ReciprocalMatrix, works: Callable[[ReciprocalMatrix], bool]) -> ReciprocalMatrix:
    """Return a matrix of short entries near `exact` that `works`. Below 1 they are 1/decimal."""

    def short(x: Number, digits: int) -> Number:
        return x if is_short(x) else _rounded(x, digits) if x >= 1 else 1 / _rounded(1 / x, digits)

    for digits in _digit_counts(7):
        if works(shown := trusted_matrix(len(exact), (short(x, digits) for x in exact.upper))):
            return shown
    raise LimitError(f"no matrix of up to {MAX_DIGITS} digits can stand for the exact one")


def decimals(weights: Weights) -> list[str]:
    """Write rational weights in exactly their ratios, with no / that would make a date of them.

    >>> decimals(Weights(["4/7", "2/7", "1/7"]))
    ['0.5716', '0.2858', '0.1429']
    """
    awkward = (cast("Fraction", w).denominator for w in weights if not _is_decimal(w))
    unit = Fraction(1, math.lcm(*awkward))
    if not is_short(unit):
        return [f"'{write(w)}" for w in weights]  # exact, and marked as text
    return [write(w / unit * _rounded(unit, 4)) for w in weights]


def entry(exact: Number, *, upward: bool, works: Callable[[Fraction], bool]) -> Fraction:
    """Return a short entry at or just past `exact` that `works`. Below 1 it is 1/decimal."""
    if exact < 1:
        return 1 / entry(1 / exact, upward=not upward, works=lambda x: works(1 / x))
    if isinstance(exact, Fraction) and height(exact) < 1000 and _is_decimal(exact) and works(exact):
        return exact
    for digits in _digit_counts(3):
        if works(value := rounded_past(exact, digits, upward=upward)):
            return value
        if digits > 8 and isinstance(exact, Fraction) and works(exact):
            return exact
    raise LimitError(f"no entry of up to {MAX_DIGITS} digits can stand for the exact one")


def rounded_past(number: Number, digits: int, *, upward: bool) -> Fraction:
    """Round up or down. Only ten more digits are looked at, so the caller must check the result."""
    context = Context(prec=digits, rounding=ROUND_CEILING if upward else ROUND_FLOOR)
    return Fraction(context.plus(to_decimal(number, digits + 10)))


def write_entry(value: Number) -> str:
    """Write a judgement as people do: 8.71 or 1/8.71."""
    inverse = write(1 / value)
    return f"1/{inverse}" if value < 1 and "/" not in inverse else write(value)


def _is_decimal(number: Number) -> bool:
    denominator = cast("Fraction", number).denominator
    return pow(10, denominator.bit_length(), denominator) == 0


def _roundings(matrix: ReciprocalMatrix, exact: Weights) -> Iterator[Weights]:
    """Yield ever longer vectors near `exact`: plainly rounded ones, and ones that keep its ties."""
    groups: list[dict[int, int]] = []
    for digits in _digit_counts(4):
        yield trusted_weights(_rounded(w, digits) for w in exact)
        groups = groups or list(_tied_groups(matrix, exact))
        # Weights that tie are whole multiples of one unit. Rounding the unit keeps the ties.
        # The multiples add their digits to the unit's, so plain rounding is tried first.
        extra = int(math.log10(max(k for group in groups for k in group.values())))
        if (kept := digits - min(extra, _MOST_EXTRA_DIGITS)) < 4 or len(groups) == len(exact):
            continue
        weights: dict[int, Fraction] = {}
        for group in groups:
            unit = _rounded(exact[min(group)] / group[min(group)], kept)
            weights |= {i: k * unit for i, k in group.items()}
        yield trusted_weights(weights[i] for i in range(len(exact)))


def _lifts(matrix: ReciprocalMatrix, w: Weights) -> dict[int, int]:
    """Tell how many units to add in each weight's last digit, so that no tie is left on a cycle.

    The tail of a tied arc gains one more than its head. That needs one arc with room to spare.
    """
    cycle, lifts = hamiltonian_cycle(matrix, w), dict[int, int]()
    arcs = list(zip(cycle, (*cycle[1:], cycle[0]), strict=True))
    tied = {(i, j) for i, j in arcs if w[i] == matrix[i, j] * w[j]}
    if len(tied) < len(arcs):
        for i, j in reversed(arcs * 2):  # twice round, as a run of ties may pass the start
            lifts[i] = lifts.get(j, 0) + 1 if (i, j) in tied else 0
    return lifts


def _digit_counts(digits: int) -> Iterator[int]:
    while digits < MAX_DIGITS:
        yield digits
        digits += 1 + digits // 10


def _rounded(number: Number, digits: int) -> Fraction:
    return Fraction(to_decimal(number, digits))


def _tied_groups(matrix: ReciprocalMatrix, weights: Sequence[Number]) -> Iterator[dict[int, int]]:
    """Yield each set of vertices linked by ties, with whole numbers in their weights' ratio."""
    arcs, left = digraph(matrix, weights).arcs, list(range(len(matrix)))
    while left:
        ratios, queue = {left[0]: Fraction(1)}, [left.pop(0)]
        for i in queue:
            for j in [j for j in left if (i, j) in arcs and (j, i) in arcs]:
                ratios[j] = ratios[i] * cast("Fraction", matrix[j, i])
                left.remove(j)
                queue.append(j)
        unit = math.lcm(*(ratio.denominator for ratio in ratios.values()))
        yield {i: int(ratio * unit) for i, ratio in ratios.items()}
