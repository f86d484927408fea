"""What each of the solver's problems is meant to say, in refimpl's words."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import permutations

import refimpl
from properties.claims import definitions
from properties.claims.inputs import planted_pair, planted_perron
from properties.strategies import families, planted
from properties.strategies.choices import Choices
from refimpl import ReciprocalMatrix, Weights
from refimpl.internal import dominate_step, pairs, trusted_weights


@dataclass(frozen=True)
class Instance:
    """A real matrix and vector, with refimpl's own digraph."""

    a: ReciprocalMatrix
    w: Weights

    def __post_init__(self):
        parts, n = refimpl.condensation(self.a, self.w), len(self.a)
        vars(self).update(
            last=n - 1,
            places=list(permutations(range(n), 2)),
            arcs=refimpl.digraph(self.a, self.w).arcs,
            parts=parts.components,
            rank={i: k for k, part in enumerate(parts.components) for i in part},
            source=set(parts.source),
            sink=set(parts.sink),
            efficient=len(parts.components) == 1,
            single=len(parts.components) == n,
        )

    @cached_property
    def is_perron(self):
        return all(x == y / self.w[0] for x, y in zip(refimpl.perron_vector(self.a), self.w))  # noqa: B905

    def scaled(self, i, j):
        """Return the entry after the similarity that makes w all ones."""
        return self.a[i, j] * self.w[j] / self.w[i]

    def numbered(self, order):
        return Instance(families.select(self.a, order), trusted_weights(self.w[i] for i in order))


@cache
def instances(n):
    """Draw pairs of any profile, Perron vectors, and the profiles at the edge of each theorem."""
    choose = Choices(random.Random(n).randrange)
    edges = [(1,) * n, (n,), (n - 1, 1), (1, n - 1)]
    cases = [planted_pair(choose, n) for _ in range(16)]
    found = [(case.matrix, case.weights) for case in cases]
    found += [planted.pair_with_profile(choose, profile) for profile in edges]
    matrices = [build(choose, n) for build in (planted_perron, families.any_matrix) * 3]
    if n > 3:
        edges = [(3, *[1] * (n - 3)), (3, n - 3)]
        matrices += [planted.matrix_with_perron_profile(choose, profile) for profile in edges]
    found += [(a, refimpl.perron_vector(a)) for a in matrices]
    return [Instance(a, w) for a, w in found]


# The values of the unknowns.


def logarithms(x):
    least_gap = min(1 / x.scaled(*pair) for pair in pairs(len(x.a)))
    return {
        **{f"log_a_{i}_{j}": x.a[i, j] for i, j in x.places},
        **{f"log_w_{i}": weight for i, weight in enumerate(x.w)},
        **{f"log_change_{i}": factor for i, factor in enumerate(_change(x))},
        "log_new_weight": min(x.w) / 2 if x.efficient else x.a[0, 1],
        "log_divisor": Fraction(2),
        "log_tilt": refimpl.root(least_gap, len(x.a)),
    }


def scaled_entries(x):
    return {f"a_{i}_{j}": x.scaled(i, j) for i, j in x.places}


def entries_and_ratios(x):
    ratios = {f"ratio_{i}_{j}": x.w[i] / x.w[j] for i, j in x.places}
    return ratios | {f"a_{i}_{j}": x.a[i, j] for i, j in x.places}


def _change(x):
    """Return factors that fit better between components, and the same within one."""
    gaps = (1 / x.scaled(i, j) - 1 for i, j in x.places if x.rank[i] < x.rank[j])
    step = Fraction(refimpl.to_decimal(min([1, *gaps]), 1)) / (4 * len(x.a))  # passes no entry
    return [(1 + step) ** x.rank[i] for i in range(len(x.a))]


# The numberings that the formulas assume.


def by_component(x):
    return [i for part in x.parts for i in part]


def closest_at_the_ends(x):
    if x.efficient:
        return by_component(x)
    i, j = refimpl.closest_perturbation(x.a, x.w).pair
    return sorted(range(len(x.a)), key=lambda k: (k == j) - (k == i))


def tightest_first(x):
    leaving = [(i, j) for i, j in x.places if i in x.source and j not in x.source]
    pair = max(leaving, key=lambda pair: x.scaled(*pair), default=(0, 1))
    return [*pair, *(k for k in range(len(x.a)) if k not in pair)]


# The constructions, and what is said of them. x is the old instance, and y the new one.


def _extended(pair):
    def extend(x):
        weight = None if x.efficient else x.a[0, 1]
        return refimpl.extend(x.a, x.w, pair(x), new_weight=weight)

    return extend


def _raised(x):
    return x.a, refimpl.repair_step(x.a, x.w, (0, x.last))


def _lowered(x):
    return x.a, dominate_step(x.a, x.w)


def _is_closest(x, _):
    target = ReciprocalMatrix.from_weights(x.w).rows

    def distance(i, j):
        return definitions.squared_distance(x.a.with_entry((i, j), target[i][j]), target)

    return x.efficient or all(
        distance(0, x.last) <= distance(i, j) for i in x.source for j in x.sink
    )


def _beats(x, v):
    errors = ([abs(x.a[i, j] - u[i] / u[j]) for u in (v, x.w)] for i, j in x.places)
    return all(new < old for new, old in errors)


def _inefficient(x):
    return not x.efficient


def _inefficient_perron(x):
    return x.is_perron and not x.efficient


@dataclass(frozen=True)
class Meaning:
    premise: Callable
    conclusion: Callable
    construction: Callable | None = None
    numbering: Callable = by_component
    values: Callable = logarithms


MEANINGS = {
    "source-of-3": Meaning(
        _inefficient_perron, lambda x, _: len(x.source) >= 3, values=scaled_entries
    ),
    "no-source-vertex": Meaning(
        _inefficient_perron, lambda x, _: len(x.source) > 1, values=scaled_entries
    ),
    "efficient": Meaning(lambda x: x.is_perron, lambda x, _: x.efficient, values=scaled_entries),
    "sink-vertex": Meaning(
        _inefficient_perron, lambda x, _: len(x.sink) == 1, values=scaled_entries
    ),
    "a-choice-exists": Meaning(lambda x: True, lambda x, _: bool(x.source and x.sink)),
    "fix": Meaning(
        _inefficient,
        lambda x, y: y.efficient and len(definitions.changed_pairs(x.a, y.a)) == 1,
        lambda x: (refimpl.perturb(x.a, x.w, (0, x.last)), x.w),
    ),
    "closest": Meaning(_inefficient, _is_closest, None, closest_at_the_ends, entries_and_ratios),
    "extend-inefficient": Meaning(
        _inefficient, lambda x, y: y.efficient, _extended(lambda x: (0, x.last))
    ),
    "extend-efficient": Meaning(
        lambda x: x.efficient, lambda x, y: y.efficient, _extended(lambda x: (0, x.last))
    ),
    "extend-by-one-tie": Meaning(
        lambda x: x.efficient, lambda x, y: y.efficient, _extended(lambda x: (0, 0))
    ),
    "least-weight": Meaning(
        lambda x: logarithms(x)["log_new_weight"] == refimpl.extend(x.a, x.w).weights[-1],
        lambda x, _: logarithms(x)["log_new_weight"] < min(x.w),
    ),
    "joins-the-source": Meaning(
        _inefficient, lambda x, y: len({y.rank[i] for i in (*x.source, x.last)}) == 1, _raised
    ),
    "is-in-the-source": Meaning(_inefficient, lambda x, y: x.last in y.source, _raised),
    "source-grows": Meaning(_inefficient, lambda x, y: len(y.source) > len(x.source), _raised),
    "ends-efficient": Meaning(lambda x: len(x.source) == len(x.a), lambda x, _: x.efficient),
    "a-pair-leaves": Meaning(_inefficient, lambda x, _: len(x.source) < len(x.a)),
    "dominates": Meaning(
        _inefficient, lambda x, y: definitions.dominates(x.a, y.w, x.w), _lowered, tightest_first
    ),
    "keeps-arcs": Meaning(_inefficient, lambda x, y: x.arcs <= y.arcs, _lowered, tightest_first),
    "fewer-components": Meaning(
        _inefficient, lambda x, y: len(y.parts) < len(x.parts), _lowered, tightest_first
    ),
    "one-component": Meaning(lambda x: len(x.parts) == 1, lambda x, _: x.efficient),
    "only-if-single": Meaning(
        lambda x: _beats(x, [w * factor for w, factor in zip(x.w, _change(x), strict=True)]),
        lambda x, _: x.single,
    ),
    "if-single": Meaning(lambda x: x.single, lambda x, y: _beats(x, y.w)),
}
