"""Beyond the paper: scales, which are the values that a judgement may take."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias

from refimpl.errors import InputError
from refimpl.exact.convert.arrays import items
from refimpl.exact.convert.printing import Rational
from refimpl.exact.real import Number
from refimpl.matrices import Pair, ReciprocalMatrix, pairs, positive

ScaleLike: TypeAlias = str | Iterable[object]

_MAX_VALUES = 100_000


def parse_scale(scale: ScaleLike) -> tuple[Fraction, ...]:
    """Read `saaty` or a list of values, add 1 and the reciprocals, and sort them.

    >>> print(*parse_scale("3,5"))
    1/5 1/3 1 3 5
    """
    if isinstance(scale, str):
        if scale.strip().lower() == "saaty":
            return _SAATY
        scale = scale.split(",")
    values = {Fraction(1)}
    for k, part in enumerate(items(scale, "the scale", _MAX_VALUES), start=1):
        if not isinstance(value := positive(part, f"value {k} of the scale"), Fraction):
            raise InputError(f"value {k} of the scale must be rational")
        values |= {value, 1 / value}
    return tuple(sorted(map(Rational, values)))


def changes_on_scale(
    a: ReciprocalMatrix, scale: Sequence[Fraction]
) -> Iterator[list[tuple[Pair, Fraction]]]:
    """Yield each change (pair, new entry), grouped by the factor of the change, the least first."""
    places: dict[Number, list[Pair]] = {}
    for pair in pairs(len(a)):
        places.setdefault(a[pair], []).append(pair)

    def outward(old: Number, side: int) -> Iterator[tuple[Number, Number, Fraction]]:
        """Yield (factor, old, new) for the values above `old` (side 1) or below it (side −1)."""
        beyond = scale[bisect_right(scale, old) :] if side > 0 else scale[: bisect_left(scale, old)]
        return (((new / old) ** side, old, new) for new in beyond[::side])

    steps = merge(*(outward(old, side) for old in places for side in (1, -1)), key=itemgetter(0))
    for _, same in groupby(steps, itemgetter(0)):
        yield sorted((pair, new) for _, old, new in same for pair in places[old])


_SAATY = parse_scale(range(1, 10))
