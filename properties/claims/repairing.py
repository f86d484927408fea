"""Section 6: changing the weights."""

import refimpl
from properties.claims.extension import drawn_pair
from properties.claims.inputs import pair_inputs, perron_inputs
from properties.claims.model import Kind, claim, premise, require
from properties.claims.perturbation import inefficient_parts
from properties.claims.structure import inefficient_perron_vector
from refimpl import ReciprocalMatrix, Weights

ALL_CHOICES_UP_TO = 6
"""Up to this size every sequence of choices is followed. Above it, the sequence is drawn."""


def check_every_step(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """Check Theorem 10 at every source-sink pair."""
    parts = inefficient_parts(matrix, weights)
    for i, j in parts.pairs:
        after = refimpl.repair_step(matrix, weights, (i, j))
        changed = [k for k, weight in enumerate(weights) if after[k] != weight]
        require(changed == [j], f"the step at ({i}, {j}) changed the weights {changed}")
        require(after[i] / after[j] == matrix[i, j], f"the step at ({i}, {j}) made no tie")
        source = refimpl.condensation(matrix, after).source
        require({*parts.source, j} <= set(source), f"after ({i}, {j}) the source is {source}")


def longest_repair(
    matrix: ReciprocalMatrix, weights: Weights, limit: int, draws: Weights | None = None
) -> int:
    """Count the steps of the longest repair, or of the one that `draws` picks, up to `limit`."""
    level = {weights}  # all vectors that this many steps can reach
    for steps in range(limit):
        level = {
            refimpl.repair_step(matrix, w, pair)
            for w in level
            if len((parts := refimpl.condensation(matrix, w)).components) > 1
            for pair in (parts.pairs if draws is None else [drawn_pair(parts, draws)])
        }
        if not level:
            return steps
        draws = draws and Weights((*draws[1:], draws[0]))  # so that the next choice differs
    return limit


def check_bound(matrix: ReciprocalMatrix, weights: Weights, draws: Weights, bound: int) -> None:
    """Check that no repair takes more than `bound` steps, and that `repair` is one of them."""
    drawn = draws if len(matrix) > ALL_CHOICES_UP_TO else None
    longest = longest_repair(matrix, weights, bound + 1, drawn)
    require(longest <= bound, f"some choices take more than {bound} steps")
    repaired = refimpl.repair(matrix, weights)
    require(len(repaired.steps) <= bound, f"repair took {len(repaired.steps)} steps")
    require(refimpl.is_efficient(matrix, repaired.weights), "the repaired vector is inefficient")


@claim("theorem-10", Kind.PAPER, "Theorem 10", pair_inputs(4))
def theorem_10(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """Raising a sink weight to a tie with a source vertex moves it into the source."""
    premise(len(matrix) >= 4)
    check_every_step(matrix, weights)


@claim("corollary-11", Kind.PAPER, "Corollary 11", pair_inputs(4))
def corollary_11(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """Whatever the choices, at most n−1 steps of Theorem 10 reach an efficient vector."""
    premise(len(matrix) >= 4 and not refimpl.is_efficient(matrix, weights))
    check_bound(matrix, weights, draws, len(matrix) - 1)


@claim("corollary-12", Kind.PAPER, "Corollary 12", perron_inputs())
def corollary_12(matrix: ReciprocalMatrix, draws: Weights) -> None:
    """From the Perron vector, at most n−3 steps of Theorem 10 do so."""
    premise(len(matrix) >= 4)
    check_bound(matrix, inefficient_perron_vector(matrix), draws, len(matrix) - 3)
