"""Numbers that a spreadsheet works out from a matrix: sums, weights, and whole helper tables.

Floats serve here, since they decide only which cells are read, and never a verdict.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ahpcheck.reading.candidates import Candidate
from ahpcheck.reading.cells import Cell

Array = NDArray[np.float64]

_REACH = 20  # how many tables away the source of a helper table is looked for
_HELPER_TITLE = re.compile(r"(?i)\b(ratios|errors|deviation|residual|transpos|w_?i ?/ ?w_?j)")


def array(cells: Sequence[Sequence[Cell]]) -> Array:
    """An entry that is missing is taken from its mirror, or else as 1."""
    a = np.array([[float(c.value) if 1e-9 < c.value < 1e9 else 0 for c in row] for row in cells])
    return np.where(a > 0, a, 1 / np.where(a.T > 0, a.T, 1))


def _usual_weights(a: Array) -> list[Array]:
    """By geometric means, by averaged columns, and by the eigenvector. Each adds up to 1."""
    iterated = np.ones(len(a))
    for _ in range(20):
        iterated = a @ iterated / iterated.sum()
    vectors = np.exp(np.log(a).mean(axis=1)), (a / a.sum(axis=0)).sum(axis=1), iterated
    return [w / w.sum() for w in vectors]


def summaries(a: Array) -> Iterator[Array]:
    """Yield what people write beside a matrix: means, products, weights, and checks of those."""
    yield from (a.mean(axis=0), a.mean(axis=1), np.exp(np.log(a).mean(axis=1)))
    yield np.exp(np.log(a).sum(axis=1).clip(max=99))  # the products, short of an overflow
    for w in (*_usual_weights(a), a.sum(axis=1) / a.sum(), a[:, 0] / a[:, 0].sum()):
        yield from (w, 100 * w, len(a) * w, w / w.max(), a @ w, a @ w / w)


def shows(cells: Sequence[Cell], numbers: Array) -> bool:
    """Tell whether the cells are those numbers, but for rounding."""
    return all(
        0 < cell.value < 1e99
        and abs(float(cell.value) - x) <= 0.015 * float(cell.value) + min(float(cell.unit), 0.1)
        for cell, x in zip(cells, numbers, strict=True)
    )


def helper_tables(matrices: list[Candidate]) -> Iterator[tuple[Candidate, str]]:
    """Yield each table that holds a nearby matrix's ratios of weights or its errors, and say so."""

    @cache
    def tables(candidate: Candidate) -> Array:
        """Stack the upper half of a matrix, and those of its transpose and other helper tables."""
        stack = [a := array(candidate.squares[0].cells), a.T]
        for w in _usual_weights(a):
            errors = a / (ratios := np.outer(w, 1 / w))
            sizes = np.maximum(errors, 1 / errors)
            stack += [ratios, errors, 1 / errors, sizes, 1 / sizes]
        return np.log(stack)[:, *np.triu_indices(len(a), 1)]

    for k, own in enumerate(matrices if len(matrices) > 1 else ()):
        square = own.squares[0]
        size, typed = len(square.cells), square.is_typed
        titled = _HELPER_TITLE.search(square.reading.title)
        # People also type such tables: three answers, or all 1s, match by chance.
        if size < 3 or (typed and not titled and (size == 3 or square.all_ones)):
            continue
        for m in range(max(k - _REACH, 0), k if typed else min(k + _REACH, len(matrices))):
            source = matrices[m].squares[0]
            if len(source.cells) == size and (m < k or source.is_typed):
                gaps = abs(tables(matrices[m]) - tables(own)[0]).max(axis=1)
                alike = gaps < (0.015 if typed else 0.05)
                if alike.any() and (titled or not alike[:2].any()):  # a mere copy is judged
                    yield own, f"worked out from {source.reading.where}"
                    break
