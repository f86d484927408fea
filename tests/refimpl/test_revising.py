"""`revise` against a plain search, and its shortcuts against the exact verdict."""

import random
from fractions import Fraction as F
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings

from properties.claims import definitions
from properties.strategies import families, perron_profile_matrices, planted, profiles
from properties.strategies.choices import Choices
from refimpl import (
    InputError,
    ReciprocalMatrix,
    condensation,
    is_efficient,
    perron_root,
    perron_vector,
    revise,
)
from refimpl.beyond.revising import revisions
from refimpl.beyond.scales import changes_on_scale, parse_scale
from refimpl.exact.eigenvector import compare_roots
from refimpl.exact.shortcuts import lumping, revision_screen
from refimpl.matrices import pairs

U = ReciprocalMatrix.from_upper
EXAMPLE_6, M = U(["1.2", 4, 9, 7, 5, 4]), U(["1/2", 1, 2, 1, "1/2", 1])


def plain_search(a, scale):
    found = []
    for pair, entry in product(pairs(len(a)), parse_scale(scale)):
        b = U([entry if p == pair else a[p] for p in pairs(len(a))])
        arcs = definitions.arcs(b, perron_vector(b))
        if entry != a[pair] and definitions.strongly_connected(arcs, len(a)):
            found.append((max(entry / a[pair], a[pair] / entry), perron_root(b), pair, entry, b))
    return [cure[2:] for cure in sorted(found)]


def cycle_of_nines(n):
    special = {(i, i + 1): F(9) for i in range(n - 2)} | {(0, n - 2): F(1, 9)}
    return families.tabulate(n, lambda *pair: special.get(pair, F(1)))


def test_example_6():
    assert revise(EXAMPLE_6) == ((0, 3), 8, EXAMPLE_6.with_entry((0, 3), 8))
    lower = next(revisions(EXAMPLE_6, lower_root_only=True))
    assert f"{perron_root(revise(EXAMPLE_6).matrix):.4f}" == "4.2673"
    assert (lower[:2], f"{perron_root(lower.matrix):.4f}") == (((1, 3), 6), "4.2144")


@pytest.mark.slow
@settings(max_examples=min(10, settings().max_examples))
@given(perron_profile_matrices(profiles(max_size=5, perron=True, inefficient=True)))
def test_agrees_with_a_plain_search(matrix):
    assert list(revisions(matrix, [3, 50])) == plain_search(matrix, "3,50")


@pytest.mark.slow
@pytest.mark.parametrize("matrix", [EXAMPLE_6, M, cycle_of_nines(5)])
def test_ties_go_to_the_lower_root_and_then_the_first_pair(matrix):
    assert list(revisions(matrix)) == plain_search(matrix, "saaty")


@pytest.mark.slow
def test_the_shortcuts_for_large_matrices_change_nothing():
    assert list(revisions(cycle_of_nines(10), [2])) == plain_search(cycle_of_nines(10), [2])


def test_no_cure_and_no_need():
    twice = families.select(cycle_of_nines(4), [0, 1, 2, 0, 1, 2, 3])
    assert plain_search(twice, [1]) == []
    assert revise(twice, [1]) is None
    with pytest.raises(InputError, match="already efficient"):
        revise(U([2, 3, 5]))
    with pytest.raises(InputError, match="value 2 of the scale is 0"):
        revise(M, [2, 0])


@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize("profile", [(9, 1), (3, 7), (4, 3, 3), None])
def test_the_screen_drops_only_what_the_exact_verdict_drops(profile, lower):
    choose = Choices(random.Random(0).randrange)
    a = planted.matrix_with_perron_profile(choose, profile) if profile else cycle_of_nines(10)
    every = [change for same in changes_on_scale(a, parse_scale("2,9,200")) for change in same]
    parts = condensation(a, perron_vector(a)).components
    dropped = set(every) - set(revision_screen.not_ruled_out(a.rows, parts, every, lower))
    assert len(dropped) > len(every) / 10
    for change in dropped:
        b = a.with_entry(*change)
        assert not is_efficient(b, perron_vector(b)) or (lower and perron_root(b) > perron_root(a))


def test_symmetry_shows_equal_roots_and_no_others():
    a = cycle_of_nines(7)
    changed = [a.with_entry(pair, 2) for pair in permutations(range(7), 2)]
    roots = [np.linalg.eigvals(np.array(b, dtype=float)).real.max() for b in changed]
    same = [lumping.have_one_root(changed[0].rows, b.rows) for b in changed]
    assert same == [abs(root - roots[0]) < 1e-9 for root in roots]
    assert sum(same) == 6


def test_equal_changes_are_ordered_by_root_and_then_by_pair():
    found = [(r.pair, r.entry, r.matrix) for r in revisions(M, [2])]
    assert found == plain_search(M, [2])
    assert len(found) > 2
    large = cycle_of_nines(10)
    alike = [large.with_entry((i, 9), 2).rows for i in (0, 1)]
    assert revision_screen.need_no_sorting(alike)
    assert not revision_screen.need_no_sorting([*alike, large.with_entry((2, 9), 3).rows])


def test_a_scale_has_1_and_the_reciprocals_and_may_be_long():
    assert parse_scale("3,5") == (F(1, 5), F(1, 3), 1, 3, 5)
    assert len(parse_scale(range(1, 401))) == 799


def test_a_change_that_keeps_the_root_does_not_raise_it():
    """At size 3 the root grows with the product along the cycle, or with its reciprocal."""
    kept = revisions(U([1, 2, 1]), [2, 4], lower_root_only=True)
    assert [r.entry for r in kept if r.pair == (0, 2)] == [1, F(1, 2)]
    a = cycle_of_nines(5)
    assert compare_roots(a.with_entry((0, 4), 2).rows, a.with_entry((1, 4), 2).rows) == 0


@pytest.mark.parametrize("matrix", [M, M.transpose(), U([2, 3, 5])])
def test_the_screen_in_small_batches_changes_nothing(monkeypatch, matrix):
    unscreened = list(revisions(matrix, [2]))
    monkeypatch.setattr(revision_screen, "_LEAST_SIZE", 3)
    monkeypatch.setattr(revision_screen, "_CELLS", 4)
    assert list(revisions(matrix, [2])) == unscreened


@pytest.mark.parametrize(("parts", "end"), [([[0], [1, 2]], ([0], 1)), ([[0, 1], [2]], ([2], -1))])
def test_the_screen_asks_about_a_source_or_a_sink(monkeypatch, parts, end):
    asked = []

    def stay_apart(_, x, error, *part_and_side):
        asked.append(part_and_side)
        return error < 1

    monkeypatch.setattr(revision_screen.Changed, "stay_apart", stay_apart)
    revision_screen.not_ruled_out(U([1] * 45).rows, parts, [((0, 1), F(2))], False)
    assert asked[0] == end


def test_the_screen_leaves_alone_what_is_out_of_range_or_switched_off(monkeypatch):
    a, parts = cycle_of_nines(10), [list(range(9)), [9]]
    worse, huge = [((0, 1), F(200))], [((0, 1), F(2**17))]
    assert revision_screen.not_ruled_out(a.rows, parts, worse, True) == []
    assert revision_screen.not_ruled_out(a.rows, parts, huge, True) == huge
    monkeypatch.setattr(revision_screen.shortcuts, "ENABLED", False)
    assert revision_screen.not_ruled_out(a.rows, parts, worse, True) == worse
    assert not revision_screen.need_no_sorting([a.rows, a.rows])


@pytest.mark.parametrize("place", [0, 1, 2])
def test_one_other_root_anywhere_calls_for_sorting(place):
    matrices = [cycle_of_nines(10).rows] * 2
    matrices.insert(place, U([1] * 45).rows)
    assert not revision_screen.need_no_sorting(matrices)
