"""Statements that round off the paper, each with a proof in docs/proofs.md."""

from collections.abc import Iterator
from itertools import groupby

import refimpl
from properties.cases import Case
from properties.claims import definitions
from properties.claims.extension import check_drawn_extensions
from properties.claims.inputs import (
    Source,
    drawn_order,
    pair_inputs,
    perron_inputs,
    planted_pair,
    up_to_9,
)
from properties.claims.model import PROOFS_PAGE, Kind, claim, premise, require
from properties.claims.perturbation import check_closest_fix, check_every_fix, inefficient_parts
from properties.claims.repairing import check_every_step
from properties.strategies import families, planted
from properties.strategies.choices import Choices
from properties.strategies.families import rescale, select
from refimpl import ReciprocalMatrix, Weights, internal, plain
from refimpl.internal import trusted_weights

_SIMPLEST = Choices(lambda _: 0)  # makes a builder return its simplest case


@claim("dominating-repair", Kind.PROVED, PROOFS_PAGE, pair_inputs(2))
def dominating_repair(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """Scaling the source down to a tie, at most p−1 times, gives an efficient dominating vector."""
    better = weights
    for _ in inefficient_parts(matrix, weights).components[1:]:
        if not refimpl.is_efficient(matrix, better):
            better = internal.dominate_step(matrix, better)
    require(better == refimpl.dominate(matrix, weights), "p−1 steps do not reach its result")
    require(definitions.dominates(matrix, better, weights), f"{better} does not dominate")
    require(definitions.efficient(matrix, better), f"{better} is inefficient")


def _every_perron_profile() -> Iterator[Case]:
    """Here `draws` numbers the component that each vertex is meant to lie in."""
    for n in range(4, 10):
        for profile in planted.all_profiles(n):
            if len(profile) > 1 and profile[0] >= 3:
                meant = Weights(k for k, size in enumerate(profile, start=1) for _ in range(size))
                yield Case(planted.matrix_with_perron_profile(_SIMPLEST, profile), draws=meant)


@claim("converse-of-theorem-1", Kind.PROVED, PROOFS_PAGE, fixed=_every_perron_profile)
def converse(matrix: ReciprocalMatrix, draws: Weights) -> None:
    """Every profile that starts with 3 or more is that of some Perron vector."""
    arcs = definitions.arcs(matrix, refimpl.perron_vector(matrix))
    meant = tuple(tuple(part) for _, part in groupby(range(len(matrix)), key=draws.__getitem__))
    found = plain.components(len(matrix), arcs)
    require(found == meant, f"the components are {found}, and not {meant}")


@claim("small-sizes", Kind.PROVED, PROOFS_PAGE, {"sizes 2 and 3": Source(planted_pair, 2, 3)})
def small_sizes(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """Theorems 5, 7, 9 and 10 hold below size 4 too."""
    premise(len(matrix) < 4)
    check_drawn_extensions(matrix, weights, draws)
    for check in (check_every_fix, check_closest_fix, check_every_step):
        check(matrix, weights)


@claim("extension-of-any-vector", Kind.PROVED, PROOFS_PAGE, pair_inputs(1))
def any_vector(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """Theorem 9 holds for every positive vector, and not only the Perron vector."""
    check_drawn_extensions(matrix, weights, draws)


def _require_steps(matrix: ReciprocalMatrix, weights: Weights, count: int) -> None:
    steps = len(refimpl.repair(matrix, weights).steps)
    require(steps == count, f"the repair takes {steps} steps, not {count}")


def _staircases() -> Iterator[Case]:
    for n in range(2, 11):
        yield Case(ReciprocalMatrix.from_weights([1] * n), Weights(range(1, n + 1)))


@claim("corollary-11-is-sharp", Kind.PROVED, PROOFS_PAGE, fixed=_staircases)
def sharp_bound(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """The all-ones matrix with w = (1, 2, …, n) can take n−1 steps."""
    _require_steps(matrix, weights, len(matrix) - 1)


def _long_tails() -> Iterator[Case]:
    for n in range(4, 11):
        yield Case(planted.matrix_with_perron_profile(_SIMPLEST, (3, *[1] * (n - 3))))


@claim("corollary-12-is-sharp", Kind.PROVED, PROOFS_PAGE, fixed=_long_tails)
def sharp_perron_bound(matrix: ReciprocalMatrix) -> None:
    """A Perron vector of profile (3, 1, …, 1) can take n−3 steps."""
    _require_steps(matrix, refimpl.perron_vector(matrix), len(matrix) - 3)


_WORSENED = Case(ReciprocalMatrix.from_upper(["1/2", 1, 1, 1, 1, 1]), Weights([2, 1, 2, 2]))


@claim("repair-need-not-dominate", Kind.PROVED, PROOFS_PAGE, fixed=lambda: [_WORSENED])
def need_not_dominate(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """The repair of Theorem 10 can fit some judgement worse than before."""
    repaired = refimpl.repair(matrix, weights).weights
    require(definitions.efficient(matrix, repaired), f"{repaired} is inefficient")
    require(not definitions.dominates(matrix, repaired, weights), f"{repaired} dominates")


def _single_vertices(choose: Choices, n: int) -> Case:
    return Case(*planted.pair_with_profile(choose, (1,) * n))


@claim(
    "weak-efficiency",
    Kind.PROVED,
    PROOFS_PAGE,
    pair_inputs(1) | {"single vertices": Source(_single_vertices, 2)},
)
def weak_efficiency(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """Some vector fits every pair strictly better iff n ≥ 2 and all components are single."""
    profile = refimpl.condensation(matrix, weights).profile
    beaten = not definitions.weakly_efficient(matrix, weights)
    require(beaten == (len(profile) == len(matrix) >= 2), f"beaten is {beaten} at {profile}")


@claim("permutation-and-similarity", Kind.PROVED, PROOFS_PAGE, pair_inputs(2))
def invariance(matrix: ReciprocalMatrix, weights: Weights, draws: Weights) -> None:
    """Permutation and diagonal similarity carry efficient vectors along."""
    order, efficient = drawn_order(draws), refimpl.is_efficient(matrix, weights)
    permuted = select(matrix, order), trusted_weights(weights[i] for i in order)
    scaled = rescale(matrix, draws), trusted_weights(w * draws[i] for i, w in enumerate(weights))
    require(refimpl.is_efficient(*permuted) == efficient, f"the order {order} changes the verdict")
    require(refimpl.is_efficient(*scaled) == efficient, "scaling by the draws changes the verdict")


@claim("transposition", Kind.PROVED, PROOFS_PAGE, pair_inputs(2))
def transposition(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """w is efficient for A iff 1/w is efficient for the transpose."""
    mirrored = refimpl.is_efficient(matrix.transpose(), trusted_weights(1 / w for w in weights))
    require(mirrored == refimpl.is_efficient(matrix, weights), "the two verdicts differ")


def _exact_on_a_tree(choose: Choices, n: int) -> Case:
    matrix = families.any_matrix(choose, n)
    return Case(matrix, planted.exact_on_a_tree(choose, matrix))


@claim("spanning-tree", Kind.PROVED, PROOFS_PAGE, up_to_9("built", _exact_on_a_tree, 2))
def spanning_tree(matrix: ReciprocalMatrix, weights: Weights) -> None:
    """A vector that fits a spanning tree exactly is efficient."""
    arcs = definitions.arcs(matrix, weights)
    premise(
        definitions.strongly_connected({(i, j) for i, j in arcs if (j, i) in arcs}, len(matrix))
    )
    require(refimpl.is_efficient(matrix, weights), "it is inefficient")


@claim("right-and-left-mean", Kind.PROVED, PROOFS_PAGE, perron_inputs(3))
def right_and_left(matrix: ReciprocalMatrix) -> None:
    """The geometric mean of the right and the inverse left Perron vector is efficient."""
    right, left = refimpl.perron_vector(matrix), refimpl.left_vector(matrix)
    mean = trusted_weights(refimpl.root(w / v, 2) for w, v in zip(right, left, strict=True))
    require(refimpl.is_efficient(matrix, mean), "it is inefficient")
