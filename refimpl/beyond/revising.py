"""Beyond the paper: change one judgement so that the matrix's own Perron vector is efficient."""

from collections.abc import Iterator
from functools import cmp_to_key
from typing import NamedTuple

from refimpl.beyond.scales import ScaleLike, changes_on_scale, parse_scale
from refimpl.errors import InputError
from refimpl.exact.eigenvector import compare_roots
from refimpl.exact.real import Number
from refimpl.exact.shortcuts.revision_screen import need_no_sorting, not_ruled_out
from refimpl.graph import condensation, is_efficient
from refimpl.matrices import MatrixLike, Pair, ReciprocalMatrix, as_matrix, replaced
from refimpl.perron import perron_vector

_by_root = cmp_to_key(compare_roots)


class Revision(NamedTuple):
    """A pair i < j, its new entry a_ij, and the matrix with that change."""

    pair: Pair
    entry: Number
    matrix: ReciprocalMatrix


def revise(a: MatrixLike, scale: ScaleLike = "saaty") -> Revision | None:
    """Return the least change of one judgement to a value on the scale that cures the matrix.

    The changed matrix's own Perron vector is then efficient. The least change has the smallest
    factor between the old entry and the new. Ties go to the lower Perron root, then to the first
    pair. The result is None if no change does it.

    >>> revise(ReciprocalMatrix.from_upper(["1.2", 4, 9, 7, 5, 4]))[:2]
    ((0, 3), Fraction(8, 1))
    """
    matrix = as_matrix(a)
    if is_efficient(matrix, perron_vector(matrix)):
        raise InputError("the Perron vector is already efficient, so there is nothing to fix")
    return next(revisions(matrix, scale), None)


def revisions(
    a: MatrixLike, scale: ScaleLike = "saaty", *, lower_root_only: bool = False
) -> Iterator[Revision]:
    """Yield every such change, the least first; or only those that do not raise the Perron root."""
    matrix = as_matrix(a)
    parts = condensation(matrix, perron_vector(matrix)).components

    def cures(revision: Revision) -> bool:
        b = revision.matrix
        is_allowed = not lower_root_only or compare_roots(b.rows, matrix.rows) <= 0
        return is_allowed and is_efficient(b, perron_vector(b))

    for same_factor in changes_on_scale(matrix, parse_scale(scale)):
        changes = not_ruled_out(matrix.rows, parts, same_factor, lower_root_only)
        tried = [Revision(pair, entry, replaced(matrix, pair, entry)) for pair, entry in changes]
        found = filter(cures, tried)
        if need_no_sorting([revision.matrix.rows for revision in tried]):
            yield from found
        else:
            yield from sorted(found, key=lambda cure: _by_root(cure.matrix.rows))
