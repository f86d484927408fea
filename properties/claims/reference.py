"""refimpl, with all its shortcuts, answers to the one page of `refimpl.plain`."""

from fractions import Fraction
from functools import partial

import refimpl
from properties.cases import Case
from properties.claims.inputs import Source, planted_pair, planted_perron
from properties.claims.model import Kind, claim, premise, require
from properties.strategies import families
from properties.strategies.choices import Choices
from refimpl import ReciprocalMatrix, Weights, plain


def near_ties(depths: range, choose: Choices, n: int) -> Case:
    """Miss ties by about 10⁻ᵈ, for a d in `depths`: in the Perron vector, and in the weights."""
    t = Fraction(1, 10 ** choose.of(depths))
    matrix = families.near_tie(choose, n, t)
    _, *column = (row[0] for row in matrix)
    return Case(matrix, Weights([1 + t, *column]))  # the t alone makes vertex 0 the source


_EVERY_FAMILY = {
    "near-tie": Source(partial(near_ties, range(1, 301)), 3, 7),
    # Below any likely tolerance, and below what refimpl tries to see before it turns to algebra.
    "deepest near-tie": Source(partial(near_ties, range(800, 801)), 3, 6),
    "Saaty": Source(families.saaty, 1),
    "rational": Source(families.rational, 2),
    "wide range": Source(families.wide_range, 2),
    "consistent": Source(families.consistent, 2),
    "near-consistent": Source(families.near_consistent, 3),
    "two pairs changed": Source(partial(families.perturbed, count=2), 3),
    "one row changed": Source(families.bordered, 3),
    "planted Perron profile": Source(planted_perron, 4),
    "planted profile": Source(planted_pair, 2),
    "tie-rich": Source(families.tie_rich, 2),
    "algebraic tie": Source(families.algebraic_tie, 6),
}


@claim("plain-reference", Kind.IMPLEMENTATION, "refimpl/plain.py", _EVERY_FAMILY)
def plain_reference(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """refimpl gives the arcs and components of plain.py, for any vector and the Perron vector."""
    premise(all(isinstance(x, Fraction) for x in (*matrix.upper, *weights)))
    for name, w, arcs in (
        ("the weights", weights, plain.arcs(matrix, weights)),
        ("the Perron vector", refimpl.perron_vector(matrix), plain.perron_arcs(matrix)),
    ):
        different = sorted(refimpl.digraph(matrix, w).arcs ^ arcs)
        require(not different, f"for {name}, only one of the two has the arcs {different}")
        parts, found = plain.components(len(matrix), arcs), refimpl.condensation(matrix, w)
        require(found.components == parts, f"for {name}, {found} should have {parts}")
        efficient = refimpl.is_efficient(matrix, w)
        require(efficient == (len(parts) == 1), f"for {name}, is_efficient gives {efficient}")
