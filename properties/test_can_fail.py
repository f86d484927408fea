"""Each claim can fail: with a plausible mistake in place of part of refimpl, it is refuted."""

import re
from fractions import Fraction
from itertools import permutations

import pytest

import refimpl
from properties.claims import CLAIMS, definitions
from properties.claims.runner import run_claim
from properties.strategies.families import SAATY, tabulate
from refimpl import (
    ClosestPerturbation,
    Condensation,
    Digraph,
    Extension,
    Repair,
    Weights,
    closest_perturbation,
    condensation,
    digraph,
    dominate,
    efficient_cones,
    hamiltonian_cycle,
    left_vector,
    perron_vector,
    perturb,
    revise,
    to_decimal,
)
from refimpl.internal import trusted_weights


def inverse_left_vector(a):
    return trusted_weights(1 / v for v in left_vector(a))


def rounded_vector(a):
    return Weights(to_decimal(w, 2) for w in perron_vector(a))


def nearly_consistent(a):
    return all(abs(a[0, j] * a[j, k] / a[0, k] - 1) < 1e-9 for j in range(len(a)) for k in range(j))


def strict_digraph(a, w):
    arcs = digraph(a, w).arcs
    return Digraph(len(a), frozenset((i, j) for i, j in arcs if (j, i) not in arcs))


def strictly_connected(a, w):
    return definitions.strongly_connected(strict_digraph(a, w).arcs, len(a))


def strict_condensation(a, w):
    return Condensation(refimpl.plain.components(len(a), strict_digraph(a, w).arcs))


def sink_first(a, w):
    return Condensation(condensation(a, w).components[::-1])


def no_source_or_sink_vertex(a, w):
    parts = condensation(a, w)
    return len(parts.components) == 1 or min(len(parts.source), len(parts.sink)) > 1


def no_source_vertex(a, w):
    return len(condensation(a, w).source) > 1


def vertex_0_reaches_all(a, w):
    return 0 in condensation(a, w).source


def rounded_fix(a, w, pair):
    return a.with_entry(pair, to_decimal(perturb(a, w, pair)[pair], 3))


def lowest_score(a, w):
    scores = closest_perturbation(a, w).scores
    pair = min(scores, key=scores.get)
    return ClosestPerturbation(perturb(a, w, pair), pair, tuple(scores.items()))


def extension_by_ones(a, w, pair, new_weight):
    larger = tabulate(len(a) + 1, lambda i, j: a[i, j] if j < len(a) else Fraction(1))
    return Extension(larger, trusted_weights((*w, new_weight or min(w) / 2)))


def step_that_lowers_the_source(a, w, pair):
    i, j = pair
    return trusted_weights((*w[:i], a[i, j] * w[j], *w[i + 1 :]))


def step_to_the_next_component(a, w, pair):
    i, j = condensation(a, w).components[-2][0], pair[1]
    return trusted_weights((*w[:j], a[j, i] * w[i], *w[j + 1 :]))


def rounded_step(a, w, pair):
    i, j = pair
    return trusted_weights((*w[:j], Fraction(to_decimal(a[j, i] * w[i], 3)), *w[j + 1 :]))


def repair_in_one_step(a, w):
    return Repair(dominate(a, w), (None,))


def backward_cycle(a, w):
    return hamiltonian_cycle(a, w)[::-1]


def repair_in_place_of_dominate(a, w):
    return refimpl.repair(a, w).weights


def revision_by_one_step(a):
    revision, scale = revise(a), sorted(SAATY)
    steps = scale.index(revision.entry) - scale.index(a[revision.pair])
    return revision if abs(steps) == 1 else None


def cones_of_the_transpose(a):
    return efficient_cones(a.transpose())


def bounds_from_the_columns(a, pair):
    ratios = [a[pair[0], k] / a[pair[1], k] for k in range(len(a))]
    return min(ratios), max(ratios)


def digraph_with_tolerance(depth):
    def tolerant_digraph(a, w):
        least, places = 1 - Fraction(1, 10**depth), permutations(range(len(a)), 2)
        arcs = ((i, j) for i, j in places if w[i] / w[j] >= a[i, j] * least)
        return Digraph(len(a), frozenset(arcs))

    return tolerant_digraph


MISTAKES = {
    "section-2-efficiency": ("is_efficient", no_source_or_sink_vertex),
    "section-2-semicomplete": ("digraph", strict_digraph),
    "section-2-condensation": ("condensation", sink_first),
    "section-2-perron-root": ("perron_vector", left_vector),
    "section-2-consistent": ("is_consistent", nearly_consistent),
    "theorem-1": ("perron_vector", inverse_left_vector),
    "corollary-2": ("perron_vector", inverse_left_vector),
    "corollary-3": ("perron_vector", left_vector),
    "corollary-4": ("perron_vector", inverse_left_vector),
    "theorem-5": ("perturb", rounded_fix),
    "theorem-5-perron": ("perturb", rounded_fix),
    "theorem-7": ("closest_perturbation", lowest_score),
    "theorem-9": ("extend", extension_by_ones),
    "theorem-10": ("repair_step", step_that_lowers_the_source),
    "corollary-11": ("repair_step", step_to_the_next_component),
    "corollary-12": ("repair_step", rounded_step),
    "section-3-example": ("perron_vector", inverse_left_vector),
    "section-3-other-vector": ("condensation", sink_first),
    "example-6": ("perron_vector", rounded_vector),
    "example-8": ("closest_perturbation", lowest_score),
    "hamiltonian-cycle": ("hamiltonian_cycle", backward_cycle),
    "geometric-means": ("is_efficient", strictly_connected),
    "perron-weakly-efficient": ("perron_vector", left_vector),
    "one-pair-changed": ("perron_vector", left_vector),
    "two-pairs-changed": ("perron_vector", left_vector),
    "one-row-changed": ("perron_vector", left_vector),
    "efficient-cones": ("efficient_cones", cones_of_the_transpose),
    "ratio-bounds": ("ratio_bounds", bounds_from_the_columns),
    "dominating-repair": ("dominate", repair_in_place_of_dominate),
    "converse-of-theorem-1": ("perron_vector", inverse_left_vector),
    "small-sizes": ("closest_perturbation", lowest_score),
    "extension-of-any-vector": ("extend", extension_by_ones),
    "corollary-11-is-sharp": ("repair", repair_in_one_step),
    "corollary-12-is-sharp": ("repair", repair_in_one_step),
    "repair-need-not-dominate": ("repair", repair_in_one_step),
    "weak-efficiency": ("condensation", strict_condensation),
    "permutation-and-similarity": ("is_efficient", vertex_0_reaches_all),
    "transposition": ("is_efficient", no_source_vertex),
    "spanning-tree": ("is_efficient", strictly_connected),
    "right-and-left-mean": ("left_vector", inverse_left_vector),
    "one-pair-cure": ("perron_vector", left_vector),
    "saaty-revision": ("revise", revision_by_one_step),
    "plain-reference": ("digraph", digraph_with_tolerance(299)),
}


def test_every_claim_has_a_mistake_and_every_numbered_result_a_claim():
    assert set(MISTAKES) == set(CLAIMS)
    numbered = (re.fullmatch(r"(?:theorem|corollary|example)-(\d+)", name) for name in CLAIMS)
    assert sorted(int(match[1]) for match in numbered if match) == list(range(1, 13))


@pytest.mark.parametrize("name", MISTAKES)
def test_the_claim_refutes_its_mistake(name, monkeypatch):
    monkeypatch.setattr(refimpl, *MISTAKES[name])
    assert run_claim(CLAIMS[name], shrinking=False).status == "refuted"
