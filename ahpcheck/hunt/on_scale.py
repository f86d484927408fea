"""Builders of matrices on the scale of a family. Floats steer them, and decide nothing."""

from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np

from ahpcheck import batch
from ahpcheck.batch import Floats
from ahpcheck.hunt.fitting import Fitter
from properties.strategies import planted
from properties.strategies.choices import Choices
from properties.strategies.families import select, tabulate
from refimpl import ReciprocalMatrix
from refimpl.internal import pairs, replaced

_TRIES = 64


def uniform(fitter: Fitter, choose: Choices, n: int) -> ReciprocalMatrix:
    return tabulate(n, lambda i, j: choose.of(fitter.values))


def few_values(fitter: Fitter, choose: Choices, n: int) -> ReciprocalMatrix:
    """Keep to a few values and their reciprocals, often the ends of the scale."""
    palette = [choose.of((fitter.values[-1], choose.of(fitter.values))) for _ in range(3)]
    palette = palette[: 1 + choose.below(3)]
    return tabulate(n, lambda i, j: choose.of(palette) ** choose.of((1, -1)))


def judged(fitter: Fitter, choose: Choices, n: int) -> ReciprocalMatrix:
    """Judge as a person might: round true ratios to the scale, with some noise."""
    rng = np.random.default_rng(choose.below(2**32))
    logs = rng.uniform(0, fitter.logs[-1] * rng.uniform(0.2, 1.5), n)
    noise = rng.normal(0, fitter.logs[-1] * rng.uniform(0, 0.5), (n, n))
    return fitter.matrix_at(fitter.nearest(logs[:, None] - logs + noise))


def changed_consistent(fitter: Fitter, choose: Choices, n: int) -> ReciprocalMatrix:
    """Build a consistent matrix on the scale, and redraw up to three judgements."""
    weights, options, scale = [], fitter.values, set(fitter.values)
    for _ in range(n):
        weights.append(choose.of(options))
        options = tuple(x for x in options if x / weights[-1] in scale)
    matrix = tabulate(n, lambda i, j: weights[i] / weights[j])
    for pair in choose.sample(list(pairs(n)), choose.below(min(4, n))):
        matrix = replaced(matrix, pair, choose.of(fitter.values))
    return matrix


def with_profile(fitter: Fitter, choose: Choices, n: int) -> ReciprocalMatrix:
    """Walk towards an inefficient Perron profile picked at random, and perhaps fall short."""
    if n < 4:
        return uniform(fitter, choose, n)
    wanted = _arcs(planted.draw_profile(choose, n, 3, inefficient=True))

    def shortfall(errors: Floats, w: Floats) -> Any:
        return np.log(1.002 * errors)[wanted].clip(0).sum(axis=0)

    return _walk(fitter, choose, n, shortfall, 10 * n)


def close_race(fitter: Fitter, choose: Choices, n: int) -> ReciprocalMatrix:
    """Walk towards Perron weights that nearly tie, which is where rankings are fragile."""
    return _walk(
        fitter, choose, n, lambda errors, w: np.log(w).std(axis=0), 1 + choose.below(2 * n)
    )


def _walk(
    fitter: Fitter, choose: Choices, n: int, shortfall: Callable[..., Any], steps: int
) -> ReciprocalMatrix:
    """At each step, take the best of some small changes, minding any bound on consistency.

    `shortfall` gets a_ij·w_j/w_i and w for a batch of matrices, and is 0 at the goal.
    """
    if n == 1:
        return uniform(fitter, choose, n)
    rng, scale = np.random.default_rng(choose.below(2**32)), np.exp(fitter.logs)
    tried, bound = rng.integers(len(scale), size=(n * (n - 1) // 2, _TRIES)), fitter.max_index(n)
    for _ in range(steps):
        a = batch.matrices(n, scale[tried], 1 / scale[tried])
        w = batch.estimate_by_squaring(a, 2)
        errors = a * w / w[:, None]
        excess = ((errors.sum(axis=1).max(axis=0) - n) / (n - 1) - bound).clip(0)
        distance = shortfall(errors, w) + n * excess
        best = tried[:, distance.argmin()]
        if not distance.min():
            break
        redrawn = rng.random(tried.shape) < 2 / len(best)
        redrawn[:, 0] = False
        tried = np.where(redrawn, rng.integers(len(scale), size=tried.shape), best[:, None])
    entries = (fitter.values[k] for k in best)
    return select(tabulate(n, lambda i, j: next(entries)), choose.permutation(n))


def _arcs(profile: planted.Profile) -> batch.Flags:
    """Mark arcs that give this profile: all those between components, and a cycle in each."""
    n = sum(profile)
    wanted = np.triu(np.ones((n, n), dtype=bool), 1)
    for size, end in zip(profile, accumulate(profile), strict=True):
        part = slice(end - size, end)
        wanted[part, part] = np.roll(np.eye(size, dtype=bool), 1, axis=1) & (size > 2)
    return wanted
