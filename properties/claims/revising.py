"""Past the paper: one changed pair can cure the matrix's own Perron vector."""

import math

import refimpl
from properties.claims import definitions
from properties.claims.inputs import Source, any_matrices, drawn_order, up_to_9
from properties.claims.model import PROOFS_PAGE, Kind, RefutedError, claim, premise, require
from properties.claims.structure import inefficient_perron_vector
from properties.strategies import families
from properties.strategies.choices import Choices
from properties.strategies.families import SAATY
from refimpl import Number, ReciprocalMatrix, Weights
from refimpl.internal import pairs, replaced

_ON_THE_SCALE = frozenset(SAATY)


def threshold(matrix: ReciprocalMatrix, i: int, j: int) -> Number:
    """Return 4n²M¹⁰, where M is the largest entry outside the pair."""
    others = (pair for pair in pairs(len(matrix)) if set(pair) != {i, j})
    largest = max(max(matrix[k, m], matrix[m, k]) for k, m in others)
    return 4 * len(matrix) ** 2 * largest**10


@claim("one-pair-cure", Kind.PROVED, PROOFS_PAGE, any_matrices(3))
def one_pair_cure(matrix: ReciprocalMatrix, draws: Weights) -> None:
    """For n ≥ 3, any a_ij ≥ 4n²M¹⁰ makes the Perron vector efficient, if M bounds the rest."""
    premise(len(matrix) >= 3)
    i, j, *rest = drawn_order(draws)
    for factor in (1, 1 + draws[0]):
        changed = replaced(matrix, (i, j), factor * threshold(matrix, i, j))
        arcs = refimpl.digraph(changed, refimpl.perron_vector(changed)).arcs
        missing = {(j, i), *((i, k) for k in rest), *((k, j) for k in rest)} - arcs
        require(not missing, f"with entry ({i}, {j}) at {changed[i, j]}, {missing} are no arcs")


def _with_a_sink(choose: Choices, n: int) -> ReciprocalMatrix:
    """Add a vertex that fits the others' Perron weights as well as the Saaty scale allows.

    Their inconsistency then lifts them all against it, so it is often a sink.
    """
    core = families.saaty(choose, n - 1)
    logs = [math.log(weight) for weight in refimpl.perron_vector(core)]
    new = choose.of(logs)
    column = [min(SAATY, key=lambda entry: abs(math.log(entry) - x + new)) for x in logs]
    return families.tabulate(n, lambda i, j: core[i, j] if j < n - 1 else column[i])


@claim(
    "saaty-revision",
    Kind.CONJECTURE,
    "no source known",
    {"unconstrained": Source(families.saaty, 4, 6), **up_to_9("added sink", _with_a_sink, 4)},
)
def saaty_revision(matrix: ReciprocalMatrix) -> None:
    """On the Saaty scale, one changed judgement can always make the Perron vector efficient."""
    premise(all(entry in _ON_THE_SCALE for entry in matrix.upper))
    inefficient_perron_vector(matrix)
    revision = refimpl.revise(matrix)
    if revision is None:
        raise RefutedError("no change on the scale does")
    changed = revision.matrix
    require(definitions.changed_pairs(matrix, changed) == {revision.pair}, "not one pair changed")
    require(changed[revision.pair] in _ON_THE_SCALE, f"{revision.entry} is not on the scale")
    require(refimpl.is_efficient(changed, refimpl.perron_vector(changed)), "it stays inefficient")
