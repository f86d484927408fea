"""Components against networkx, and efficiency against its definition and a linear program."""

import random
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from properties.claims import definitions
from properties.strategies import (
    matrix_vector_pairs,
    perron_profile_matrices,
    profiles,
    reciprocal_matrices,
)
from refimpl import (
    InputError,
    ReciprocalMatrix,
    condensation,
    digraph,
    dominate,
    dominates,
    hamiltonian_cycle,
    is_efficient,
    perron_vector,
)
from tests.extras import need

U = ReciprocalMatrix.from_upper


def with_perron(matrices):
    return matrices.map(lambda matrix: (matrix, perron_vector(matrix)))


INEFFICIENT = matrix_vector_pairs(profiles(inefficient=True)) | with_perron(
    perron_profile_matrices(profiles(max_size=6, perron=True, inefficient=True))
)
EFFICIENT = matrix_vector_pairs(st.integers(1, 9).map(lambda n: [n]))


@pytest.mark.slow
@given(matrix_vector_pairs() | with_perron(reciprocal_matrices()))
def test_components_agree_with_networkx(pair):
    nx = need("networkx")
    graph = nx.DiGraph(definitions.arcs(*pair))
    graph.add_nodes_from(range(len(pair[0])))
    assert digraph(*pair).arcs == set(graph.edges)
    dag = nx.condensation(graph)
    expected = tuple(tuple(sorted(dag.nodes[k]["members"])) for k in nx.topological_sort(dag))
    parts = condensation(*pair)
    assert (parts.components, parts.source, parts.sink) == (expected, expected[0], expected[-1])
    assert is_efficient(*pair) == nx.is_strongly_connected(graph)


@pytest.mark.slow
@given(INEFFICIENT)
def test_the_dominating_vector_meets_the_definition(pair):
    a, w = pair
    v = dominate(a, w)
    assert definitions.dominates(a, v, w)
    assert definitions.strongly_connected(definitions.arcs(a, v), len(a))
    assert dominates(a, v, w)
    assert not dominates(a, w, v)


def test_dominating_needs_both_entries_of_a_pair_and_a_strict_gain():
    assert not dominates(U([2]), [3, 1], [6, 2])
    assert not dominates(U([2]), ["1.1", 1], [3, 1])  # nearer to 2, but farther from 1/2
    assert not dominates(U([2]), [3, 1], ["1.1", 1])
    assert dominates(U([2]), ["2.9", 1], [3, 1])
    with pytest.raises(InputError, match="length 3"):
        dominates(U([2]), [1, 1], [1, 1, 1])


@pytest.mark.slow
@given(EFFICIENT)
def test_the_cycle_is_hamiltonian(pair):
    cycle = hamiltonian_cycle(*pair)
    a, w = pair
    assert (cycle[0], sorted(cycle)) == (0, list(range(len(a))))
    assert all(w[i] / w[j] >= a[i, j] for i, j in zip(cycle, cycle[1:] + cycle[:1], strict=True))


def test_a_verdict_has_only_its_own_proof():
    with pytest.raises(
        InputError, match=r"^the vector is inefficient, so its digraph has no Hamiltonian cycle$"
    ):
        hamiltonian_cycle(U([2]), [1, 1])
    with pytest.raises(InputError, match="already efficient"):
        dominate(U([2]), [2, 1])


def best_gain(a, w):
    """Maximise the total move of the log ratios towards the entries, with none moving away."""
    n = len(w)
    over = [(i, j) for i, j in permutations(range(n), 2) if w[i] / w[j] > a[i, j]]
    rows = np.array([np.eye(n)[i] - np.eye(n)[j] for i, j in over])
    gaps = np.log([w[i] / w[j] / a[i, j] for i, j in over])
    limits = np.concatenate([np.zeros(len(over)), gaps])
    linprog = need("scipy.optimize").linprog
    return -linprog(rows.sum(0), np.vstack([rows, -rows]), limits, bounds=(None, None)).fun


@pytest.mark.slow
def test_efficiency_agrees_with_a_linear_program_away_from_ties():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(100 + settings().max_examples):
        n = rng.integers(3, 8)
        matrix = U(
            rng.integers(1, 10, n * (n - 1) // 2) ** rng.choice([-1.0, 1.0], n * (n - 1) // 2)
        )
        weights = perron_vector(matrix) if rng.integers(2) else rng.uniform(1, 9, n)
        a, w = np.array(matrix, dtype=float), np.array(weights, dtype=float)
        if np.abs(np.log(w[:, None] / w / a) + np.eye(n)).min() > 1e-4:
            verdicts.append(is_efficient(matrix, weights))
            assert verdicts[-1] == (best_gain(a, w) < 1e-6)
    assert min(verdicts.count(True), verdicts.count(False)) > len(verdicts) / 8


def test_sizes_1_and_2():
    assert perron_vector([[1]]) == (1,)
    assert hamiltonian_cycle([[1]], [5]) == (0,)
    assert perron_vector(U([4])) == (1, 0.25)
    assert condensation(U([4]), [1, 1]).components == ((1,), (0,))
    assert dominate(U([4]), [1, 1]) == (1, 0.25)


def test_a_digraph_prints_its_arcs_in_order():
    assert (
        repr(digraph(U([1, 2, 1]), [2, 2, 3]))
        == "Digraph(size=3, arcs=[(0, 1), (1, 0), (2, 0), (2, 1)])"
    )


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 7])
def test_the_cycle_follows_the_arcs_with_few_ties_and_with_many(n):
    rng, found = random.Random(n), 0
    for entries in [["1/2", 2], ["1/2", 1, 2]] * 15:
        a = U([rng.choice(entries) for _ in range(n * (n - 1) // 2)])
        if is_efficient(a, [1] * n):
            cycle, found = hamiltonian_cycle(a, [1] * n), found + 1
            assert (cycle[0], sorted(cycle)) == (0, list(range(n)))
            assert all(a[cycle[k - 1], cycle[k]] <= 1 for k in range(n))
    assert found > 1


def test_the_cycle_may_have_to_take_two_vertices_at_once():
    """Vertices 0, 1 and 2 form a cycle, all point to 4, and 3 points to them all."""
    a = U(["1/2", 2, 2, "1/2", "1/2", 2, "1/2", 2, "1/2", 2])
    assert hamiltonian_cycle(a, [1] * 5) == (0, 4, 3, 1, 2)


def test_dominating_lowers_the_source_to_the_first_tie():
    assert dominate(U([2]), [15, 3]) == (6, 3)
