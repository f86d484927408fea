"""The plain definitions that the claims lean on, against a search and networkx."""

from fractions import Fraction as F
from itertools import permutations, product

import pytest

from properties.claims import definitions
from properties.claims.inputs import all_digraphs
from properties.claims.literature import _fewest_changes
from refimpl import ReciprocalMatrix
from tests.extras import need

U = ReciprocalMatrix.from_upper


def errors(a, w):
    return [abs(a[i, j] - w[i] / w[j]) for i, j in permutations(range(len(a)), 2)]


def test_efficiency_and_weak_efficiency_agree_with_a_search_for_better_vectors():
    rivals = list(product((F(1), F(11, 10), F(6, 5)), repeat=3))
    seen = set()
    for case in all_digraphs(3):
        a, w = case.matrix, case.weights
        changes = [[x - y for x, y in zip(errors(a, v), errors(a, w), strict=True)] for v in rivals]
        dominating = [max(change) <= 0 and min(change) < 0 for change in changes]
        assert [definitions.dominates(a, v, w) for v in rivals] == dominating
        assert definitions.efficient(a, w) == (not any(dominating))
        assert definitions.weakly_efficient(a, w) == all(max(change) >= 0 for change in changes)
        seen.add((definitions.efficient(a, w), definitions.weakly_efficient(a, w)))
    assert len(seen) == 3


@pytest.mark.slow
def test_graph_definitions_agree_with_networkx():
    nx = need("networkx")
    for case in all_digraphs(4):
        arcs = definitions.arcs(case.matrix, case.weights)
        graph = nx.DiGraph(arcs)
        assert definitions.strongly_connected(arcs, 4) == nx.is_strongly_connected(graph)
        assert definitions.has_hamiltonian_cycle(arcs, 4) == (
            4 in map(len, nx.simple_cycles(graph))
        )
    assert not definitions.has_hamiltonian_cycle({(0, 1), (1, 0), (0, 2), (2, 0)}, 3)


def test_two_disjoint_changes_are_seen_at_size_4():
    assert _fewest_changes(U([2, 1, 1, 1, 1, 3])) == 2
    assert _fewest_changes(U([2, 1, 1, 1, 1, 1])) == 1
