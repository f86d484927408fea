"""Beyond the paper: change one judgement so that the matrix's own Perron vector is efficient."""

from collections.abc import Iterator
from typing import NamedTuple

from refimpl.beyond.scales import ScaleLike, changes_on_scale, parse_scale
from refimpl.errors import InputError
from refimpl.exact.real import Number
from refimpl.exact.shortcuts.revision_screen import by_root, compare_roots, hopeful
from refimpl.graph import condensation, is_efficient
from refimpl.matrices import MatrixLike, Pair, ReciprocalMatrix, as_matrix, replaced
from refimpl.perron import perron_vector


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
        changes = hopeful(matrix.rows, parts, same_factor, lower_root_only)
        tried = [Revision(pair, entry, replaced(matrix, pair, entry)) for pair, entry in changes]
        yield from by_root(tried, lambda revision: revision.matrix.rows, cures)
